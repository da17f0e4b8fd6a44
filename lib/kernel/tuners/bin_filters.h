// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"
#include "kernel/tuners/tuner_job.h"

// The two filters of a channel that is cut from the bins of an FFT. Neither needs a
// design.
namespace gr::farrow::detail {

/// A gain that falls from exactly 1 to exactly 0: the integral of a Kaiser window, less
/// its pedestal. It is the impulse response that leaks, past `reach`, and that wraps
/// round the FFT.
class skirt
{
public:
    /// \param db  how far down those errors are
    explicit skirt(double db);

    /// Of the impulse response on each side, times the transition's width.
    static double reach(double db) { return 0.0365 * db; }

    /// That far across the transition, which runs from 0 to 1.
    double gain(double part) const;

    /// The band with the widest transition at whose old edges the gain is within `droop`
    /// of 1, and `leak` of 0. That shortens the impulse response by about a quarter.
    channel_band widened(const channel_band& band, double droop, double leak) const;

private:
    double part_within(double error) const;

    std::vector<double> d_gains;
};

/// A specification, as a stage of bins meets it.
class bin_mask
{
public:
    bin_mask(double attenuation_db, double ripple_db);

    /// How far down a stage's errors must be, and the same as a number.
    double db() const { return d_db; }
    double leak() const { return std::pow(10, -d_db / 20); }

    const std::shared_ptr<const skirt>& edge() const { return d_edge; }

    /// With skirts that take up some of what the mask allows.
    channel_band to_run(const channel_band& band) const
    {
        return d_edge->widened(band, 0.7 * d_ripple, 0.4 * leak());
    }

private:
    double d_ripple;
    double d_db;
    std::shared_ptr<const skirt> d_edge;
};

/// The Kaiser-Bessel pulse that interpolates an inverse FFT's samples. It is short
/// because its passband may droop, which the bins make up for.
struct bessel_pulse {
    /// \param db  how far down its images are
    explicit bessel_pulse(double db);

    /// One of any length, for any oversampling.
    bessel_pulse(double db, double length, double rate_over_width);

    /// The length that keeps the images so far down.
    static double length_for(double db, double rate_over_width);

    pulse_shape shape() const;
    /// At a frequency in cycles a sample.
    double response(double frequency) const;

    double taps;
    double oversampling; ///< the least that it needs of the rate over the signal's width
    double beta;
    double accuracy;
};

} // namespace gr::farrow::detail
