// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/fir_lowpass.h"

#include "design/spec/mask_problem.h"
#include "design/spec/remez.h"
#include "design/spec/searches.h"
#include "support/legendre.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace gr::farrow::design {

namespace {

// Past this many unknowns the linear program is too slow, and Remez's exchange takes
// over.
constexpr int max_unknowns = 72;
// Past this many, or for a half-band filter, a Kaiser window does.
constexpr int max_exchanged = 200;
constexpr double fir_search_limit = 0.975;
constexpr double fir_dense_limit = 0.995;

/// Taps from the centre outwards: `count` of them are free, `spacing` apart.
struct fir_shape {
    lowpass_mask mask;
    bool half_band;
    int count;
    double
        ripple; ///< as asked. A half-band's mask has less, which leaves room to scale it
    bool doubles = false;

    int tap(int unknown) const { return half_band ? 2 * unknown + 1 : unknown; }
};

fir_shape estimate_shape(const lowpass_mask& mask)
{
    const auto unknowns = [](const lowpass_mask& target, int spacing) {
        lowpass_mask designed = target;
        if (target.estimated_length() >
            (spacing == 1 ? 2 * max_exchanged - 2 : 4 * max_unknowns)) {
            designed.ripple = designed.leak = std::min(target.ripple, target.leak);
        }
        return static_cast<int>(
            std::ceil((designed.estimated_length() + 2) / (2 * spacing)));
    };
    const fir_shape plain{ mask, false, unknowns(mask, 1), mask.ripple };

    // A half-band filter's edges mirror each other about 1/4, and its ripples are equal.
    const double edge = std::max(mask.pass, 0.5 - mask.stop);
    if (edge > 0.249) {
        return plain;
    }
    const double deviation = std::min(mask.ripple, mask.leak);
    const lowpass_mask mirrored{ edge, 0.5 - edge, deviation, deviation };
    const fir_shape half{ mirrored, true, unknowns(mirrored, 2), mask.ripple };
    return half.count < plain.count ? half : plain;
}

/// The ripple and leak of a filter given from its centre tap outwards.
lowpass_mask measure(const std::vector<double>& half, const lowpass_mask& mask)
{
    lowpass_mask reached{ mask.pass, mask.stop, 0, 0 };
    for (const double f : tone_grid(mask, 2.0 * static_cast<double>(half.size()), 24)) {
        const double cosine = std::cos(2 * pi * f);
        double next = 0; // Clenshaw's recurrence for a sum of cosines
        double after = 0;
        for (size_t k = half.size() - 1; k > 0; --k) {
            after = std::exchange(next, 2 * half[k] - after + 2 * cosine * next);
        }
        const double gain = half[0] + cosine * next - after;
        const auto kind = band_of(mask, f);
        if (kind == mask_problem::band::stop) {
            reached.leak = std::max(reached.leak, std::abs(gain));
        } else {
            reached.ripple = std::max(reached.ripple, kind == mask_problem::band::pass
                                                          ? std::abs(gain - 1)
                                                          : std::abs(gain) - 1);
        }
    }
    return reached;
}

/// With a gain of exactly 1 at 0 Hz.
std::optional<fir_design> verified(std::vector<double> half, const fir_shape& shape)
{
    const lowpass_mask& mask = shape.mask;
    const double gain = 2 * std::accumulate(half.begin(), half.end(), 0.0) - half.front();
    for (double& tap : half) {
        tap /= gain;
    }
    fir_design design{ { half.rbegin(), half.rend() }, measure(half, mask) };
    if (!std::isfinite(half.front()) ||
        design.reached.ripple > fir_dense_limit * shape.ripple ||
        design.reached.leak > fir_dense_limit * mask.leak) {
        return std::nullopt;
    }
    design.taps.insert(design.taps.end(), half.begin() + 1, half.end());
    return design;
}

mask_problem::band kind_of(const fir_shape& shape, double freq)
{
    // Scaling a half-band filter is enough for its gain, but not for its null, which is 1
    // less that.
    if (freq == 0 && (!shape.half_band || shape.doubles)) {
        return mask_problem::band::pinned;
    }
    const auto kind = band_of(shape.mask, freq);
    return freq > 0.5 - 1e-12 && shape.doubles && kind == mask_problem::band::stop
               ? mask_problem::band::nulled
               : kind;
}

std::optional<fir_design> minimax_fir(const fir_shape& shape)
{
    std::vector<mask_problem::tone> tones;
    for (const double f : tone_grid(shape.mask, 2 * shape.tap(shape.count), 12)) {
        tones.push_back({ f, { { kind_of(shape, f), true } }, { 1.0 } });
    }
    std::vector<double> centres(shape.count);
    for (int i = 0; i < shape.count; ++i) {
        centres[i] = shape.tap(i);
    }
    const double bias = shape.half_band ? 0.5 : 0;
    const auto result =
        solve_minimax(mask_problem(shape.mask, std::move(tones), centres, 1, bias),
                      { fir_search_limit, fir_search_limit, 0.01 });

    std::vector<double> half(shape.tap(shape.count - 1) + 1);
    for (int i = 0; i < shape.count; ++i) {
        half[shape.tap(i)] = result.x[i];
    }
    half[0] = 2 * half[0] + bias; // the problem counts every unknown twice
    return verified(half, shape);
}

std::optional<fir_design> remez_fir(const fir_shape& shape)
{
    return verified(remez_lowpass(shape.mask, shape.count), shape);
}

std::optional<fir_design> kaiser_fir(const fir_shape& shape)
{
    const lowpass_mask& mask = shape.mask;
    const int reach = shape.tap(shape.count - 1);
    // Kaiser's formulas: the attenuation that this length gives, and the window for it.
    const double db = 7.95 + 14.36 * (mask.stop - mask.pass) * 2 * reach;
    const double beta = std::max(0.0, 0.1102 * (db - 8.7));
    const double cutoff = (mask.pass + mask.stop) / 2;

    std::vector<double> half(reach + 1);
    half[0] = 2 * cutoff;
    for (int k = 1; k <= reach; k += shape.half_band ? 2 : 1) {
        const double along = static_cast<double>(k) / reach;
        half[k] = std::sin(2 * pi * cutoff * k) / (pi * k) * kaiser_window(along, beta);
    }
    return verified(half, shape);
}

fir_design search(fir_shape shape)
{
    const auto attempt = shape.count <= max_unknowns                        ? minimax_fir
                         : shape.count <= max_exchanged && !shape.half_band ? remez_fir
                                                                            : kaiser_fir;
    const int step = 1 + shape.count / 40;
    const int estimate = shape.count;
    auto design = attempt(shape);
    while (!design) {
        shape.count += step;
        design = shape.count <= std::max(2 * max_unknowns, estimate * 5 / 4)
                     ? attempt(shape)
                     : kaiser_fir(shape);
    }
    for (bool shrinking = shape.count == estimate; shrinking && shape.count > step;) {
        shape.count -= step;
        auto shorter = attempt(shape);
        shrinking = shorter.has_value();
        if (shrinking) {
            design = std::move(shorter);
        }
    }
    return *design;
}

} // namespace

int estimate_fir_multipliers(const lowpass_mask& mask)
{
    const fir_shape shape = estimate_shape(mask);
    return shape.count + (shape.half_band ? 1 : 0);
}

int estimate_fir_length(const lowpass_mask& mask)
{
    const fir_shape shape = estimate_shape(mask);
    return 2 * shape.tap(shape.count - 1) + 1;
}

fir_design shortest_fir(const lowpass_mask& mask, bool doubles)
{
    const numbers made = searches().get(mask.numbers({ doubles ? 1.0 : 0 }), [&] {
        fir_shape shape = estimate_shape(mask);
        shape.doubles = doubles;
        const fir_design found = search(shape);
        return found.reached.numbers(found.taps);
    });
    return { { made.begin() + 4, made.end() }, { made[0], made[1], made[2], made[3] } };
}

} // namespace gr::farrow::design
