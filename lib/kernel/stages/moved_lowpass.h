// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/plan.h"

namespace gr::farrow::detail {

/// How a lowpass H is made into a band B:
///
///     B(f) = H(f - centre),   plus H(f + centre) if mirrored,   and 1 - that if inverted
struct band_place {
    double centre = 0;
    bool mirrored = false; ///< never with a centre of 0
    bool inverted = false;
};

/// A band filter that changes no rate. It mixes the band down, runs a whole chain of its
/// own on it, and mixes it up again. So a narrow band is cheap wherever it lies.
class moved_lowpass_plan final : public stage_plan
{
public:
    /// \param lowpass  at a ratio of 1
    /// \param place  in cycles a sample. For real samples, it is mirrored, or at 0 or 1/2
    moved_lowpass_plan(std::shared_ptr<const plan> lowpass, band_place place)
        : d_lowpass(std::move(lowpass)), d_place(place)
    {
    }

    double look_ahead(double /*ratio*/) const override { return d_lowpass->latency(1); }
    double multiplications(double ratio) const override;
    std::string describe(double ratio, const stage_loops& loops) const override;
    gain_list response(const std::vector<double>& freq, double ratio) const override;
    std::unique_ptr<stage> make(const surroundings& chain,
                                const stage_loops& loops) const override;

private:
    std::shared_ptr<const plan> d_lowpass;
    band_place d_place;
};

} // namespace gr::farrow::detail
