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

// A ratio port makes a knot of every input. So these write each run straight to its
// place: copying one that has just been written stalls the processor.
inline void schedule::make_run(const knot& start, run& made) const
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
inline fixed schedule::position_of_input(int64_t input) const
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
