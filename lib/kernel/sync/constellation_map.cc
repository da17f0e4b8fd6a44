// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/constellation_map.h"

#include "kernel/sync/strobes.h"
#include "support/pi.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

using complex = std::complex<double>;

/// A mixture of Gaussians, one at each point.
struct density {
    std::vector<complex> points;
    double real_variance;
    double imaginary_variance;

    /// Up to a factor, and the mean point there.
    std::pair<double, complex> at(complex y) const
    {
        double sum = 1e-30;
        complex mean;
        complex nearest;
        double least = HUGE_VAL;
        for (const complex point : points) {
            const complex miss = y - point;
            const double distance = miss.real() * miss.real() / real_variance +
                                    miss.imag() * miss.imag() / imaginary_variance;
            if (distance < least) {
                least = distance;
                nearest = point;
            }
            if (distance < 100) {
                const double weight = std::exp(-distance / 2);
                sum += weight;
                mean += weight * point;
            }
        }
        return { sum, least < 50 ? mean / sum : nearest };
    }
};

} // namespace

constellation_map::constellation_map(const modulation& waveform, double crosstalk)
    : d_symmetry(waveform.symmetry), d_size(waveform.points.size() > 16 ? 128 : 64)
{
    // With rings the gain is set by decisions, and leaves the noise out.
    const double noise = 1 / waveform.usual_snr();
    const double power = waveform.has_rings() ? 1 : 1 / (1 + crosstalk + noise);
    density heard{ {}, 1.5 * noise * power / 2, (1.5 * noise / 2 + crosstalk) * power };
    double edge = 0;
    for (const auto point : waveform.points) {
        heard.points.push_back(complex(point) * std::sqrt(power));
        edge = std::max({ edge, std::abs(heard.points.back().real()),
                          std::abs(heard.points.back().imag()) });
    }
    d_power = static_cast<float>(power);
    d_scale = static_cast<float>(static_cast<double>(d_size) / 2 /
                                 (edge + 0.2 + 2 * std::sqrt(heard.imaginary_variance)));

    // Round each circle: the mean, which is the density at a random phase, and the
    // harmonic.
    std::vector<double> means;
    const int angles = static_cast<int>(4 * d_size) / d_symmetry;
    for (size_t i = 0; i < 3 * d_size / 2; ++i) {
        double sum = 0;
        complex harmonic;
        for (int k = 0; k < angles; ++k) {
            const double angle = 2 * pi * k / angles;
            const double here =
                heard
                    .at(std::polar((static_cast<double>(i) + 0.5) / 2 / d_scale,
                                   angle / d_symmetry))
                    .first;
            sum += here;
            harmonic += std::polar(here, -angle);
        }
        means.push_back(sum / angles);
        d_harmonics.emplace_back(harmonic / sum);
    }

    double at_random = 0;
    double variance = 0;
    double in_lock = 0;
    double fits = 0;
    for (size_t i = 0; i < d_size * d_size; ++i) {
        const auto centre = [&](size_t k) {
            return (static_cast<double>(k) + 0.5 - static_cast<double>(d_size) / 2) /
                   d_scale;
        };
        const complex y(centre(i % d_size), centre(i / d_size));
        const auto [here, point] = heard.at(y);
        const double mean = means[static_cast<size_t>(2 * std::abs(y) * d_scale)];
        const double fit = here / mean - 1;
        d_cells.push_back({ std::complex<float>(point), static_cast<float>(fit) });
        at_random += mean;
        variance += mean * fit * fit;
        in_lock += here;
        fits += here * fit;
    }
    const double unit = std::max(std::sqrt(variance / at_random), 1e-6);
    d_usual_fit = static_cast<float>(fits / in_lock / unit);
    for (cell& each : d_cells) {
        each.fit = static_cast<float>(each.fit / unit);
    }
}

std::complex<float> constellation_map::harmonic(std::complex<float> y) const
{
    const float size = std::sqrt(dot(y, y)) + 1e-9F;
    const float gain = 1 / size;
    float real = y.real() * gain;
    float imaginary = y.imag() * gain;
    for (int power = 1; power < d_symmetry; power *= 2) {
        imaginary *= 2 * std::exchange(real, real * real - imaginary * imaginary);
    }
    const float place =
        std::min(2 * size * d_scale, static_cast<float>(d_harmonics.size() - 1));
    return times({ real, imaginary }, d_harmonics[static_cast<int>(place)]);
}

} // namespace gr::farrow::detail
