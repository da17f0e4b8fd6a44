// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/time/schedule.h"

#include <algorithm>
#include <tuple>

namespace gr::farrow::detail {

namespace {

// Room for a knot on every sample in flight. The pages are not touched until needed.
constexpr size_t usual_runs = 8192;

// A rounded run starts afresh from the exact time this often, so it strays by 2^-38 at
// most.
constexpr int64_t rounded_length = 1 << 16;

} // namespace

std::pair<schedule::run, int64_t> schedule::run::rounded(int64_t index) const
{
    int64_t begin = index & -rounded_length;
    int64_t end = begin + rounded_length;
    if (index < first) {
        end = std::min(end, first);
    } else {
        begin = std::max(begin, first);
    }
    return { { begin,
               (begin == first ? position : at(begin)).truncated(simd::position_bits),
               step.truncated(simd::position_bits) },
             end };
}

schedule::schedule(const grids& sides) : d_grids(sides)
{
    d_runs.set_capacity(usual_runs);
}

schedule::run schedule::run_from(const knot& start) const
{
    const fixed output = start.output * d_grids.output_factor;
    if (d_grids.of_inputs) {
        return { start.input, output + d_grids.offset,
                 start.pace.ratio * d_grids.output_factor };
    }
    const fixed step =
        (start.pace.period * d_grids.input_factor)
            .scaled(d_grids.input_octaves - std::ilogb(d_grids.output_factor));
    const int64_t first = output.ceil();
    const fixed wait = fixed::of((fixed{ first } - output).value() * step.value());
    return { first,
             fixed{ start.input * d_grids.input_factor }.scaled(d_grids.input_octaves) +
                 wait + d_grids.offset,
             step };
}

void schedule::begin(const knot& start)
{
    const run ahead = run_from(start);
    d_origin =
        d_grids.of_inputs
            ? ahead.position
            : fixed{ start.input * d_grids.input_factor }.scaled(d_grids.input_octaves) +
                  d_grids.offset;
    d_rounded_end = std::numeric_limits<int64_t>::min();
    d_runs.clear();
    d_runs.push_back({ ahead.first - 1, ahead.position - ahead.step, ahead.step });
}

void schedule::add(const knot& next)
{
    const run added = run_from(next);
    d_rounded_end = std::min(d_rounded_end, added.first);
    if (d_runs.back().first == added.first) { // no sample fell between the two knots
        d_runs.back() = added;
        return;
    }
    d_runs.add(added);
}

void schedule::round_from(int64_t index)
{
    forget_before(index);
    std::tie(d_rounded, d_rounded_end) = d_runs.front().rounded(index);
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
