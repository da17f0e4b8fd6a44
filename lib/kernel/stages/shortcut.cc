// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/shortcut.h"

#include "simd/volk_steps.h"
#include "support/integers.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

// Enough for several of the longest periods, which share the loads of the taps.
constexpr size_t repeated_tile = 8192;

} // namespace

shortcut::shortcut(const stage_plan::surroundings& chain,
                   simd::loops& loops,
                   stage_list& stages)
    : d_format(chain.samples), d_schedule(chain.times), d_stages(stages),
      d_taps(chain.whole, loops), d_step(1 / chain.whole.period->ratio()),
      d_margin(static_cast<int64_t>(d_taps.margin())),

      d_inputs(d_format,
               1,
               delay_lines::capacity_for(d_taps.longest() + 2 * d_margin,
                                         repeated_tile + d_margin)),
      d_arrays(d_format.streams), d_zeros(64 * d_format.width),
      d_cleaned(new float[(d_inputs.room() + d_taps.longest()) * d_format.width])
{
}

void shortcut::start(int64_t input, int64_t first_output)
{
    d_origin = input;
    d_next_output = first_output;
    d_stages.start(first_output);
    d_next_input = d_stages.next_input();
    d_by_stages = true;
    d_keeping = false;
    d_taps.follow(d_schedule, first_output);
    if (d_taps.serves(first_output)) {
        d_next_input = std::min(d_next_input, d_taps.first_input(first_output));
        d_by_stages = false;
        start_keeping();
    }
}

size_t shortcut::pull(input_source& from, out_ports y, size_t most)
{
    d_from = &from;
    size_t done = 0;
    for (bool more = true; more && done < most;) {
        d_taps.follow(d_schedule, d_next_output);
        const out_ports to = y.after(done * d_format.width);
        size_t made = 0;
        if (!taps_serve()) {
            // In short pieces, if the taps may soon take over.
            const auto piece = static_cast<size_t>(512 / std::max(d_step, 1.0)) + 1;
            const size_t asked =
                d_taps.repeats() ? std::min(most - done, piece) : most - done;
            made = pull_by_stages(to, asked);
            more = made == asked;
        } else if (d_taps.output_needing(d_next_input) > d_next_output) {
            made = pull_by_taps(to, most - done);
        } else {
            more = fetch(most - done);
        }
        done += made;
        d_next_output += static_cast<int64_t>(made);
    }
    return done;
}

bool shortcut::taps_serve() const
{
    return d_keeping && d_taps.serves(d_next_output) &&
           (!d_by_stages || d_taps.first_input(d_next_output) >=
                                std::max(d_kept_from, d_inputs.begin() + d_margin));
}

size_t shortcut::pull_by_taps(out_ports y, size_t most)
{
    d_by_stages = false;
    d_schedule.forget_before(d_schedule.last().first);
    const int64_t end = d_taps.output_needing(d_next_input);
    const size_t count = smaller_count(most, end - d_next_output);
    const int64_t first = d_taps.first_input(d_next_output);
    const auto span = static_cast<size_t>(d_next_input - first + d_margin);
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_taps.run(d_inputs.at(s, first), d_next_output, count, y[s]);
        // A bad sample shows on both sides, so the shorter one is checked.
        if (!(span < count ? simd::surely_finite(d_inputs.at(s, first - d_margin),
                                                 span * d_format.width)
                           : simd::surely_finite(y[s], count * d_format.width))) {
            run_past_bad_samples(d_inputs.at(s, first), count, y[s]);
        }
    }
    return count;
}

