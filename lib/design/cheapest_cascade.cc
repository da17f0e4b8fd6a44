// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/fir_lowpass.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/measure.h>
#include <gnuradio/farrow/design/optimise.h>
#include <gnuradio/farrow/design/sizes.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

// Vukotic and Babic's use for their estimates: they rank the ways to factor the work, and
// only the best few are designed.
namespace gr::farrow::design {

namespace {

/// The estimates are good to a tenth of the cost, and about so many ways lie that close.
constexpr size_t designed_ways = 3;

struct cascade_size {
    std::vector<int> factors;
    std::vector<int> lengths;
    int segments;
    int degree;

    double cost(std::optional<double> ratio) const
    {
        double total = degree * ratio.value_or(1);
        double rate = 1;
        for (size_t s = 0; s < factors.size(); ++s) {
            total += rate * std::ceil(lengths[s] / 2.0);
            rate *= ratio ? factors[s] : 1;
        }
        return total + rate * std::ceil(segments * (degree + 1) / 2.0);
    }
};

class cascade_search
{
public:
    cascade_search(const filter_spec& spec, const std::string& which)
        : d_spec(spec), d_which(which), d_bands(bands(spec, which))
    {
    }

    cascade_size estimate(const std::vector<int>& factors) const
    {
        std::vector<int> lengths;
        int rate = 1;
        for (const int factor : factors) {
            // A later stage stops the images of what the first lets by.
            auto mask = lowpass_mask::of(d_spec);
            const double edge = d_bands[1].low();
            const double passed = d_which == "B" ? mask.pass : (mask.pass + edge) / 2;
            mask.stop = (rate == 1 ? edge : rate - passed) / (rate * factor);
            mask.pass /= rate * factor;
            rate *= factor;
            lengths.push_back(estimate_fir_length(mask));
        }
        const auto [segments, degree] = estimate_size(d_spec, d_which, 1, rate);
        return { factors, lengths, segments, degree };
    }

    /// From the estimate up until it meets the specification, and then down, a size at a
    /// time.
    std::optional<cascade> smallest(cascade_size size) const
    {
        try {
            if (size.factors.empty()) {
                return cascade(lowpass(d_spec, d_which));
            }
            auto best = meeting(size);
            while (!best) { // a size past the limits throws
                for (int& length : size.lengths) {
                    length += std::max(2, length / 8);
                }
                size.segments += 2;
                ++size.degree;
                best = meeting(size);
            }
            const auto lower = [&](int& number, int step, int least_step) {
                while (step >= least_step) {
                    number -= step;
                    if (auto smaller =
                            number >= least_step ? meeting(size) : std::nullopt) {
                        best = std::move(smaller);
                    } else {
                        number += step;
                        step /= 2;
                    }
                }
            };
            lower(size.segments, 2, 2);
            lower(size.degree, 1, 1);
            for (size_t s = size.lengths.size(); s-- > 0;) {
                lower(size.lengths[s], std::max(2, size.lengths[s] / 8), 1);
            }
            return best;
        } catch (const std::invalid_argument&) {
            return std::nullopt;
        }
    }

    double cost_of(const cascade& made, std::optional<double> ratio) const
    {
        const auto got = measure(made, d_bands, ratio.value_or(1));
        return ratio ? got.multiplication_rate : got.multipliers;
    }

private:
    std::optional<cascade> meeting(const cascade_size& size) const
    {
        // The joint design starts from the separate one, and saves some ten multipliers
        // at any size. Past about 100 taps that is little, and it takes minutes.
        for (const bool joint : { false, true }) {
            if (joint && size.lengths[0] > 100) {
                break;
            }
            auto made = two_stage(size.factors, size.lengths, size.segments, size.degree,
                                  d_bands, joint);
            const auto got = measure(made, d_bands);
            if (got.ripple_db <= d_spec.ripple_db() &&
                got.attenuation_db >= d_spec.attenuation_db()) {
                return made;
            }
        }
        return std::nullopt;
    }

    filter_spec d_spec;
    std::string d_which;
    std::vector<band> d_bands;
};

} // namespace

cascade cheapest_cascade(const filter_spec& spec,
                         const std::string& which,
                         std::optional<double> ratio)
{
    require_between("ratio", ratio.value_or(1), 1, 1e9);
    const cascade_search search(spec, which);
    std::vector<cascade_size> ways;
    for (const auto& factors : std::vector<std::vector<int>>{ {},
                                                              { 2 },
                                                              { 3 },
                                                              { 4 },
                                                              { 2, 2 },
                                                              { 2, 3 },
                                                              { 3, 2 },
                                                              { 2, 4 },
                                                              { 2, 2, 2 } }) {
        ways.push_back(search.estimate(factors));
    }
    std::stable_sort(ways.begin(), ways.end(), [&](const auto& a, const auto& b) {
        return a.cost(ratio) < b.cost(ratio);
    });
    std::optional<cascade> best;
    for (size_t way = 0; way < designed_ways; ++way) {
        auto made = search.smallest(ways[way]);
        if (made &&
            (!best || search.cost_of(*made, ratio) < search.cost_of(*best, ratio))) {
            best = std::move(made);
        }
    }
    if (!best) {
        throw std::invalid_argument(
            "no cascade of at most 512 distinct coefficients meets the "
            "specification: widen its transition");
    }
    return *best;
}

} // namespace gr::farrow::design
