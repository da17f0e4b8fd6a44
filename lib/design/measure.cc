// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_grid.h"
#include "filter/multipliers.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/measure.h>

#include <cmath>

namespace gr::farrow::design {

measurement measure(const cascade& filter, const std::vector<band>& bands, double ratio)
{
    require_positive("ratio", ratio);
    const poly_filter& table = filter.filter();
    const double segment = static_cast<double>(table.stretch()) / filter.factor();
    const auto grid =
        band_grid::for_peaks(bands, { filter.length(), segment, table.degree() });
    const auto response = filter.frequency_response(grid.freq);

    // fmax and fmin pass over the NaN that each starts as.
    measurement result{ NAN, NAN, NAN, table.degree(), table.degree() * ratio };
    double highest = NAN;
    double lowest = NAN;
    double leak = NAN;
    for (size_t i = 0; i < grid.size(); ++i) {
        const double level = std::abs(response[i]);
        const double wanted = std::abs(grid.gain[i]);
        if (grid.stops[i]) {
            leak = std::fmax(leak, level);
            continue;
        }
        result.deviation = std::fmax(result.deviation, std::abs(level - wanted));
        if (wanted > 0) {
            highest = std::fmax(highest, level / wanted);
            lowest = std::fmin(lowest, level / wanted);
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
    result.multipliers += multipliers(table);
    result.multiplication_rate += rate * multipliers(table);
    return result;
}

} // namespace gr::farrow::design
