// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/bank_stream.h"
#include "kernel/combiner/merger.h"
#include "kernel/sampling/sampler.h"

namespace gr::farrow::detail {

/// A synthesizer whose channels come in bursts of their own. It lays them on the bank's
/// frames, and an interpolator delays one that starts between two.
class burst_synthesizer final : public merger
{
public:
    explicit burst_synthesizer(const std::shared_ptr<bank_control>& control);

    std::vector<std::string> command_keys() const override
    {
        return d_bank.command_keys();
    }
    void request(const command& values) override { d_bank.request(values); }
    void list_settings(command& values) const override { d_bank.list_settings(values); }

    double center_freq(size_t port) const override;
    bool has_frames() const override { return true; }
    double look_ahead() const override
    {
        return (d_bank.look_ahead() + reach + 1) * d_ratio;
    }
    int64_t ringing() const override { return d_ringing; }
    void apply_changes() override;

private:
    /// Of the interpolator, in frames. It is flat to 0.45 of their rate, within 1e-5.
    static constexpr int reach = 32;
    static constexpr size_t step = 512; // frames

    /// Where a port's next input goes.
    struct lane {
        int64_t frame = 0;
        double delay = 0; ///< from 0 to 1
        std::complex<float> turn = 1;
    };

    double frames_at(const fixed& time) const { return time.value() / d_ratio; }
    void clear_until(int64_t end);
    void add(size_t port, int64_t frame, const float* x, size_t count);

    void restart() override;
    void open(size_t port) override;
    void take(size_t port, const float* x, size_t count) override;
    fixed next_step() const override;
    size_t make(const fixed& complete, float* y, size_t most) override;

    std::shared_ptr<bank_control> d_control;
    bank_stream d_bank;
    double d_ratio;
    int64_t d_ringing;
    sampler d_interpolator;
    delay_lines d_frames; // from the bank's next input on
    std::vector<lane> d_lanes;
    std::vector<const float*> d_arrays;
    volk::vector<float> d_padded;
    volk::vector<float> d_delayed;
    switchover<std::vector<int>> d_channels; // by frame
};

} // namespace gr::farrow::detail
