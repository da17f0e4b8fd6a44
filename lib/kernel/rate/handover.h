// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/chain.h"
#include "kernel/stream/fade.h"
#include "kernel/stream/queue.h"

namespace gr::farrow::detail {

/// A chain, with room for the outputs that it has ready while it fades with others.
struct fading_chain : chain {
    static constexpr size_t room = 256;

    fading_chain(std::shared_ptr<const plan> filters,
                 format samples,
                 const simd::back_end& chosen,
                 double other_ns);

    std::unique_ptr<float[]> floats; ///< not touched until it fades
    std::vector<float*> ready;
    size_t count = 0;
};

/// The chains of a rate change, each for its own outputs. A change is asked for at an
/// input, and a filter looks ahead, so the old chain has outputs to finish while the new
/// one waits. With fades w_i, the output is
///
///     y_0 = that of the oldest chain,   y_i = y_(i-1) + w_i (that of chain i - y_(i-1))
///
/// so a tone that all of them pass stays as it is, however close the changes come.
class handover
{
public:
    handover(std::shared_ptr<fading_chain> first, format samples);

    fading_chain& latest() const { return *d_turns.back().filters; }
    /// It takes the place of any that would start no sooner.
    void add(std::shared_ptr<fading_chain> filters, fade when);
    /// Takes the latest for all time.
    void restart();

    /// Calls visit(chain) for those that still follow the rate: all since the last cut.
    template <class Visit>
    void for_each_steered(const Visit& visit) const
    {
        for (auto turn = d_turns.rbegin(); turn != d_turns.rend(); ++turn) {
            visit(*turn->filters);
            if (turn->when.length == 0) {
                return;
            }
        }
    }
    /// The first that any of them still needs.
    int64_t next_input() const;

    /// Writes outputs from `first` on until it has `most` or the source runs dry, and
    /// returns how many.
    size_t pull(input_source& from, int64_t first, out_ports y, size_t most);

private:
    struct turn {
        std::shared_ptr<fading_chain> filters;
        fade when;
    };

    size_t
    pull_blend(input_source& from, size_t turns, int64_t first, out_ports y, size_t most);

    format d_format;
    queue<turn> d_turns;
};

} // namespace gr::farrow::detail
