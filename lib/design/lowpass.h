// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"

#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow::design {

/// The cheapest for a mask whose passband may reach past 1/2, with its transition left
/// free.
/// \throws std::invalid_argument if that takes more than max_segments
poly_filter cheapest_wideband(const lowpass_mask& mask);

/// The length of the windowed sinc that `single_stage` falls back on.
double windowed_segments(const lowpass_mask& mask);

/// One filter of any length that meets the mask when it is sampled `phases` times a
/// segment.
poly_filter single_stage(const lowpass_mask& mask, double phases);

} // namespace gr::farrow::design
