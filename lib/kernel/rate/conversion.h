// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/tuner.h"

#include <gnuradio/farrow/rate_options.h>

namespace gr::farrow::detail {

enum class structure {
    any,        ///< a filter that is given has segments of one input
    transposed, ///< and here, of one output
    by_ratio    ///< and here, of one period of the lower rate
};

inline size_t checked_streams(const rate_options& options)
{
    return static_cast<size_t>(require_whole("streams", options.streams, 1, max_streams));
}

/// The arguments of a rate change, unchecked.
struct conversion {
    rates rate;
    any_filter filter;
    rate_options options;
    structure kind;
    widths samples;
    std::optional<tuner> band;
    double center_freq;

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
        conversion job{ rate,           filter, options,    structure::by_ratio,
                        band.samples(), band,   center_freq };
        // A real filter is two mirrored ones, whose leaks add.
        if (const auto* spec = std::get_if<filter_spec>(&filter);
            spec != nullptr && job.samples.in + job.samples.out == 2) {
            job.filter = filter_spec(spec->passband(), spec->stopband(),
                                     std::fmin(spec->attenuation_db() + 6.03, 130),
                                     spec->ripple_db());
        }
        return job;
    }
};

} // namespace gr::farrow::detail
