// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/planning/band_job.h"
#include "kernel/stream/block_kernel.h"

namespace gr::farrow::detail {

/// A filter in GNU Radio's own terms: cutoffs in Hz, each in the middle of its skirt.
struct filter_edges {
    enum class shape { lowpass, highpass, bandpass, bandstop, complex_bandpass };

    shape kind;
    double low; ///< the same as `high` where there is one cutoff
    double high;
    double transition;
    double attenuation_db;
    double ripple_db;

    /// \throws std::invalid_argument if there is none of that name
    static shape kind_named(const std::string& name);

    bool has_two_cutoffs() const
    {
        return kind != shape::lowpass && kind != shape::highpass;
    }
    /// \throws std::invalid_argument unless there are as many as its kind has
    void set_cutoffs(command::list cutoffs);
    bool operator==(const filter_edges& other) const;

    struct fitted {
        band_job job;
        bool is_narrowed; ///< since the lower rate cannot hold the whole band
    };
    /// \throws std::invalid_argument naming the number that is bad
    fitted fit_to(rates rate, bool steady) const;
};

} // namespace gr::farrow::detail
