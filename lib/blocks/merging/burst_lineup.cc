// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/merging/burst_lineup.h"

namespace gr::farrow::detail {

burst_lineup::burst_lineup(merger& kernel,
                           std::deque<merge_port>& ports,
                           merge_gate& gate,
                           const stream_options& options,
                           gr::logger& log)
    : d_kernel(kernel), d_ports(ports), d_gate(gate), d_log(log),
      d_has_bursts(options.burst_tags || !options.length_tag_key.empty() ||
                   options.pause_time > 0),
      d_shares_tags(kernel.has_frames() &&
                    (options.burst_tags || !options.length_tag_key.empty())),
      d_gather(require_between("gather_time", options.gather_time, 0, 10)),
      d_pause(require_between("pause_time", options.pause_time, 0, 100))
{
}

fixed burst_lineup::span_of(size_t port, int64_t inputs) const
{
    return d_kernel.time_of(port, inputs) - d_kernel.time_of(port);
}

fixed burst_lineup::place_of(clock_time time) const
{
    const auto furthest = static_cast<double>(merger::never.whole) / 2;
    const double outputs =
        std::clamp((time - *d_time) * output_rate(), -furthest, furthest);
    return outputs < 0 ? fixed{} - fixed::of(-outputs) : fixed::of(outputs);
}

/// Threads race, so a burst that belongs with these may be just behind them.
bool burst_lineup::may_bring_burst(size_t port)
{
    if (d_kernel.is_open(port) || d_ports[port].waiting() > 0 || d_gate.is_last(port)) {
        return false;
    }
    // Samples with no tag may be framed by any port that has brought nothing yet.
    if (!d_has_bursts || (d_shares_tags && !d_has_leaders)) {
        return true;
    }
    // A synthesizer's port may lie behind a long filter, and yet be in step with the
    // others. With times to go by, that matters only until its first samples show whether
    // it has tags.
    constexpr std::chrono::duration<double> in_step(1);
    const auto after = [](clock::time_point start, std::chrono::duration<double> wait) {
        return start + std::chrono::duration_cast<clock::duration>(wait);
    };
    const auto since = std::max(d_seen, d_gate.last_busy(port));
    auto deadline = after(since, d_gather);
    if (d_kernel.has_frames() && !d_time && d_is_in_step && d_ports[port].is_in_step) {
        deadline = std::max(deadline, after(since, in_step));
    } else if (d_shares_tags && d_ports[port].arrived == 0) {
        deadline = std::max(deadline, after(d_gate.last_busy(port), in_step));
    }
    const bool waits = d_gather.count() > 0 && d_gate.now() < deadline;
    if (waits) {
        d_gate.wake_at(deadline);
    }
    return waits;
}

/// A packet's length has gone out, so it must wait for the rest.
bool burst_lineup::has_paused(size_t port)
{
    if (d_pause.count() == 0 || d_ports[port].bursts.promised()) {
        return false;
    }
    const auto deadline =
        d_gate.last_busy(port) + std::chrono::duration_cast<clock::duration>(d_pause);
    if (d_gate.now() < deadline) {
        d_gate.wake_at(deadline);
    }
    return d_gate.now() >= deadline;
}

bool burst_lineup::open()
{
    d_seen = clock::time_point::max();
    d_time.reset();
    d_is_in_step = false;
    d_has_leaders = std::any_of(d_ports.begin(), d_ports.end(),
                                [](const merge_port& port) { return port.has_own_tags; });
    size_t earliest = 0;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        merge_port& port = d_ports[p];
        if (has_burst(p)) {
            port.seen = port.seen.value_or(d_gate.now());
            d_seen = std::min(d_seen, *port.seen);
            d_is_in_step = d_is_in_step || port.is_in_step;
            if (const auto time = port.heading_at(port.consumed).time;
                time && (!d_time || *time - *d_time < 0)) {
                d_time = time;
                earliest = p;
            }
        }
    }
    bool waits = d_seen == clock::time_point::max();
    for (size_t p = 0; p < d_ports.size() && !waits; ++p) {
        waits = may_bring_burst(p);
    }
    if (waits) {
        return false;
    }
    // When one port's times go back to the start or further, its clock has been set.
    if (d_time && d_before && (d_before->end - *d_time) * output_rate() > 1 &&
        (earliest != d_before->last_port || *d_time - d_before->start > 0)) {
        d_log.warn(
            "the burst at offset {} on port {} is due before the end of one that has "
            "already left, and follows it with its own tx_time. Send bursts in the "
            "order of their times, and those that overlap within gather_time",
            d_ports[earliest].tags.offset_of(d_ports[earliest].consumed), earliest);
    }
    d_is_open = true;
    d_was_cut = false;
    d_end = {};
    promise();
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (has_burst(p)) {
            const auto time = d_ports[p].heading_at(d_ports[p].consumed).time;
            if (!time || !is_before({}, place_of(*time))) {
                begin(p, {});
            }
        }
    }
    begin_followers({});
    for (size_t p = 0; p < d_ports.size(); ++p) {
        d_ports[p].is_in_step = d_kernel.is_open(p) && d_open_ports > 1;
    }
    return true;
}

