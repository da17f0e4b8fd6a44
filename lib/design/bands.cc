// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/pulses.h"
#include "design/spec/lowpass_mask.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/bands.h>

#include <cmath>

namespace gr::farrow::design {

namespace {

constexpr int last_image = 40;

double value_of(const curve& given, double freq)
{
    const auto* number = std::get_if<double>(&given);
    return number != nullptr ? *number : std::get<1>(given)(freq);
}

std::string name_at(const char* name, const curve& given, double freq)
{
    return name +
           (std::holds_alternative<double>(given) ? "" : "(" + number_text(freq) + ")");
}

} // namespace

band::band(double low, double high, curve gain, curve weight)
    : d_low(require_between("low", low, 0, 1e6)), d_high(high), d_gain(std::move(gain)),
      d_weight(std::move(weight))
{
    if (!(high > low)) {
        reject("high", high, "above low, which is " + number_text(low));
    }
    if (std::holds_alternative<double>(d_gain)) {
        gain_at(low);
    }
    if (std::holds_alternative<double>(d_weight)) {
        weight_at(low);
    }
}

double band::gain_at(double freq) const
{
    const double value = value_of(d_gain, freq);
    if (!(std::abs(value) <= 1e30)) {
        reject(name_at("gain", d_gain, freq), value, "finite, and at most 1e30 in size");
    }
    return value;
}

double band::weight_at(double freq) const
{
    const double value = value_of(d_weight, freq);
    if (!(value > 0 && value <= 1e30)) {
        reject(name_at("weight", d_weight, freq), value, "positive, and at most 1e30");
    }
    return value;
}

bool band::stops() const
{
    return std::holds_alternative<double>(d_gain) && std::get<double>(d_gain) == 0;
}

std::vector<band>
stopbands(const std::string& which, double passband, const curve& weight)
{
    if (!(passband > 0 && passband < 0.5)) {
        reject("passband", passband, "between 0 and 0.5");
    }
    if (which == "A" || which == "C") {
        return { band(which == "A" ? 0.5 : 1 - passband, HUGE_VAL, 0.0, weight) };
    }
    if (which != "B") {
        reject("case", "'" + which + "'", "'A', 'B' or 'C'");
    }
    std::vector<band> images;
    for (int k = 1; k <= last_image; ++k) {
        images.emplace_back(k - passband, k + passband, 0.0, weight);
    }
    return images;
}

band dac_passband(double passband, double ratio, const curve& weight)
{
    require_between("ratio", ratio, 1, 1e9);
    require_between("passband", passband, 0, ratio / 2);
    return { 0, passband, [ratio](double freq) { return 1 / sinc(freq / ratio); },
             weight };
}

std::vector<band> bands(const filter_spec& spec, const std::string& which)
{
    const auto mask = lowpass_mask::of(spec);
    auto all = which.empty()
                   ? std::vector{ band(mask.stop, HUGE_VAL, 0.0, 1 / mask.leak) }
                   : stopbands(which, mask.pass, 1 / mask.leak);
    all.insert(all.begin(), band(0, mask.pass, 1.0, 1 / mask.ripple));
    return all;
}

} // namespace gr::farrow::design
