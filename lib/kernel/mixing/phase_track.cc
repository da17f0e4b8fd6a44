// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/phase_track.h"

#include "support/pi.h"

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
    d_ignored = INT64_MAX;
}

void phase_track::settle()
{
    const fixed::wide phase = restarted(0).phase;
    reset();
    d_pieces.front().phase = phase;
}

/// The first piece that starts after that input, but never the first of all.
queue<phase_track::piece>::const_iterator phase_track::after(int64_t input) const
{
    return std::partition_point(d_pieces.begin() + 1, d_pieces.end(),
                                [&](const piece& p) { return p.first <= input; });
}

/// The piece that holds an input, from there on.
phase_track::piece phase_track::restarted(int64_t input) const
{
    const piece& now = *std::prev(after(input));
    return { input, now.phase_at(input),
             now.cycles + now.bend * (2 * (input - now.first)), now.bend, now.fit };
}

void phase_track::replace_from(const piece& next)
{
    while (!d_pieces.empty() && d_pieces.back().first >= next.first) {
        d_pieces.pop_back();
    }
    d_pieces.add(next);
}

void phase_track::steer(int64_t input, const carrier& target, int64_t ramp)
{
    piece next = restarted(input);
    next.fit = target.fit;
    if (ramp > 0) {
        next.bend = fixed::signed_quotient((target.cycles - next.cycles).value(),
                                           static_cast<double>(2 * ramp));
        replace_from(next);
    }
    replace_from(
        { input + ramp, next.phase_at(input + ramp), target.cycles, {}, target.fit });
}

void phase_track::steer_late(int64_t input, const carrier& target, int64_t ago)
{
    const piece early{
        input - ago, restarted(input - ago).phase, target.cycles, {}, nullptr
    };
    replace_from({ input, early.phase_at(input), target.cycles, {}, target.fit });
}

void phase_track::sweep(int64_t input, double cycles, double bend)
{
    replace_from({ input, restarted(input).phase, fixed::signed_quotient(cycles, 1),
                   fixed::signed_quotient(bend, 1), nullptr });
}

void phase_track::set_phase(int64_t input, double radians, double since)
{
    piece next = restarted(input);
    const fixed::wide wanted = fixed::wide{
        phase_word_of(radians / (2 * pi)) + phase_word_of(next.cycles.value() * since)
    } << 64;
    std::optional<piece> end_of_ramp;
    if (d_pieces.back().first > input) {
        end_of_ramp = d_pieces.back();
        end_of_ramp->phase = end_of_ramp->phase + (wanted - next.phase);
    }
    next.phase = wanted;
    replace_from(next);
    if (end_of_ramp) {
        d_pieces.add(*end_of_ramp);
    }
}

void phase_track::forget_before(int64_t input)
{
    input = std::min(input, d_ignored - 1);
    while (d_pieces.size() > 1 && d_pieces[1].first <= input) {
        d_pieces.pop_front();
    }
}

std::pair<const phase_track::piece&, int64_t> phase_track::find(int64_t input) const
{
    const auto next = after(std::min(input, d_ignored - 1));
    return { *std::prev(next), next == d_pieces.end() || next->first >= d_ignored
                                   ? std::numeric_limits<int64_t>::max()
                                   : next->first };
}

} // namespace gr::farrow::detail
