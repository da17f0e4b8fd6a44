// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/closed_form.h"

#include "support/cache.h"
#include "support/integers.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/classical.h>

#include <unsupported/Eigen/FFT>

#include <array>
#include <numeric>

namespace gr::farrow::design {

namespace {

// Leaves room for the peaks between the frequencies that are measured.
constexpr double measured_limit = 0.97;

// Kaiser's formulas: a window of 2 * reach + 1 taps has 7.95 dB, and 28.72 dB more for
// each unit of reach times the transition.
constexpr double db_at_no_length = 7.95;
constexpr double db_for_reach = 28.72;

double kaiser_reach(const lowpass_mask& mask)
{
    const double db = -20 * std::log10(measured_limit * std::min(mask.ripple, mask.leak));
    return std::ceil((db - db_at_no_length) / (db_for_reach * (mask.stop - mask.pass)));
}

double kaiser_beta(double db)
{
    const double over = std::max(db - 21, 0.0);
    return db > 50 ? 0.1102 * (db - 8.7) : 0.5842 * std::pow(over, 0.4) + 0.07886 * over;
}

/// From the centre tap outwards.
std::vector<double> windowed_half(const lowpass_mask& mask, double reach)
{
    const double beta =
        kaiser_beta(db_at_no_length + db_for_reach * (mask.stop - mask.pass) * reach);
    const double width = mask.pass + mask.stop; // between the two cutoffs
    std::vector<double> half{ width };
    for (int i = 1; i <= reach; ++i) {
        const double turns = width * i;
        // The zeros of the sinc are kept exact, since the loops skip them.
        const bool is_zero = std::abs(turns - std::round(turns)) < 1e-13 * turns;
        half.push_back(is_zero ? 0
                               : std::sin(pi * turns) / (pi * i) *
                                     kaiser_window(i / reach, beta));
    }
    while (half.back() == 0) {
        half.pop_back();
    }
    // A half-band filter keeps its middle tap, and so has an exact null at half the rate
    // too.
    const bool half_band = half.size() > 1 && std::abs(width - 0.5) < 1e-13;
    const double sides = 2 * std::accumulate(half.begin() + 1, half.end(), 0.0);
    const double gain = half_band ? 2 * sides : sides + half[0];
    for (size_t i = half_band ? 1 : 0; i < half.size(); ++i) {
        half[i] /= gain;
    }
    return half;
}

/// The largest error from one edge towards the end of its band. A window's side lobes
/// fall away from an edge, and the first are the narrowest.
double error_beside(const std::vector<double>& half, double edge, double end, double gain)
{
    constexpr size_t points = 96;
    constexpr double lobes = 8;
    const double most = lobes / static_cast<double>(2 * half.size() - 1);
    const double span = std::clamp(end - edge, -most, most);
    std::array<double, points> cosine{};
    for (size_t i = 0; i < points; ++i) {
        const double along = static_cast<double>(i) / (points - 1);
        cosine[i] = std::cos(2 * pi * (edge + span * along * along));
    }
    std::array<double, points> next{}; // Clenshaw's recurrence for a sum of cosines
    std::array<double, points> after{};
    for (size_t k = half.size() - 1; k > 0; --k) {
        for (size_t i = 0; i < points; ++i) {
            after[i] =
                std::exchange(next[i], 2 * half[k] - after[i] + 2 * cosine[i] * next[i]);
        }
    }
    double worst = 0;
    for (size_t i = 0; i < points; ++i) {
        worst =
            std::max(worst, std::abs(half[0] + cosine[i] * next[i] - after[i] - gain));
    }
    return worst;
}

/// On a grid, so that a slider asks for few designs.
interpolator_goal rounded(interpolator_goal goal)
{
    const double steps = std::floor(8 * std::log2(interpolator_goal::widest / goal.band));
    return { interpolator_goal::widest * std::exp2(-std::min(steps, 64.0) / 8),
             goal.error };
}

/// Makes the taps add up to 1 at every mu.
poly_filter with_exact_sum(const poly_filter& filter)
{
    auto rows = filter.coefficients();
    for (size_t m = 0; m < rows.size(); ++m) {
        const double excess =
            std::accumulate(rows[m].begin(), rows[m].end(), m == 0 ? -1.0 : 0.0);
        for (double& c : rows[m]) {
            c -= excess / filter.segments();
        }
    }
    return poly_filter(std::move(rows));
}

double interpolation_error(const poly_filter& filter, double band)
{
    const int segments = filter.segments();
    double worst = 0;
    for (int step = 0; step <= 12; ++step) { // the other half of mu mirrors this one
        const double mu = (1 - std::cos(pi * step / 24)) / 2;
        for (int tone = 0; tone <= 2 * segments; ++tone) {
            const double freq = band * std::sin(pi * tone / (4 * segments));
            std::complex<double> gain;
            for (int j = -segments / 2; j < segments / 2; ++j) {
                gain += filter.impulse_response(j + mu) *
                        std::polar(1.0, -2 * pi * freq * (j + mu));
            }
            worst = std::max(worst, std::abs(gain - 1.0));
        }
    }
    return worst;
}

} // namespace

double estimate_kaiser_length(const lowpass_mask& mask)
{
    return 2 * kaiser_reach(mask) + 1;
}

std::vector<double> kaiser_lowpass(const lowpass_mask& mask)
{
    for (double reach = kaiser_reach(mask);;) {
        const auto half = windowed_half(mask, reach);
        const double leak = mask.stop <= 0.5 ? error_beside(half, mask.stop, 0.5, 0) : 0;
        const double excess = std::max(error_beside(half, mask.pass, 0, 1) / mask.ripple,
                                       leak / mask.leak) /
                              measured_limit;
        if (excess <= 1) {
            std::vector<double> taps(half.rbegin(), half.rend());
            taps.insert(taps.end(), half.begin() + 1, half.end());
            return taps;
        }
        // A miss at the very edge is steep, so the step is bounded both ways.
        const double db = std::clamp(20 * std::log10(excess), 0.3, 2.0);
        reach += std::ceil(db / (db_for_reach * (mask.stop - mask.pass)));
    }
}

farrow_size estimate_interpolator(interpolator_goal goal)
{
    // Half of the error goes to each. The first Legendre term that a degree of M leaves
    // out is (pi f)^(M + 1) / (2 M + 1)!!, and N taps miss by about 2 tan(pi f / 2)^N.
    const auto [band, error] = rounded(goal);
    int degree = 0;
    for (double term = pi * band; term > error / 2;
         term *= pi * band / (2 * degree + 1)) {
        ++degree;
    }
    const double segments = std::log(error / 4) / std::log(std::tan(pi * band / 2));
    return { 2 * static_cast<int>(std::ceil(segments / 2)), degree };
}

poly_filter interpolator_for(interpolator_goal goal)
{
    static auto& made = cache<std::pair<double, double>, poly_filter>::lasting();
    const interpolator_goal near = rounded(goal);
    return made.get({ near.band, near.error }, [&] {
        for (auto size = estimate_interpolator(goal);; size.segments += 2) {
            auto filter =
                with_exact_sum(l2_farrow(size.segments, size.degree, near.band));
            if (interpolation_error(filter, near.band) <= measured_limit * near.error) {
                return filter;
            }
        }
    });
}

std::vector<double> gains_of(const std::vector<std::complex<double>>& taps, size_t size)
{
    // The taps before time zero mirror those after it, as half a spectrum does.
    std::vector<std::complex<double>> half(size / 2 + 1);
    const auto centre = static_cast<std::ptrdiff_t>(taps.size() / 2);
    std::reverse_copy(taps.begin(), taps.begin() + centre + 1, half.begin());
    std::vector<double> gains(size);
    Eigen::FFT<double> transform;
    transform.SetFlag(Eigen::FFT<double>::Unscaled);
    transform.inv(gains.data(), half.data(), static_cast<Eigen::Index>(size));
    return gains;
}

} // namespace gr::farrow::design
