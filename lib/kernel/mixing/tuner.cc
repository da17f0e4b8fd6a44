// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/tuner.h"

#include "kernel/mixing/repeating_tone.h"
#include "simd/volk_steps.h"
#include "support/arguments.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

constexpr double max_cycles = 1e6; // in a period of the lower rate
// A filter that is given has no specification, so its carrier is as good as single
// precision.
constexpr double given_attenuation_db = 80;

std::string brief(double value) { return number_text(value, 10); }

} // namespace

tuner::tuner(const any_filter& filter,
             bool translate,
             bool from_baseband,
             const modulator_options& options,
             widths samples)
    : d_translate(translate), d_from_baseband(from_baseband), d_widths(samples),
      d_options(options)
{
    const auto* spec = std::get_if<filter_spec>(&filter);
    if (translate && samples.out == 1) {
        reject("translate", "true",
               "false for a real output: use bandpass_cc or bandpass_fc");
    }
    if (from_baseband && samples.in == 1) {
        reject("from_baseband", "true",
               "false for a real input: use bandpass_cc or bandpass_cf");
    }
    const auto goal = design::carrier_goal::checked(
        "modulator_", options.modulator_degree, options.modulator_fit,
        spec != nullptr ? spec->attenuation_db() : given_attenuation_db);
    const std::string name = "'" + options.modulator + "'";
    if (options.modulator == "polynomial") {
        d_polynomial = goal;
    } else if (options.modulator != "auto" && options.modulator != "exact") {
        reject("modulator", name, "'auto', 'exact' or 'polynomial'");
    } else if (goal.degree || goal.taylor) {
        reject("modulator", name,
               "'polynomial' for modulator_degree or modulator_fit to apply");
    }
}

carrier tuner::tune(rates rate, double center_freq, const filter_spec* spec) const
{
    const double lower = std::min(rate.input, rate.output);
    require_between("center_freq", center_freq, -max_cycles * lower,
                    std::min(max_cycles * lower, 0x1.fp1023));
    check_mirror(rate, center_freq, spec);
    carrier result{ center_freq, fixed::signed_quotient(center_freq, rate.input),
                    nullptr };
    if (d_polynomial) {
        result.fit = std::make_shared<const carrier_fit>(carrier_fit{
            rate.output < rate.input, center_freq / lower,
            design::carrier_polynomial(center_freq / lower, *d_polynomial) });
    }
    return result;
}

/// A real output mirrors about each multiple of half its rate.
void tuner::check_mirror(rates rate, double center_freq, const filter_spec* spec) const
{
    if (spec == nullptr || d_widths.out == 2) {
        return;
    }
    const double lower = std::min(rate.input, rate.output);
    const double half = rate.output / 2;
    const auto clearance = [&](double k) {
        // Where a real input mirrors too, a tone's mirror image lands on the tone, and so
        // must be in the stopband.
        const bool both =
            d_widths.in == 1 && std::abs(std::remainder(k * rate.ratio(), 1)) < 1e-9;
        return lower *
               (both ? (spec->passband() + spec->stopband()) / 2 : spec->passband());
    };
    const double size = std::abs(center_freq);
    const double zone = std::floor(size / half);
    const double low = zone * half + clearance(zone);
    const double high = (zone + 1) * half - clearance(zone + 1);
    const double rounding = 1e-12 * (size + lower);
    if (size >= low - rounding && size <= high + rounding) {
        return;
    }
    const std::string why = "clear of the band's mirror image in a real output";
    reject("center_freq", center_freq,
           low <= high + rounding
               ? why + ": from " + brief(low) + " to " + brief(high) +
                     " in size, or likewise between other multiples of " + brief(half)
               : why + ", and no centre between " + brief(zone * half) + " and " +
                     brief((zone + 1) * half) +
                     " is: raise output_rate, or narrow the band to under " +
                     brief(half / 2 / lower) + " of the lower rate");
}

std::string
tuner::describe(const carrier& now, double ratio, const mixer_loops& loops) const
{
    if (!mixes_down() && !mixes_up()) {
        return "modulator: none, since translate undoes from_baseband\n";
    }
    std::string text = "modulator: ";
    text += now.fit ? "polynomial of degree " + std::to_string(now.fit->powers.size() - 1)
                    : "exact";
    text += mixes_down() && mixes_up() ? ", before and after"
            : mixes_down()             ? ", before"
                                       : ", after";
    const double cycles = now.cycles.value();
    const std::string down = repeating_tone::describe(cycles, loops.down);
    const std::string up = repeating_tone::describe(cycles / ratio, loops.up);
    text += " the filters; ";
    text += now.fit                    ? loops.own->describe(simd::loop::mix)
            : !mixes_down()            ? up
            : mixes_up() && up != down ? down + " then " + up
                                       : down;
    if (d_widths.in == 1) {
        text += std::string("; made complex by ") + simd::merges_floats;
    }
    if (d_widths.out == 1) {
        text += std::string("; made real by ") + simd::splits_floats;
    }
    return text + '\n';
}

} // namespace gr::farrow::detail