/// The loops multiply samples outside a window by zero, which spreads a NaN too far. So
/// they run on zeros in its place, and the outputs that it does reach are spoilt
/// afterwards.
void shortcut::run_past_bad_samples(const float* x, size_t count, float* y)
{
    const auto width = static_cast<int64_t>(d_format.width);
    const int64_t first = d_taps.first_input(d_next_output);
    const auto is_bad = [](float value) { return !std::isfinite(value); };
    std::replace_copy_if(x - d_margin * width,
                         x + (d_next_input - first + d_margin) * width, d_cleaned.get(),
                         is_bad, 0.0F);
    d_taps.run(&d_cleaned[d_margin * width], d_next_output, count, y);
    const int64_t end = d_next_output + static_cast<int64_t>(count);
    for (int64_t part = 0; part < width; ++part) {
        for (int64_t input = first, output = d_next_output;
             input < d_next_input && output < end; ++input) {
            if (is_bad(x[(input - first) * width + part])) {
                output = std::max(output, d_taps.output_needing(input));
                for (; output < end && d_taps.first_input(output) <= input; ++output) {
                    y[(output - d_next_output) * width + part] = NAN;
                }
            }
        }
    }
}

bool shortcut::fetch(size_t outputs)
{
    d_by_stages = false;
    if (!d_from->may_have(d_next_input)) {
        return false;
    }
    const int64_t first = d_taps.first_input(d_next_output);
    const double needed = static_cast<double>(first - d_next_input +
                                              static_cast<int64_t>(d_taps.longest())) +
                          d_step * static_cast<double>(outputs);
    const size_t room = std::min(make_room(first), repeated_tile);
    in_ports x;
    const size_t count = d_from->read(
        d_next_input,
        static_cast<size_t>(std::clamp(needed, 1.0, static_cast<double>(room))), x);
    keep(x, count);
    d_next_input += static_cast<int64_t>(count);
    return count > 0;
}

size_t shortcut::pull_by_stages(out_ports y, size_t most)
{
    if (!std::exchange(d_by_stages, true)) {
        d_schedule.resume_at(std::max(d_next_input, d_origin));
        d_stages.start(d_next_output);
    }
    return d_stages.pull(*this, y, most);
}

size_t shortcut::read(int64_t first, size_t most, in_ports& x)
{
    if (first < d_next_input) {
        // A stage may start a little early, on inputs that add nothing.
        const bool is_kept = first >= d_inputs.begin();
        for (size_t s = 0; s < d_format.streams; ++s) {
            d_arrays[s] = is_kept ? d_inputs.at(s, first) : d_zeros.data();
        }
        x = { d_arrays.data() };
        return smaller_count(most, is_kept
                                       ? d_next_input - first
                                       : std::min<int64_t>(d_inputs.begin() - first, 64));
    }
    // The stages may have gone past a few inputs, at a start.
    d_keeping = d_keeping && first == d_next_input && d_taps.will_serve();
    d_next_input = first;
    if (d_taps.will_serve()) {
        size_t room = d_keeping ? make_room(d_taps.first_input(d_next_output)) : 0;
        if (room == 0) {
            start_keeping();
            room = repeated_tile;
        }
        most = std::min(most, room);
    }
    const size_t count = d_from->read(first, most, x);
    if (d_keeping) {
        keep(x, count);
    }
    d_next_input += static_cast<int64_t>(count);
    return count;
}

void shortcut::start_keeping()
{
    d_keeping = true;
    d_kept_from = d_next_input;
    d_inputs.reset(d_next_input - d_margin);
    d_inputs.clear_ahead(2 * d_margin);
    d_inputs.grow(d_margin);
}

/// A change of rate may yet bring the next output forward, as far as the next input.
size_t shortcut::make_room(int64_t needed)
{
    const int64_t oldest =
        std::min(needed, d_next_input - static_cast<int64_t>(d_taps.longest()));
    return std::max<size_t>(d_inputs.keep_from(oldest - d_margin), d_margin) - d_margin;
}

void shortcut::keep(in_ports x, size_t count)
{
    if (count > 0) {
        d_inputs.append(x, count);
    }
    d_inputs.clear_ahead(d_margin);
}

} // namespace gr::farrow::detail
