// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"

#include <gnuradio/farrow/live_sync.h>

namespace gr::farrow::detail {

/// A synchroniser's arguments, checked, and what follows from them.
struct symbol_plan {
    /// \throws std::invalid_argument naming the argument that is bad
    static symbol_plan
    of(double samples_per_symbol, double rolloff, const sync_options& options, bool real);

    double samples_per_symbol;
    std::string filter_name;
    pulse_shape filter;

    /// One symbol as it leaves the filter, with time in symbols, and how far it reaches.
    std::function<double(double)> pulse;
    int span;
    std::vector<std::complex<float>> constellation;
    bool interpolates = false; ///< and no more
    bool for_fsk = false;

    /// How much less power lies between the strobes than on them, as a share of the
    /// latter.
    double contrast() const;
    /// Half the variance that noise gives it. White noise has more than filtered noise,
    /// and so has a discriminator's.
    double contrast_noise() const
    {
        return interpolates ? 1 : (for_fsk ? 2 : 1) * contrast();
    }
};

} // namespace gr::farrow::detail
