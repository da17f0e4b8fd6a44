// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/layout.h"

#include <algorithm>

// A chain is: halvers, a doubler, the Farrow core, halvers. One "sharp" stage has the
// specification's own transition. The others only keep images and aliases from reaching
// the band below its stop edge, which takes few taps.
//
// A sharp stage before the core has edges fixed to the input rate, so they close up as
// the range of ratios widens. One after it, or a transposed core, follows the output
// rate. Frequencies here are fractions of the input rate.
namespace gr::farrow::detail {

namespace {

using design::lowpass_mask;

constexpr int max_halvers_before = 6;
constexpr int max_halvers_after = 2;

enum class sharp { none, halver, doubler, core };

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
        // A doubler also serves to make room for the core, when the output side does all.
        const bool needs_input_side = !output_does_all();
        const bool has_input_side = d_shape.input_side != sharp::none;
        if ((has_input_side != needs_input_side &&
             d_shape.input_side != sharp::doubler) ||
            (d_shape.input_side == sharp::halver && d_shape.before == 0)) {
            return std::nullopt;
        }
        layout result;
        result.transposed = d_shape.transposed;
        place_before(result);
        d_shape.transposed ? place_transposed(result) : place_direct(result);
        for (int left = d_shape.after; left > 0; --left) {
            const double rate = std::ldexp(1, left); // in outputs
            const double stop = left == 1 ? d_whole.stop : rate / 2 - d_whole.stop;
            result.halvers_after.push_back(mask(d_whole.pass, stop, rate));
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
            const bool is_sharp = left == 1 && d_shape.input_side == sharp::halver;
            result.halvers_before.push_back(
                mask(d_pass, stop_edge(is_sharp, d_rate / 2), d_rate));
            d_rate /= 2;
        }
        if (d_shape.input_side == sharp::doubler) {
            result.doubler =
                mask(d_pass, stop_edge(!output_does_all(), d_rate), 2 * d_rate);
            d_rate *= 2;
        }
    }

    void place_direct(layout& result)
    {
        const double outputs = std::ldexp(1, d_shape.after);
        double stop = stop_edge(d_shape.input_side == sharp::core, d_rate);
        if (d_shape.after > 0) {
            // The halvers stop everything from the stop edge up to its mirror image. So
            // if the first images begin in there, the core may let them through.
            const bool wide = output_does_all() && d_rate - d_pass >= d_stop;
            stop = std::min(wide ? d_rate : stop, (outputs - d_whole.stop) * d_range.low);
        }
        result.core = mask(d_pass, stop, d_rate);
        const double doubled = result.doubler ? 2 : 1;
        choose_spurs(result, doubled * d_range.low / d_rate,
                     doubled * d_range.high / d_rate, doubled);
    }

    void place_transposed(layout& result)
    {
        const double outputs = std::ldexp(1, d_shape.after);
        const double stop = d_shape.after == 0 ? d_whole.stop : outputs - d_whole.stop;
        result.core = mask(d_whole.pass, stop, outputs);
        d_possible = d_possible && outputs * d_range.high <= 1;
        choose_spurs(result, 1 / d_range.high, 1 / d_range.low, outputs);
    }

    /// `low` and `high` bound the ratio of the core together with the stages whose spurs
    /// can meet its own, upside down if it is transposed. Those stages make its segments
    /// `shorter` times as short, which brings the images that meet as much nearer.
    void choose_spurs(layout& result, double low, double high, double shorter) const
    {
        // At 1/q every image lands on the tone itself, which only a stopband tone minds.
        const bool one_counts =
            result.core.stop <= 0.5 || d_shape.after > 0 || result.doubler;
        result.core_spurs =
            holds_small_ratio(low, high, shorter * design::many_phases, one_counts)
                ? design::spurs::all_ratios
                : design::spurs::large_ratios;
    }

    void share_errors(layout& result) const
    {
        const int firs = d_shape.before + (result.doubler ? 1 : 0) + d_shape.after;
        // A doubler's image, or what leaks through a later halver, can land on one of the
        // core's own. That one is strong only at a small ratio.
        const int coinciding = (result.doubler ? 1 : 0) + d_shape.after;
        // At a whole ratio images land on the tone, so they must stay within its ripple
        // too.
        double leak = std::min(d_whole.leak, d_whole.ripple);
        if (firs > 0) { // other stages amplify a spur, and a spur can land on the tone
            leak = std::min(leak / (1 + d_whole.ripple), d_whole.ripple / 4);
        }
        const double fir_share = 0.5 / std::max(coinciding, 1);
        const auto share = [&](lowpass_mask& fir, double part) {
            fir.ripple = 0.5 * d_whole.ripple / firs;
            fir.leak = part * leak;
        };
        for (auto& fir : result.halvers_before) {
            share(fir, 1);
        }
        if (result.doubler) {
            share(*result.doubler, fir_share);
        }
        for (auto& fir : result.halvers_after) {
            share(fir, fir_share);
        }
        const bool small = result.core_spurs == design::spurs::all_ratios;
        result.core.leak = coinciding > 0 && small ? leak / 2 : leak;
        result.core.ripple = d_whole.ripple;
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

} // namespace

std::vector<layout> layouts_for(const lowpass_mask& whole, ratio_range range)
{
    std::vector<layout> layouts;
    const auto consider = [&](shape stages) {
        if (auto made = layout_maker(whole, range, stages).make()) {
            layouts.push_back(std::move(*made));
        }
    };
    for (int after = 0; after <= max_halvers_after; ++after) {
        consider({ 0, sharp::none, true, after });
        // A direct core far above the output rate would need too many segments.
        for (int before = 0; before <= max_halvers_before && range.high > 1.0 / 256;
             ++before) {
            for (const sharp side :
                 { sharp::none, sharp::core, sharp::halver, sharp::doubler }) {
                consider({ before, side, false, after });
            }
        }
    }
    return layouts;
}

} // namespace gr::farrow::detail
