// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/dft_bank.h"
#include "kernel/bank/fixed_rate_stream.h"
#include "kernel/mixing/mixer_loops.h"
#include "kernel/mixing/repeating_tone.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/switchover.h"

namespace gr::farrow::detail {

/// The side of a filter bank that any thread may touch.
class bank_control
{
public:
    struct request {
        std::optional<command::list> channels;
    };

    explicit bank_control(bank_job given)
        : job(std::move(given)), plan(bank_plan::of(job)), channels(job.channels)
    {
    }

    void update(const request& asked);

    const bank_job job;
    const bank_plan plan;
    std::string description; ///< written once, before it is shared
    mailbox<std::vector<int>> channels;
    const std::shared_ptr<clip_meter> clipping = std::make_shared<clip_meter>();
};

/// A whole channelizer or synthesizer. From the wide side: the mixer that shifts the
/// grid, the wide filter if there is one, and the bank. Its rates are fixed.
class bank_stream final : public fixed_rate_stream
{
public:
    /// For a block, an output also waits until the next is due.
    bank_stream(std::shared_ptr<bank_control> control, bool for_block, bool leads = true);

    /// One for each of the job's streams.
    static std::unique_ptr<block_kernel>
    make(const std::shared_ptr<bank_control>& control, bool for_block);

    port_list ports() const override;
    std::vector<std::string> command_keys() const override;
    void request(const command& values) override;
    void list_settings(command& values) const override;
    bool apply_changes() override;

    /// The same for a list that the caller has taken from the control.
    void select(const std::vector<int>& channels);

    std::optional<double> translation(size_t port) const override;

private:
    /// One of the members below, as a source.
    class feed final : public chain::source
    {
    public:
        using reader = size_t (bank_stream::*)(int64_t, size_t, in_ports&);
        feed(bank_stream& owner, reader how) : d_owner(owner), d_how(how) {}
        size_t read(int64_t first, size_t most, in_ports& x) override
        {
            return (d_owner.*d_how)(first, most, x);
        }

    private:
        bank_stream& d_owner;
        reader d_how;
    };

    size_t read_shifted(int64_t first, size_t most, in_ports& x);
    size_t read_between(int64_t first, size_t most, in_ports& x);

    void start(int64_t first_output) override;
    size_t pull(int64_t first, out_ports y, size_t most) override;
    size_t pull_frames(int64_t first, out_ports y, size_t most);
    void shift_grid(int64_t first, size_t count, const float* x, float* y);

    std::shared_ptr<bank_control> d_control;
    bool d_leads;
    const bank_job& d_job;
    const bank_plan& d_plan;
    simd::back_end d_back_end;
    mixer_loops d_loops;
    dft_bank d_bank;
    std::unique_ptr<chain> d_wide;
    repeating_tone d_oscillator;
    fixed d_shift; // cycles for each wide sample

    volk::vector<float> d_buffers;
    std::array<float*, 3> d_arrays{}; // shifted, between the filters, and zeros

    switchover<std::vector<int>> d_channels;
};

} // namespace gr::farrow::detail
