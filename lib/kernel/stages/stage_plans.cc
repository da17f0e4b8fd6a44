// SPDX-License-Identifier: GPL-3.0-or-later
// Each kind of stage, as a plan sees it.
#include "filter/fir_response.h"
#include "filter/multipliers.h"
#include "kernel/stages/direct_ways.h"
#include "kernel/stages/fir_stages.h"
#include "kernel/stages/plan.h"
#include "kernel/stages/transposed_farrow.h"
#include "simd/volk_steps.h"
#include "support/arguments.h"
#include "support/integers.h"

namespace gr::farrow::detail {

double farrow_plan::look_ahead(double ratio) const
{
    return taps() / 2.0 / (transposed ? ratio : 1);
}

double farrow_plan::multiplications(double ratio) const
{
    if (pieces > 1) {
        return (filter.degree() + 1) * taps() * ratio;
    }
    const int multipliers = design::branch_multipliers(filter);
    return transposed ? filter.degree() + multipliers * ratio
                      : multipliers + filter.degree() * ratio;
}

std::string farrow_plan::describe(double ratio, const stage_loops& loops) const
{
    return std::string(transposed ? "transposed" : "direct") + " Farrow, ratio " +
           number_text(ratio, 4) + ": " +
           (pieces > 1
                ? std::to_string(taps()) + " taps, in short segments"
                : "N = " + std::to_string(taps()) +
                      ", M = " + std::to_string(filter.degree()) + ", " +
                      std::to_string(design::multipliers(filter)) + " multipliers") +
           "; " +
           (transposed ? loops.own.describe_both("power sums", simd::loop::power_sums,
                                                 "branches", simd::loop::fir) +
                             "; sums weighted by " + simd::scales_floats
                       : direct_way(filter, pieces, d_usual_ratio, loops.width, loops.own)
                             .describe());
}

gain_list farrow_plan::response(const std::vector<double>& freq, double ratio) const
{
    const double segment = transposed ? 1 / ratio : 1.0 / pieces; // in inputs
    std::vector<double> at(freq.size());
    std::transform(freq.begin(), freq.end(), at.begin(),
                   [&](double f) { return f * segment; });
    gain_list gains = filter.frequency_response(at);
    for (auto& gain : gains) {
        gain /= pieces;
    }
    return gains;
}

void farrow_plan::pull_back(const weights& outputs,
                            const schedule::run& times,
                            weights& inputs) const
{
    const auto& rows = filter.coefficients();
    const int64_t segments = taps();
    const auto tap = [&](int64_t j, double centred_mu) {
        double gain = 0;
        for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
            gain = gain * centred_mu + (*row)[j];
        }
        return gain;
    };
    if (!transposed) {
        inputs.span(times.at(outputs.first).whole - segments + 1,
                    times.at(outputs.end() - 1).whole);
        for (int64_t k = outputs.first; k < outputs.end(); ++k) {
            const fixed position = times.at(k);
            const double within = fixed{ 0, position.fraction }.value() * pieces;
            const int piece = std::min(static_cast<int>(within), pieces - 1);
            const double s = 2 * (within - piece) - 1;
            for (int64_t j = 0; j < segments && outputs[k] != 0; ++j) {
                inputs[position.whole - j] += outputs[k] * tap(j * pieces + piece, s);
            }
        }
        return;
    }
    const double step = times.step.value();
    const auto first_in = [&](int64_t segment) {
        int64_t n = times.first +
                    std::llround((fixed{ segment } - times.position).value() / step) - 2;
        while (times.at(n).whole < segment) {
            ++n;
        }
        return n;
    };
    inputs.span(first_in(outputs.first - segments), first_in(outputs.end() - 1) - 1);
    for (int64_t n = inputs.first; n < inputs.end(); ++n) {
        const fixed position = times.at(n);
        const double s = 1 - 2 * fixed{ 0, position.fraction }.value();
        for (int64_t k = std::max(position.whole + 1, outputs.first);
             k < std::min(position.whole + 1 + segments, outputs.end()); ++k) {
            inputs[n] += step * outputs[k] * tap(k - 1 - position.whole, s);
        }
    }
}

