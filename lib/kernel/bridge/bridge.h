// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bridge/bridge_input.h"
#include "kernel/bridge/fader.h"
#include "kernel/rate/converter.h"

#include <gnuradio/farrow/live_bridge.h>

namespace gr::farrow::detail {

/// Plays each input a fixed time after it came, by the two clocks' lines. It steers a
/// resampler to stay on that place, and starts it afresh when it is far off. But for
/// `input` and `figures`, its members are for the thread that pulls.
class bridge
{
public:
    bridge(rates nominal,
           double latency,
           const any_filter& filter,
           const bridge_options& options,
           size_t width);

    struct measures {
        std::atomic<double> clock_error{ 0 };
        std::atomic<double> delay{ 0 };
        std::atomic<double> safe_latency{ 0 };
        std::atomic<int64_t> underruns{ 0 };
        std::atomic<int64_t> overruns{ 0 };
    };
    const measures& figures() const { return d_figures; }
    rates nominal() const { return d_nominal; }
    double latency() const { return d_latency; }
    format samples() const { return d_format; }
    const converter& resampler() const { return d_resampler; }
    const std::string& description() const { return d_description; }
    bridge_input& input() { return d_input; }

    /// For a block, which needs each piece's `lead` for its tags.
    void keep_times() { d_keeps_times = true; }
    /// Empties it, and keeps the clocks' periods. Neither thread may be at work.
    void restart();

    int64_t made() const { return d_made; }
    /// The sink has taken this many outputs.
    void observe(int64_t count, double time);

    enum class dropout { none, underrun, overrun };
    /// Outputs that are all signal, or all silence.
    struct piece {
        size_t count = 0;
        bool has_signal = false;
        bool resumes = false;
        dropout event = dropout::none; ///< at its start
        int64_t input = 0;             ///< The first lies `lead` samples after this.
        double lead = 0;
        double step = 1; ///< inputs for each
    };
    /// Writes one output or more, and at most `most`.
    piece pull(out_ports y, size_t most);
    void pull_silence(out_ports y, size_t count);
    /// Where one side has no clock: writes only what the input gives, and skips nothing.
    /// With `is_last`, the tail follows.
    piece drain(out_ports y, size_t most, bool is_last);
    /// The seconds of input that are waiting.
    double backlog();

    /// Each once: a latency that is too small, and clocks too far apart.
    std::optional<std::string> take_warning();

private:
    using input_state = bridge_input::state;

    /// Where the next output should lie, in inputs after `d_read`.
    double wanted(const input_state& in) const;
    double lead() const;
    dropout steer(const input_state& in);
    void set_stretch(double stretch, double ramp = 0);
    size_t wait(const input_state& in, size_t most);
    void start();
    void stop(dropout why);
    piece play(const input_state& in, out_ports y, size_t most);
    void measure(const input_state& in);

    rates d_nominal;
    double d_latency;
    converter d_resampler;
    std::string d_description; // kept, since asking the resampler takes a lock
    format d_format;
    bridge_input d_input;
    clock_tracker d_clock;
    fader d_fader;
    measures d_figures;
    double d_look_ahead;

    int64_t d_made = 0;
    int64_t d_observed = 0;
    int64_t d_lump = 0; // the most that it has been ahead of the sink
    int64_t d_measured_at = 0;
    bool d_keeps_times = false;
    bool d_counts_dropouts = false;
    bool d_warned_of_latency = false;
    bool d_warned_of_clocks = false;

    bool d_playing = false;
    bool d_resumes = false;
    int64_t d_origin = 0; // the resampler's first input
    int64_t d_read = 0;   // and its next
    int64_t d_steered_at = 0;
    double d_age = 0;     // in seconds, by which the steering slows
    double d_stretch = 0; // of the inputs for each output, as a fraction
    std::vector<const void*> d_pointers;
};

} // namespace gr::farrow::detail
