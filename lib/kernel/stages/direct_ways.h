// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/direct_farrow.h"

// The ways to work out a direct Farrow filter's sum. They agree to rounding, so the choice
// may hang on the processor.
namespace gr::farrow::detail {

enum class direct_way {
    branches, ///< the sum over j first, once for each input
    lanes,    ///< the sum over m first, for a vector of outputs at once
    table     ///< the taps from a table of short pieces, then a dot product
};

/// The fastest at that ratio.
direct_way
way_for(const poly_filter& filter, double ratio, size_t width, const simd::loops& loops);

std::unique_ptr<stage> make_direct_farrow(direct_way way,
                                          const poly_filter& filter,
                                          format samples,
                                          simd::loops& loops,
                                          schedule& outputs);

} // namespace gr::farrow::detail
