// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/tuner.h"
#include "kernel/rate/filter_edges.h"

#include <gnuradio/farrow/live_filter.h>
#include <gnuradio/farrow/rate_options.h>

namespace gr::farrow::detail {

enum class structure {
    any,        ///< a filter that is given has segments of one input
    transposed, ///< and here, of one output
    by_ratio    ///< and here, of one period of the lower rate
};

/// The arguments of a rate change, unchecked.
struct conversion {
    rates rate;
    any_filter filter;
    rate_options options;
    structure kind;
    widths samples;
    std::optional<tuner> band;
    double center_freq;
    /// Of a tunable filter, in place of `filter`.
    std::optional<filter_edges> edges{};
    bool follows_input = false; ///< whether the output rate does
    bool is_steered = false;    ///< by its owner, within its range, as by a ratio port

    static conversion lowpass(rates rate,
                              const any_filter& filter,
                              const rate_options& options,
                              structure kind,
                              widths samples)
    {
        return { rate, filter, options, kind, samples, std::nullopt, 0 };
    }

    static conversion bandpass(rates rate,
                               double center_freq,
                               const any_filter& filter,
                               const rate_options& options,
                               const tuner& band)
    {
        return { rate,           filter, options,    structure::by_ratio,
                 band.samples(), band,   center_freq };
    }

    /// \throws std::invalid_argument if the kind does not suit the samples or the cutoff
    static conversion tunable(double input_rate,
                              const std::string& kind,
                              const cutoffs& cutoff,
                              double transition,
                              std::optional<double> output_rate,
                              double attenuation_db,
                              double ripple_db,
                              double gain,
                              const filter_options& options,
                              widths samples);
};

} // namespace gr::farrow::detail
