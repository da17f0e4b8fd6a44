// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"

#include <vector>

namespace gr::farrow::design {

/// The equiripple filter for a mask, as `count` taps from the centre outwards. It may
/// miss the mask, so measure it. GNU Radio's pm_remez crashes on some long and deep
/// filters.
std::vector<double> remez_lowpass(const lowpass_mask& mask, int count);

} // namespace gr::farrow::design
