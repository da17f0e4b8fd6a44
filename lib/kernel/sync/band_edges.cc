// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/band_edges.h"

#include "kernel/sync/strobes.h"
#include "support/pi.h"

namespace gr::farrow::detail {

namespace {

/// How far from half the symbol rate both edges have power, up to `most`.
double half_width(const pulse_spectrum& pulse, double most)
{
    const double peak = std::norm(pulse(0.5));
    double half = 0.01;
    while (half < most && std::abs(pulse(0.5 + half) * pulse(0.5 - half)) > 0.01 * peak) {
        half *= 1.08;
    }
    return std::min(half, most);
}

/// The impulse response of `gains`, which span half the symbol rate +-half.
std::function<std::complex<double>(double)>
response_of(const std::vector<std::complex<double>>& gains, double half, double reach)
{
    constexpr int points = 128;
    const double spacing = 2 * half / static_cast<double>(gains.size());
    std::vector<std::complex<double>> envelope;
    for (int i = 0; i <= points + 1; ++i) {
        const double place = 2.0 * i / points - 1;
        const auto advance = std::polar(1.0, 2 * pi * spacing * place * reach);
        std::complex<double> sum;
        for (auto gain = gains.rbegin(); gain != gains.rend(); ++gain) {
            sum = sum * advance + *gain;
        }
        envelope.push_back(
            sum * std::polar(spacing, pi * (spacing - 2 * half) * place * reach) *
            (1 - std::pow(place, 4)));
    }
    return [=](double t) {
        const double place = std::clamp(t / reach + 1, 0.0, 2.0) * points / 2;
        const auto i = static_cast<size_t>(place);
        const double share = place - std::floor(place);
        return (envelope[i] * (1 - share) + envelope[i + 1] * share) *
               std::polar(1.0, pi * t);
    };
}

/// The symbols for which the line of noise of this spectrum keeps its phase.
double memory_of(const std::vector<double>& power, double half)
{
    double sum = 0;
    double overlap = 0;
    for (size_t i = 0; i < power.size(); ++i) {
        sum += power[i];
        overlap += power[i] * power[power.size() - 1 - i];
    }
    return overlap / (sum * sum) * static_cast<double>(power.size()) / (2 * half);
}

} // namespace

std::optional<edge_filter> edge_filter::of(const symbol_plan& plan)
{
    // Times here are in one arm's pulses.
    const double spacing = plan.pulse_spacing();
    const double period = plan.period * spacing;
    const pulse_spectrum pulse = spectrum_of(
        [&](double t) { return plan.pulse(t * spacing); }, plan.span / spacing, 1.0 / 8);
    if (!(std::abs(pulse(0.5)) > 0.01 * std::abs(pulse(0)))) {
        return std::nullopt;
    }
    const pulse_spectrum matched =
        spectrum_of([&](double t) { return period * plan.filter.h(t * period); },
                    plan.filter.length / period / 2, 1 / std::max(16.0, 2 * period));
    // Wider filters would meet at 0 Hz, or at half the sample rate.
    const double half = half_width(pulse, std::min(0.4, (period - 1) / 2));

    constexpr int points = 24;
    std::vector<std::complex<double>> gains;
    std::vector<double> noise;
    for (int i = 0; i < points; ++i) {
        const double place = (2.0 * i + 1) / points - 1;
        const double frequency = 0.5 + half * place;
        // The root weights each frequency by what it says about the timing.
        const double both = std::abs(pulse(frequency) * pulse(1 - frequency));
        gains.push_back(matched(frequency) * pulse(1 - frequency) *
                        (1 - std::pow(place, 12)) /
                        std::sqrt(both + 0.02 * std::norm(pulse(0.5))));
        // An interpolator's input has most likely been through the matched filter.
        noise.push_back(std::norm(gains.back()) *
                        (plan.interpolates ? std::abs(pulse(frequency)) : 1));
    }

    const double taps = 8 * std::ceil(std::max(1.3 / half, 5.0) * period / 8);
    const auto response = response_of(gains, half, taps / period / 2);
    const double step = std::min(std::floor(0.47 / half), 4.0) + 0.5;
    // A staggered signal's line is a product of two sums, which must each stand above the
    // noise.
    const size_t readings = (step < 2 ? 6 : 4) * (plan.is_staggered() ? 2 : 1);
    const double alike = std::max(memory_of(noise, half) / step, 1.0);
    // The edges of a real signal are one, so it has half as many independent readings.
    const double independent =
        static_cast<double>(readings) / alike / (plan.is_real() ? 2 : 1);
    // In noise, each of the two sums of squares keeps 2 / (n + 1) of its power.
    // Picking their best frequency doubles the product.
    const double variance =
        plan.is_staggered() ? 2 * std::pow(2 / (independent + 1), 2) : 0.8 / independent;
    return edge_filter{
        { [=](double t) { return response(t / period).real() / period; }, taps, 1, 0.02 },
        { [=](double t) { return response(t / period).imag() / period; }, taps, 1, 0.02 },
        step * spacing,
        readings,
        variance,
        plan.is_staggered()
    };
}

edge_meter::edge_meter(const edge_filter& filter,
                       double period,
                       size_t width,
                       const simd::back_end& chosen)
    : d_real(filter.real_part, width, chosen),
      d_imaginary(filter.imaginary_part, width, chosen),
      d_step(span_of(filter.step * period)), d_readings(filter.readings),
      d_staggered(filter.staggered)
{
}

void edge_meter::reset()
{
    d_time = 0;
    d_level = 0;
    d_squares.reset();
}

size_t edge_meter::read(front_end& input, sample_time limit, edge_reading* slots)
{
    const sample_time first = d_time;
    const sample_time slot = d_step * static_cast<int64_t>(d_readings);
    size_t count = 0;
    for (; count < most_slots && d_time + slot - d_step < limit; ++count) {
        d_time += slot;
    }
    if (count == 0) {
        return 0;
    }
    std::array<simd::instant, most_readings> at;
    input.window().evenly(first + d_real.to_window(), d_step, count * d_readings,
                          at.data());
    d_real.values(at.data(), count * d_readings, reinterpret_cast<float*>(d_a.data()));
    d_imaginary.values(at.data(), count * d_readings,
                       reinterpret_cast<float*>(d_b.data()));
    for (size_t i = 0; d_staggered && i < count * d_readings; ++i) {
        const double cycles = input.rotation_at(samples_in(first + d_step * i)).phase;
        d_turns[i] =
            std::polar(1.0F, static_cast<float>(4 * pi * (cycles - std::floor(cycles))));
    }
    for (size_t k = 0; k < count; ++k) {
        slots[k] = d_real.width() == 1 ? reading_of<float>(k * d_readings)
                                       : reading_of<std::complex<float>>(k * d_readings);
    }
    return count;
}

/// The squares are those of the carrier as it came, since the mixer's tuning may jump.
std::complex<float> edge_meter::squares_line(size_t first, float gain)
{
    std::array<std::complex<float>, staggered_line::most_readings> upper;
    std::array<std::complex<float>, staggered_line::most_readings> lower;
    for (size_t i = 0; i < d_readings; ++i) {
        const auto a = d_a[first + i] * gain;
        const auto b = times(d_b[first + i], { 0, gain });
        upper[i] = times(times(a + b, a + b), d_turns[first + i]);
        lower[i] = times(times(a - b, a - b), d_turns[first + i]);
    }
    return d_squares.of(upper.data(), lower.data(), d_readings);
}

/// The upper edge is a + ib, and the lower one a - ib.
template <class T>
edge_reading edge_meter::reading_of(size_t first)
{
    const T* a = reinterpret_cast<const T*>(d_a.data()) + first;
    const T* b = reinterpret_cast<const T*>(d_b.data()) + first;
    std::complex<float> line;
    float power = 0;
    for (size_t i = 0; i < d_readings; ++i) {
        line =
            std::complex(dot(b[i], b[i]) - dot(a[i], a[i]), -2 * dot(a[i], b[i])) - line;
        power += dot(a[i], a[i]) + dot(b[i], b[i]);
    }
    if (!(power > 1e-36F && power < 1e36F)) { // silence and NaN are no signal
        d_level = 0;
        return {};
    }
    if constexpr (!std::is_same_v<T, float>) {
        line = d_staggered ? power * squares_line(first, 1 / std::sqrt(power)) : line;
    }
    const double before = d_level;
    d_level = std::min((2 * before + power) / 3, 2.0 * power);
    const float level = std::max(power, static_cast<float>(d_level));
    const auto gain = static_cast<float>(power / (before + power / 256));
    const float change = std::max(gain, 1 / std::max(gain, 1e-3F));
    return { line / level, power / level, change > 2 ? std::log2(change / 2) : 0 };
}

} // namespace gr::farrow::detail
