// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/steady_line.h"

#include "kernel/sync/spectral_peak.h"
#include "kernel/sync/strobes.h"
#include "support/pi.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr int64_t bins = 1024;

} // namespace

steady_line::steady_line(double noise, double slot)
    : d_noise(noise), d_slot(slot),
      d_fft(bins, simd::fft::direction::forward, 1, {}, simd::fft::planning::at_once),
      d_ring(memory)
{
    for (int64_t k = 0; k <= bins / 2; ++k) {
        d_rarity.push_back(drift_scan::rarity(static_cast<double>(k) / bins, slot));
    }
}

void steady_line::reset(double range)
{
    d_range = range;
    d_count = 0;
    d_worths.fill(0);
    d_fit.reset();
}

void steady_line::add(const edge_reading& reading, double worth)
{
    d_ring[d_count++ % memory] = reading;
    // A fit serves for a quarter of its length at most, and so never reaches far past its
    // end.
    const int64_t step = d_count < memory / 2 ? between_scans / 4 : between_scans;
    double& before = d_worths[d_count / between_scans % d_worths.size()];
    if (d_count >= memory / 4 && d_count % step == 0) {
        scan(worth - (d_count > memory ? before : 0));
    }
    before = d_count % between_scans == 0 ? worth : before;
}

void steady_line::scan(double explained)
{
    const int64_t first = d_count - length();
    float weight = 0;
    std::fill_n(d_fft.input(), bins, 0.0F);
    for (int64_t k = first; k < d_count; ++k) {
        d_fft.input()[k - first] = d_ring[k % memory].line;
        weight += d_ring[k % memory].weight;
    }
    d_fit.reset();
    // At 1 a slot the finder is sure within its own memory.
    if (explained > weight) {
        return;
    }
    d_fft.run();
    const auto scale = static_cast<float>(1 / (d_noise * weight));
    const auto power = [&](int64_t k) {
        const auto bin = d_fft.output()[(k + bins) % bins];
        return dot(bin, bin) * scale;
    };
    const int64_t half = std::min(static_cast<int64_t>(d_range * bins) + 1, bins / 2);
    int64_t best = 0;
    float score = 0;
    for (int64_t k = -half; k <= half; ++k) {
        if (const float here = power(k) - d_rarity[std::abs(k)]; here > score) {
            score = here;
            best = k;
        }
    }
    // Under that prior there are about so many independent drifts to try.
    const double tries =
        pi * drift_scan::usual_error * d_slot * static_cast<double>(length());
    const auto proof = static_cast<float>(score - std::log(1 + tries));
    // The split has more to fit, so on the same signal it scores somewhat higher.
    if (!(score > 0.7 * explained && proof > 2)) {
        return;
    }
    const float between = peak_offset(std::sqrt(power(best - 1)), std::sqrt(power(best)),
                                      std::sqrt(power(best + 1)));
    const double drift = (static_cast<double>(best) + between) / bins;
    const double half_length = static_cast<double>(length() - 1) / 2;
    d_middle = static_cast<double>(first) + half_length;
    d_phase = std::arg(d_fft.output()[(best + bins) % bins]) / (2 * pi) +
              static_cast<double>(best) / bins * half_length;
    d_fit = { static_cast<float>(drift),
              std::sqrt(power(best) * static_cast<float>(d_noise) / weight), score,
              proof };
}

double steady_line::phase_at(double slot) const
{
    return d_phase + (d_fit ? d_fit->drift : 0) * (slot - d_middle);
}

} // namespace gr::farrow::detail
