// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_grid.h"
#include "design/pulses.h"
#include "filter/multipliers.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/measure.h>

#include <cmath>
#include <numeric>
#include <optional>

namespace gr::farrow::design {

namespace {

/// |H| when h is held for each of so many steps in a segment. That repeats the
/// polynomial filter's spectrum every `steps` cycles a segment, under a sinc.
double stepped_gain(const cascade& filter, double freq, double steps)
{
    const poly_filter& table = filter.filter();
    const double cycles = freq * table.stretch() / filter.factor();
    const double nearest = std::remainder(cycles, steps);
    // As far as `band_grid` follows a response.
    const int copies = static_cast<int>((2 * table.degree() + 12) / steps) + 1;
    std::complex<double> sum;
    for (int k = -copies; k <= copies; ++k) {
        const bool is_flipped = k % 2 != 0 && (steps > 1 || table.segments() % 2 == 0);
        sum += (is_flipped ? -1.0 : 1.0) * table.frequency_response(nearest + k * steps);
    }
    double gain = std::abs(sum * sinc(cycles / steps));
    double rate = 1;
    for (const auto& [factor, taps] : filter.stages()) {
        rate *= factor;
        const auto turn = std::polar(1.0, 2 * pi * std::remainder(freq / rate, 1));
        gain *= std::abs(
            std::accumulate(taps.begin(), taps.end(), std::complex<double>(),
                            [&](auto total, double tap) { return total * turn + tap; }));
    }
    return gain;
}

measurement measured(const cascade& filter,
                     const std::vector<band>& bands,
                     double ratio,
                     std::optional<double> steps)
{
    require_positive("ratio", ratio);
    const poly_filter& table = filter.filter();
    const double segment = static_cast<double>(table.stretch()) / filter.factor();
    const auto grid =
        band_grid::for_peaks(bands, { filter.length(), segment, table.degree() });
    const auto response = steps ? std::vector<std::complex<double>>()
                                : filter.frequency_response(grid.freq);

    // fmax and fmin pass over the NaN that each starts as.
    measurement result{ NAN, NAN, NAN, multipliers(table), table.degree() * ratio };
    double highest = NAN;
    double lowest = NAN;
    double leak = NAN;
    for (size_t i = 0; i < grid.size(); ++i) {
        const double level =
            steps ? stepped_gain(filter, grid.freq[i], *steps) : std::abs(response[i]);
        const double wanted = std::abs(grid.gain[i]);
        if (grid.stops[i]) {
            leak = std::fmax(leak, level);
            continue;
        }
        if (steps) {
            leak = std::fmax(
                leak, stepped_gain(filter, *steps / segment - grid.freq[i], *steps));
        }
        result.deviation = std::fmax(result.deviation, std::abs(level - wanted));
        if (wanted > 0) {
            highest = std::fmax(highest, level / wanted);
            lowest = std::fmin(lowest, level / wanted);
        }
    }
    // A stopband with no end also has the spurs of the transition band, beyond the grid.
    for (const band& one : bands) {
        for (int i = 0; steps && one.stops() && std::isinf(one.high()) && i < 256; ++i) {
            const double image = std::max(*steps / segment - i / 256.0, one.low());
            leak = std::fmax(leak, stepped_gain(filter, image, *steps));
        }
    }
    result.ripple_db = 20 * std::log10(highest / lowest);
    result.attenuation_db = -20 * std::log10(leak);

    double rate = 1;
    for (const auto& stage : filter.stages()) {
        result.multipliers += multipliers(stage.taps);
        result.multiplication_rate += rate * multipliers(stage.taps);
        rate *= stage.factor;
    }
    result.multiplication_rate += rate * branch_multipliers(table);
    return result;
}

} // namespace

measurement measure(const cascade& filter, const std::vector<band>& bands, double ratio)
{
    return measured(filter, bands, ratio, std::nullopt);
}

measurement
measure(const cascade& filter, const std::vector<band>& bands, double ratio, int mu_bits)
{
    require_whole("mu_bits", mu_bits, 0, 24);
    return measured(filter, bands, ratio, std::ldexp(1, mu_bits));
}

} // namespace gr::farrow::design
