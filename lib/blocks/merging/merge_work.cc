// SPDX-License-Identifier: GPL-3.0-or-later
// What merge_block does in one call of work.
#include "blocks/merging/merge_block.h"

namespace gr::farrow::detail {

/// Goes on to the next thing that must be decided. Returns whether it got anywhere.
bool merge_block::step(const gr_vector_const_void_star& in, const output_space& out)
{
    if (!d_lineup.is_open()) {
        if (!d_lineup.open()) {
            return false;
        }
        if (d_lineup.time() && !d_has_rx_time) {
            d_commands.pass_gap(std::exchange(d_zero, *d_lineup.time()));
        }
    }
    const size_t before = out.levels->filled;
    bool moved = true;
    if (d_last_output) {
        d_kernel->finish(*d_last_output, out);
    } else {
        moved = run_inputs(in, out);
    }
    send_tags(out.levels->filled - before);
    if (d_last_output && d_kernel->next_output() >= *d_last_output) {
        close();
    }
    return moved || out.levels->filled > before;
}

bool merge_block::run_inputs(const gr_vector_const_void_star& in, const output_space& out)
{
    const bool has_ended = d_lineup.end_bursts();
    fixed until = d_lineup.begin_bursts();
    if (d_lineup.is_complete()) {
        d_last_output = d_lineup.last_output();
        if (d_end_tag) {
            d_ports[d_end_tag->first].hold(std::move(d_end_tag->second));
        }
        return true;
    }
    const bool has_read = read_stops();
    until = std::min(until, run_timed_commands());
    d_kernel->apply_changes();

    const size_t item = d_kernel->decoder().item_size();
    for (size_t p = 0; p < d_ports.size(); ++p) {
        d_arrays[p] = static_cast<const char*>(in[p]) + d_given[p] * item;
        d_clear[p] = d_ports[p].clear_inputs();
        d_taken[p] = 0;
    }
    const fixed before = d_kernel->now();
    d_kernel->advance(until, { d_arrays.data(), d_clear.data(), d_taken.data() }, out);
    for (size_t p = 0; p < d_ports.size(); ++p) {
        d_given[p] += d_taken[p];
        d_ports[p].consumed += static_cast<int64_t>(d_taken[p]);
        hand_over_tags(p, d_ports[p].consumed);
    }
    return has_ended || has_read || before < d_kernel->now();
}

/// Acts on the tags of the inputs at the present instant. Returns whether there were any.
bool merge_block::read_stops()
{
    bool any = false;
    for (size_t p = 0; p < d_ports.size(); ++p) {
        const merge_port& port = d_ports[p];
        const bool starts = !port.bursts.open() && !port.is_led;
        if (d_kernel->is_open(p) && (starts || port.is_at_stop()) &&
            !is_before(d_kernel->now(), d_kernel->time_of(p))) {
            read_tags(p);
            any = true;
        }
    }
    return any;
}

void merge_block::read_tags(size_t port)
{
    merge_port& one = d_ports[port];
    const size_t count = one.tags_on_next();
    for (size_t i = 0; i < count; ++i) {
        const carried_tag& tag = one.tags.tags[i];
        if (tag.is_command) {
            d_commands.take_tag(tag.value, port);
        } else if (tag.key == d_keys.rx_rate) {
            one.mapper.learn_rate(tag);
        } else if (const auto time =
                       tag.key == d_keys.rx_time ? time_in(tag.value) : std::nullopt) {
            d_zero = *time + -d_kernel->now().value() / d_lineup.output_rate();
            d_has_rx_time = true;
        }
    }
    if (!one.is_led) {
        one.bursts.read(one.tags.tags, count, one.consumed,
                        one.tags.offset_of(one.consumed));
    }
    if (one.is_at_stop()) {
        one.tags.stops.pop_front();
    }
}

/// Returns the time of the next.
fixed merge_block::run_timed_commands()
{
    if (!d_commands.has_waiting()) {
        return merger::never;
    }
    // The ports share no samples, so commands are placed on a grid that is finer than an
    // instant.
    constexpr double ticks = 4 / merger::same_instant; // to an output
    const double rate = d_lineup.output_rate();
    const clock_time now = d_zero + d_kernel->now().value() / rate;
    d_commands.run_due(d_ports[0].mapper.counts_seconds() ? std::optional(now)
                                                          : std::nullopt,
                       ticks * rate);
    return !d_commands.has_waiting()
               ? merger::never
               : d_kernel->now() +
                     fixed::of(static_cast<double>(
                                   d_commands.samples_to_next(now, ticks * rate)) /
                               ticks);
}

void merge_block::hand_over_tags(size_t port, int64_t end)
{
    for (tag_queue& tags = d_ports[port].tags.tags;
         !tags.empty() && tags.front().input < end; tags.pop_front()) {
        if (passes(port, tags.front())) {
            d_ports[port].hold(std::move(tags.front()));
        }
    }
}

/// A transmission has one start, one time and one end, whatever bursts it is made of.
bool merge_block::passes(size_t port, carried_tag& tag)
{
    using anchor = carried_tag::anchor;
    merge_port& one = d_ports[port];
    const bool is_length = one.bursts.is_length(tag.key);
    if (tag.place == anchor::last_output && tag.key == d_keys.tx_eob) {
        d_end_tag.emplace(port, std::move(tag));
        return false;
    }
    if (tag.place == anchor::first_output &&
        (is_length || tag.key == d_keys.tx_sob || tag.key == d_keys.tx_time)) {
        if (!one.leads() ||
            std::count(d_first_keys.begin(), d_first_keys.end(), tag.key) > 0 ||
            (is_length && !d_lineup.length())) {
            return false;
        }
        d_first_keys.push_back(tag.key);
        tag.value = is_length ? pmt::from_long(*d_lineup.length()) : tag.value;
        return true;
    }
    if (tag.place == anchor::first_output ? !one.leads() : d_lineup.open_ports() > 1) {
        tag.place = anchor::nearest;
    }
    // The wide signal has one frequency, and the first port's stands for all.
    return !tag.is_command && !is_length && (port == 0 || tag.key != d_keys.rx_freq);
}

/// The same tag from several ports counts once.
void merge_block::send_tags(size_t made)
{
    for (merge_port& port : d_ports) {
        port.release(made);
    }
    d_written += made;
    std::sort(d_outgoing.begin(), d_outgoing.end(), [](const auto& a, const auto& b) {
        return std::pair(a.output, a.order) < std::pair(b.output, b.order);
    });
    auto first = d_outgoing.begin();
    for (auto each = first; each != d_outgoing.end(); ++each) {
        first = first->output == each->output ? first : each;
        const auto is_twin = [&](const outgoing_tag& other) {
            return other.port != each->port && other.tag.key == each->tag.key &&
                   pmt::equal(other.tag.value, each->tag.value);
        };
        if (std::none_of(first, each, is_twin)) {
            each->tag.offset =
                d_written - static_cast<uint64_t>(d_kernel->next_output() - each->output);
            add_item_tag(0, each->tag);
        }
    }
    d_outgoing.clear();
}

void merge_block::close()
{
    d_zero = d_zero + static_cast<double>(d_kernel->next_output() - d_kernel->ringing()) /
                          d_lineup.output_rate();
    d_lineup.close();
    d_last_output.reset();
    d_first_keys.clear();
    d_end_tag.reset();
}

} // namespace gr::farrow::detail
