// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/clock_estimator.h"

#include "support/arguments.h"
#include "support/pi.h"

namespace gr::farrow::detail {

double clock_estimate::lateness(sample_time strobe) const
{
    const double by = late + samples_in(strobe - time) * rate;
    return by - std::floor(by + 0.5);
}

clock_estimator::clock_estimator(const edge_filter& filter,
                                 const symbol_plan& plan,
                                 double strobes_ahead)
    : d_period(plan.period), d_slot(filter.slot()),
      d_slot_middle(0.5 - 0.5 / static_cast<double>(filter.readings)),
      d_noise(filter.noise), d_ahead(strobes_ahead),
      d_meter(filter, d_period, plan.width, plan.back_end),
      d_finder(d_noise, d_slot, static_cast<size_t>(d_ahead / d_slot) + 2),
      d_steady(d_noise, d_slot)
{
}

std::unique_ptr<clock_estimator> clock_estimator::make(const symbol_plan& plan)
{
    if (plan.acquisition == 0) {
        return nullptr;
    }
    const auto filter = edge_filter::of(plan);
    if (!filter && (plan.acquisition || !plan.has_loop())) {
        reject("filter", "without gain at half the symbol rate",
               "a pulse from which the timing can be estimated");
    }
    if (!filter) {
        return nullptr;
    }
    // Edges so narrow that a slot's readings are alike need longer to show their line. So
    // does any signal with a modulation, which is to lose nothing at 1% of errors.
    const bool is_narrow = filter->step > 4 * plan.pulse_spacing() &&
                           filter->noise * (plan.is_real() ? 1 : 2) > 0.6;
    return std::make_unique<clock_estimator>(
        *filter, plan,
        plan.acquisition.value_or(filter->slot() *
                                  (is_narrow || plan.waveform ? 32 : 16)));
}

void clock_estimator::reset(double max_deviation)
{
    d_meter.reset();
    d_finder.reset(drift_range(max_deviation));
    d_steady.reset(drift_range(max_deviation));
}

void clock_estimator::set_range(double max_deviation)
{
    d_finder.set_range(drift_range(max_deviation));
    d_steady.set_range(drift_range(max_deviation));
}

void clock_estimator::read_ahead(front_end& input, sample_time latest)
{
    const sample_time limit = latest + span_of(d_ahead * d_period);
    std::array<edge_reading, edge_meter::most_slots> slots;
    for (size_t count = slots.size(); count == slots.size();) {
        count = d_meter.read(input, limit, slots.data());
        for (size_t k = 0; k < count; ++k) {
            d_finder.add(slots[k]);
            d_steady.add(slots[k], d_finder.worth());
        }
    }
}

std::optional<clock_estimate>
clock_estimator::at(sample_time time, const std::function<double(float)>& bandwidth)
{
    const double behind = samples_in(d_meter.time() - time) / d_period;
    const double place = -behind / d_slot - d_slot_middle;
    const int64_t slot = d_finder.count() + std::lround(place);
    const auto estimate = [&](const clock_fit& clock, double phase, float coherence) {
        const double rate = (1 + clock.drift / d_slot) / d_period;
        const double noise = d_noise * (1 / std::pow(coherence, 2) - 1) / 2;
        return clock_estimate{ time,
                               phase - behind,
                               rate,
                               1 / (rate * d_period) - 1,
                               clock.proof,
                               coherence,
                               d_slot * noise / (4 * pi * pi),
                               -1,
                               true,
                               false };
    };
    const auto found = d_finder.signal_near(slot);
    // A piece of a weak signal may show any clock, so it must be the better proved.
    if (const auto& steady = d_steady.fit();
        steady && (!found || found->clock.proof < std::min(proofs::likely + steady->proof,
                                                           proofs::sure))) {
        return estimate(*steady,
                        d_steady.phase_at(static_cast<double>(d_finder.count()) + place),
                        steady->coherence);
    }
    if (!found) {
        return std::nullopt;
    }
    const clock_fit& clock = found->clock;
    // A triangle that reaches n to each side has a noise bandwidth of 1 / (3 n).
    const auto line = d_finder.line(*found, slot, place - std::round(place),
                                    1 / (3 * bandwidth(clock.coherence) * d_slot));
    // A clock that sweeps fits the long run badly, and must not pass for noise.
    clock_estimate made =
        estimate(clock, line.phase, std::max(clock.coherence, line.coherence));
    made.signal = found->first;
    made.is_inside = slot > found->first + 2 && slot <= found->last;
    made.next_is_near = found->next_is_near;
    return made;
}

} // namespace gr::farrow::detail
