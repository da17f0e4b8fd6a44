// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/bin_filters.h"
#include "kernel/tuners/fft_layout.h"

#include <gnuradio/farrow/live_combiner.h>

namespace gr::farrow::detail {

/// The arguments of a combiner, unchecked.
struct combiner_job {
    size_t output_width;
    double output_rate;
    std::vector<farrow::carrier> carriers;
    double attenuation_db;
    double ripple_db;
    combiner_options options;
};

/// The gain that one kind of carrier has, at any distance from its centre.
struct carrier_shape {
    channel_band band;

    /// Of the pulse, at a frequency in symbol rates. Empty if there is none.
    std::function<std::complex<double>(double)> pulse;

    std::complex<double> gain(const skirt& edge, double freq) const
    {
        const double within = edge.gain((std::abs(freq) - band.pass) / band.transition);
        return pulse && within > 0 ? within * pulse(freq / band.rate) : within;
    }
};

/// A combiner is the transpose of a tuner bank with the same list, and has its layout.
class combiner_plan
{
public:
    /// \throws std::invalid_argument naming the argument or the carrier that is bad
    explicit combiner_plan(combiner_job given);

    void check_center(size_t index, double center_freq) const;
    void check_gain(size_t index, double gain) const;

    /// In outputs: how far it looks ahead, and how far an input reaches to each side.
    double latency() const;
    double reach() const;

    std::string describe() const;

    /// The least that it takes for each input, in nanoseconds on AVX-512.
    static constexpr double input_time = 2;

    const combiner_job job;

private:
    tuner_job d_mirror;

public:
    const bin_mask mask;
    const simd::back_end back_end;
    std::vector<size_t> kind_of;       ///< for each carrier
    std::vector<carrier_shape> shapes; ///< for each kind, as are the layout's cuts
    fft_layout layout;
};

} // namespace gr::farrow::detail
