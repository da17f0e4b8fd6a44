// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/bridge/bridge_link.h"
#include "blocks/bridge/piece_grid.h"
#include "blocks/bridge/sink_paths.h"
#include "blocks/tags/tag_mapper.h"

#include <gnuradio/sync_block.h>

namespace gr::farrow::detail {

/// The half of a clock bridge that gives output. It stays a short way ahead of the sink,
/// however large the buffers between are, and reads the sink's clock from how they drain.
class bridge_outlet final : public gr::sync_block, public graph_member
{
public:
    bridge_outlet(const std::string& name,
                  std::shared_ptr<bridge_link> link,
                  double batch_time);

    bool check_topology(int inputs, int outputs) override;
    long users_min_buffer(int port) override;
    bool start() override;
    bool stop() override;
    int work(int room, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

private:
    long own_min_buffer() const;
    int give(out_ports y, size_t room);
    void watch_sink(const sink_paths::outlook& ahead, double time);
    int drain(out_ports y, size_t room, bool is_last);
    int play(out_ports y, size_t count, double time);
    void write_tags(const bridge::piece& made, bool is_last);
    void hand_over_tags(int64_t end);
    void report(double time);

    std::shared_ptr<bridge_link> d_link;
    bridge& d_bridge;
    double d_batch_time;
    double d_nap;
    double d_lead; // in outputs
    std::vector<float*> d_arrays;
    sink_paths d_paths;
    piece_grid d_grid;
    std::optional<tag_mapper> d_mapper;
    tag_keys d_keys;
    pmt::pmt_t d_dropout = pmt::intern("farrow_dropout");
    pmt::pmt_t d_status = pmt::intern("status");

    double d_start_time = 0;
    int64_t d_taken = 0;              // by the sink
    std::optional<int64_t> d_stamped; // the input of the latest rx_time
    double d_reported_at = 0;
    int64_t d_reported_dropouts = 0;
};

} // namespace gr::farrow::detail
