// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage_plan.h"
#include "simd/convolver.h"

namespace gr::farrow::detail {

/// A long FIR filter by overlap-save, which may raise or lower the rate by a whole factor
/// as those of fir_stages.h do.
///
/// It counts in groups: the inputs and outputs after which the two grids meet again. It
/// fills whole windows while there is input. When that runs dry it transforms what it
/// has, so a long window adds no look-ahead.
class fft_plan final : public stage_plan
{
public:
    /// \param taps  of odd length, with a real response. Real, for real samples
    /// \param step  outputs leave in whole steps of about this many groups from time zero, so
    ///     that short calls do not each take a transform
    fft_plan(std::vector<std::complex<double>> taps,
             simd::convolver::shape window,
             size_t step);

    /// The groups at each end of a window that give no outputs.
    static double margin_for(double taps, factors change);

    factors fixed_change() const override
    {
        return { static_cast<int>(d_window.up), static_cast<int>(d_window.down) };
    }
    double look_ahead(double ratio) const override;
    double multiplications(double ratio) const override;
    std::string describe(double ratio, const stage_loops& loops) const override;
    gain_list response(const std::vector<double>& freq, double ratio) const override;
    std::unique_ptr<stage> make(const surroundings& chain,
                                const stage_loops& loops) const override;

private:
    class running;

    std::vector<std::complex<double>> d_taps;
    simd::convolver::shape d_window;
    size_t d_margin; // in groups, as are the next two
    size_t d_hop;
    size_t d_step;
    volk::vector<float> d_gains;
};

} // namespace gr::farrow::detail
