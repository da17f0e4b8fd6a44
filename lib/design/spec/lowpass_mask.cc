// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/lowpass_mask.h"

#include "support/arguments.h"

#include <cmath>

namespace gr::farrow::design {

namespace {

lowpass_mask mask_in_db(double pass, double stop, double attenuation_db, double ripple_db)
{
    return { pass, stop,
             1 - std::pow(10, -ripple_db / 40), // the nearer of the two limits
             std::pow(10, -attenuation_db / 20) };
}

} // namespace

lowpass_mask lowpass_mask::of(const filter_spec& spec)
{
    if (spec.passband() + spec.stopband() > 1 + 1e-8) {
        reject("passband + stopband",
               number_text(spec.passband() + spec.stopband(), 9) + " of the lower rate",
               "at most 1, except in a filter bank with oversampled channels");
    }
    const double pass =
        spec.stopband() >= 0.1 ? std::max(spec.passband(), 0.01) : spec.passband();
    return mask_in_db(pass, std::min(spec.stopband(), 1 - pass), spec.attenuation_db(),
                      spec.ripple_db());
}

lowpass_mask lowpass_mask::for_floats(const filter_spec& spec)
{
    const lowpass_mask exact = of(spec);
    return for_floats(exact.pass, exact.stop, spec.attenuation_db(), spec.ripple_db());
}

lowpass_mask lowpass_mask::for_floats(double pass,
                                      double stop,
                                      double attenuation_db,
                                      double ripple_db)
{
    // The rounding errors of a tone with a short period repeat, and so fall on a few
    // lines. Those reach about 2^-23 of the tone, and this leaves 2 dB more at 130 dB.
    constexpr double rounding = 3 * 0x1p-24;
    lowpass_mask mask = mask_in_db(pass, stop, attenuation_db, ripple_db);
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
