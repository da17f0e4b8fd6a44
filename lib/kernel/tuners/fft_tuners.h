// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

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

    double latency(size_t channel) const override;
    size_t most_outputs(size_t channel) const override;
    std::string describe() const override;
    std::unique_ptr<tuner_set>
    make(const std::vector<tuner_ends>& channels) const override;

private:
    double output_time() const;

    band_list d_list;
    double d_db;
    simd::back_end d_back_end;
    fft_layout d_first;
};

} // namespace gr::farrow::detail
