// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/layout.h"

#include <algorithm>

// A chain is FIR stages that halve the rate, one that doubles it, the Farrow stage, and
// more that halve it. Only the Farrow stage is always there. One "sharp" stage has the
// specification's own transition. The others only keep images and aliases from reaching
// the band below its stop edge, which takes few taps.
//
// A sharp stage before the Farrow stage has edges fixed to the input rate, so they close
// up as the range of ratios widens. One after it, or a transposed Farrow stage, follows
// the output rate. Frequencies here are fractions of the input rate.
namespace gr::farrow::detail {

namespace {

using design::lowpass_mask;

constexpr int most_stages_before = 6;
constexpr int most_stages_after = 2;

using kind = stage_mask::kind;

enum class sharp { none, down_by_2, up_by_2, farrow };

struct shape {
    int before;
    sharp input_side;
    bool transposed;
    int after;
};

/// Whether the range holds a ratio p/q, with p under `many`, at which images coincide.
bool holds_small_ratio(double low, double high, double many, bool one_counts)
{
    for (int p = 1; p < many; ++p) {
        for (double q = std::max(1.0, std::ceil(p / high - 1e-9));
             p / q >= low * (1 - 1e-9); ++q) {
            if (one_counts || std::fmod(q, p) != 0) {
                return true;
            }
            if (p == 1) {
                break;
            }
        }
    }
    return false;
}

class layout_maker
{
public:
    layout_maker(const lowpass_mask& whole, ratio_range range, shape stages)
        : d_whole(whole), d_range(range), d_shape(stages),
          d_follows_output(stages.transposed || stages.after > 0),
          d_pass(whole.pass * std::min(1.0, range.high)),
          d_stop(whole.stop * std::min(1.0, d_follows_output ? range.high : range.low))
    {
    }

    std::optional<layout> make()
    {
        // Doubling the rate also makes room for the Farrow stage, when the output side
        // does all.
        const bool needs_input_side = !output_does_all();
        const bool has_input_side = d_shape.input_side != sharp::none;
        if ((has_input_side != needs_input_side &&
             d_shape.input_side != sharp::up_by_2) ||
            (d_shape.input_side == sharp::down_by_2 && d_shape.before == 0)) {
            return std::nullopt;
        }
        layout result;
        place_before(result);
        d_shape.transposed ? place_transposed(result) : place_direct(result);
        for (int left = d_shape.after; left > 0; --left) {
            const double rate = std::ldexp(1, left); // in outputs
            const double stop = left == 1 ? d_whole.stop : rate / 2 - d_whole.stop;
            result.stages.push_back(
                { kind::down_by_2, mask(d_whole.pass, stop, rate), true });
        }
        share_errors(result);
        return d_possible ? std::optional(result) : std::nullopt;
    }

private:
    lowpass_mask mask(double pass, double stop, double rate)
    {
        // A transition much narrower than the specification's is never the cheap way.
        d_possible = d_possible && stop - pass >= 0.4 * (d_whole.stop - d_whole.pass) *
                                                      pass / d_whole.pass;
        return { pass / rate, stop / rate, 0, 0 };
    }

    bool doubles() const { return d_shape.input_side == sharp::up_by_2; }
    bool output_does_all() const { return d_follows_output && d_range.high <= 1; }

    /// The stop edge of a stage whose images or aliases mirror about rate / 2.
    double stop_edge(bool is_sharp, double rate) const
    {
        // It stops each stopband tone whose mirror the sharp stage would pass, at any
        // ratio.
        const double lowest_stop = d_whole.stop * std::min(1.0, d_range.low);
        const double loose = std::max({ lowest_stop, rate / 2, rate - d_stop });
        return std::min(is_sharp ? std::min(d_stop, loose) : loose, rate - d_pass);
    }

    void place_before(layout& result)
    {
        for (int left = d_shape.before; left > 0; --left) {
            const bool is_sharp = left == 1 && d_shape.input_side == sharp::down_by_2;
            result.stages.push_back(
                { kind::down_by_2,
                  mask(d_pass, stop_edge(is_sharp, d_rate / 2), d_rate) });
            d_rate /= 2;
        }
        if (doubles()) {
            result.stages.push_back(
                { kind::up_by_2,
                  mask(d_pass, stop_edge(!output_does_all(), d_rate), 2 * d_rate),
                  true });
            d_rate *= 2;
        }
    }

    void place_direct(layout& result)
    {
        const double outputs = std::ldexp(1, d_shape.after);
        double stop = stop_edge(d_shape.input_side == sharp::farrow, d_rate);
        if (d_shape.after > 0) {
            // The later stages stop everything from the stop edge up to its mirror image.
            // So if the first images begin in there, this one may let them through.
            const bool wide = output_does_all() && d_rate - d_pass >= d_stop;
            stop = std::min(wide ? d_rate : stop, (outputs - d_whole.stop) * d_range.low);
        }
        result.stages.push_back({ kind::direct, mask(d_pass, stop, d_rate) });
        const double doubled = doubles() ? 2 : 1;
        choose_spurs(result, doubled * d_range.low / d_rate,
                     doubled * d_range.high / d_rate, doubled);
    }

