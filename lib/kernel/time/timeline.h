// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/time/fixed.h"

#include <limits>
#include <optional>

namespace gr::farrow::detail {

/// A ratio in lowest terms.
struct short_fraction {
    /// Of either term. A call holds too few of a longer period to share their taps.
    static constexpr size_t longest = 2048;

    size_t outputs;
    size_t inputs;

    /// The one that is within that share of the ratio, as 19/100 is of 0.19. The default
    /// is for two rates, each rounded once, and their quotient.
    static std::optional<short_fraction> close_to(double ratio,
                                                  double rounding = 0x1p-51);
};

/// A ratio of rates, both ways up.
struct slope {
    fixed ratio;  ///< outputs per input
    fixed period; ///< inputs per output

    /// Takes a ratio that rounds to a `short_fraction` for that fraction.
    static slope of_rates(double input_rate, double output_rate);
    /// Quicker, with a period that is good for a short stretch only.
    static slope of_ratio(double ratio)
    {
        return { fixed::of(ratio), fixed::of(1 / ratio) };
    }
};

/// From this input on, which lies at that time in outputs, time runs at this pace.
struct knot {
    int64_t input;
    fixed output;
    slope pace;
};

/// A knot of the ratio port, which may make one of every input. It holds for a short
/// stretch only, so 64 fraction bits are enough, and those are several times quicker.
struct brief_knot {
    simd::position output;
    int64_t input;
    double ratio;

    knot in_full() const
    {
        return { input,
                 fixed::at(output),
                 { fixed::at(simd::position_of(ratio)), fixed::of(1 / ratio) } };
    }
};

struct ratio_range {
    double low;
    double high;

    bool holds(double ratio) const { return ratio >= low && ratio <= high; }
};

/// The time base: u(n), the time of input n counted in outputs. It is continuous, and
/// straight between knots. Changes start at the next input.
class timeline
{
public:
    class listener
    {
    public:
        virtual void on_knot(const knot& next) = 0;
        virtual void on_knots(const brief_knot* next, size_t count) = 0;

    protected:
        ~listener() = default;
    };

    explicit timeline(const slope& pace);

    /// To that input, as if time had always run at the pace last steered to.
    void reset(int64_t input = 0);

    /// Moves the ratio in a straight line over `ramp` inputs, from within `start`.
    void steer(const slope& target, int64_t ramp, ratio_range start);

    /// Makes later outputs sample the input `samples` later, by slewing over `ramp`
    /// inputs, or as many as keep the pace within the fraction `fastest`, which is at
    /// most 1/2.
    void shift(double samples, int64_t ramp, double fastest);

    /// For the next `inputs`, time runs slow by the fraction `slow`, which grows by
    /// `step` for each. That is on top of any ramp or slew.
    void drift(double slow, double step, int64_t inputs);

    /// Has the next input be a knot, for a listener that has just started from `now`.
    void repeat_knot() { d_next_knot = d_input; }

    /// Moves past `count` inputs.
    void advance(size_t count, listener& to);
    /// The same, with a ratio for each input in place of the one steered to.
    void advance(size_t count, const float* ratios, ratio_range clamp, listener& to);

    /// Where the next input lies, with the ratio that it starts at.
    knot now() const;
    /// How many outputs lie before that time.
    static int64_t count_before(const fixed& time);

    int64_t inputs() const { return d_input; }
    /// How many outputs lie before the next input.
    int64_t outputs() const { return count_before(d_output); }
    /// The same, after `count` more inputs at the pace last steered to.
    int64_t outputs_after(int64_t count) const
    {
        return count_before(d_output + d_target.ratio * count);
    }

    double ratio() const { return ratio_at(0); }
    /// No ratio that is steered to from here on is higher, slews and drift apart.
    double highest_ratio() const { return std::fmax(ratio(), d_to); }
    /// The most that a slew under way multiplies the ratio by.
    double highest_slew() const { return std::fmax(1, slew_factor()); }
    /// Whether a ramp, a slew or a drift is under way.
    bool varying() const
    {
        return d_input < d_ramp_end || d_input < d_slew_end || drifts();
    }

private:
    static constexpr int64_t never = std::numeric_limits<int64_t>::max();

    double ratio_at(double inputs_ahead) const;
    double slew_factor() const { return d_input < d_slew_end ? 1 - d_slew : 1; }
    bool drifts() const { return d_input < d_drift_end; }
    double drift_factor(double inputs_ahead) const;
    void move(int64_t count);

    int64_t d_input = 0;
    fixed d_output;
    slope d_pace;
    int64_t d_next_knot = 0;

    slope d_target;
    double d_to;
    double d_ramp_step = 0; // ratio per input
    int64_t d_ramp_end = 0;
    int64_t d_stair = 1;

    double d_slew = 0; // samples of shift per input
    int64_t d_slew_end = 0;

    double d_drift = 0; // at d_drift_input
    double d_drift_step = 0;
    int64_t d_drift_input = 0;
    int64_t d_drift_end = INT64_MIN;
    double d_port_ratio;
};

} // namespace gr::farrow::detail
