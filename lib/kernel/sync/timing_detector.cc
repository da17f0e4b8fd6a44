// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/timing_detector.h"

#include "support/arguments.h"
#include "support/legendre.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::farrow::detail {

namespace {

using complex = std::complex<float>;

float sign(float y) { return std::copysign(1.0F, y); }
complex sign(complex y) { return complex(sign(y.real()), sign(y.imag())) * 0.70710678F; }

/// Far beyond what any signal gives at its own level. NaN counts as no error.
float bounded(float error) { return std::abs(error) < 16 ? error : 0; }

} // namespace

slicer::slicer(std::vector<complex> points)
    : d_points(std::move(points)), d_nearest(cells * cells)
{
    require_between("the number of points in constellation",
                    static_cast<double>(d_points.size()), 2, 4096);
    double power = 0;
    for (const complex point : d_points) {
        power +=
            std::norm(std::complex<double>(point)) / static_cast<double>(d_points.size());
    }
    require_positive("the constellation's power", power);
    if (std::equal(d_points.begin() + 1, d_points.end(), d_points.begin())) {
        reject("constellation", "one point repeated", "points that differ");
    }
    float edge = 0;
    for (complex& point : d_points) {
        point = complex(std::complex<double>(point) / std::sqrt(power));
        edge = std::max({ edge, std::abs(point.real()), std::abs(point.imag()) });
    }
    d_scale = cells / 2.0F / (1.5F * edge);
    const auto centre = [&](size_t i) {
        return (static_cast<float>(i) + 0.5F - cells / 2.0F) / d_scale;
    };
    for (size_t i = 0; i < d_nearest.size(); ++i) {
        const complex y(centre(i % cells), centre(i / cells));
        const auto nearer = [&](complex a, complex b) {
            return dot(a - y, a - y) < dot(b - y, b - y);
        };
        d_nearest[i] =
            std::min_element(d_points.begin(), d_points.end(), nearer) - d_points.begin();
    }
}

timing_detector::kind timing_detector::kind_of(const std::string& name)
{
    constexpr std::array names{ "gardner",    "mueller_muller",     "zero_crossing",
                                "early_late", "signal_times_slope", "sign_times_slope" };
    std::string allowed;
    for (size_t i = 0; i < names.size(); ++i) {
        if (name == names[i]) {
            return static_cast<kind>(i);
        }
        allowed += std::string(i > 0 ? ", '" : "one of '") + names[i] + "'";
    }
    reject("detector", "'" + name + "'", allowed);
}

timing_detector::timing_detector(const std::string& name,
                                 const std::vector<complex>& constellation,
                                 const std::function<double(double)>& pulse,
                                 int span,
                                 double samples_per_symbol)
    : d_name(name), d_kind(kind_of(name)), d_slicer(constellation),
      d_samples_per_symbol(static_cast<float>(samples_per_symbol)),
      d_gain(
          (mean_error(pulse, span, resolution) - mean_error(pulse, span, -resolution)) /
          (2 * resolution))
{
    if (!(d_gain > 1e-3)) {
        reject("the " + name + " detector's gain with this filter", d_gain,
               "over 0.001: the filter must be a pulse of about one symbol");
    }
}

double timing_detector::preamble_gain() const
{
    switch (d_kind) {
    case kind::gardner:
    case kind::early_late:
        return 2 * design::pi / d_gain;
    case kind::signal_times_slope:
        return design::pi * design::pi / d_gain;
    default:
        return 1;
    }
}

/// For independent symbols, right decisions and unit power at the strobes.
double timing_detector::mean_error(const std::function<double(double)>& g,
                                   int span,
                                   double late) const
{
    const auto slope = [&](double t) {
        return (g(t + resolution) - g(t - resolution)) / (2 * resolution);
    };
    const auto over_symbols = [&](const auto& term) {
        double sum = 0;
        for (int k = -span; k <= span; ++k) {
            sum += term(k + late);
        }
        return sum;
    };
    const double power =
        over_symbols([&](double t) { return g(t - late) * g(t - late); });
    switch (d_kind) {
    case kind::gardner:
        return over_symbols([&](double t) { return g(t - 0.5) * (g(t) - g(t - 1)); }) /
               power;
    case kind::mueller_muller:
        return (g(late - 1) - g(late + 1)) / g(0);
    case kind::zero_crossing:
        return (g(late - 0.5) - g(late + 0.5)) / g(0);
    case kind::early_late:
        return over_symbols([&](double t) { return g(t) * (g(t - 0.5) - g(t + 0.5)); }) /
               power;
    case kind::signal_times_slope:
        return over_symbols([&](double t) { return -g(t) * slope(t); }) / power;
    default:
        return -slope(late) / g(0);
    }
}

template <class T, class Decide, class Error>
void timing_detector::measure_decided(const strobes<T>& y,
                                      float* errors,
                                      Decide decide,
                                      Error error)
{
    constexpr int group = 16;
    auto scale = static_cast<float>(1 / d_gain) / d_agreement;
    float pending = d_pending;
    int waiting = d_waiting;
    for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(y.count); ++k) {
        const float gain = y.gains[k];
        const T decision = decide(y.on(k) * gain);
        errors[k] = bounded(error(k, decision, gain) * gain) * scale;
        pending += gain > 0 ? dot(decision, y.on(k)) * gain : d_agreement;
        if (++waiting == group) {
            d_decisions = std::min(d_decisions + group, 512.0F);
            d_agreement += (pending - group * d_agreement) / d_decisions;
            d_agreement = std::clamp(d_agreement, 0.5F, 1.2F);
            scale = static_cast<float>(1 / d_gain) / d_agreement;
            pending = 0;
            waiting = 0;
        }
    }
    d_pending = pending;
    d_waiting = waiting;
}

template <class T>
void timing_detector::measure(const strobes<T>& y, float* errors)
{
    const auto blind = [&](auto error) {
        const auto scale = static_cast<float>(1 / d_gain);
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(y.count); ++k) {
            errors[k] = bounded(error(k) * y.gains[k] * y.gains[k]) * scale;
        }
    };
    const auto slice = [&](T sample) { return d_slicer(sample); };
    const float period = d_samples_per_symbol;
    switch (d_kind) {
    case kind::gardner:
        return blind(
            [&](ptrdiff_t k) { return dot(y.after(k - 1), y.on(k) - y.on(k - 1)); });
    case kind::mueller_muller:
        return measure_decided(y, errors, slice,
                               [&](ptrdiff_t k, T decision, float gain) {
                                   return dot(decision, y.on(k - 1)) -
                                          dot(slice(y.on(k - 1) * gain), y.on(k));
                               });
    case kind::zero_crossing:
        return measure_decided(
            y, errors, slice, [&](ptrdiff_t k, T decision, float gain) {
                return dot(y.after(k - 1), decision - slice(y.on(k - 1) * gain));
            });
    case kind::early_late:
        return blind(
            [&](ptrdiff_t k) { return dot(y.on(k), y.after(k - 1) - y.after(k)); });
    case kind::signal_times_slope:
        return blind([&](ptrdiff_t k) { return -period * dot(y.on(k), y.slopes[k]); });
    default:
        return measure_decided(
            y, errors, [](T sample) { return sign(sample); },
            [&](ptrdiff_t k, T decision, float /*gain*/) {
                return -period * dot(decision, y.slopes[k]);
            });
    }
}

template void timing_detector::measure(const strobes<float>&, float*);
template void timing_detector::measure(const strobes<complex>&, float*);

} // namespace gr::farrow::detail
