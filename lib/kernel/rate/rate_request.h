// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"

#include <gnuradio/farrow/doppler.h>
#include <gnuradio/farrow/filter_spec.h>

#include <memory>

namespace gr::farrow::detail {

/// What a setter or a command asks of a rate change.
struct rate_request {
    std::optional<double> input_rate;
    std::optional<double> output_rate;
    std::optional<double> ramp;
    std::optional<double> shift;
    std::optional<double> center_freq;
    std::optional<double> gain;
    bool abrupt = false; ///< ignore the ramp

    // Of a bandpass.
    std::optional<double> phase;
    double since = 0; ///< the seconds since the carrier had that phase
    std::optional<std::shared_ptr<const doppler_table>> doppler;
    std::optional<double> carrier_freq;

    // Of a specification. A stopband of 0 stands for its default.
    std::optional<filter_spec> spec;
    std::optional<double> passband;
    std::optional<double> stopband;
    std::optional<double> passband_fraction;
    std::optional<double> stopband_fraction;
    // Of a tunable filter.
    std::optional<command::list> cutoff;
    std::optional<double> transition;
    // Of either.
    std::optional<double> attenuation_db;
    std::optional<double> ripple_db;

    /// A request with one member.
    template <class T>
    static rate_request of(std::optional<T> rate_request::*member, const T& value)
    {
        rate_request asked;
        asked.*member = value;
        return asked;
    }
};

} // namespace gr::farrow::detail
