// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/repeating_taps.h"
#include "kernel/stages/stage_plan.h"

#include <gnuradio/farrow/cascade.h>

#include <optional>
#include <vector>

namespace gr::farrow::detail {

constexpr ratio_range ratio_limits{ 1e-6, 1e6 };

/// The Farrow stage, direct or transposed.
class farrow_plan final : public stage_plan
{
public:
    /// \param table    with a stretch of 1
    /// \param repeats  the ratio that a direct one was planned for, if fixed taps are
    /// quicker
    farrow_plan(poly_filter table,
                bool is_transposed,
                std::optional<small_ratio> repeats = {})
        : filter(std::move(table)), transposed(is_transposed), d_repeats(repeats)
    {
    }

    double look_ahead(double ratio) const override;
    double multiplications(double ratio) const override;
    std::string describe(double ratio, const simd::loops& loops) const override;
    std::unique_ptr<stage> make(const surroundings& chain) const override;

    const poly_filter filter;
    const bool transposed;

private:
    std::optional<small_ratio> d_repeats;
};

/// An FIR filter that raises or lowers the rate by a whole factor.
class fir_plan final : public stage_plan
{
public:
    enum class direction { up, down };

    fir_plan(fir_stage filter, direction way)
        : d_filter(std::move(filter)), d_up(way == direction::up)
    {
    }

    factors fixed_change() const override;
    double look_ahead(double ratio) const override;
    double multiplications(double ratio) const override;
    std::string describe(double ratio, const simd::loops& loops) const override;
    std::unique_ptr<stage> make(const surroundings& chain) const override;

private:
    fir_stage d_filter;
    bool d_up;
};

/// The filters of a rate change, in the order that the signal meets them. Exactly one is
/// a Farrow stage. A transposed one comes first. Around a direct one, the stages that
/// lower the rate do so by powers of 2, and those that raise it come before.
struct plan {
    std::vector<std::shared_ptr<const stage_plan>> stages;
    ratio_range range; ///< the ratios that it may run at
    /// What it reaches, if it was made to a specification.
    std::optional<double> attenuation_db{};
    std::optional<double> ripple_db{};

    /// A plan that runs the filter as given, or its transpose.
    static plan of(const cascade& filter, bool transposed);

    const farrow_plan& farrow() const;
    /// Where the Farrow stage's samples lie on the chain's own grids.
    schedule::grids grids() const;

    /// How far the chain looks ahead, and back, in its inputs.
    double latency(double ratio) const;

    /// A line for each stage, then the totals.
    std::string describe(double ratio, const simd::loops& loops) const;
};

} // namespace gr::farrow::detail
