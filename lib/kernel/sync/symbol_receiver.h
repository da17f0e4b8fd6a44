// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/gap_gain.h"
#include "kernel/sync/phase_follower.h"
#include "kernel/sync/strober.h"

namespace gr::farrow::detail {

/// All that hangs on the symbol rate: it makes strobes, has a follower work out their
/// level and phase, and makes outputs of them. Its times are in inputs since its start.
class symbol_receiver
{
public:
    symbol_receiver(const symbol_plan& plan, const loop_design& loop);

    // Any thread may ask for these.
    double samples_per_symbol() const { return d_nominal; }
    double latency() const;
    double detector_gain() const;
    /// One line for each stage before the loop.
    std::vector<std::string> describe() const;

    strober& strobes() { return d_strober; }
    const strober& strobes() const { return d_strober; }
    void reset();
    /// Before its first input: moves the first strobe.
    void start_at(sample_time first) { d_strober.start_at(first / d_factor); }
    /// Makes more outputs ready from the input that it has, and returns false if it
    /// cannot.
    bool advance();
    /// The first `count` inputs are to give a fixed number of symbols, which it returns.
    int64_t promise(int64_t count);

    /// How many outputs are ready.
    size_t ready() const;
    bool finished() const { return d_strober.finished() && d_symbol >= symbols(); }
    /// The most that are still to come if the stream ends after `count` more inputs.
    int64_t outputs_for(int64_t count) const;

    /// Evenly spaced outputs.
    struct run {
        size_t count;
        sample_time time;
        sample_time step;
        bool locked;
    };
    /// Writes up to `most` of those that are ready, and their errors unless that is null.
    run send(float* y, float* errors, size_t most);
    /// Of the next output.
    sample_time next_time() const;

    double period() const
    {
        return d_strober.clock().period() * d_factor * static_cast<double>(d_strobes);
    }
    /// In symbol rates.
    double carrier_offset() const;

private:
    int64_t symbols() const { return (d_strober.count() + d_strobes - 1) / d_strobes; }
    int64_t first_strobe(int64_t symbol) const;
    void follow();
    std::complex<float> output(int64_t strobe, int64_t part) const;
    std::complex<float> paired(int64_t strobe) const;

    double d_nominal;
    int d_factor;
    size_t d_width;
    int64_t d_strobes; // in a symbol
    int64_t d_outputs; // likewise
    int64_t d_parts;   // outputs for each strobe
    bool d_normalize;
    bool d_turns; // whether the outputs are turned back
    float d_arm_gain;
    std::string d_detector_name;
    strober d_strober;
    std::unique_ptr<strobe_follower> d_follower; // null if the clock's own level will do
    const phase_follower* d_phase;               // null unless it is one
    strobe_ring d_records;
    ring<std::complex<float>> d_between;
    gap_gain d_gaps;

    int64_t d_followed = 0; // strobes
    int64_t d_symbol = 0;   // that the next output belongs to
    int64_t d_part = 0;     // and its place there
};

} // namespace gr::farrow::detail