std::unique_ptr<stage> farrow_plan::make(const surroundings& chain,
                                         const stage_loops& loops) const
{
    if (!transposed) {
        return direct_way(filter, pieces, d_usual_ratio, loops.width, loops.own)
            .make(chain.samples, chain.times);
    }
    // A time shift can speed the inputs up by half, and ringing doubles the reach.
    const double factor = chain.whole.grids().output_factor;
    const transposed_farrow::limits most{
        1.5 * std::max(1.0, factor * chain.whole.range.high),
        static_cast<size_t>(2 * factor * (chain.whole.latency(1) + 2))
    };
    return std::make_unique<transposed_farrow>(filter, most, chain.samples, loops.own,
                                               chain.times);
}

stage_plan::factors fir_plan::fixed_change() const
{
    return { d_up ? d_filter.factor : 1, d_up ? 1 : d_filter.factor,
             d_filter.taps.size() % 2 == 0 ? 0.5 : 0 };
}

double fir_plan::look_ahead(double ratio) const
{
    return static_cast<double>(d_filter.taps.size() - 1) / 2 / std::max(ratio, 1.0);
}

double fir_plan::multiplications(double ratio) const
{
    return design::multipliers(d_filter.taps) * std::min(ratio, 1.0);
}

std::string fir_plan::describe(double /*ratio*/, const stage_loops& loops) const
{
    const auto& [factor, taps] = d_filter;
    std::string kernels = loops.own.describe(simd::loop::fir);
    const std::string shuffles = loops.width == 2
                                     ? loops.shuffles.describe(simd::loop::split)
                                 : d_up ? simd::merges_floats
                                        : simd::splits_floats;
    if (factor == 2 && shuffles != kernels) {
        kernels += (d_up ? "; phases merged by " : "; phases split by ") + shuffles;
    }
    const bool half_band = factor == 2 && taps.size() > 3 && taps[1] == 0;
    return (half_band ? "half-band FIR" : "FIR") + fixed_change().text() + ": " +
           std::to_string(taps.size()) + " taps, " +
           std::to_string(design::multipliers(taps)) + " multipliers; " + kernels;
}

gain_list fir_plan::response(const std::vector<double>& freq, double ratio) const
{
    return design::fir_response(d_filter.taps, freq, std::max(ratio, 1.0));
}

void fir_plan::pull_back(const weights& outputs,
                         const schedule::run& /*times*/,
                         weights& inputs) const
{
    const auto& h = d_filter.taps;
    const int64_t factor = d_filter.factor;
    const auto last = static_cast<int64_t>(h.size()) - 1;
    const int64_t centre = last / 2;
    const auto oldest = [&](int64_t k) {
        return d_up ? -floor_div(last - k - centre, factor) : factor * k + centre - last;
    };
    const auto newest = [&](int64_t k) {
        return d_up ? floor_div(k + centre, factor) : factor * k + centre;
    };
    inputs.span(oldest(outputs.first), newest(outputs.end() - 1));
    for (int64_t k = outputs.first; k < outputs.end(); ++k) {
        for (int64_t n = oldest(k), end = newest(k) + 1; n < end; ++n) {
            inputs[n] += outputs[k] *
                         (d_up ? static_cast<double>(factor) * h[k + centre - factor * n]
                               : h[factor * k + centre - n]);
        }
    }
}

std::unique_ptr<stage> fir_plan::make(const surroundings& chain,
                                      const stage_loops& loops) const
{
    if (d_up) {
        return std::make_unique<fir_interpolator>(d_filter, chain.samples, loops.own,
                                                  loops.shuffles);
    }
    return std::make_unique<fir_decimator>(d_filter, chain.samples, loops.own,
                                           loops.shuffles);
}

} // namespace gr::farrow::detail
