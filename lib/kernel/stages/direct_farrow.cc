// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/direct_farrow.h"

namespace gr::farrow::detail {

namespace {

constexpr size_t max_pieces = 64;
constexpr size_t max_listed = 1024;
// Outputs further apart than this are cheaper alone than with the inputs between them.
constexpr int64_t sparse_step = 16;

} // namespace

direct_farrow::direct_farrow(size_t segments,
                             format samples,
                             layout sizes,
                             schedule& outputs)
    : d_format(samples), d_schedule(outputs), d_reach(static_cast<int64_t>(segments) - 1),
      d_tile(sizes.tile), d_batch(sizes.batch),
      d_inputs({ samples.width / sizes.planes, samples.streams },
               sizes.planes,
               delay_lines::capacity_for(segments, d_batch)),
      d_places(max_listed + simd::padding)
{
    d_pieces.reserve(max_pieces);
}

int64_t direct_farrow::start(int64_t first_output)
{
    d_next = first_output;
    d_inputs.reset(std::min(newest_input(), d_schedule.origin().whole) - d_reach);
    return d_inputs.begin();
}

size_t direct_farrow::wanted(size_t outputs)
{
    const fixed next = d_schedule.seek(d_next).at(d_next);
    // A change of rate may yet bring the next output forward, as far as the next input.
    const int64_t oldest = std::min(next.whole, d_inputs.end()) - d_reach;
    const size_t room = std::min(d_inputs.keep_from(oldest), d_batch);
    // No more, since a few outputs left over would take a call of their own.
    const double needed =
        (next - fixed{ d_inputs.end() - 1 }).value() +
        static_cast<double>(outputs - 1) * d_schedule.last().step.value();
    return static_cast<size_t>(std::clamp(needed, 1.0, static_cast<double>(room)));
}

size_t direct_farrow::pull(out_ports y, size_t most)
{
    size_t done = 0;
    while (done < most) {
        const int64_t origin = newest_input();
        if (origin >= d_inputs.end()) {
            break;
        }
        const size_t count = gather_pieces(origin, most - done);
        for (size_t s = 0; s < d_format.streams; ++s) {
            evaluate(d_inputs.at(s, origin - d_reach), y[s] + done * d_format.width);
        }
        done += count;
    }
    return done;
}

/// Lists the next outputs whose newest inputs lie in one tile, and moves past them.
size_t direct_farrow::gather_pieces(int64_t origin, size_t most)
{
    const bool sparse = d_schedule.seek(d_next).step.whole >= sparse_step;
    const auto present = static_cast<size_t>(d_inputs.end() - origin);
    const size_t tile = sparse ? 1 : std::min(d_tile, present);
    const auto limit = simd::position{ tile } << 64;
    d_pieces.clear();
    size_t total = 0;
    size_t listed = 0;
    while (total < most && d_pieces.size() < max_pieces && listed < max_listed) {
        piece& next = d_pieces.emplace_back();
        next.count = d_schedule.list(d_next, origin, origin + static_cast<int64_t>(tile),
                                     std::min(most - total, max_listed - listed),
                                     &d_places[listed]);
        listed += next.count;
        if (next.count == 0 && !take_run(origin, limit, most - total, next)) {
            d_pieces.pop_back();
            break;
        }
        d_next += static_cast<int64_t>(next.count);
        total += next.count;
    }
    // Rounding at a knot may put an earlier output one input past the last.
    const piece& last = d_pieces.back();
    const size_t newest =
        last.step == 0 ? static_cast<size_t>(d_places[listed - 1] >> 32)
                       : simd::whole_part(last.first + (last.count - 1) * last.step);
    d_span = std::min(newest + 2, tile);
    return total;
}

/// Up to `most` outputs of the next run, before `limit`. False if there are none.
bool direct_farrow::take_run(int64_t origin,
                             simd::position limit,
                             size_t most,
                             piece& next)
{
    const auto& run = d_schedule.seek(d_next);
    const fixed position = run.at(d_next);
    // Rounding at a knot may step back across a joint; that output starts a new tile.
    if (position.whole < origin || position.from(origin) >= limit) {
        return false;
    }
    next.first = position.from(origin);
    next.step = run.step.from(0);
    next.count = d_schedule.run_end() < d_next + static_cast<int64_t>(most)
                     ? d_schedule.run_end() - d_next
                     : most;
    if (next.first + (next.count - 1) * next.step >= limit) {
        next.count = simd::steps_in(limit - next.first - 1, next.step) + 1;
    }
    return true;
}

void direct_farrow::evaluate(const float* x, float* y)
{
    begin_tile(x, d_span);
    const simd::place* at = d_places.data();
    for (const auto& [first, step, count] : d_pieces) {
        if (step != 0) {
            evenly(x, first, step, count, y);
        } else {
            listed(x, at, count, y);
            at += count;
        }
        y += count * d_format.width;
    }
}

} // namespace gr::farrow::detail
