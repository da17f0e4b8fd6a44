// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/plan.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace gr::farrow::detail {

namespace {

/// The same response in segments of one sample period, with the defining sum's 1/stretch.
poly_filter unstretched(const poly_filter& filter)
{
    const int parts = filter.stretch();
    const auto& rows = filter.coefficients();
    std::vector<std::vector<double>> result(rows.size());
    for (int j = 0; j < filter.segments(); ++j) {
        for (int part = 0; part < parts; ++part) {
            // Horner's rule on polynomials, with the old s = centre + new s / parts.
            const double centre = (2.0 * part + 1) / parts - 1;
            std::vector<double> powers(rows.size());
            for (size_t m = rows.size(); m-- > 0;) {
                for (size_t k = rows.size() - 1 - m; k > 0; --k) {
                    powers[k] = centre * powers[k] + powers[k - 1] / parts;
                }
                powers[0] = centre * powers[0] + rows[m][j];
            }
            for (size_t m = 0; m < rows.size(); ++m) {
                result[m].push_back(powers[m] / parts);
            }
        }
    }
    return poly_filter(std::move(result));
}

double reach(const plan::taps& taps) { return static_cast<double>(taps.size() - 1) / 2; }

} // namespace

plan plan::of(const poly_filter& filter, bool transposed)
{
    return { {},         {}, filter.stretch() == 1 ? filter : unstretched(filter),
             transposed, {}, { ratio_limits.low, transposed ? 1 : ratio_limits.high },
             {},         {} };
}

double plan::latency(double ratio) const
{
    double total = 0;
    double period = 1; // of the signal at this point, in the chain's inputs
    for (const auto& halver : halvers_before) {
        total += reach(halver) * period;
        period *= 2;
    }
    if (doubler) {
        period /= 2;
        total += reach(*doubler) * period;
    }
    const double core_output = std::ldexp(1 / ratio, -output_octaves());
    total += core.segments() / 2.0 * (transposed ? core_output : period);
    period = core_output;
    for (const auto& halver : halvers_after) {
        total += reach(halver) * period;
        period *= 2;
    }
    return total;
}

std::string plan::describe(double ratio, const simd::loops& loops) const
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::setprecision(4);
    int number = 0;
    double rate = 1;
    double multiplications = 0;

    const auto fir = [&](const taps& h, bool up) {
        const auto zeros = std::count(h.begin(), h.end(), 0.0);
        const auto multipliers = (static_cast<std::ptrdiff_t>(h.size()) - zeros + 1) / 2;
        multiplications += static_cast<double>(multipliers) * (up ? rate : rate / 2);
        rate = up ? rate * 2 : rate / 2;
        text << ++number << ". " << (zeros > 0 || h.size() == 3 ? "half-band FIR" : "FIR")
             << (up ? ", up by 2: " : ", down by 2: ") << h.size() << " taps, "
             << multipliers << " multipliers; " << loops.describe(simd::loop::fir)
             << '\n';
    };
    for (const auto& halver : halvers_before) {
        fir(halver, false);
    }
    if (doubler) {
        fir(*doubler, true);
    }

    const double core_output = std::ldexp(ratio, output_octaves());
    const int multipliers =
        (core.symmetric() ? (core.segments() + 1) / 2 : core.segments()) *
        (core.degree() + 1);
    multiplications += transposed ? core.degree() * rate + multipliers * core_output
                                  : multipliers * rate + core.degree() * core_output;
    const auto first =
        loops.describe(transposed ? simd::loop::moments : simd::loop::branches);
    const auto second = loops.describe(transposed ? simd::loop::fir : simd::loop::horner);
    text << ++number << (transposed ? ". transposed" : ". direct") << " Farrow, ratio "
         << core_output / rate << ": N = " << core.segments() << ", M = " << core.degree()
         << ", " << multipliers << " multipliers; " << first
         << (second != first ? " then " + second : "") << '\n';
    rate = core_output;
    for (const auto& halver : halvers_after) {
        fir(halver, false);
    }

    text << "multiplications: " << multiplications << " per input sample, "
         << multiplications / ratio << " per output sample\n"
         << std::fixed << std::setprecision(1) << "latency: " << latency(ratio)
         << " input samples\n";
    if (attenuation_db && ripple_db) {
        text << "attenuation: " << *attenuation_db
             << " dB, ripple: " << std::setprecision(4) << *ripple_db << " dB";
    } else {
        text << "attenuation: that of the filter given";
    }
    return text.str();
}

} // namespace gr::farrow::detail
