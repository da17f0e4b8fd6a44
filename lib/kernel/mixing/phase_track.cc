// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/phase_track.h"

#include <limits>

namespace gr::farrow::detail {

fixed::wide phase_track::piece::phase_at(int64_t input) const
{
    // Whole cycles overflow and are lost, as they should be.
    const auto since = static_cast<fixed::wide>(input - first);
    return phase + (cycles.fraction + bend.fraction * since) * since;
}

phase_word phase_track::piece::phase_at(const fixed& time) const
{
    const auto whole = static_cast<phase_word>(phase_at(time.whole) >> 64);
    if (time.fraction == 0) {
        return whole;
    }
    const double part = fixed{ 0, time.fraction }.value();
    return whole +
           phase_word_of(part *
                         cycles_at(static_cast<double>(time.whole - first) + part / 2));
}

phase_track::phase_track(const carrier& start, size_t room)
{
    d_pieces.set_capacity(room);
    d_pieces.add({ 0, 0, start.cycles, {}, start.fit });
}

void phase_track::reset()
{
    d_pieces.erase_begin(d_pieces.size() - 1);
    d_pieces.front().first = 0;
    d_pieces.front().phase = 0;
}

void phase_track::steer(int64_t input, const carrier& target, int64_t ramp)
{
    const piece& now = find(input).first;
    piece next{ input,
                now.phase_at(input),
                now.cycles + now.bend * (2 * (input - now.first)),
                {},
                target.fit };
    while (!d_pieces.empty() && d_pieces.back().first >= input) {
        d_pieces.pop_back();
    }
    if (ramp > 0) {
        next.bend = fixed::signed_quotient((target.cycles - next.cycles).value(),
                                           static_cast<double>(2 * ramp));
        d_pieces.add(next);
    }
    d_pieces.add(
        { input + ramp, next.phase_at(input + ramp), target.cycles, {}, target.fit });
}

void phase_track::forget_before(int64_t input)
{
    while (d_pieces.size() > 1 && d_pieces[1].first <= input) {
        d_pieces.pop_front();
    }
}

std::pair<const phase_track::piece&, int64_t> phase_track::find(int64_t input) const
{
    const auto after =
        std::partition_point(d_pieces.begin() + 1, d_pieces.end(),
                             [&](const piece& p) { return p.first <= input; });
    return { *std::prev(after), after == d_pieces.end()
                                    ? std::numeric_limits<int64_t>::max()
                                    : after->first };
}

} // namespace gr::farrow::detail
