// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/combiner/combiner_control.h"
#include "kernel/combiner/merger.h"
#include "kernel/combiner/synthesis_stage.h"
#include "kernel/stream/fade.h"

namespace gr::farrow::detail {

/// A whole combiner: a gain and a lane for each carrier, and the stage that sums them. A
/// change takes effect on that stage's inputs, so its filter keeps it from splattering.
class combiner_stream final : public merger
{
public:
    explicit combiner_stream(std::shared_ptr<combiner_control> control);

    std::vector<std::string> command_keys() const override
    {
        return combiner_control::command_keys();
    }
    void request(const command& values) override { d_control->update(values); }
    void list_settings(command& values) const override
    {
        d_control->list_settings(values);
    }

    double center_freq(size_t port) const override
    {
        return d_carriers[port].center_freq;
    }
    bool has_frames() const override { return false; }
    double look_ahead() const override { return d_latency; }
    int64_t ringing() const override { return d_ringing; }
    void apply_changes() override;

private:
    struct sender {
        double center_freq;
        faded_gain gain;
        uint64_t phases = 0;
        phase_word turn = 0;
        int64_t taken = 0;
        int64_t faded = 0;    ///< the input at which the gain is steady again
        bool goes_on = false; ///< whether the next inputs follow the lane's latest
    };

    phase_word phase_at(size_t port, const fixed& time);
    void tune(size_t port, double center_freq);

    void restart() override;
    void open(size_t port) override;
    void take(size_t port, const float* x, size_t count) override;
    fixed next_step() const override;
    size_t make(const fixed& complete, float* y, size_t most) override;

    std::shared_ptr<combiner_control> d_control;
    const combiner_plan& d_plan;
    double d_latency;
    int64_t d_ringing;
    placer_tools d_tools;
    synthesis_stage d_stage;
    std::deque<sender> d_carriers;
};

} // namespace gr::farrow::detail
