// SPDX-License-Identifier: GPL-3.0-or-later
#include "filter/fir_response.h"
#include "filter/given_filter.h"
#include "support/arguments.h"

#include <gnuradio/farrow/cascade.h>

#include <cmath>

namespace gr::farrow {

cascade::cascade(std::vector<fir_stage> stages, poly_filter filter)
    : d_stages(std::move(stages)), d_filter(std::move(filter))
{
    require_between("the number of stages", static_cast<double>(d_stages.size()), 0, 8);
    double total = 1;
    for (size_t s = 0; s < d_stages.size(); ++s) {
        const std::string name = "stages[" + std::to_string(s) + "]";
        total *= require_whole((name + "'s factor").c_str(), d_stages[s].factor, 1, 256);
        require_finite(name + "'s taps", d_stages[s].taps);
    }
    require_between("the product of the stages' factors", total, 1, 256);
    require_between("the cascade's length at its highest rate",
                    std::round(length() * total), 1, 65536);
}

int cascade::factor() const
{
    int total = 1;
    for (const auto& stage : d_stages) {
        total *= stage.factor;
    }
    return total;
}

double cascade::length() const
{
    double samples = 0; // at the rate reached
    for (const auto& stage : d_stages) {
        samples = samples * stage.factor + static_cast<double>(stage.taps.size() - 1);
    }
    return (samples + d_filter.segments() * d_filter.stretch()) / factor();
}

std::vector<double> cascade::impulse_response(const std::vector<double>& t) const
{
    const auto taps = design::combined_taps(d_stages);
    const auto last = static_cast<double>(taps.size() - 1);
    const double stretch = d_filter.stretch();
    const double reach = d_filter.segments() * stretch / 2;
    std::vector<double> values;
    for (const double instant : t) {
        const double place = instant * factor() + last / 2;
        double sum = std::isnan(place) ? place : 0;
        if (std::abs(place - last / 2) <= last / 2 + reach) {
            const auto end = static_cast<size_t>(std::min(last, place + reach));
            for (auto i = static_cast<size_t>(std::max(0.0, place - reach)); i <= end;
                 ++i) {
                sum += taps[i] * d_filter.impulse_response(
                                     (place - static_cast<double>(i)) / stretch);
            }
        }
        values.push_back(sum * factor() / stretch);
    }
    return values;
}

std::vector<std::complex<double>>
cascade::frequency_response(const std::vector<double>& freq) const
{
    std::vector<double> per_segment(freq);
    for (double& f : per_segment) {
        f *= static_cast<double>(d_filter.stretch()) / factor();
    }
    auto values = d_filter.frequency_response(per_segment);
    double rate = 1;
    for (const auto& stage : d_stages) {
        rate *= stage.factor;
        for (size_t k = 0; k < freq.size(); ++k) {
            values[k] *= design::fir_response(stage.taps,
                                              std::isinf(freq[k]) ? 0 : freq[k] / rate);
        }
    }
    return values;
}

bool cascade::operator==(const cascade& other) const
{
    return d_stages == other.d_stages && d_filter == other.d_filter;
}

} // namespace gr::farrow
