// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/filter_spec.h>

#include <algorithm>
#include <tuple>
#include <vector>

namespace gr::farrow::design {

/// What one filter must do, with edges in cycles per segment (or tap) and linear gains.
/// Gain is within `ripple` of 1 up to `pass`, under `leak` from `stop` on, and at most
/// 1 + ripple between.
struct lowpass_mask {
    double pass;
    double stop;
    double ripple;
    double leak;

    /// A passband under 0.01 is widened, where that takes little from the transition.
    /// \throws std::invalid_argument if the band is wider than its rate
    static lowpass_mask of(const filter_spec& spec);
    /// For filters that run in single precision, whose rounding adds to every spur.
    static lowpass_mask for_floats(const filter_spec& spec);
    /// The same with any edges.
    static lowpass_mask
    for_floats(double pass, double stop, double attenuation_db, double ripple_db);

    /// Whether its edges are at least 1% from each other and from 0 Hz. Past that the
    /// optimisers take too long, and closed-form filters at a lower rate are faster.
    bool suits_optimisers() const { return std::min(pass, stop - pass) >= 0.01 - 1e-9; }

    /// Kaiser's estimate of the length of an equiripple filter, in segments or taps.
    double estimated_length() const;

    auto key() const { return std::tuple(pass, stop, ripple, leak); }
    /// The same, followed by `more`.
    std::vector<double> numbers(const std::vector<double>& more = {}) const
    {
        std::vector<double> all{ pass, stop, ripple, leak };
        all.insert(all.end(), more.begin(), more.end());
        return all;
    }
};

} // namespace gr::farrow::design
