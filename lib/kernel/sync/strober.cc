// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/strober.h"

#include "support/arguments.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

/// A strobe waits for its filter, and for every input whose tags could land on it or move
/// the next.
double wait_for(double reach, double period, size_t parts, const clock_estimator* ahead)
{
    const double longest = slowest_clock * period;
    const double wait =
        std::max(reach + longest / (parts > 2 ? 1 : 2), 1.75 * longest + 2);
    return ahead == nullptr ? wait
                            : std::max(wait + period, ahead->strobes_ahead() * period +
                                                          ahead->meter().reach() + 1);
}

/// How many of first, first + step, ... are before `limit`, up to `most`.
size_t steps_before(sample_time first, sample_time step, sample_time limit, size_t most)
{
    if (first >= limit || most == 0) {
        return 0;
    }
    if (first + step * static_cast<int64_t>(most - 1) < limit) {
        return most;
    }
    // Strobes are at multiples of 2^-32, and this gap is under `most` periods.
    return static_cast<size_t>(static_cast<int64_t>((limit - first - 1) >> 32) /
                               static_cast<int64_t>(step >> 32)) +
           1;
}

} // namespace

strober::strober(const symbol_plan& plan, const loop_design& loop)
    : d_nominal(plan.period), d_factor(plan.decimation),
      d_parts(std::max<size_t>(plan.outputs / plan.strobes, 1)),
      d_filter_name(plan.filter_name), d_filter(plan.filter, plan.width, plan.back_end),
      d_clock(plan, loop),
      d_wait(wait_for(d_filter.reach(), d_nominal, d_parts, d_clock.estimator())),
      d_input(plan,
              static_cast<size_t>(3 * d_wait + 2 * d_nominal) + d_filter.taps(),
              std::max(d_filter.taps(),
                       d_clock.estimator() != nullptr
                           ? d_clock.estimator()->meter().taps()
                           : 0))
{
    d_events.set_capacity(64);
    reset();
}

std::vector<std::string> strober::describe() const
{
    auto stages = d_input.describe();
    stages.push_back(d_filter_name + ": " + d_filter.describe());
    if (const auto* ahead = d_clock.estimator()) {
        stages.back() +=
            "\n   acquisition: " + number_text(ahead->strobes_ahead()) + " symbols ahead";
    }
    return stages;
}

void strober::start_at(sample_time first)
{
    d_clock.reset(first >> 32 << 32);
    d_catch = d_clock.next() + d_clock.half();
}

void strober::reset()
{
    for (const event& waiting : d_events) {
        d_clock.redesign(waiting.loop.value_or(d_clock.design()));
    }
    d_events.clear();
    d_input.reset();
    start_at(0);
    d_earliest = time_at(-1);
    d_count = 0;
    d_promised = d_promised_inputs = unlimited;
    d_samples.fill({});
    d_last_count = 0;
}

void strober::redesign(const loop_design& loop)
{
    const int64_t input = d_input.inputs();
    if (!d_events.empty() && d_events.back().input == input && d_events.back().loop) {
        d_events.pop_back();
    }
    d_events.add({ input, next_input(), loop, {} });
}

void strober::set_timing(double offset, std::optional<double> deviation)
{
    const int64_t input = d_input.inputs();
    if (!d_events.empty() && d_events.back().input == input && !d_events.back().loop) {
        if (d_events.back().deviation &&
            !deviation) { // of two estimates, the fuller counts
            return;
        }
        d_events.pop_back();
    }
    d_events.add({ input,
                   (next_input() >> 32 << 32) + span_of(offset / d_factor),
                   {},
                   deviation });
}

void strober::promise(int64_t inputs, int64_t strobes)
{
    d_promised_inputs = inputs;
    d_promised = strobes;
}

int64_t strober::needed() const
{
    if (has_kept_promise()) {
        return d_input.window().end();
    }
    // An event may bring the next strobe forward.
    const int64_t first =
        floor_of(d_earliest - span_of(2 * d_nominal) + d_filter.to_window());
    return d_clock.estimator() != nullptr
               ? std::min(first, d_clock.estimator()->meter().needed())
               : first;
}

void strober::meet_events()
{
    for (; !d_events.empty() && d_events.front().time < d_catch; d_events.pop_front()) {
        const event& next = d_events.front();
        next.loop
            ? d_clock.redesign(*next.loop)
            : d_clock.set(std::max(next.time, d_earliest), next.deviation.value_or(0));
    }
}

