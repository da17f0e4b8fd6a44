// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/tap_table.h"
#include "kernel/stages/direct_farrow.h"

#include <optional>

namespace gr::farrow::detail {

/// The fastest way to work out a direct Farrow filter's sum, on some loops at some ratio.
/// They all agree to rounding, so the choice may hang on the processor.
class direct_way
{
public:
    /// The loops outlive this, and what it makes.
    /// \param pieces  the filter's segments in an input period
    direct_way(const poly_filter& filter,
               size_t pieces,
               double ratio,
               size_t width,
               simd::loops& loops);

    std::string describe() const;
    /// Once.
    std::unique_ptr<stage> make(format samples, schedule& outputs);

private:
    enum class kind {
        branches, ///< the sum over j first, once for each input
        lanes,    ///< the sum over m first, for a vector of outputs at once
        table     ///< each output's taps from a table, then a dot product
    };

    bool is_planar() const;

    simd::loops& d_loops;
    size_t d_width;
    simd::branch_bank d_bank;
    std::optional<tap_table> d_table;
    kind d_kind = kind::branches;
};

} // namespace gr::farrow::detail
