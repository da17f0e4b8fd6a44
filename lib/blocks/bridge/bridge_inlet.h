// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/bridge/bridge_link.h"
#include "blocks/scheduler/buffer_sizer.h"
#include "blocks/tags/tag_keys.h"

#include <gnuradio/sync_block.h>

namespace gr::farrow::detail {

/// The half of a clock bridge that takes input. It takes all that comes at once, unless
/// the source has no clock.
class bridge_inlet final : public gr::sync_block
{
public:
    bridge_inlet(const std::string& name,
                 std::shared_ptr<bridge_link> link,
                 double buffer_time);

    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    int
    work(int available, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    void judge_source(size_t count, double time);
    size_t pass_tags(size_t count);
    void find_gap(const pmt::pmt_t& time);

    std::shared_ptr<bridge_link> d_link;
    bridge_input& d_input;
    double d_rate;
    buffer_sizer d_buffers;
    tag_keys d_keys;
    std::vector<gr::tag_t> d_tags;

    double d_first_time = 0;
    double d_waited_at = 0;
    bool d_warned = false;
    // The latest rx_time, and its input.
    std::optional<std::pair<uint64_t, double>> d_stamp;
    int64_t d_stamped = 0;
};

} // namespace gr::farrow::detail
