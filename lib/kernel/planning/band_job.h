// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/spec/lowpass_mask.h"
#include "kernel/stages/moved_lowpass.h"

#include <gnuradio/farrow/mask_band.h>

namespace gr::farrow::detail {

/// What a chain must do to its input's spectrum, in cycles for each input.
struct band_job {
    /// The edges are those of the lowpass that `place` makes into the band. The ripple
    /// and the leak are the band's own.
    design::lowpass_mask mask;
    band_place place;
    /// The edges at which an inverted band ends, unless it runs to half the rate.
    std::optional<std::pair<double, double>> top;
    double ratio;
    /// Whether output k will always lie at input k / ratio.
    bool steady;

    /// For a specification, whose edges are fractions of the lower rate.
    static band_job lowpass(const filter_spec& spec, double ratio, bool steady);

    /// With skirts so many times as wide, which leave the passband as it is if they can.
    band_job blunted(double factor) const;
    /// Past this, in size, it stops everything.
    double highest() const;
    /// Its passbands and stopbands up to half the higher rate, in rising order and in Hz.
    std::vector<mask_band> bands(double input_rate, double gain) const;
};

} // namespace gr::farrow::detail
