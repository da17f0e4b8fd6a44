// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/bridge/bridge_link.h"
#include "blocks/scheduler/downstream.h"
#include "blocks/tags/stream_clock.h"
#include "blocks/tags/tag_keys.h"

#include <gnuradio/sync_block.h>

namespace gr::farrow::detail {

/// The half of a clock bridge that gives output. It stays a short way ahead of the sink,
/// however large the buffers between are, and reads the sink's clock from how they drain.
class bridge_outlet final : public gr::sync_block
{
public:
    bridge_outlet(const std::string& name,
                  std::shared_ptr<bridge_link> link,
                  double batch_time);

    bool start() override;
    bool stop() override;
    int work(int room, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    enum class sink_kind { unattached, unknown, clocked, free };

    void attach(double time);
    void judge_sink(int64_t taken, double time);
    int drain(out_ports y, size_t room, bool is_last);
    int play(out_ports y, size_t room, double time);
    void write_tags(const bridge::piece& made, size_t first, bool is_last);
    void write_tag(int port, gr::tag_t tag, uint64_t offset, double lead);
    void report(double time);

    std::shared_ptr<bridge_link> d_link;
    bridge& d_bridge;
    double d_rate;
    double d_nap;
    double d_usual_lead; // in outputs
    std::vector<float*> d_arrays;
    downstream d_downstream;
    tag_keys d_keys;
    pmt::pmt_t d_dropout = pmt::intern("farrow_dropout");
    pmt::pmt_t d_status = pmt::intern("status");
    std::optional<stream_clock> d_input_time;

    sink_kind d_sink = sink_kind::unattached;
    bool d_warned = false;
    double d_lead = 0;
    double d_start_time = 0;
    int64_t d_taken = 0; // by the sink, as last seen to change
    double d_taken_at = 0;
    double d_reported_at = 0;
    int64_t d_reported_dropouts = 0;
};

} // namespace gr::farrow::detail
