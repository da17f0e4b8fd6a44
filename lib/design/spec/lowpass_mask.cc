// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/lowpass_mask.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

lowpass_mask lowpass_mask::of(const filter_spec& spec)
{
    return { spec.passband(), std::min(spec.stopband(), 1 - spec.passband()),
             1 - std::pow(10, -spec.ripple_db() / 40), // the nearer of the two limits
             std::pow(10, -spec.attenuation_db() / 20) };
}

lowpass_mask lowpass_mask::for_floats(const filter_spec& spec)
{
    // The rounding errors of a tone with a short period repeat, and so fall on a few
    // lines. Those reach about 2^-23 of the tone, and this leaves 2 dB more at 130 dB.
    constexpr double rounding = 3 * 0x1p-24;
    lowpass_mask mask = of(spec);
    mask.leak -= rounding;
    return mask;
}

double lowpass_mask::estimated_length() const
{
    const double db = -10 * std::log10(ripple * leak);
    // His straight line reaches zero at 13 dB, where a filter is far from free.
    return std::max(1.0, std::max(db - 13, db / 2) / (14.6 * (stop - pass)));
}

} // namespace gr::farrow::design
