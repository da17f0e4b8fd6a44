// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/scheduler/downstream.h"

namespace gr::farrow::detail {

/// Finds the path after a bridge that sets the pace, and says how much to give it. Counts
/// are in the bridge's outputs.
///
/// That path is the one that takes samples in its own time. A display or a file takes
/// them just as more come, however large its pieces are.
class sink_paths
{
public:
    sink_paths() = default;
    /// `lead` is what should be on its way, unless the blocks there need more.
    sink_paths(const std::vector<std::vector<queue_gauge>>& paths,
               double rate,
               double lead);

    struct outlook {
        double queued = 0; ///< on the way to the sink
        double room = 0;   ///< for more
        double least = 0;  ///< that the path needs, to flow at all
        bool holds_back = false;
        bool has_ended = true;    ///< on every path
        bool is_rerouted = false; ///< samples reach a sink that had long had none
        bool is_switched = false; ///< and by a Selector or a Copy
    };
    outlook look(int64_t made, double time);

private:
    struct buffer {
        queue_gauge gauge;
        double piece; ///< as far as it is known
        queue_gauge::reading last{};
        double idle = 0;            ///< seconds for which nothing has come or gone
        double ready_at = HUGE_VAL; ///< since when it has had a piece, and left it
        double starved_at = HUGE_VAL;
    };
    struct path {
        std::vector<buffer> buffers;
        outlook now{};
        double share = 0;       ///< of the time, lately, that it has held samples back
        int64_t reached_at = 0; ///< what had been made when its sink last took some
        bool is_starved = false;

        /// A display on a busy machine has less, and a card over half.
        bool keeps_time() const { return share > 0.2; }
        bool has_flowed() const { return buffers.back().last.taken > 0; }
    };

    double watch(buffer& one, bool may_starve, double time, double gone) const;
    void look_at(path& one, int64_t made, double time, double gone) const;

    std::vector<path> d_paths;
    double d_rate = 1;
    double d_lead = 0;
    size_t d_pacer = 0;
    double d_looked_at = HUGE_VAL;
};

} // namespace gr::farrow::detail
