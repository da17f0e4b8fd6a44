// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/bin_filters.h"
#include "kernel/tuners/fft_layout.h"
#include "kernel/tuners/tuner_set.h"
#include "simd/back_ends.h"

namespace gr::farrow::detail {

/// The structure for many channels: they share one FFT of the input, by overlap-save.
class fft_tuners_plan final : public tuner_plan
{
public:
    fft_tuners_plan(const tuner_job& job, const band_list& list);

    /// Nanoseconds for each input, by the cost model.
    double cost() const { return d_first.cost; }

    std::shared_ptr<const route_plan> first_route(size_t channel) const override
    {
        return d_routes[d_list.band_of[channel]];
    }
    std::shared_ptr<const route_plan> route_for(const channel_band& band) const override;
    std::string describe() const override;
    std::unique_ptr<tuner_set> make() const override;

private:
    fft_layout first_stage(const tuner_job& job) const;
    double output_time() const;

    band_list d_list;
    size_t d_past;
    bin_mask d_mask;
    simd::back_end d_back_end;
    fft_layout d_first;
    std::vector<std::shared_ptr<const route_plan>> d_routes; // for each band
};

} // namespace gr::farrow::detail
