// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/mask_problem.h"

#include "support/pi.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

constexpr double edge_rounding = 1e-12;

double magnitude(std::complex<double> z) // std::abs guards against overflow, slowly
{
    return std::sqrt(z.real() * z.real() + z.imag() * z.imag());
}

} // namespace

mask_problem::mask_problem(const lowpass_mask& mask,
                           std::vector<tone> tones,
                           const std::vector<double>& centres,
                           int branches,
                           double bias)
    : d_mask(mask), d_limits{ { 1, 0, 1 / mask.ripple },
                              { 0, 1, 1 / mask.ripple },
                              { 0, 0, 1 / mask.leak },
                              { 1, 0, 1 / std::min(mask.ripple, pinned_error) },
                              { 0, 0, 1 / std::min(mask.leak, pinned_error) } },
      d_tones(std::move(tones)), d_centres(centres.size()), d_branches(branches),
      d_bias(bias)
{
    d_cosines.reserve(d_tones.size() * d_branches * d_centres);
    for (const auto& t : d_tones) {
        for (int m = 0; m < branches; ++m) {
            for (const double centre : centres) {
                d_cosines.push_back(2 *
                                    std::cos(pi * (2 * t.frequency * centre + m / 2.0)));
            }
        }
    }
}

const mask_problem::limits& mask_problem::limits_of(const probe& p) const
{
    return d_limits[static_cast<size_t>(p.kind)];
}

/// Each probe's response less its target, by tone and then probe.
std::vector<std::complex<double>>
mask_problem::deviations(const std::vector<double>& x) const
{
    std::vector<std::complex<double>> result;
    result.reserve(d_tones.size() * d_tones.front().probes.size());
    std::vector<double> branch(d_branches);
    const double* cosine = d_cosines.data();
    for (const auto& t : d_tones) {
        for (size_t m = 0; m < d_branches; ++m) {
            double sum = 0;
            for (size_t c = 0; c < d_centres; ++c) {
                sum += x[m * d_centres + c] * *cosine++;
            }
            branch[m] = sum;
        }
        const auto* shape = t.shapes.data();
        for (const auto& p : t.probes) {
            std::complex<double> sum = d_bias - limits_of(p).target;
            for (const double value : branch) {
                sum += *shape++ * value;
            }
            result.push_back(sum);
        }
    }
    return result;
}

/// The error's component along a direction in the complex plane, which bounds its size.
error_row
mask_problem::linearise(size_t t, size_t p, std::complex<double> direction) const
{
    const auto& limit = limits_of(d_tones[t].probes[p]);
    error_row error{ std::vector<double>(d_branches * d_centres),
                     limit.weight *
                         ((limit.target - d_bias) * direction.real() + limit.allowance) };
    for (size_t m = 0; m < d_branches; ++m) {
        const auto shape = d_tones[t].shapes[p * d_branches + m];
        const double gain = limit.weight * (shape * std::conj(direction)).real();
        for (size_t c = 0; c < d_centres; ++c) {
            error.row[m * d_centres + c] =
                gain * d_cosines[(t * d_branches + m) * d_centres + c];
        }
    }
    return error;
}

std::vector<error_row> mask_problem::sample() const
{
    std::vector<error_row> rows;
    for (size_t t = 0; t < d_tones.size(); t += 3) {
        for (size_t p = 0; p < d_tones[t].probes.size(); ++p) {
            const probe& candidate = d_tones[t].probes[p];
            if (candidate.in_sample && candidate.kind != band::transition) {
                rows.push_back(linearise(t, p, 1));
            }
        }
    }
    return rows;
}

double mask_problem::worst(const std::vector<double>& x,
                           double floor,
                           size_t most,
                           std::vector<error_row>& peaks) const
{
    const auto deviation = deviations(x);
    const size_t probes = d_tones.front().probes.size();
    std::vector<double> error(deviation.size());
    for (size_t t = 0, i = 0; t < d_tones.size(); ++t) {
        for (const auto& p : d_tones[t].probes) {
            const auto& limit = limits_of(p);
            error[i] = limit.weight * (magnitude(deviation[i]) - limit.allowance);
            ++i;
        }
    }

    std::vector<size_t> found;
    for (size_t i = 0; i < error.size(); ++i) {
        if (error[i] > floor && (i < probes || error[i] >= error[i - probes]) &&
            (i + probes >= error.size() || error[i] > error[i + probes])) {
            found.push_back(i);
        }
    }
    std::stable_sort(found.begin(), found.end(),
                     [&](size_t a, size_t b) { return error[a] > error[b]; });

    // Probes of one tone are alike, so take few from each and cover more tones.
    std::vector<int> taken(d_tones.size());
    for (const size_t i : found) {
        if (most > 0 && ++taken[i / probes] <= 2) {
            peaks.push_back(linearise(i / probes, i % probes,
                                      deviation[i] / magnitude(deviation[i])));
            --most;
        }
    }
    return *std::max_element(error.begin(), error.end());
}

lowpass_mask mask_problem::reached(const std::vector<double>& x) const
{
    lowpass_mask result{ d_mask.pass, d_mask.stop, 0, 0 };
    const auto deviation = deviations(x);
    auto value = deviation.begin();
    for (const auto& t : d_tones) {
        for (const auto& p : t.probes) {
            double& largest = p.kind == band::stop ? result.leak : result.ripple;
            largest = std::max(largest, magnitude(*value++) - limits_of(p).allowance);
        }
    }
    return result;
}

std::vector<double> tone_grid(const lowpass_mask& mask, double length, double density)
{
    std::vector<double> edges{ 0, mask.pass, std::min(mask.stop, 1 - mask.stop), 0.5 };
    std::sort(edges.begin(), edges.end());
    std::vector<double> grid{ 0 };
    for (size_t e = 1; e < edges.size(); ++e) {
        const double low = grid.back();
        const double width = edges[e] - low;
        if (width <= edge_rounding) {
            continue;
        }
        const auto points = static_cast<int>(density * (1 + width * length * pi / 2));
        for (int i = 1; i <= points; ++i) {
            grid.push_back(low + width * (1 - std::cos(pi * i / points)) / 2);
        }
    }
    return grid;
}

mask_problem::band band_of(const lowpass_mask& mask, double frequency)
{
    const double size = std::abs(frequency);
    if (size <= mask.pass + edge_rounding) {
        return mask_problem::band::pass;
    }
    return size < mask.stop - edge_rounding ? mask_problem::band::transition
                                            : mask_problem::band::stop;
}

} // namespace gr::farrow::design
