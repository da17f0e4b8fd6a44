// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"

#include <vector>

namespace gr::farrow::design {

struct fir_design {
    std::vector<double> taps; ///< symmetric, of odd length
    lowpass_mask reached;     ///< the ripple and leak measured on a dense grid
};

/// A guess at the distinct taps other than zero in `shortest_fir`, without designing.
int estimate_fir_multipliers(const lowpass_mask& mask);

/// The same for all its taps.
int estimate_fir_length(const lowpass_mask& mask);

/// A linear-phase filter that meets the mask, with edges in cycles per tap. It is a
/// half-band filter, with every second tap zero, wherever that looks cheaper. Its gain at
/// 0 Hz is exactly 1.
/// \param doubles  whether it raises the rate. It then has a null at half the rate, since the
///     image of 0 Hz lies there, and a later stage may fold that onto 0 Hz
fir_design shortest_fir(const lowpass_mask& mask, bool doubles);

} // namespace gr::farrow::design
