// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage_plan.h"

#include <volk/volk_alloc.hh>

namespace gr::farrow::detail {

/// A plan's stages, running. Outputs are pulled through them, so each works in whole
/// batches and the first takes little more input than those outputs need.
class stage_list
{
public:
    stage_list(const stage_plan::surroundings& chain,
               const std::vector<stage_loops>& loops);

    /// Forgets the signal, to go on from that output.
    void start(int64_t first_output);
    int64_t next_input() const { return d_next_input; }

    /// Writes outputs until it has `most` or the source runs dry, and returns how many.
    size_t pull(input_source& from, out_ports y, size_t most)
    {
        return pull(d_links.size() - 1, from, y, most);
    }

private:
    struct link {
        std::unique_ptr<stage> filter;
        volk::vector<float> buffer; // its input, on the way from the stage before
        std::vector<float*> arrays;
    };

    size_t pull(size_t index, input_source& from, out_ports y, size_t most);

    format d_format;
    size_t d_link_samples;
    std::vector<link> d_links;
    int64_t d_next_input = 0;
};

} // namespace gr::farrow::detail
