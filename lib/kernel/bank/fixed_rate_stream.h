// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/chain.h"
#include "kernel/stream/held_output.h"
#include "kernel/stream/input_history.h"
#include "kernel/stream/stream_kernel.h"

namespace gr::farrow::detail {

/// The time base of a filter bank, whose rates are fixed: its counts, its ringing and its
/// tail. A bank pulls its input from here.
class fixed_rate_stream : public stream_kernel, protected chain::source
{
public:
    bool ending() const final { return d_ending; }
    double look_ahead() const final { return d_shape.latency; }
    rates applied_rates() const final { return d_shape.rate; }

    progress
    process(const float* const* in, size_t count, out_ports y, size_t most) final;
    bool stopped_short() const final { return false; }
    size_t finish(out_ports y, size_t most) final;
    bool finished() const final { return d_ending && outputs_for(0) == 0; }
    void reset() final;

    int64_t outputs_for(int64_t count) const final;
    int64_t next_output() const final { return d_made - (d_held ? d_held->count() : 0); }
    int64_t nearest_output(int64_t input) const final { return d_outputs.nearest(input); }
    double lead(int64_t output, int64_t input) const final
    {
        return (d_outputs.position_of(output) - fixed{ input }).value();
    }

    /// After a reset: the inputs just before time zero, in place of silence.
    void set_past(in_ports x, size_t count)
    {
        d_silence.reset(-static_cast<int64_t>(count));
        d_silence.append(x, count, -static_cast<int64_t>(count));
    }

protected:
    struct shape {
        rates rate;
        format input;
        format output;
        double latency; ///< in inputs
        bool keep_ringing;
        bool for_block; ///< an output then also waits until the next is due
    };
    fixed_rate_stream(input_decoder decoder, output_encoder encoder, const shape& given);

    /// Forgets the signal, to go on from that output.
    virtual void start(int64_t first_output) = 0;
    /// Writes outputs from number `first` until it has `most` or the input runs dry, and
    /// returns how many.
    virtual size_t pull(int64_t first, out_ports y, size_t most) = 0;

    size_t read(int64_t first, size_t most, in_ports& x) final;
    int64_t consumed() const { return d_consumed; }
    /// The outputs before the time of the next input.
    int64_t outputs_due() const { return d_time.outputs_after(d_consumed); }

private:
    size_t pull_and_hold(out_ports y, size_t most);

    shape d_shape;
    timeline d_time; // stays at time zero
    schedule d_outputs;
    int64_t d_ringing;
    input_history d_silence;
    std::optional<held_output> d_held;

    in_ports d_input;
    int64_t d_input_begin = 0;
    int64_t d_input_end = 0;
    int64_t d_consumed = 0;
    int64_t d_made = 0;
    bool d_ending = false;
};

} // namespace gr::farrow::detail
