// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/closed_form.h"
#include "kernel/planning/band_job.h"

namespace gr::farrow::detail {

/// A chain of closed-form filters, as its stages are added. It tells what they will cost,
/// and designs them only if asked. Frequencies, times and costs are for the chain's
/// input.
class chain_draft
{
public:
    /// An FIR filter: a lowpass that is placed, and for an inverted band the lowpass that
    /// stands for 1.
    struct fir_band {
        design::lowpass_mask lowpass;
        band_place place{};
        std::optional<design::lowpass_mask> top{};
    };

    /// \param spare  set to design the filters: the look-ahead that one by FFT may add
    explicit chain_draft(std::optional<double> spare = std::nullopt) : d_spare(spare) {}

    /// By its taps or by FFT, whichever is cheaper.
    void add_fir(const fir_band& band, stage_plan::factors change);
    void add_decimator(int factor, design::interpolator_goal goal);
    void add_interpolator(double ratio, design::interpolator_goal goal);
    /// \param lowpass  at the present rate
    void add_moved(const chain_draft& lowpass, band_place place);

    double rate() const { return d_rate; }
    /// In nanoseconds. Infinite if a filter is too long.
    double cost() const { return d_cost; }
    double look_ahead() const { return d_look_ahead; }
    /// It may run at any ratio that its stages allow.
    plan whole() const { return { d_stages, d_rate, ratio_limits }; }

private:
    void add(double cost, double look_ahead, double ratio);

    std::optional<double> d_spare;
    double d_rate = 1;
    double d_cost = 0;
    double d_look_ahead = 0;
    std::vector<std::shared_ptr<const stage_plan>> d_stages;
};

} // namespace gr::farrow::detail
