// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/bank_plan.h"
#include "simd/loops.h"

#include <memory>

namespace gr::farrow::detail {

/// Between a folded window that starts at sample n0, and the listed channels:
///
///     y[c] = sum over r of u[r] exp(-j 2 pi c (n0 + r) / bins),   or its adjoint for
///     synthesis
class spectrum
{
public:
    using complex = std::complex<float>;

    /// The cheapest route for the job's number of channels. Frame 0's window starts at
    /// `first`.
    static std::unique_ptr<spectrum>
    make(const bank_job& job, const bank_plan& plan, int64_t first, simd::loops& loops);
    virtual ~spectrum() = default;

    virtual void select(const std::vector<int>& channels) = 0;
    /// Both write one value for each listed channel, or each folded sample. `folded` is
    /// aligned.
    virtual void analyse(const complex* folded, int64_t start, complex* channels) = 0;
    virtual void synthesise(const complex* channels, int64_t start, complex* folded) = 0;

    virtual std::string describe() const = 0;
};

} // namespace gr::farrow::detail
