// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/drift_scan.h"

#include "kernel/sync/spectral_peak.h"
#include "support/pi.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

drift_scan::drift_scan(double noise, double slot)
    : d_noise(static_cast<float>(noise)), d_slot(slot)
{
}

float drift_scan::rarity(double drift, double slot)
{
    return static_cast<float>(std::log1p(std::pow(drift / slot / usual_error, 2)));
}

void drift_scan::set_range(double range)
{
    d_half = 1 + static_cast<size_t>(std::min(range, widest_range) * per_cycle);
    d_size = (2 * d_half + 8) / 8 * 8;
    // A score is the log likelihood for a weak line. For a clean one that is about twice
    // as much, so the odds count half.
    for (size_t i = 0; i < d_size; ++i) {
        const double drift =
            (static_cast<double>(i) - static_cast<double>(d_half)) / per_cycle;
        // The padding forgets at once, and so never has the peak.
        const auto advance = std::polar(i <= 2 * d_half ? 1.0 : 0.0, 2 * pi * drift);
        d_cos[i] = static_cast<float>(advance.real());
        d_sin[i] = static_cast<float>(advance.imag());
        d_rarity[i] = i <= 2 * d_half ? rarity(drift, d_slot) / 2 : 1e9F;
    }
    clear();
}

void drift_scan::clear()
{
    std::fill_n(d_real.begin(), d_size, 0.0F);
    std::fill_n(d_imaginary.begin(), d_size, 0.0F);
    d_begin = 0;
    d_end = d_size;
    d_count = 0;
    d_weight = d_variance = 0;
}

float drift_scan::add(const edge_reading& slot)
{
    const float kept = d_count == memory ? 1 - 1.0F / memory : 1;
    const std::complex<float> line = slot.line;
    for (size_t i = d_begin; i < d_end; ++i) {
        const float real = d_real[i] * d_cos[i] - d_imaginary[i] * d_sin[i];
        const float imaginary = d_real[i] * d_sin[i] + d_imaginary[i] * d_cos[i];
        d_real[i] = kept * real + line.real();
        d_imaginary[i] = kept * imaginary + line.imag();
    }
    d_count = std::min(d_count + 1, memory);
    d_weight = kept * d_weight + slot.weight;
    d_variance = kept * kept * d_variance + slot.weight;
    return kept;
}

void drift_scan::focus(const clock_fit& latest)
{
    size_t begin = 0;
    size_t end = d_size;
    // Another drift would have to make up a score that noise reaches once in e^12 tries.
    if (latest.score > (d_end - d_begin < d_size ? 12 : 24)) {
        const auto peak = static_cast<size_t>(latest.drift * per_cycle +
                                              static_cast<float>(d_half + 1)) /
                          8 * 8;
        begin = std::max<size_t>(peak, 8) - 8;
        end = std::min(peak + 16, d_size);
    }
    if (begin != d_begin || end != d_end) {
        for (row* sums : { &d_real, &d_imaginary }) {
            std::fill(sums->data(), sums->data() + begin, 0.0F);
            std::fill(sums->data() + end, sums->data() + d_size, 0.0F);
        }
        d_begin = begin;
        d_end = end;
    }
}

clock_fit drift_scan::fit() const
{
    const auto power = [&](size_t i) {
        return d_real[i] * d_real[i] + d_imaginary[i] * d_imaginary[i];
    };
    const float scale = 1 / (d_noise * d_weight);
    alignas(64) row scores;
    for (size_t i = d_begin; i < d_end; ++i) {
        scores[i] = power(i) * scale - d_rarity[i];
    }
    uint16_t peak = 0;
    volk_32f_index_max_16u(&peak, &scores[d_begin], d_end - d_begin);
    const size_t best = d_begin + peak;
    const float score = scores[best];
    const float share = std::min(power(best) / (d_weight * d_weight), 1.0F);
    float between = 0;
    if (best > d_begin && best + 1 < std::min(d_end, 2 * d_half + 1)) {
        between = peak_offset(scores[best - 1], scores[best], scores[best + 1]);
    }
    return { (static_cast<float>(best) - static_cast<float>(d_half) + between) /
                 per_cycle,
             std::sqrt(share), score, score * d_weight / d_variance };
}

} // namespace gr::farrow::detail
