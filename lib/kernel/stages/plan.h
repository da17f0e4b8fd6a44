// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage_plan.h"
#include "simd/back_ends.h"

#include <gnuradio/farrow/cascade.h>

#include <optional>
#include <vector>

namespace gr::farrow::detail {

constexpr ratio_range ratio_limits{ 1e-6, 1e6 };

/// The Farrow stage, direct or transposed.
class farrow_plan final : public stage_plan
{
public:
    /// \param table  with a stretch of 1
    /// \param ratio  its own, at which it is to be fastest
    /// \param split  its segments in an input period; over 1 only if it is direct
    farrow_plan(poly_filter table, bool is_transposed, double ratio, int split = 1)
        : filter(std::move(table)), transposed(is_transposed), pieces(split),
          d_usual_ratio(ratio)
    {
    }

    /// The periods that it spans.
    int taps() const { return filter.segments() / pieces; }

    double look_ahead(double ratio) const override;
    double multiplications(double ratio) const override;
    std::string describe(double ratio, const stage_loops& loops) const override;
    gain_list response(const std::vector<double>& freq, double ratio) const override;
    void pull_back(const weights& outputs,
                   const schedule::run& times,
                   weights& inputs) const override;
    std::unique_ptr<stage> make(const surroundings& chain,
                                const stage_loops& loops) const override;

    const poly_filter filter;
    const bool transposed;
    const int pieces;

private:
    double d_usual_ratio;
};

/// An FIR filter that raises or lowers the rate by a whole factor, which may be 1.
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
    std::string describe(double ratio, const stage_loops& loops) const override;
    gain_list response(const std::vector<double>& freq, double ratio) const override;
    void pull_back(const weights& outputs,
                   const schedule::run& times,
                   weights& inputs) const override;
    std::unique_ptr<stage> make(const surroundings& chain,
                                const stage_loops& loops) const override;

private:
    fir_stage d_filter;
    bool d_up;
};

/// After so many inputs and outputs, every stage of a chain is where it started.
struct chain_period {
    size_t outputs;
    size_t inputs;

    double ratio() const
    {
        return static_cast<double>(outputs) / static_cast<double>(inputs);
    }
    /// Of a chain at this ratio that first lowers the rate by `down`. Nothing if it is
    /// long.
    static std::optional<chain_period> of(double ratio, size_t down);
};

/// The filters of a rate change, in the order that the signal meets them. One is a
/// Farrow stage, unless the others make up a ratio that never changes. A transposed one
/// comes first. Around a direct one, the stages that lower the rate do so by powers of 2,
/// and those that raise it come before.
struct plan {
    std::vector<std::shared_ptr<const stage_plan>> stages;
    double usual_ratio; ///< that it was made for
    ratio_range range;  ///< the ratios that it may run at
    /// What it reaches, if it was made to a specification.
    std::optional<double> attenuation_db{};
    std::optional<double> ripple_db{};
    /// Of the usual ratio, if repeating taps are quicker there.
    std::optional<chain_period> period{};
    /// Whether its edges are fixed to the input, with a direct Farrow stage or none.
    bool is_windowed = false;

    /// A plan that runs the filter as given, or its transpose.
    static plan of(const cascade& filter, bool transposed, double ratio);

    /// Null if there is none.
    const farrow_plan* farrow() const;
    bool is_transposed() const { return farrow() != nullptr && farrow()->transposed; }
    /// Where the Farrow stage's samples lie on the chain's own grids.
    schedule::grids grids() const;

    /// How far the chain looks ahead, and back, in its inputs.
    double latency(double ratio) const;

    /// For each input.
    double multiplications(double ratio) const;
    /// The gain for input tones, at frequencies in cycles for each input. Past 1/2, it is
    /// that of the image which lies there.
    gain_list response(const std::vector<double>& freq, double ratio) const;

    /// No more than it takes for each input, in nanoseconds on AVX-512.
    double least_time() const;
    /// For each stage. The slowest stages' shuffles go to VOLK first.
    std::vector<stage_loops> loops_for(const stage_loops& usual,
                                       simd::volk_allowance& allowance) const;

    /// A line for each stage.
    std::string describe_stages(double ratio,
                                const std::vector<stage_loops>& loops) const;
    /// The same, then the totals.
    std::string describe(double ratio, const std::vector<stage_loops>& loops) const;
};

} // namespace gr::farrow::detail
