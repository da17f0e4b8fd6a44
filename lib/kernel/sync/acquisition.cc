// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/acquisition.h"

#include "support/arguments.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

// The proof that a signal needs: to replace one in lock, to correct the loop that follows
// it, and to declare lock.
constexpr float likely_proof = 8;
constexpr float precise_proof = 16;
constexpr float sure_proof = 24;

constexpr double astray = 0.25; // symbols between the loop and the estimate
constexpr size_t short_stride = 8;

} // namespace

acquisition::acquisition(const edge_filter& filter,
                         double period,
                         double symbols,
                         bool has_loop,
                         size_t width,
                         const simd::back_end& chosen)
    : d_period(period), d_slot(filter.slot()),
      d_slot_middle(0.5 - 0.5 / static_cast<double>(filter.readings)), d_ahead(symbols),
      d_has_loop(has_loop), d_meter(filter, period, width, chosen),
      d_finder(filter.noise, d_slot, static_cast<size_t>(symbols / d_slot) + 2)
{
}

std::unique_ptr<acquisition>
acquisition::make(const symbol_plan& plan, const sync_options& options, size_t width)
{
    const bool has_loop = options.detector != "feedforward";
    const std::optional<double> asked = options.acquisition;
    if (asked == 0 && has_loop) {
        return nullptr;
    }
    if (asked && !(*asked >= 32 && *asked <= 4096)) {
        reject("acquisition", *asked,
               has_loop ? "from 32 to 4096 symbols, or 0"
                        : "from 32 to 4096 symbols, since the detector has no loop");
    }
    const auto filter = edge_filter::of(plan, width == 1);
    if (!filter && (asked || !has_loop)) {
        reject("filter", "without gain at half the symbol rate",
               "a pulse from which the timing can be estimated");
    }
    if (!filter) {
        return nullptr;
    }
    // Narrow edges need longer to show their line.
    const double usual =
        filter->slot() *
        (filter->step > 4 && filter->noise * (width == 1 ? 1 : 2) > 0.6 ? 32 : 16);
    return std::make_unique<acquisition>(*filter, plan.samples_per_symbol,
                                         asked.value_or(usual), has_loop, width,
                                         simd::back_end::named(options.backend));
}

void acquisition::reset(const loop_design& loop)
{
    d_meter.reset();
    d_loop_bw = loop.loop_bw;
    d_max_deviation = loop.max_deviation;
    d_finder.reset(drift_range());
    d_room = d_stride = 1;
    d_deferred = d_agreed = 0;
    d_advice = {};
    d_first_slot = -1;
}

void acquisition::redesign(const loop_design& loop)
{
    d_loop_bw = loop.loop_bw;
    if (std::exchange(d_max_deviation, loop.max_deviation) != loop.max_deviation) {
        d_finder.set_range(drift_range());
    }
}

void acquisition::defer()
{
    d_advice = {};
    d_deferred = d_has_loop ? d_ahead : 0;
    d_agreed = HUGE_VAL;
}

acquisition::advice
acquisition::advise(input_window& input, sample_time latest, const loop_state& loop)
{
    d_advice.new_clock = false;
    if (d_room == 0) {
        read_ahead(input, latest + span_of(d_ahead * d_period));
        estimate(loop);
        d_room = d_stride;
    }
    if (!d_advice.deviation || d_loop_bw == 0) {
        return {};
    }
    const double late = lateness(loop.next);
    d_agreed = d_is_precise && std::abs(late) > astray ? 0 : d_agreed;
    advice now = d_advice;
    if (!d_has_loop || d_agreed * d_loop_bw < 1) {
        now.late = late;
    }
    return now;
}

void acquisition::read_ahead(input_window& input, sample_time limit)
{
    std::array<edge_reading, edge_meter::most_slots> slots;
    for (size_t count = slots.size(); count == slots.size();) {
        count = d_meter.read(input, limit, slots.data());
        for (size_t k = 0; k < count; ++k) {
            d_finder.add(slots[k]);
        }
    }
}

void acquisition::estimate(const loop_state& loop)
{
    const auto symbols = static_cast<double>(d_stride);
    d_stride = loop.locked ? 2 * short_stride : short_stride;
    d_advice = {};
    d_deferred = std::max(d_deferred - symbols, 0.0);
    if (d_deferred > 0 || d_loop_bw == 0) {
        return;
    }
    // It is for the middle of the symbols to come.
    d_time = loop.next + span_of(short_stride * d_period / 2);
    const double behind = samples_in(d_meter.time() - d_time) / d_period;
    const double place = -behind / d_slot - d_slot_middle;
    const int64_t slot = d_finder.count() + std::lround(place);
    const auto found = d_finder.signal_near(slot);
    if (!found || !trusts(found->clock, loop)) {
        d_stride = 2 * short_stride;
        return;
    }
    const clock_fit& clock = found->clock;
    const double reach =
        (d_has_loop ? 1 : 1 / (3 * narrowing(clock.coherence))) / (d_loop_bw * d_slot);
    const auto line = d_finder.line(*found, slot, place - std::round(place), reach);
    d_late = line.phase - behind;
    d_rate = (1 + clock.drift / d_slot) / d_period;

    const bool inside = slot >= found->first && slot <= found->last;
    d_advice.deviation = 1 / (d_rate * d_period) - 1;
    d_advice.likely = clock.proof > likely_proof;
    d_advice.sure = clock.proof > sure_proof && inside && slot > found->first + 2;
    // A clock that sweeps fits the long run badly, and must not pass for noise.
    d_advice.coherence = std::max(clock.coherence, line.coherence);
    d_agreed += d_advice.sure || slot > found->first + drift_scan::memory ? symbols : 0;
    d_is_precise = clock.proof > precise_proof;
    if (std::exchange(d_first_slot, found->first) != found->first) {
        const double apart = std::abs(*d_advice.deviation - loop.deviation);
        d_advice.new_clock =
            std::abs(lateness(loop.next)) > 0.12 || apart > d_loop_bw / 4;
        d_agreed = d_advice.new_clock || !loop.locked ? 0 : d_agreed;
    }
    const bool leads = !d_has_loop || d_agreed * d_loop_bw < 1;
    d_stride = found->next_is_near ? short_stride : (leads ? 2 : 4) * short_stride;
}

bool acquisition::trusts(const clock_fit& clock, const loop_state& loop) const
{
    // A clock beyond the scan's range leaves a weak line at a false drift.
    const double range = drift_scan::widest_range / d_slot;
    if (d_has_loop && d_max_deviation > range &&
        (clock.coherence < 0.5 || (loop.locked && std::abs(loop.deviation) > range))) {
        return false;
    }
    return clock.proof > (loop.idle ? sure_proof : loop.locked ? likely_proof : 0);
}

double acquisition::lateness(sample_time strobe) const
{
    const double late = d_late + samples_in(strobe - d_time) * d_rate;
    return late - std::floor(late + 0.5);
}

} // namespace gr::farrow::detail
