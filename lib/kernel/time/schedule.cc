// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/time/schedule.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

// Room for a knot on every sample in flight. The pages are not touched until needed.
constexpr size_t usual_runs = 8192;

// A rounded run starts afresh from the exact time this often, so it strays by 2^-38 at
// most.
constexpr int64_t rounded_length = 1 << 16;

// A shorter run would leave a vector's lanes empty.
constexpr int64_t longest_listed = 16;

} // namespace

int64_t schedule::run::round(int64_t index, run& rounded) const
{
    int64_t begin = index & -rounded_length;
    int64_t end = begin + rounded_length;
    if (index < first) {
        end = std::min(end, first);
    } else {
        begin = std::max(begin, first);
    }
    rounded.first = begin;
    rounded.position = at(begin).truncated(simd::position_bits);
    rounded.step = step.truncated(simd::position_bits);
    return end;
}

schedule::schedule(const grids& sides)
    : d_grids(sides),
      d_step_octaves(sides.input_octaves - std::ilogb(sides.output_factor))
{
    d_runs.set_capacity(usual_runs);
}

void schedule::make_run(const knot& start, run& made) const
{
    const fixed output = start.output * d_grids.output_factor;
    if (d_grids.of_inputs) {
        made.first = start.input;
        made.position = output + d_grids.offset;
        made.step = start.pace.ratio * d_grids.output_factor;
        return;
    }
    const fixed step = (start.pace.period * d_grids.input_factor).scaled(d_step_octaves);
    const fixed wait =
        step.times_fraction(static_cast<uint64_t>((0 - output.fraction) >> 64));
    made.first = output.ceil();
    made.position = position_of_input(start.input) + wait;
    made.step = step;
}

/// For a schedule of outputs.
fixed schedule::position_of_input(int64_t input) const
{
    return fixed{ input * d_grids.input_factor }.scaled(d_grids.input_octaves) +
           d_grids.offset;
}

void schedule::begin(const knot& start)
{
    run ahead{};
    make_run(start, ahead);
    d_runs.clear();
    d_runs.push_back({ ahead.first - 1, ahead.position - ahead.step, ahead.step });
    d_first_version = ++d_version;
    d_began_before_zero = start.input < 0;
    resume_at(start.input);
}

void schedule::resume_at(int64_t input)
{
    d_origin = d_grids.of_inputs ? position_of(input) : position_of_input(input);
    d_rounded_end = std::numeric_limits<int64_t>::min();
}

void schedule::add(const knot& next)
{
    d_runs.add({});
    run& added = d_runs.back();
    make_run(next, added);
    run& before = d_runs[d_runs.size() - 2];
    if (added.step == before.step && added.position == before.at(added.first)) {
        return d_runs.pop_back();
    }
    ++d_version;
    d_rounded_end = std::min(d_rounded_end, added.first);
    if (before.first == added.first) { // no sample fell between the two knots
        make_run(next, before);
        d_runs.pop_back();
    }
}

/// As `make_run` and `add`, with 64 fraction bits.
void schedule::add(const brief_knot* next, size_t count)
{
    using simd::position;
    const auto output_factor = static_cast<uint64_t>(d_grids.output_factor);
    const double step_scale = std::ldexp(d_grids.input_factor, d_step_octaves);
    const position offset = d_grids.offset.from(0);
    const position spacing = position_of_input(1).from(0) - offset;
    for (const brief_knot* end = next + count; next != end; ++next) {
        const position output = next->output * output_factor;
        int64_t first = next->input;
        position start = output + offset;
        position step = 0;
        if (d_grids.of_inputs) {
            step = simd::position_of(next->ratio) * output_factor;
        } else {
            const uint64_t wait = 0 - static_cast<uint64_t>(output);
            step = simd::position_of(step_scale / next->ratio);
            first = static_cast<int64_t>((output + wait) >> 64);
            start = static_cast<position>(next->input) * spacing + offset +
                    (step >> 64) * wait +
                    (position{ static_cast<uint64_t>(step) } * wait >> 64);
        }
        run* last = &d_runs.back();
        if (step == last->step.from(0) && fixed::at(start) == last->at(first)) {
            continue;
        }
        if (last->first != first) {
            d_runs.add({});
            last = &d_runs.back();
        }
        last->first = first;
        last->position = fixed::at(start);
        last->step = fixed::at(step);
        ++d_version;
        d_rounded_end = std::min(d_rounded_end, first);
    }
}

size_t
schedule::list(int64_t index, int64_t origin, int64_t end, size_t most, simd::place* at)
{
    forget_before(index);
    constexpr int lost_bits = 64 - simd::position_bits;
    const auto span = static_cast<uint64_t>(end - origin);
    size_t count = 0;
    auto here = d_runs.begin();
    for (auto after = here + 1; after != d_runs.end() && index >= here->first &&
                                after->first - here->first <= longest_listed;
         here = after++) {
        const simd::position step = here->step.from(0) >> lost_bits << lost_bits;
        simd::position position = here->position.from(origin) >> lost_bits << lost_bits;
        if (index > here->first) {
            position += step * static_cast<uint64_t>(index - here->first);
        }
        for (; index < after->first; ++index, position += step) {
            if (count == most || static_cast<uint64_t>(position >> 64) >= span) {
                return count;
            }
            at[count++] = simd::place_of(position);
        }
    }
    return count;
}

void schedule::round_from(int64_t index)
{
    forget_before(index);
    d_rounded_end = d_runs.front().round(index, d_rounded);
    if (d_runs.size() > 1) {
        d_rounded_end = std::min(d_rounded_end, d_runs[1].first);
    }
}

std::pair<const schedule::run&, int64_t> schedule::find(int64_t index) const
{
    const auto after = std::partition_point(
        d_runs.begin() + 1, d_runs.end(), [&](const run& r) { return r.first <= index; });
    return { *std::prev(after),
             after == d_runs.end() ? std::numeric_limits<int64_t>::max() : after->first };
}

int64_t schedule::nearest(int64_t position) const
{
    const fixed target{ position };
    const auto after =
        std::partition_point(d_runs.begin() + 1, d_runs.end(),
                             [&](const run& r) { return !(target < r.position); });
    const run& holder = *std::prev(after);
    int64_t below =
        holder.first + static_cast<int64_t>(std::floor(
                           (target - holder.position).value() / holder.step.value()));
    if (after != d_runs.end()) {
        below = std::min(below, after->first - 1);
    }
    const double behind = (target - holder.at(below)).value();
    const double ahead = (position_of(below + 1) - target).value();
    return behind < ahead * (1 - 1e-9) ? below : below + 1;
}

} // namespace gr::farrow::detail
