// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/bridge/bridge_link.h"
#include "blocks/scheduler/buffer_sizer.h"
#include "blocks/scheduler/graph_member.h"
#include "blocks/tags/input_tags.h"

#include <gnuradio/sync_block.h>

namespace gr::farrow::detail {

/// The half of a clock bridge that takes input. It takes all that comes at once, unless
/// the source has no clock.
class bridge_inlet final : public gr::sync_block, public graph_member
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
    int take(size_t available, const gr_vector_const_void_star& in);
    int64_t lost_before(const pmt::pmt_t& time, int64_t input);
    void pass_on(carried_tag tag);

    std::shared_ptr<bridge_link> d_link;
    bridge_input& d_input;
    double d_rate;
    buffer_sizer d_buffers;
    tag_keys d_keys;
    input_tags d_tags;

    int64_t d_consumed = 0;
    // The latest rx_time, and its input.
    std::optional<std::pair<uint64_t, double>> d_stamp;
    int64_t d_stamped = 0;
};

} // namespace gr::farrow::detail