/// One that has brought samples before is waited for, however late the next are.
void burst_lineup::begin_followers(const fixed& start)
{
    for (size_t p = 0; p < d_ports.size() && d_has_leaders; ++p) {
        merge_port& port = d_ports[p];
        if (follows(p) && !d_kernel.is_open(p) &&
            (port.waiting() > 0 || (port.arrived > 0 && !d_gate.is_last(p)))) {
            port.is_led = true;
            begin(p, std::max(start, port.ended.value_or(start)));
        }
    }
}

/// With the last of their leaders.
void burst_lineup::end_followers()
{
    d_has_leaders = true;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (d_kernel.is_open(p) && !follows(p) && !d_ports[p].is_led) {
            return;
        }
    }
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (d_kernel.is_open(p)) {
            end_burst(p);
        }
    }
}

bool burst_lineup::is_exhausted() const
{
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (!(d_has_leaders && follows(p) && d_ports[p].arrived > 0) &&
            (d_ports[p].waiting() > 0 || !d_gate.is_last(p))) {
            return false;
        }
    }
    return !d_is_open;
}

/// A length tag goes out first, so it covers the packets that are in sight and overlap.
void burst_lineup::promise()
{
    d_promised.reset();
    d_packets.clear();
    for (size_t p = 0; p < d_ports.size(); ++p) {
        const merge_port& port = d_ports[p];
        fixed own_end;
        for (int64_t input = port.consumed;
             input < port.arrived && !(d_has_leaders && follows(p));) {
            const auto [time, length] = port.heading_at(input);
            const fixed start = time ? place_of(*time) : fixed{};
            if (!length && input == port.consumed && !is_before({}, start)) {
                return;
            }
            if (!length || is_before(start, own_end)) {
                break;
            }
            own_end = start + span_of(p, *length);
            d_packets.emplace_back(start, own_end);
            input += *length;
        }
    }
    std::sort(d_packets.begin(), d_packets.end());
    for (const auto& [start, end] : d_packets) {
        if (!d_promised || is_before(start, *d_promised + ring_span())) {
            d_promised = std::max(d_promised.value_or(end), end);
        }
    }
}

/// How long the transmission is sure to go on without that port.
fixed burst_lineup::busy_until(size_t except) const
{
    return d_open_ports > (d_kernel.is_open(except) ? 1 : 0) ? merger::never : d_end;
}

/// Nothing if a port's next burst is left for a later transmission.
std::optional<fixed> burst_lineup::start_of(size_t port) const
{
    const merge_port& one = d_ports[port];
    const auto [time, length] = one.heading_at(one.consumed);
    const fixed soonest = std::max(d_kernel.now(), one.ended.value_or(fixed{}));
    const bool is_on_time = time && d_time && !is_before(place_of(*time), soonest);
    const fixed start = is_on_time ? std::max(place_of(*time), soonest) : soonest;
    const bool overlaps =
        is_before(start, busy_until(port) + (is_on_time ? ring_span() : fixed{}));
    const bool fits = !d_promised ||
                      (length && !is_before(*d_promised, start + span_of(port, *length)));
    return overlaps && fits ? std::optional(start) : std::nullopt;
}

