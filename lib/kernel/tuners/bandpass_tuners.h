// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/tuner_job.h"
#include "kernel/tuners/tuner_set.h"

// The structure for a few channels: a mixer and a chain for each, as in a bandpass.
namespace gr::farrow::detail {

/// Nanoseconds for each input, by the cost model. Infinite if a band is beyond the
/// optimiser.
double bandpass_tuners_cost(const tuner_job& job, const band_list& list);

/// \throws std::invalid_argument if a band's filter would be too long
std::unique_ptr<tuner_plan> plan_bandpass_tuners(const tuner_job& job,
                                                 const band_list& list);

} // namespace gr::farrow::detail
