// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/fsk_pulses.h"

#include "design/pulses.h"

namespace gr::farrow::detail {

namespace {

/// The even pulse with that spectrum, which is zero from `edge` up.
std::function<double(double)>
pulse_with(const std::function<double(double)>& gain, double edge, double reach)
{
    constexpr double per_symbol = 256;
    const double spacing = 1 / (8 * reach);
    std::vector<double> table(static_cast<size_t>(reach * per_symbol) + 2);
    for (int k = 0; (k + 0.5) * spacing < edge; ++k) {
        const double frequency = (k + 0.5) * spacing;
        const auto advance = std::polar(1.0, 2 * pi * frequency / per_symbol);
        std::complex<double> wave = 2 * spacing * gain(frequency);
        for (double& value : table) {
            value += wave.real();
            wave *= advance;
        }
    }
    return [=](double t) {
        if (!(std::abs(t) <= reach)) {
            return 0.0;
        }
        const double place = std::abs(t) * per_symbol;
        const auto i = static_cast<size_t>(place);
        return table[i] + (table[i + 1] - table[i]) * (place - std::floor(place));
    };
}

} // namespace

fsk_pulse fsk_pulse::of(double bt, double period, bool equalise)
{
    const double edge = std::min(period / 2, 3.0);
    const auto sent_with = [](double f, double product) {
        return design::sinc(f) * std::exp2(-std::pow(f / product, 2) / 2);
    };
    const auto sent = [=](double f) { return sent_with(f, bt); };
    // With no equaliser a narrower filter would close the eye, so one ahead of the block
    // is taken to be no narrower.
    const double filter_bt = equalise ? bt : std::max(bt, 0.5);
    const auto matched = [=](double f) {
        const double fall = std::clamp((std::abs(f) / edge - 0.7) / 0.3, 0.0, 1.0);
        return sent_with(f, filter_bt) * std::pow(std::cos(pi / 2 * fall), 2);
    };
    // The least mean square error, at an SNR near that at which packets start to fail.
    const auto gain = [=](double f) {
        constexpr double noise = 0.1;
        double folded = noise;
        for (int k = -6; k <= 3; ++k) {
            folded += sent(f + k) * matched(f + k);
        }
        return matched(f) * (equalise ? (1 + noise) / folded : 1);
    };
    const double symbols =
        equalise ? std::max(2 / bt, 4.0) : std::max(1 + 8 / edge, 1 / bt);
    const double taps = 8 * std::ceil(symbols * period / 8);
    const auto h = pulse_with(gain, edge, taps / period / 2);
    const int span = static_cast<int>(taps / period / 2 + 1 / bt) + 2;
    return { { [=](double t) { return h(t / period) / period; }, taps, 1, 5e-4 },
             pulse_with([=](double f) { return sent(f) * gain(f); }, edge, span),
             span };
}

pulse_shape msk_filter(double bt, double period)
{
    // The share of its quarter turn that a bit has made, t bits from its middle.
    const double sigma = std::max(std::sqrt(std::log(2.0)) / (2 * pi * bt), 1e-9);
    const auto turned = [=](double t) {
        const auto ramp = [=](double x) {
            return x * std::erfc(-x / sigma / std::sqrt(2.0)) / 2 +
                   sigma * std::exp(-x * x / sigma / sigma / 2) / std::sqrt(2 * pi);
        };
        return ramp(t + 0.5) - ramp(t - 0.5);
    };
    const auto c0 = [=](double t) {
        double product = 1;
        for (const double k : { 0.5, 1.5, 2.5 }) {
            product *=
                std::sin(pi / 2 * turned(k - t)) * std::sin(pi / 2 * turned(k + t));
        }
        return product;
    };
    double area = 0;
    for (int i = -48; i <= 48; ++i) {
        area += c0(i / 16.0) / 16;
    }
    // The half sine of plain MSK has corners, which only a loose fit follows cheaply.
    return { [=](double t) { return c0(t / period) / period / area; },
             8 * std::ceil((2 + 6 * sigma) * period / 8), 1, 5e-3 };
}

} // namespace gr::farrow::detail
