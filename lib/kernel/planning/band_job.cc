// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/band_job.h"

#include <algorithm>

namespace gr::farrow::detail {

band_job band_job::lowpass(const filter_spec& spec, double ratio, bool steady)
{
    auto mask = design::lowpass_mask::for_floats(spec);
    const double lower = std::min(ratio, 1.0);
    mask.pass = spec.passband() * lower;
    mask.stop *= lower;
    return { mask, {}, std::nullopt, ratio, steady };
}

band_job band_job::blunted(double factor) const
{
    band_job job = *this;
    const double skirt = factor * (mask.stop - mask.pass);
    job.mask.pass = place.inverted ? std::max(mask.stop - skirt, 0.0) : mask.pass;
    job.mask.stop = job.mask.pass + skirt;
    if (top) {
        job.top->second = std::max(top->second, top->first + skirt);
    }
    return job;
}

double band_job::highest() const
{
    return !place.inverted ? std::abs(place.centre) + mask.stop : top ? top->second : 0.5;
}

std::vector<mask_band> band_job::bands(double input_rate, double gain) const
{
    const double reach = std::max(ratio, 1.0) / 2;
    // Where the lowpass is moved to. With no images to stop, it repeats at the input
    // rate.
    std::vector<double> centres;
    const int repeats = ratio <= 1 ? 1 : 0;
    for (int turn = -repeats; turn <= repeats; ++turn) {
        if (place.mirrored) {
            centres.push_back(turn - place.centre);
        }
        centres.push_back(turn + place.centre);
    }
    const double end = top ? top->first : reach;
    const double inside = place.inverted ? 0 : 1;
    std::vector<mask_band> all;
    const auto add = [&](double low, double high, double level) {
        if (std::max(low, -end) <= std::min(high, end)) {
            all.push_back({ std::max(low, -end), std::min(high, end), level });
        }
    };
    double from = -HUGE_VAL;
    for (const double centre : centres) {
        add(from, centre - mask.stop, 1 - inside);
        add(centre - mask.pass, centre + mask.pass, inside);
        from = centre + mask.stop;
    }
    add(from, HUGE_VAL, 1 - inside);
    if (top && top->second <= reach) {
        all.insert(all.begin(), { -reach, -top->second, 0 });
        all.push_back({ top->second, reach, 0 });
    }
    for (mask_band& each : all) {
        each = { each.low * input_rate, each.high * input_rate, each.gain * gain };
    }
    return all;
}

} // namespace gr::farrow::detail
