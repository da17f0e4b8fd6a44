// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/offset_estimator.h"

#include "kernel/sync/spectral_peak.h"
#include "kernel/sync/strobes.h"
#include "support/pi.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::farrow::detail {

namespace {

constexpr double usual_snr = 10;
constexpr double longest_mean = 64; // hops
constexpr double frames = 2;        // in a hop

/// The variance of a score. A bin's power errs by itself in each frame. Its neighbours
/// share half as much again, and so do the bins a symbol rate away, and the next frame.
double noise_of(double hops) { return 3 / std::pow(std::log(2.0), 2) / (frames * hops); }

/// The logarithm of the spectrum in noise, with some noise to each side, less its mean.
std::vector<float> shape_of(const symbol_plan& plan, size_t size)
{
    const double bin = plan.period / static_cast<double>(size); // cycles a strobe
    const pulse_spectrum power = spectrum_of(plan.pulse, plan.span, 1.0 / 8);
    const double spacing = plan.pulse_spacing();
    double edge = 0.5 / spacing;
    while (edge < 1.5 / spacing && usual_snr * std::abs(power(edge) / power(0)) > 0.05) {
        edge += bin;
    }
    edge += 0.12 / spacing;
    const auto half =
        std::min(static_cast<int>(edge / bin), static_cast<int>(size / 2 - 1));
    std::vector<float> shape;
    for (int k = -half; k <= half; ++k) {
        shape.push_back(static_cast<float>(
            std::log2(1 + usual_snr * std::abs(power(k * bin) / power(0)))));
    }
    const float mean = std::accumulate(shape.begin(), shape.end(), 0.0F) /
                       static_cast<float>(shape.size());
    for (float& value : shape) {
        value -= mean;
    }
    const float norm =
        std::sqrt(std::inner_product(shape.begin(), shape.end(), shape.begin(), 0.0F));
    for (float& value : shape) {
        value /= std::max(norm, 1e-9F);
    }
    return shape;
}

} // namespace

offset_estimator::offset_estimator(const symbol_plan& plan)
    // Three bins to a skirt.
    : d_size(power_of_two_from(static_cast<size_t>(plan.period * plan.pulse_spacing() *
                                                   std::max(3 / plan.rolloff, 24.0)))),
      d_ahead(
          std::max<int64_t>(std::lround(std::min(96 * plan.pulse_spacing(),
                                                 plan.acquisition.value_or(HUGE_VAL)) *
                                        plan.period / static_cast<double>(d_size)),
                            1)),
      d_hops(2 * d_ahead + 1),
      d_reach(static_cast<size_t>(plan.carrier_range / plan.period *
                                  static_cast<double>(d_size)) +
              2),
      // An error of rolloff / 16 leaves the neighbouring symbols 50 dB down. A staggered
      // signal needs half of that, since there the harm is of the first order.
      d_enough(std::max(plan.rolloff / 16, 0.006) / std::pow(plan.pulse_spacing(), 2) /
               plan.period * static_cast<double>(d_size)),
      d_shape(shape_of(plan, d_size)), d_bins(d_shape.size() + 2 * d_reach),
      d_fft(d_size, simd::fft::direction::forward, 1, {}, simd::fft::planning::at_once),
      d_powers(d_bins * static_cast<size_t>(d_hops)),
      d_totals(static_cast<size_t>(d_hops)), d_near(d_bins), d_mean(d_bins),
      d_logs(d_bins), d_scores(2 * d_reach + 1), d_near_scores(d_scores)
{
    for (size_t i = 0; i < d_size; ++i) {
        // Scaled so that no power overflows.
        d_window.push_back(static_cast<float>(
            std::sin(pi * (static_cast<double>(i) + 0.5) / static_cast<double>(d_size)) /
            static_cast<double>(d_size)));
    }
    for (size_t k = 1; k < d_shape.size(); ++k) {
        d_shape_slope += std::pow(d_shape[k] - d_shape[k - 1], 2.0F);
    }
}

void offset_estimator::reset()
{
    std::fill(d_powers.begin(), d_powers.end(), 0.0F);
    std::fill(d_mean.begin(), d_mean.end(), 0.0F);
    d_totals.clear();
    d_count = 0;
    d_mean_hops = 0;
}