size_t strober::due() const
{
    const sample_time first = d_clock.next();
    const sample_time step = 2 * d_clock.half();
    size_t count =
        smaller_count(std::max<size_t>(d_clock.room(), 1), d_promised - d_count);
    if (!d_input.window().closed()) {
        count = steps_before(first, step,
                             time_at(d_input.window().end()) - span_of(d_wait), count);
    } else if (d_input.inputs() < d_promised_inputs) {
        // Even a stream that ends before its first symbol has one, to carry its tags.
        const size_t least = d_count == 0 && d_input.inputs() > 0 ? 1 : 0;
        count = std::max(least, steps_before(first, step, next_input(), count));
    }
    if (count > 1 && !d_events.empty()) {
        count = 1 + steps_before(first + step, step,
                                 d_events.front().time - d_clock.half() + 1, count - 1);
    }
    return count;
}

bool strober::strobe(strobe_ring& records, ring<std::complex<float>>& between)
{
    meet_events();
    const size_t count = due();
    if (count == 0) {
        return false;
    }
    if (d_filter.width() == 1) {
        take_between<float>(count, between);
        take<float>(count, records);
    } else {
        take_between<std::complex<float>>(count, between);
        take<std::complex<float>>(count, records);
    }
    return true;
}

template <class T>
void strober::take_between(size_t count, ring<std::complex<float>>& between)
{
    const auto parts = static_cast<int64_t>(d_parts);
    const sample_time step = 2 * d_clock.half();
    for (int64_t part = 1; part < parts; ++part) {
        std::array<simd::instant, most> instants;
        std::array<T, most> values;
        d_input.window().evenly(d_clock.next() + step * part / parts +
                                    d_filter.to_window(),
                                step, count, instants.data());
        d_filter.values(instants.data(), count, reinterpret_cast<float*>(values.data()));
        for (size_t k = 0; k < count; ++k) {
            between[(d_count + static_cast<int64_t>(k)) * parts + part] = values[k];
        }
    }
}

template <class T>
void strober::take(size_t count, strobe_ring& records)
{
    input_window& window = d_input.window();
    const sample_time first = d_clock.next();
    const sample_time half = d_clock.half();
    const sample_time start = first + d_filter.to_window();
    T* samples = reinterpret_cast<T*>(d_samples.data()) + 2;
    const auto before = static_cast<ptrdiff_t>(2 * std::exchange(d_last_count, count));
    samples[-2] = samples[before - 2];
    samples[-1] = samples[before - 1];

    std::array<simd::instant, 2 * most> instants;
    if (d_clock.needs_strobe_before()) {
        instants[0] = window.at(start - 2 * half);
        instants[1] = window.at(start - half);
        d_filter.values(instants.data(), 2, reinterpret_cast<float*>(samples - 2));
    }
    window.evenly(start, half, 2 * count, instants.data());
    d_filter.values(instants.data(), 2 * count, reinterpret_cast<float*>(samples));
    if (d_clock.detector() != nullptr && d_clock.detector()->needs_slopes()) {
        window.evenly(start, 2 * half, count, instants.data());
        d_filter.slopes(instants.data(), count,
                        reinterpret_cast<float*>(d_slopes.data()));
    }

    const bool locked = d_clock.locked();
    const bool in_signal = d_clock.sees_signal();
    const bool is_sure = d_clock.is_sure();
    const float offset = d_clock.dc_offset();
    std::array<float, most> gains;
    std::array<float, most> errors;
    d_clock.take(samples, reinterpret_cast<T*>(d_slopes.data()), count, gains.data(),
                 errors.data(), d_input);
    for (size_t k = 0; offset != 0 && k < count; ++k) { // the output keeps the offset
        gains[k] /= std::sqrt(1 + std::pow(offset * gains[k], 2.0F));
    }
    const int64_t number = std::exchange(d_count, d_count + static_cast<int64_t>(count));
    const auto step = static_cast<int64_t>(2 * half >> 32);
    sample_time time = first;
    for (size_t k = 0; k < count; ++k, time += 2 * half) {
        // One member at a time, since a copy of the whole would wait for its parts.
        strobe_record& each = records[number + static_cast<int64_t>(k)];
        each.time = time;
        each.step = step;
        each.value = samples[2 * k];
        each.gain = gains[k];
        each.error = errors[k];
        each.starts_run = k == 0;
        each.locked = locked;
        each.in_signal = in_signal;
        each.is_sure = is_sure;
    }
    d_earliest = first + half * static_cast<int64_t>(2 * count - 1) + (half >> 36 << 32);
    d_catch = d_clock.next() + d_clock.half();
}

} // namespace gr::farrow::detail
