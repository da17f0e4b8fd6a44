// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/output_times.h"
#include "kernel/stream/stream_kernel.h"
#include "kernel/sync/sync_control.h"

namespace gr::farrow::detail {

/// Runs a `symbol_receiver` as a kernel, and another from where the symbol rate changes.
/// The outputs are the samples, the errors, the period and the time.
class symbol_stream final : public stream_kernel
{
public:
    symbol_stream(const sync_job& job, std::optional<double> loop_bw);

    const std::shared_ptr<sync_control>& control() const { return d_control; }
    /// For a block, which asks where tags go.
    void keep_times() { d_times.keep(); }

    /// A symbol lies `offset` after the next input.
    /// \throws std::invalid_argument
    void set_timing(double offset, std::optional<double> period);

    struct lock_change {
        int64_t output;
        bool locked;
    };
    /// Those among the outputs of the latest call.
    const std::vector<lock_change>& lock_changes() const { return d_lock_changes; }

    port_list ports() const override;
    std::vector<std::string> command_keys() const override
    {
        return sync_control::command_keys();
    }
    void request(const command& values) override { d_control->update(values, true); }
    bool request_if_quick(const command& values) override
    {
        return d_control->update(values, false);
    }
    void list_settings(command& values) const override
    {
        d_control->list_settings(values);
    }
    bool apply_changes() override;
    double look_ahead() const override { return latest().latency(); }
    void limit_look_ahead(double inputs) override { d_control->limit.set(inputs); }
    rates applied_rates() const override
    {
        return { latest().samples_per_symbol(), static_cast<double>(d_per_symbol) };
    }
    bool has_rates() const override { return false; }

    progress
    process(const float* const* in, size_t count, out_ports y, size_t most) override;
    size_t finish(out_ports y, size_t most) override;
    bool ending() const override { return d_ending; }
    bool finished() const override
    {
        return d_ending && !d_successor && d_receiver->finished();
    }
    void reset() override;

    int64_t outputs_for(int64_t count) const override;
    void settle() override {}
    int64_t promise(int64_t count) override
    {
        return latest().promise(count) * d_per_symbol;
    }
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
    /// The one that takes the next input.
    symbol_receiver& latest() const { return d_successor ? *d_successor : *d_receiver; }
    size_t pull(out_ports y, size_t most);
    size_t send(out_ports y, size_t most);
    void hand_over();
    void begin_call();
    bool call_is_full() const;
    void end_call();

    size_t d_width;
    int d_per_symbol;
    std::shared_ptr<sync_control> d_control;
    std::shared_ptr<symbol_receiver> d_receiver;
    std::shared_ptr<symbol_receiver> d_successor; // waits for that one's tail
    std::shared_ptr<symbol_receiver> d_wanted;    // may wait for a packet's end
    loop_design d_loop;
    int64_t d_origin = 0; // the receiver's first input
    bool d_ending = false;

    int64_t d_next = 0;
    bool d_told_lock = false;
    output_times d_times{ HUGE_VAL };
    std::vector<lock_change> d_lock_changes;
};

} // namespace gr::farrow::detail
