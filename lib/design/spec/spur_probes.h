// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/mask_problem.h"

#include <functional>

namespace gr::farrow::design {

/// Which spurs a Farrow design must hold down.
enum class spurs {
    /// Each image H(v + k) alone: the frequency response, and all that matters at an
    /// irrational ratio.
    separate,
    /// Also their sums, for p from `many_phases` up, and the passband gain for every p.
    /// At a ratio p/q every p-th image lands on one frequency.
    large_ratios,
    /// Their sums for every p. Where p is small they reach several dB above the largest
    /// image, which often costs a degree.
    all_ratios
};

constexpr int many_phases = 10;

/// How strong a tone can be, from 0 to 1, at each frequency up to 1/2.
using tone_levels = std::function<double(double)>;

/// The mask problem of a symmetric Farrow filter with an even number of segments. Its
/// unknowns are the Legendre coefficients of the right half, by degree and then segment.
/// A `dense` problem has more tones and probes, to verify a design.
mask_problem farrow_problem(const lowpass_mask& mask,
                            int segments,
                            int degree,
                            spurs kind,
                            bool dense,
                            const tone_levels& levels);

} // namespace gr::farrow::design