void offset_estimator::add(const std::complex<float>* x)
{
    float* powers = powers_of(d_count);
    std::fill_n(powers, d_bins, 0.0F);
    const size_t lowest = (d_size - 1) * (d_bins / 2); // bins wrap round
    for (const auto* frame : { x - d_size / 2, x }) {
        // VOLK has this on ORC, which compiles it in the first call.
        std::transform(frame, frame + d_size, d_window.begin(), d_fft.input(),
                       std::multiplies());
        d_fft.run();
        for (size_t k = 0; k < d_bins; ++k) {
            const auto bin = d_fft.output()[(lowest + k) & (d_size - 1)];
            powers[k] += dot(bin, bin);
        }
    }
    float total = std::accumulate(powers, powers + d_bins, 0.0F);
    if (total > 1e-36F && total < 1e37F) {
        d_mean_hops = std::min(d_mean_hops + 1, longest_mean);
        const auto share = static_cast<float>(1 / d_mean_hops);
        for (size_t k = 0; k < d_bins; ++k) {
            d_mean[k] += share * (powers[k] / total - d_mean[k]);
        }
    } else { // silence and NaN
        std::fill_n(powers, d_bins, total = 0);
    }
    d_totals[d_count++] = total;
}

/// A louder signal nearby counts for no more than the one here.
void offset_estimator::sum_window()
{
    const int64_t middle = d_count - 1 - d_ahead;
    const float level = std::max({ d_totals[middle], d_totals[middle + 1], 1e-36F });
    std::fill(d_near.begin(), d_near.end(), 0.0F);
    for (int64_t hop = d_count - d_hops; hop < d_count; ++hop) {
        const float weight = 1 / std::max(d_totals[hop], level);
        const float* powers = powers_of(hop);
        for (size_t k = 0; k < d_bins; ++k) {
            d_near[k] += weight * powers[k];
        }
    }
}

offset_estimator::peak offset_estimator::find(const std::vector<float>& powers,
                                              double hops)
{
    // A signal with no noise gets some, so that its skirts are as the shape has them.
    const size_t middle = d_bins / 2;
    const size_t some = d_shape.size() / 8 + 1;
    const float floor =
        std::accumulate(&powers[middle - some], &powers[middle + some], 1e-20F) /
        static_cast<float>(2 * some * 3 * usual_snr);
    std::transform(powers.begin(), powers.end(), d_logs.begin(),
                   [=](float power) { return power + floor; });
    volk_32f_log2_32f(d_logs.data(), d_logs.data(), d_bins);
    // A signal has both skirts. The edge of a receiver's passband may be steeper, but is
    // only one.
    const size_t half = d_shape.size() / 2;
    auto best = d_scores.begin() + 1;
    float both = -HUGE_VALF;
    for (size_t k = 0; k < d_scores.size(); ++k) {
        float lower = 0;
        float upper = 0;
        volk_32f_x2_dot_prod_32f(&lower, &d_logs[k], d_shape.data(), half);
        volk_32f_x2_dot_prod_32f(&upper, &d_logs[k + half + 1], &d_shape[half + 1], half);
        const float shared = d_logs[k + half] * d_shape[half] / 2;
        d_scores[k] = lower + upper + 2 * shared;
        if (const float less = std::min(lower, upper) + shared;
            less > both && k > 0 && k + 1 < d_scores.size()) {
            both = less;
            best = d_scores.begin() + static_cast<ptrdiff_t>(k);
        }
    }
    // Near there, their sum is the more exact.
    const auto near = static_cast<ptrdiff_t>(some);
    best = std::max_element(best - std::min(near, best - d_scores.begin() - 1),
                            best + std::min(near + 1, d_scores.end() - 1 - best));
    const double bend = std::max(2 * best[0] - best[-1] - best[1], 1e-9F);
    return { static_cast<double>(best - d_scores.begin()) +
                 peak_offset(best[-1], best[0], best[1]),
             *best, noise_of(hops) * d_shape_slope / (bend * bend) };
}

void offset_estimator::restart_mean()
{
    const float total = std::accumulate(d_near.begin(), d_near.end(), 1e-20F);
    std::transform(d_near.begin(), d_near.end(), d_mean.begin(),
                   [=](float power) { return power / total; });
    d_mean_hops = 1;
}

double offset_estimator::offset()
{
    sum_window();
    peak found = find(d_near, static_cast<double>(d_hops));
    if (d_mean_hops > static_cast<double>(d_hops)) {
        // The long mean is the better, unless the signal has moved: noise gets the log
        // likelihood ratio to 12 once in 1e5 hops.
        std::swap(d_scores, d_near_scores);
        const peak steady = find(d_mean, d_mean_hops);
        const double there = std::max(d_near_scores[std::lround(steady.place)], 0.0F);
        const double noise = 2 * noise_of(static_cast<double>(d_hops));
        const bool has_moved = std::pow(found.score, 2) - there * there > 12 * noise;
        const bool is_new =
            std::pow(std::max(found.score - steady.score, 0.0F), 2) > 12 * noise;
        if (has_moved || is_new) {
            restart_mean();
        } else if (found.variance > d_enough * d_enough) {
            found = steady;
        }
    }
    return (found.place - static_cast<double>(d_reach)) / static_cast<double>(d_size);
}

} // namespace gr::farrow::detail
