// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/input_window.h"
#include "kernel/sampling/output_times.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/stream_kernel.h"
#include "kernel/stream/switchover.h"

#include <gnuradio/farrow/live_delay.h>

namespace gr::farrow::detail {

/// The side of a delay that any thread may touch.
struct delay_control {
    struct settings {
        double delay;
        double ramp;       ///< for later changes
        double delay_ramp; ///< as it was when the delay was set
    };

    struct request {
        std::optional<double> delay;
        std::optional<double> ramp;
    };

    /// \throws std::invalid_argument naming the argument that is bad
    delay_control(double delay,
                  double largest,
                  const any_filter& given,
                  delay_options chosen,
                  size_t floats);

    void update(const request& wanted);
    double latency() const;

    const double max_delay;
    const delay_options options;
    const size_t width;
    const pulse_shape shape;
    std::string filter; ///< written once, before it is shared
    mailbox<settings> asked{ {} };
};

/// y[k] = x(k - d[k]). The delay d[k] is the one in force at input k, or the value of the
/// second input port there.
class delay_stream final : public stream_kernel
{
public:
    /// One for each of the streams. A block asks where tags go.
    static std::unique_ptr<block_kernel>
    make(const std::shared_ptr<delay_control>& control, bool for_block);

    delay_stream(std::shared_ptr<delay_control> control, bool for_block, bool leads);

    port_list ports() const override;
    std::vector<std::string> command_keys() const override;
    void request(const command& values) override;
    void list_settings(command& values) const override;
    bool apply_changes() override;
    double look_ahead() const override;
    rates applied_rates() const override { return { 1, 1 }; }
    bool has_rates() const override { return false; }

    progress
    process(const float* const* in, size_t count, out_ports y, size_t most) override;
    size_t finish(out_ports y, size_t most) override;
    bool ending() const override { return d_input.closed(); }
    bool finished() const override { return ending() && outputs_for(0) == 0; }
    void reset() override;

    int64_t outputs_for(int64_t count) const override;
    void settle() override {}
    int64_t next_output() const override { return d_next; }
    int64_t nearest_output(int64_t input) const override
    {
        return d_times.nearest(input);
    }
    double lead(int64_t output, int64_t input) const override
    {
        return d_times.lead(output, input);
    }

private:
    /// The delay from one output on: a ramp to a level, or the port's values.
    struct delay_curve {
        int64_t begin;
        double from;
        double to;
        double ramp;
        bool by_port;

        double at(int64_t k) const
        {
            const auto gone = static_cast<double>(k - begin);
            // A tiny ramp would overflow the slope.
            return gone < ramp ? from + (to - from) / std::max(ramp, 1.0) * gone : to;
        }
    };

    size_t take(const float* x, const float* delays, size_t count);
    sample_time time_of(int64_t output);
    size_t pull(float* y, size_t most);
    size_t pull_steady(float* y, size_t most);
    size_t pull_varying(const delay_curve& now, float* y, size_t most);
    template <class Delay>
    size_t list_windows(const Delay& delay_at, size_t most);
    void sample_windows(size_t count, float* y);
    template <class Number>
    void keep_delays(const Number* delays, int64_t first, size_t count);
    bool has_room() const { return !d_times.is_full() && d_times.room_to_list() > 0; }
    double delay_of(const delay_curve& now, int64_t output) const;
    int64_t last_window() const;

    static constexpr size_t tile = 512;

    std::shared_ptr<delay_control> d_control;
    bool d_leads;
    size_t d_port_width; // 2 for doubles
    sampler d_filter;
    int64_t d_longest; // delay, rounded up
    bool d_keep_tail;
    input_window d_input;
    std::vector<double> d_port; // a ring of the delays of the outputs still to come
    double d_last_from_port;
    switchover<delay_curve> d_curves;
    output_times d_times{ 2 };
    volk::vector<float> d_scratch;
    std::vector<simd::place> d_windows; // of a tile, from its first output's own time
    int64_t d_next = 0;
};

} // namespace gr::farrow::detail
