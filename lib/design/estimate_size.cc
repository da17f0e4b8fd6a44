// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/lowpass_mask.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/bands.h>
#include <gnuradio/farrow/design/sizes.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::farrow::design {

namespace {

/// Equations 7 to 10 of Vukotic and Babic, with edges in cycles per segment.
std::pair<double, double> as_published(const lowpass_mask& mask, bool gaps)
{
    const double db = -20 * std::log10(mask.leak);
    const double w = std::log10(mask.ripple / mask.leak);
    const double width = mask.stop - mask.pass;
    const auto root = [](double x) { return std::sqrt(std::max(x, 0.0)); };
    if (gaps) {
        return {
            2 * std::ceil((db / (15.5 * width) - w / width + w - 2) / 2),
            std::ceil(root((db - 4 * w * w - 8 * w - 15 + 2.5 * w - 4 * width) / 3.5)) + 2
        };
    }
    const double narrow = width <= 0.1 + 1e-9 ? 2 : 0;
    return {
        2 * std::ceil((db / (28 * width) + 0.45 * (1 - w) / width - w / 2 - 0.5) / 2) +
            narrow,
        std::ceil(root((db + (10 * w - 40) * width + 10) / 1.5 + 0.13 / width)) - 3
    };
}

using weights = std::array<double, 8>;

// scripts/fit_size_estimate.py prints these, for the terms below: without gaps, and with.
// The first two are for minimax, and the others for least squares.
constexpr std::array<weights, 4> segment_weights{
    { { -0.411, 0.5452, 0.5458, 0.04745, 1.647, -0.2082, 0.06449, 0.3149 },
      { -0.215, 0.4958, 0.5558, 0.06412, 1.023, -0.357, -0.1715, 1.17 },
      { -0.03965, 0.6537, 0.5944, 0.04221, 1.362, -0.3241, 0.1423, -0.122 },
      { 0.2208, 0.5713, 0.5759, 0.07678, 0.727, -0.4302, -0.1957, 1.038 } }
};
constexpr std::array<weights, 4> degree_weights{
    { { 0.4135, 0.6502, 0.1125, -2.714, 0.5678, 5.04, 0.151, 0.08332 },
      { -0.7463, 0.415, 0.05435, 1.29, 0.9578, 1.949, 0.243, -0.06298 },
      { -0.3322, 0.7074, 0.1982, -1.476, 0.5395, 4.864, 0.792, 0.07755 },
      { -1.483, 0.4116, 0.07055, 2.247, 1.002, 2.216, 0.6355, -0.03378 } }
};

std::pair<double, double>
as_fitted(const lowpass_mask& mask, bool gaps, bool for_least_squares)
{
    const size_t row = (for_least_squares ? 2 : 0) + (gaps ? 1 : 0);
    const double p = -std::log10(mask.ripple);
    const double s = -std::log10(mask.leak);
    const double width = mask.stop - mask.pass;
    const double edge = std::sqrt(mask.pass);
    const weights for_segments{ 1 / width, p / width, s / width, p * s / width,
                                1,         p,         s,         width };
    const weights for_degree{ 1, s, p, edge, s * edge, mask.pass, width, s * width };
    const auto sum = [](const weights& a, const weights& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    return { 2 * std::round(sum(for_segments, segment_weights[row]) / 2),
             std::round(sum(for_degree, degree_weights[row])) };
}

enum class size_formula { minimax, least_squares, published };

filter_size estimated(const filter_spec& spec,
                      const std::string& which,
                      int stretch,
                      int factor,
                      size_formula formula)
{
    const bool published = formula == size_formula::published;
    require_whole("stretch", stretch, 1, 64);
    require_whole("factor", factor, 1, 256);
    auto mask = lowpass_mask::of(spec);
    mask.stop = bands(spec, which)[1].low();
    if (factor >
        1) { // all that is left to stop is the images of what the FIR stages pass
        mask.pass =
            (which == "B" || published ? mask.pass : (mask.pass + mask.stop) / 2) /
            factor;
        mask.stop = 1 - mask.pass;
    }
    mask.pass *= stretch;
    mask.stop *= stretch;
    const bool gaps = which == "B" || factor > 1;
    const auto [segments, degree] =
        published ? as_published(mask, gaps)
                  : as_fitted(mask, gaps, formula == size_formula::least_squares);
    return { static_cast<int>(std::max(segments, 2.0)),
             static_cast<int>(std::max(degree, 1.0)) };
}

} // namespace

filter_size estimate_size(const filter_spec& spec,
                          const std::string& which,
                          int stretch,
                          int factor,
                          bool published)
{
    return estimated(spec, which, stretch, factor,
                     published ? size_formula::published : size_formula::minimax);
}

filter_size estimate_least_squares_size(const filter_spec& spec,
                                        const std::string& which,
                                        int stretch,
                                        int factor)
{
    return estimated(spec, which, stretch, factor, size_formula::least_squares);
}

} // namespace gr::farrow::design
