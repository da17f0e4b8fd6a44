// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_plan.h"

#include "design/pulses.h"
#include "kernel/sync/fsk_pulses.h"
#include "kernel/sync/timing_detector.h"
#include "support/arguments.h"

#include <numeric>

namespace gr::farrow::detail {

namespace {

constexpr double least_rolloff = 0.02;
constexpr double longest_filter = 512; // symbols

/// Cut off where it leaves the neighbouring symbols about 50 dB down.
pulse_shape matched_filter(double period, double rolloff, bool needs_slopes)
{
    const double symbols = std::max(3.45 / rolloff, 8.0);
    const double taps = 8 * std::ceil(symbols * period / 8); // whole vectors cost no more
    return { [=](double t) {
                return design::root_raised_cosine_at(t / period, rolloff) / period;
            },
             taps, 1, needs_slopes ? 1e-4 : 1.5e-3 };
}

/// Flat over the band of a signal of that rolloff, as far as the sample rate allows.
pulse_shape interpolator(double period, double rolloff)
{
    if (period >= 2) { // wide enough for any rolloff, from 2.5 samples a symbol up
        return pulse_shape::of(
            filter_spec(std::clamp(1 / period, 0.1, 0.4), {}, 60, 0.02), 1);
    }
    const double slope = std::clamp(1 - (1 + rolloff) / period, 0.05, 0.5);
    return { [=](double t) { return design::raised_cosine_at(t, slope); },
             8 * std::ceil(0.6 / slope), 1, 2e-4 };
}

/// The sender's pulse is taken to be the one that the filter matches.
std::function<double(double)> autocorrelation(const pulse_shape& filter, double period)
{
    constexpr double step = timing_detector::resolution;
    std::vector<double> h(static_cast<size_t>(std::ceil(filter.length / period / step)));
    for (size_t i = 0; i < h.size(); ++i) {
        h[i] =
            filter.h((static_cast<double>(i) + 0.5) * step * period - filter.length / 2);
    }
    std::vector<double> g(h.size());
    for (auto first = h.begin(); first != h.end(); ++first) {
        g[first - h.begin()] = std::inner_product(first, h.end(), h.begin(), 0.0);
    }
    return [g](double t) {
        const auto lag = static_cast<size_t>(std::lround(std::abs(t) / step));
        return lag < g.size() ? g[lag] : 0;
    };
}

std::vector<std::complex<float>> points_of(const sync_options& options, bool real)
{
    if (options.constellation.empty()) {
        using points = std::vector<std::complex<float>>;
        return real ? points{ -1, 1 }
                    : points{ { 1, 1 }, { 1, -1 }, { -1, 1 }, { -1, -1 } };
    }
    for (const auto point : options.constellation) {
        if (real && std::abs(point.imag()) > 1e-5 * std::abs(point.real())) {
            reject("constellation", "complex", "real, for real samples");
        }
    }
    return options.constellation;
}

/// A discriminator's pulses take the place of the raised cosine.
void use_fsk_pulse(symbol_plan& plan, const sync_options& options)
{
    if (options.pulse != "rectangular" && options.pulse != "gaussian") {
        reject("pulse", "'" + options.pulse + "'",
               "one of 'root_raised_cosine', 'rectangular', 'gaussian'");
    }
    if (options.filter && !plan.interpolates) {
        reject("pulse", "'" + options.pulse + "'",
               "left out with a matched filter of your own");
    }
    const bool smooth = options.pulse == "gaussian";
    const auto fsk = fsk_pulse::of(smooth ? options.bt : HUGE_VAL,
                                   plan.samples_per_symbol, smooth && !plan.interpolates);
    plan.pulse = fsk.filtered;
    plan.span = fsk.span;
    plan.for_fsk = true;
    if (!plan.interpolates) {
        plan.filter = fsk.filter;
        plan.filter_name += " for " + options.pulse + " pulses";
    }
}

} // namespace

symbol_plan symbol_plan::of(double samples_per_symbol,
                            double rolloff,
                            const sync_options& options,
                            bool real)
{
    const double period =
        require_between("samples_per_symbol", samples_per_symbol, 1.1, 256);
    if (rolloff != 0 && !(rolloff >= least_rolloff && rolloff <= 1)) {
        reject("rolloff", rolloff, "from " + number_text(least_rolloff) + " to 1, or 0");
    }
    require_between("pulse_rolloff", options.pulse_rolloff, least_rolloff, 1);
    require_between("bt", options.bt, 0.2, 2);
    require_whole("outputs_per_symbol", options.outputs_per_symbol, 1, 2);

    const double shape = rolloff > 0 ? rolloff : options.pulse_rolloff;
    symbol_plan plan{ period,
                      "matched filter",
                      {},
                      [=](double t) { return design::raised_cosine_at(t, shape); },
                      static_cast<int>(20 / shape),
                      points_of(options, real) };
    if (options.filter && !std::holds_alternative<filter_spec>(*options.filter)) {
        plan.filter = pulse_shape::of(*options.filter, period);
        const double symbols = plan.filter.length / period;
        require_between("the filter's length in symbols", symbols, 0, longest_filter);
        plan.pulse = autocorrelation(plan.filter, period);
        plan.span = static_cast<int>(symbols) + 2;
    } else if (rolloff == 0) {
        plan.filter_name = "interpolator";
        plan.interpolates = true;
        plan.filter = options.filter ? pulse_shape::of(*options.filter, 1)
                                     : interpolator(period, shape);
    } else if (options.filter) {
        reject("rolloff", rolloff,
               "0 with a filter_spec, which describes the interpolator");
    } else {
        plan.filter = matched_filter(period, rolloff,
                                     options.detector.find("slope") != std::string::npos);
    }
    if (options.pulse != "root_raised_cosine") {
        use_fsk_pulse(plan, options);
    }
    return plan;
}

double symbol_plan::contrast() const
{
    double on = 0;
    double between = 0;
    for (int k = -span; k <= span; ++k) {
        on += std::pow(pulse(k), 2);
        between += std::pow(pulse(k + 0.5), 2);
    }
    return std::max(1 - between / on, least_rolloff / 2);
}

} // namespace gr::farrow::detail
