// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/sink_paths.h"

#include <algorithm>
#include <tuple>
#include <utility>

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

/// Returns the seconds for which the reader is now known to have held samples back: it
/// took them with no more coming, or it left as many as it took.
///
/// A block may need more than it says. Then it leaves samples for longer than a clock
/// would take to play them, and its next bite shows its piece.
double sink_paths::watch(buffer& one, bool may_starve, double time, double gone) const
{
    constexpr double slack = 0.1; // seconds, for a busy machine
    const auto before = std::exchange(one.last, one.gauge.read());
    const double waiting = one.last.waiting;
    const double bite = one.last.taken - before.taken;
    double held = 0;
    if (bite > 0) {
        held = one.idle + (before.waiting >= 2 * bite ? gone : 0);
        const bool was_starved = std::exchange(one.starved_at, HUGE_VAL) < HUGE_VAL;
        const double piece = was_starved ? bite : std::min(one.piece, bite);
        one.piece = std::max(one.gauge.piece(), held > bite / d_rate / 2 ? 0 : piece);
        one.ready_at = HUGE_VAL;
    }
    one.idle =
        bite == 0 && waiting > 0 && waiting == before.waiting ? one.idle + gone : 0;
    one.ready_at = waiting >= one.piece ? std::min(one.ready_at, time) : HUGE_VAL;
    if (may_starve && time - one.ready_at > waiting / d_rate + slack) {
        one.starved_at = std::min(one.starved_at, time);
    }
    return held;
}

void sink_paths::look_at(path& one, int64_t made, double time, double gone) const
{
    outlook& now = one.now = {};
    now.has_ended = false;
    const double sink_had = one.buffers.back().last.taken;
    double inside = 0;
    double held = 0;
    double starved_for = 0;
    const buffer* before = nullptr;
    for (buffer& each : one.buffers) {
        held = std::max(held, watch(each, !one.keeps_time(), time, gone));
        now.queued += each.last.waiting;
        now.least += 1.5 * each.piece; // half of it for the time that it takes to run
        now.has_ended = now.has_ended || each.last.is_done;
        if (before != nullptr) {
            inside += std::clamp(before->last.taken - each.last.taken - each.last.waiting,
                                 0.0, before->gauge.most_inside());
        }
        before = &each;
        starved_for = std::max(starved_for, time - each.starved_at);
    }
    one.share = std::min(one.share * std::exp(-gone) + held, 1.0); // over a second
    now.holds_back = one.keeps_time() && now.queued >= now.least;
    one.is_starved = starved_for > 0;
    // A starved block may be a sink that has stalled, so it gets more only in real time.
    now.room = std::max(d_lead, now.least) - now.queued + starved_for * d_rate;
    now.least += inside;
    now.queued += inside;
    if (one.buffers.back().last.taken > sink_had) {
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
    const double gone = std::max(time - std::exchange(d_looked_at, time), 0.0);
    // Until a path is seen to keep time, the fullest counts. After that, another that
    // lags has only its buffers to fill.
    const auto rank = [&](const path& one) {
        const double bonus = &one == &d_paths[d_pacer] ? 2 : 1;
        return std::tuple(one.now.has_ended, one.keeps_time() ? -one.share * bonus : 0,
                          one.is_starved && !one.has_flowed(), one.now.room);
    };
    const path* first = nullptr;
    bool is_rerouted = false;
    bool is_switched = false;
    for (path& one : d_paths) {
        look_at(one, made, time, gone);
        is_rerouted = is_rerouted || one.now.is_rerouted;
        is_switched = is_switched || one.now.is_switched;
        first = first == nullptr || rank(one) < rank(*first) ? &one : first;
    }
    if (first == nullptr) {
        return {};
    }
    d_pacer = first - d_paths.data();
    outlook found = first->now;
    found.is_rerouted = is_rerouted;
    found.is_switched = is_switched;
    return found;
}

} // namespace gr::farrow::detail
