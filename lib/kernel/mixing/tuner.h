// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/carrier_polynomial.h"
#include "kernel/mixing/mixer_loops.h"
#include "kernel/stream/stream_kernel.h"
#include "kernel/time/fixed.h"

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/tuning.h>

namespace gr::farrow::detail {

/// A carrier across each period of the lower rate, as a polynomial.
struct carrier_fit {
    bool
        on_inputs; ///< whether the inputs are the faster side, which takes the polynomial
    double cycles; ///< in a period
    std::vector<double> powers;
};

/// A centre frequency, ready to run.
struct carrier {
    double center_freq = 0;
    fixed cycles;                           ///< for each input
    std::shared_ptr<const carrier_fit> fit; ///< null for the exact modulator
};

/// What is fixed about a bandpass. It checks each centre frequency, and prepares it.
class tuner
{
public:
    /// \throws std::invalid_argument if the flags do not suit the sample types
    tuner(const any_filter& filter,
          bool translate,
          bool from_baseband,
          const modulator_options& options,
          widths samples);

    /// \throws std::invalid_argument if the centre cannot be used at these rates
    /// \param spec  null for a filter that is given
    carrier tune(rates rate, double center_freq, const filter_spec* spec) const;
    /// That part of `tune` which hangs on the specification.
    void check_mirror(rates rate, double center_freq, const filter_spec* spec) const;

    /// A bandpass mixes down, filters, and mixes up again. Each flag cancels one mixer.
    bool mixes_down() const { return !d_from_baseband; }
    bool mixes_up() const { return !d_translate; }
    /// The turns that the first of those adds for each second of a path's delay.
    double doppler_freq(double carrier_freq, double center_freq) const
    {
        // A mixer after the filters runs on the input's time, and so has its centre's
        // share of the shift already.
        const double rest = carrier_freq - (mixes_up() ? center_freq : 0);
        return mixes_down() ? -rest : rest;
    }

    const modulator_options& options() const { return d_options; }

    widths samples() const { return d_widths; }

    mixer_rates mixing(double ratio) const
    {
        return { mixes_down() ? 1.0 : 0, mixes_up() ? ratio : 0 };
    }
    std::string
    describe(const carrier& now, double ratio, const mixer_loops& loops) const;

private:
    bool d_translate;
    bool d_from_baseband;
    widths d_widths;
    modulator_options d_options;
    std::optional<design::carrier_goal> d_polynomial;
};

} // namespace gr::farrow::detail
