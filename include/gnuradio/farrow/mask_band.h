// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::farrow {

/// A span of frequencies over which a block promises one gain.
struct mask_band {
    /// In the unit of the block's rates. It may be negative.
    double low;
    /// In the same unit. It equals `low` where one frequency alone is promised.
    double high;
    /// 0 in a stopband.
    double gain;
};

} // namespace gr::farrow