    void place_transposed(layout& result)
    {
        const double outputs = std::ldexp(1, d_shape.after);
        const double stop = d_shape.after == 0 ? d_whole.stop : outputs - d_whole.stop;
        result.stages.push_back({ kind::transposed, mask(d_whole.pass, stop, outputs) });
        d_possible = d_possible && outputs * d_range.high <= 1;
        choose_spurs(result, 1 / d_range.high, 1 / d_range.low, outputs);
    }

    /// `low` and `high` bound the ratio of the Farrow stage together with the stages
    /// whose spurs can meet its own, upside down if it is transposed. Those stages make
    /// its segments `shorter` times as short, which brings the images that meet as much
    /// nearer.
    void choose_spurs(layout& result, double low, double high, double shorter) const
    {
        // At 1/q every image lands on the tone itself, which only a stopband tone minds.
        const bool one_counts =
            result.stages.back().mask.stop <= 0.5 || d_shape.after > 0 || doubles();
        result.farrow_spurs =
            holds_small_ratio(low, high, shorter * design::many_phases, one_counts)
                ? design::spurs::all_ratios
                : design::spurs::large_ratios;
    }

    void share_errors(layout& result) const
    {
        const auto firs = static_cast<int>(result.stages.size()) - 1;
        // An image from doubling the rate, or what leaks through a later stage, can land
        // on one of the Farrow stage's own. That one is strong only at a small ratio.
        const int coinciding = (doubles() ? 1 : 0) + d_shape.after;
        // At a whole ratio images land on the tone, so they must stay within its ripple
        // too.
        double leak = std::min(d_whole.leak, d_whole.ripple);
        if (firs > 0) { // other stages amplify a spur, and a spur can land on the tone
            leak = std::min(leak / (1 + d_whole.ripple), d_whole.ripple / 4);
        }
        const bool shares =
            coinciding > 0 && result.farrow_spurs == design::spurs::all_ratios;
        for (auto& stage : result.stages) {
            if (stage.is_farrow()) {
                stage.mask.ripple = d_whole.ripple;
                stage.mask.leak = shares ? leak / 2 : leak;
            } else {
                stage.mask.ripple = 0.5 * d_whole.ripple / firs;
                stage.mask.leak = stage.meets_spurs ? 0.5 / coinciding * leak : leak;
            }
        }
    }

    lowpass_mask d_whole;
    ratio_range d_range;
    shape d_shape;
    bool d_follows_output;
    double d_pass;
    double d_stop;
    double d_rate = 1; // at the stage being placed
    bool d_possible = true;
};

/// The ratio for which a table is cut. Steered to another, its joints fall elsewhere
/// among the inputs, which at p/q raises the sums of spurs by about 4/q of the leak. The
/// table's own share covers that from q = 27 on, and a simpler fraction must be the ratio
/// itself.
std::optional<double> held_ratio(ratio_range range)
{
    std::optional<double> simple;
    for (int q = 1; q < 27; ++q) {
        for (double p = std::ceil(q * range.low - 1e-9); p <= q * range.high + 1e-9;
             ++p) {
            if (simple.value_or(p / q) != p / q) {
                return std::nullopt;
            }
            simple = p / q;
        }
    }
    return simple.value_or((range.low + range.high) / 2);
}

/// The filter of a lone transposed stage, held at one ratio and run as a direct one, from
/// a table.
std::optional<layout> as_table(layout lone, ratio_range range)
{
    // A smaller share takes more pieces, and a larger one a longer prototype.
    constexpr double share = 0.15;
    const auto held = held_ratio(range);
    lowpass_mask& mask = lone.stages.front().mask;
    // On a grid, so that every ratio asks for the same design.
    mask.pass = std::ceil(mask.pass * range.high / range.low * 0x1p20) * 0x1p-20;
    mask.stop = std::floor(mask.stop * range.low / range.high * 0x1p20) * 0x1p-20;
    if (!held || mask.stop <= mask.pass) {
        return std::nullopt;
    }
    lone.stages.front().type = kind::direct;
    lone.table_leak = share * mask.leak;
    lone.table = design::short_segments::within(lone.table_leak, mask, 1 / *held);
    mask.leak -= lone.table_leak;
    mask.ripple -= 2 * lone.table_leak;
    return lone.table->pieces > 8 ? std::optional(lone) : std::nullopt;
}

} // namespace

std::vector<layout> layouts_for(const lowpass_mask& whole, ratio_range range)
{
    std::vector<layout> layouts;
    const auto consider = [&](shape stages) {
        if (auto made = layout_maker(whole, range, stages).make()) {
            layouts.push_back(std::move(*made));
        }
    };
    for (int after = 0; after <= most_stages_after; ++after) {
        consider({ 0, sharp::none, true, after });
        if (after == 0 && !layouts.empty()) {
            if (auto table = as_table(layouts.front(), range)) {
                layouts.push_back(std::move(*table));
            }
        }
        // A direct Farrow stage far above the output rate would need too many segments.
        for (int before = 0; before <= most_stages_before && range.high > 1.0 / 256;
             ++before) {
            for (const sharp side :
                 { sharp::none, sharp::farrow, sharp::down_by_2, sharp::up_by_2 }) {
                consider({ before, side, false, after });
            }
        }
    }
    return layouts;
}

} // namespace gr::farrow::detail
