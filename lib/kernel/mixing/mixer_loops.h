// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/back_ends.h"

namespace gr::farrow::detail {

/// The samples that a block's mixers take for each input: before its filters, and after.
struct mixer_rates {
    double down;
    double up;

    /// In nanoseconds on AVX-512.
    double least_time() const { return 0.15 * (down + up); }
};

/// What those mixers run on.
struct mixer_loops {
    mixer_loops(const simd::back_end& chosen,
                simd::volk_allowance left,
                mixer_rates rates)
        : own(chosen.make_loops(2)), up(left.spend_on(simd::loop::mix, rates.up, *own)),
          down(left.spend_on(simd::loop::mix, rates.down, *own))
    {
    }

    std::unique_ptr<simd::loops> own;
    const simd::light_loops& up;
    const simd::light_loops& down;
};

} // namespace gr::farrow::detail
