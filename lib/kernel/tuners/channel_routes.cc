// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/channel_routes.h"

namespace gr::farrow::detail {

/// While it fades it makes every output, even of a channel that is off.
tuner_sink::span channel_routes::route::wanted(int64_t end) const
{
    return owner.d_is_changing ? span{ next, std::min(end, owner.d_port.last_output()) }
                               : owner.d_port.wanted(end);
}

float* channel_routes::route::room_for(size_t count)
{
    if (!owner.d_is_changing) {
        return owner.d_port.room_for(count);
    }
    held.resize(2 * (static_cast<size_t>(next - first) + count));
    return at(next);
}

void channel_routes::route::take(size_t count)
{
    if (owner.d_is_changing) {
        next += static_cast<int64_t>(count);
    } else {
        owner.d_port.take(count);
    }
}

void channel_routes::add(std::shared_ptr<const route_plan> plan,
                         tuner_set& set,
                         int64_t input)
{
    const int64_t now = d_port.output_from(input);
    if (!d_routes.empty() && !std::exchange(d_is_changing, true)) {
        const auto owed = d_port.wanted(now);
        d_routes.front().first = d_routes.front().next = d_next =
            owed.empty() ? now : owed.first;
    }
    const double look_ahead =
        d_routes.empty() ? 0 : std::min(latest()->latency(), plan->latency());
    d_port.set_look_ahead(plan->latency());

    route& fresh = d_routes.emplace_back(*this, std::move(plan));
    auto [first, remove, restart] = set.add_route(fresh.plan, { &d_track, &fresh }, now);
    fresh.remove = std::move(remove);
    fresh.restart = std::move(restart);
    fresh.first = fresh.next = first;
    if (!d_is_changing) {
        return;
    }
    fresh.when = { first, fade::length_for(look_ahead * d_port.applied_rates().ratio()) };
    // It takes the place of any that would start no sooner.
    for (auto last = std::prev(d_routes.end()); std::prev(last)->when.first >= first;) {
        std::prev(last)->remove();
        d_routes.erase(std::prev(last));
    }
}

void channel_routes::remove_before(std::list<route>::iterator kept)
{
    for (; d_routes.begin() != kept; d_routes.pop_front()) {
        d_routes.front().remove();
    }
    kept->when = {};
}

void channel_routes::restart()
{
    remove_before(std::prev(d_routes.end()));
    d_is_changing = false;
}

void channel_routes::blend()
{
    while (blend_some()) {
    }
    for (route& each : d_routes) {
        if (each.first < d_next) {
            std::copy(each.at(d_next), each.at(each.next), each.held.data());
            each.first = d_next;
        }
    }
    d_is_changing = d_routes.size() > 1;
}

/// As far as the same routes take part. Returns whether there was anything to do.
bool channel_routes::blend_some()
{
    for (auto each = d_routes.begin(); each != d_routes.end(); ++each) {
        if (each->when.end() <= d_next) {
            remove_before(each);
        }
    }
    route& oldest = d_routes.front();
    int64_t end = oldest.next;
    for (auto each = std::next(d_routes.begin()); each != d_routes.end(); ++each) {
        end = std::min(end, each->when.first > d_next
                                ? each->when.first
                                : std::min(each->next, each->when.end()));
    }
    if (end <= d_next) {
        return false;
    }
    for (auto each = std::next(d_routes.begin());
         each != d_routes.end() && each->when.first <= d_next; ++each) {
        each->when.blend(each->at(d_next), d_next, static_cast<size_t>(end - d_next), 2,
                         oldest.at(d_next));
    }
    for (auto span = d_port.wanted(end); !span.empty(); span = d_port.wanted(end)) {
        const auto count = static_cast<size_t>(span.end - span.first);
        std::copy_n(oldest.at(span.first), 2 * count, d_port.room_for(count));
        d_port.take(count);
    }
    d_next = end;
    return true;
}

} // namespace gr::farrow::detail
