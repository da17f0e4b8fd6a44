// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/sink_paths.h"

#include <algorithm>

namespace gr::farrow::detail {

sink_paths::sink_paths(const std::vector<std::vector<queue_gauge>>& paths,
                       double rate,
                       double lead)
    : d_rate(rate), d_lead(lead)
{
    for (const auto& gauges : paths) {
        path& one = d_paths.emplace_back();
        for (const queue_gauge& gauge : gauges) {
            one.buffers.push_back({ gauge, gauge.piece() });
        }
    }
}

/// A block may need more than it says. Then it leaves samples for longer than a clock
/// would take to play them, and its next bite shows its piece.
void sink_paths::learn_piece(buffer& one,
                             const queue_gauge::reading& seen,
                             double time) const
{
    const double bite = seen.taken - std::exchange(one.taken, seen.taken);
    if (bite > 0) {
        const bool was_starved = std::exchange(one.starved_at, HUGE_VAL) < HUGE_VAL;
        const bool keeps_time = time - one.holds_at > bite / d_rate / 2;
        const double piece = keeps_time ? 0 : std::min(one.piece, bite);
        one.piece = std::max(one.gauge.piece(), was_starved ? bite : piece);
        one.least_bite = std::min(one.least_bite, bite);
        one.ready_at = one.holds_at = HUGE_VAL;
    }
    const auto since = [&](double then, double amount) {
        return seen.waiting >= amount ? std::min(then, time) : HUGE_VAL;
    };
    one.ready_at = since(one.ready_at, one.piece);
    one.holds_at = since(one.holds_at, std::max(one.piece, one.least_bite));
    // Seconds, for a busy machine. One that has done with less is more likely stalled.
    const double slack = one.holds_at <= time ? 10 : 0.1;
    if (time - one.ready_at > seen.waiting / d_rate + slack) {
        one.starved_at = std::min(one.starved_at, time);
    }
}

void sink_paths::look_at(path& one, int64_t made, double time) const
{
    outlook& now = one.now = {};
    now.has_ended = false;
    const double sink_had = one.buffers.back().taken;
    double inside = 0;
    const buffer* before = nullptr;
    double starved_for = 0;
    for (buffer& each : one.buffers) {
        const auto seen = each.gauge.read();
        learn_piece(each, seen, time);
        now.queued += seen.waiting;
        now.least += 1.5 * each.piece; // half of it for the time that it takes to run
        now.holds_back =
            now.holds_back || (each.holds_at <= time && each.starved_at > time);
        now.has_ended = now.has_ended || seen.is_done;
        if (before != nullptr) {
            inside += std::clamp(before->taken - seen.taken - seen.waiting, 0.0,
                                 before->gauge.most_inside());
        }
        before = &each;
        starved_for = std::max(starved_for, time - each.starved_at);
    }
    one.is_starved = starved_for > 0;
    // A starved block may be a sink that has stalled, so it gets more only in real time.
    now.room = std::max(d_lead, now.least) - now.queued + starved_for * d_rate;
    now.least += inside;
    now.queued += inside;
    if (one.buffers.back().taken > sink_had) {
        const auto passed =
            static_cast<double>(made - std::exchange(one.reached_at, made));
        now.is_rerouted = passed > d_rate + 2 * now.least;
        now.is_switched =
            now.is_rerouted &&
            std::any_of(one.buffers.begin(), one.buffers.end(),
                        [](const buffer& each) { return each.gauge.is_a_switch(); });
    }
}

sink_paths::outlook sink_paths::look(int64_t made, double time)
{
    constexpr double memory = 0.25; // seconds
    const double weight =
        std::clamp((time - std::exchange(d_looked_at, time)) / memory, 0.0, 1.0);
    const auto rank = [](const path& one) {
        return std::pair(one.is_starved && !one.has_flowed(), one.now.room);
    };
    const path* tightest = nullptr;
    bool is_rerouted = false;
    bool is_switched = false;
    for (path& one : d_paths) {
        look_at(one, made, time);
        // A card that stalls keeps its place. A sink that has never taken any has none.
        if (one.has_flowed() && !one.is_starved) {
            one.share += ((one.now.holds_back ? 1 : 0) - one.share) * weight;
        }
        is_rerouted = is_rerouted || one.now.is_rerouted;
        is_switched = is_switched || one.now.is_switched;
        if (!one.now.has_ended && (tightest == nullptr || rank(one) < rank(*tightest))) {
            tightest = &one;
        }
    }
    if (tightest == nullptr) {
        return {};
    }
    // Once a path is known to set the pace, another that lags has only its buffers to
    // fill.
    if (d_paths[d_pacer].share < 0.5 || d_paths[d_pacer].now.has_ended) {
        d_pacer = tightest - d_paths.data();
    }
    outlook found = d_paths[d_pacer].now;
    found.is_rerouted = is_rerouted;
    found.is_switched = is_switched;
    return found;
}

} // namespace gr::farrow::detail
