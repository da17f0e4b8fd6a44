// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/cosine_plan.h"
#include "kernel/bank/cosine_transform.h"
#include "kernel/bank/fixed_rate_stream.h"
#include "kernel/stream/delay_lines.h"

namespace gr::farrow::detail {

/// A cosine-modulated bank. Analysis folds each window with the taps, and transforms it.
/// Synthesis transforms each frame, and folds the latest ones into a hop of output.
class cosine_stream final : public fixed_rate_stream
{
public:
    cosine_stream(std::shared_ptr<cosine_plan> plan, bool for_block);

    std::shared_ptr<const cosine_plan> control() const { return d_plan; }

    port_list ports() const override;
    bool has_rates() const override { return false; }
    std::vector<std::string> command_keys() const override { return {}; }
    void request(const command& values) override;
    void list_settings(command& /*values*/) const override {}
    bool apply_changes() override { return false; }

private:
    void start(int64_t first_output) override;
    size_t pull(int64_t first, out_ports y, size_t most) override
    {
        return d_plan->synthesis ? synthesise(first, y, most) : analyse(first, y, most);
    }
    size_t analyse(int64_t first, out_ports y, size_t most);
    size_t synthesise(int64_t first, out_ports y, size_t most);
    bool add_hops(int64_t end);
    /// Where a frame's window starts.
    int64_t oldest(int64_t frame) const { return frame * d_bands + 1 - d_length / 2; }

    std::shared_ptr<cosine_plan> d_plan;
    int64_t d_bands;
    int64_t d_length;
    std::unique_ptr<simd::loops> d_loops;
    cosine_transform d_transform;
    size_t d_stride; // of the taps' rows, and of the sums
    volk::vector<float> d_taps;
    volk::vector<float> d_sums; // for each frame of a batch
    /// In analysis the wide signal. In synthesis each frame's 2M samples, end to end.
    delay_lines d_signal;

    // In synthesis, `d_sums` has the hops that start with these frames' windows.
    int64_t d_first_hop = 0;
    int64_t d_next_frame = 0;
};

} // namespace gr::farrow::detail