void burst_lineup::begin(size_t port, const fixed& start)
{
    merge_port& one = d_ports[port];
    if (const auto time = one.heading_at(one.consumed).time) {
        const double early = d_time ? (start - place_of(*time)).value() : HUGE_VAL;
        // A time that was worked out in one double may be off by a few percent of an
        // input.
        if (early > span_of(port, 1).value() / 10) {
            d_log.warn("the burst at offset {} on port {} starts at once, and not at its "
                       "tx_time: {}",
                       one.tags.offset_of(one.consumed), port,
                       d_time ? "that time has been sent"
                              : "the transmission that it joins has no time");
        }
        d_time = d_time.value_or(*time + -start.value() / output_rate());
    }
    one.begin(start);
    ++d_open_ports;
}

fixed burst_lineup::begin_bursts()
{
    fixed until = merger::never;
    bool expects_more = false;
    std::optional<fixed> latest;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (const auto start = has_burst(p) ? start_of(p) : std::nullopt) {
            if (is_before(d_kernel.now(), *start)) {
                until = std::min(until, *start);
                expects_more = true;
            } else {
                begin(p, *start);
                latest = start;
            }
        }
    }
    if (latest) {
        begin_followers(*latest);
    }
    // A radio sends a transmission with no time at once, so that must not be held up.
    for (size_t p = 0; p < d_ports.size() && d_time; ++p) {
        const fixed own_end = d_ports[p].ended.value_or(fixed{});
        if (is_before(own_end, busy_until(p)) && may_bring_burst(p)) {
            until = std::min(until, std::max(d_kernel.now(), own_end));
            expects_more = true;
        }
    }
    d_is_complete = d_open_ports == 0 && !expects_more;
    return until;
}

bool burst_lineup::end_bursts()
{
    const size_t before = d_open_ports;
    bool has_leader_ended = false;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        const merge_port& port = d_ports[p];
        const bool was_leader = port.has_own_tags && !port.is_led;
        const auto first = port.tags.tags.begin();
        const auto is_cut = [&] {
            return port.is_at_stop() &&
                   std::any_of(first,
                               first + static_cast<std::ptrdiff_t>(port.tags_on_next()),
                               [&](const carried_tag& tag) {
                                   return port.bursts.interrupts(tag);
                               });
        };
        if (d_kernel.is_open(p) &&
            (port.consumed == port.bursts.end() ||
             (port.waiting() == 0 ? d_gate.is_last(p) || has_paused(p) : is_cut()))) {
            end_burst(p);
            has_leader_ended = has_leader_ended || was_leader;
        }
    }
    if (has_leader_ended && d_shares_tags) {
        end_followers();
    }
    return d_open_ports < before;
}

void burst_lineup::end_burst(size_t port)
{
    merge_port& one = d_ports[port];
    d_was_cut = d_was_cut || (one.bursts.promised() && one.consumed < one.bursts.end());
    one.bursts.close(one.consumed, one.tags.offset_of(one.consumed));
    one.ended = d_kernel.time_of(port);
    one.is_led = false;
    if (!(*one.ended < d_end)) {
        d_end = *one.ended;
        d_last_port = port;
    }
    d_kernel.end(port);
    --d_open_ports;
}

std::optional<int64_t> burst_lineup::length() const
{
    return d_promised ? std::optional(d_kernel.end_for(*d_promised) + d_kernel.ringing())
                      : std::nullopt;
}

int64_t burst_lineup::last_output() const
{
    return d_kernel.end_for(d_promised && !d_was_cut ? *d_promised : d_end);
}

void burst_lineup::close()
{
    d_before = d_time
                   ? std::optional(sent{ *d_time, *d_time + d_end.value() / output_rate(),
                                         d_last_port })
                   : std::nullopt;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        if (d_kernel.is_open(p)) {
            end_burst(p);
        }
        d_ports[p].renumber();
    }
    d_kernel.reset();
    d_is_open = d_is_complete = false;
}

} // namespace gr::farrow::detail
