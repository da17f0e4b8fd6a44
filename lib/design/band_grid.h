// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/design/bands.h>

namespace gr::farrow::design {

/// Bands, sampled.
struct band_grid {
    std::vector<double> freq;
    std::vector<double> gain;
    std::vector<double> weight;
    std::vector<bool> stops;
    std::vector<bool> joins; ///< whether the point before is in the same band

    size_t size() const { return freq.size(); }

    /// What a response is like, in periods of the lower rate.
    struct shape {
        double length;
        double segment;
        int degree;
    };

    // All follow a band as far as such a response can still matter, and throw
    // std::invalid_argument if there are no bands or two overlap.

    /// Points close enough to find each peak to 0.05 dB, closer still at the edges.
    static band_grid for_peaks(const std::vector<band>& bands, shape response);
    /// Quadrature nodes, with the square roots of their widths in the weights.
    static band_grid for_integral(const std::vector<band>& bands, shape response);
    /// The same for Vesma and Saramaki's sum over evenly spaced points, edges included.
    static band_grid for_sum(const std::vector<band>& bands, shape response);
};

} // namespace gr::farrow::design
