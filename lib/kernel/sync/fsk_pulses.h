// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"

namespace gr::farrow::detail {

/// The pulses that a discriminator gives for FSK: one symbol wide, and for GFSK smoothed
/// by a Gaussian filter.
struct fsk_pulse {
    /// \param bt  the Gaussian filter's bandwidth times the symbol period, or infinity
    /// \param period  in samples, which sets the highest frequency
    /// \param equalise  whether the filter also undoes the overlap of the symbols
    static fsk_pulse of(double bt, double period, bool equalise);

    pulse_shape filter;
    /// One symbol after the filter, with time in symbols, and how far it reaches.
    std::function<double(double)> filtered;
    int span;
};

/// The matched filter for MSK or GMSK on complex samples. Such a signal is very nearly I
/// and Q pulses in turn, of the shape that Laurent calls C0.
/// \param period  of a bit, in samples
pulse_shape msk_filter(double bt, double period);

} // namespace gr::farrow::detail
