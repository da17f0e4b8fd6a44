// SPDX-License-Identifier: GPL-3.0-or-later
// What stream_block does in one call of work.
#include "blocks/stream_block.h"
#include "blocks/tags/pmt_values.h"

namespace gr::farrow::detail {

void stream_block::work(size_t count, const gr_vector_const_void_star& in)
{
    const int64_t begin = d_consumed;
    const int64_t end = begin + static_cast<int64_t>(count);
    d_input.fetch(end);

    d_backlog = false;
    for (bool more = true; more && !d_backlog;) {
        d_flushing = d_flushing || d_consumed == d_bursts.end() ||
                     (d_consumed < end && !prepare_next_input());
        size_t consumed = 0;
        if (d_flushing) {
            d_kernel->encoder().fill(
                d_outputs.begin_step(),
                [&](const output_space& out) { d_kernel->run_tail(out); });
        } else {
            d_kernel->encoder().fill(
                d_outputs.begin_step(), [&](const output_space& out) {
                    consumed = filter(in, d_consumed - begin, end, out);
                });
        }
        d_backlog = d_outputs.any_is_full();
        for (size_t g = 0; g < d_outputs.grids() && d_mapper.holds_any(); ++g) {
            d_mapper.release(g, d_outputs.made_on(g));
        }
        write_family_tags();
        if (d_flushing && d_kernel->finished()) {
            close_burst();
        } else {
            more = (consumed > 0 || d_outputs.made_any()) &&
                   (d_flushing || d_consumed < end || d_consumed == d_bursts.end() ||
                    d_kernel->stopped_short() || d_kernel->encoder().stopped_short());
        }
    }
    if (d_consumed == end && d_input.tags.empty()) {
        d_bursts.caught_up();
    }
    consume_each(static_cast<int>(d_consumed - begin));
}

/// Runs the kernel up to the next input whose tags must be read, and returns how many it
/// took. `done` inputs of the call are taken already.
size_t stream_block::filter(const gr_vector_const_void_star& in,
                            size_t done,
                            int64_t end,
                            const output_space& out)
{
    const int64_t stop =
        std::min({ end, d_bursts.end(), d_next_timed,
                   d_input.stops.empty() ? end : d_input.stops.front() });
    input_decoder& decoder = d_kernel->decoder();
    const size_t count = decoder.decode(in.data(), in.size(), done, stop - d_consumed);
    const size_t consumed = d_kernel->run(decoder.floats(), count, out);
    d_consumed += static_cast<int64_t>(consumed);
    hand_over_tags(d_consumed);
    return consumed;
}

void stream_block::close_burst()
{
    d_kernel->reset();
    d_mapper.renumber(kernel_input());
    d_bursts.close(d_consumed, input_offset());
    d_flushing = false;
}

bool stream_block::must_read(carried_tag& tag)
{
    d_bursts.foresee(tag);
    tag.is_command = tag.key == d_keys.command && d_commands.is_addressed(tag.value);
    return tag.is_command || tag.key == d_keys.rx_time || tag.key == d_keys.tx_time ||
           tag.key == d_keys.rx_rate || tag.key == d_keys.rx_freq ||
           d_bursts.frames(tag.key) || family_reads(tag.key);
}

/// Acts on the next input's tags, once. Returns false if a burst must end first.
bool stream_block::prepare_next_input()
{
    size_t tags = 0;
    const bool stops = !d_input.stops.empty() && d_input.stops.front() == d_consumed;
    if (!stops && d_bursts.open()) {
        if (apply_changes(tags) || d_commands.has_waiting()) {
            pass_clock();
        }
        return true;
    }
    for (; tags < d_input.tags.size() && d_input.tags[tags].input == d_consumed; ++tags) {
        if (d_bursts.interrupts(d_input.tags[tags])) {
            return false;
        }
    }
    act_on_tags(tags);
    apply_changes(tags);
    check_burst_time(tags);
    d_bursts.read(d_input.tags, tags, d_consumed, input_offset());
    if (d_bursts.promised() && d_bursts.begin() == d_consumed) {
        d_kernel->settle();
    }
    pass_clock();
    hand_over_tags(d_consumed + 1);
    if (stops) {
        d_input.stops.pop_front();
    }

    return true;
}

/// Between bursts the clock stands still, unless each has a time.
void stream_block::check_burst_time(size_t tags)
{
    const auto first = d_input.tags.begin();
    if (!d_bursts.open() && d_consumed > 0 && d_kernel->sends_by_the_clock() &&
        std::none_of(first, first + static_cast<std::ptrdiff_t>(tags),
                     [&](const carried_tag& tag) {
                         return tag.key == d_keys.tx_time || tag.key == d_keys.rx_time;
                     }) &&
        !std::exchange(d_has_told_of_untimed, true)) {
        d_logger->warn(
            "the burst at offset {} has no tx_time, so the Doppler table takes it to "
            "follow the one before with no gap. This is said only once",
            input_offset());
    }
}

void stream_block::act_on_tags(size_t count)
{
    const auto first = d_input.tags.begin();
    for (auto tag = first; tag != first + static_cast<std::ptrdiff_t>(count); ++tag) {
        if (tag->is_command) {
            // Streams from one source carry the same command, and a shift must not add
            // up.
            const auto is_twin = [&](const carried_tag& other) {
                return other.key == tag->key && other.port != tag->port &&
                       pmt::equal(other.value, tag->value);
            };
            if (d_gate.ports().size() == 1 || std::none_of(first, tag, is_twin)) {
                d_commands.take_tag(tag->value, tag->port);
            }
        } else if (tag->key == d_keys.rx_time || tag->key == d_keys.tx_time) {
            if (tag->key == d_keys.tx_time && tag->port == 0) {
                d_commands.pass_gap(d_mapper.read_clock(kernel_input()));
            }
            d_mapper.learn_time(*tag, kernel_input());
        } else if (tag->key == d_keys.rx_rate) {
            const auto rate = d_mapper.learn_rate(*tag);
            try {
                if (rate && d_follow_rx_rate) {
                    d_kernel->follow_input_rate(*rate);
                }
            } catch (const std::exception& error) {
                d_logger->warn("cannot follow the rx_rate tag at offset {}: {}",
                               input_offset(), error.what());
            }
        } else if (tag->key == d_keys.rx_freq) {
            if (const auto freq = real_number(tag->value);
                tag->port == 0 && freq && std::abs(*freq) <= 1e15) {
                d_kernel->follow_input_freq(*freq);
            }
        } else if (tag->port == 0 && family_reads(tag->key)) {
            try {
                d_family_tags->read(*tag);
            } catch (const std::exception& error) {
                d_logger->warn("ignored the {} tag at offset {}: {}", brief(tag->key),
                               input_offset(), error.what());
            }
        }
    }
}

/// Starts what the setters and commands asked for, and returns whether there was any.
bool stream_block::apply_changes(size_t tags)
{
    d_next_timed = INT64_MAX;
    if (d_commands.has_waiting()) {
        d_commands.run_due(d_mapper.read_clock(kernel_input()), d_mapper.true_rate());
    }
    const rates before = d_kernel->applied_rates();
    if ((d_bursts.promised() && d_kernel->has_rates()) || !d_kernel->apply_changes()) {
        return false;
    }
    announce(tags, d_kernel->applied_rates() != before);
    check_look_ahead();
    return true;
}

/// Tells the kernel the time, and finds the input that the next command waits for.
void stream_block::pass_clock()
{
    if (const auto now = d_mapper.read_clock(kernel_input())) {
        d_kernel->set_clock(*now, d_mapper.true_rate());
        if (d_commands.has_waiting()) {
            d_next_timed =
                d_consumed + d_commands.samples_to_next(*now, d_mapper.true_rate());
        }
    }
}

/// Tags a new rate or frequency on the ports where none of the next input's `tags` does.
/// A port that starts to send again gets both, and the time.
void stream_block::announce(size_t tags, bool new_rate)
{
    const int64_t input = kernel_input();
    const bool has_ratio_port = d_ports.tags == port_list::routing::parallel &&
                                d_ports.inputs.sizes.size() > d_announced.size();
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        const auto call = d_outputs.grid_of(port).latest_call();
        const announced now{ d_kernel->translation(port), call.number };
        const announced before = std::exchange(d_announced[port], now);
        const bool is_back = now.call != before.call;
        const bool tells_rate =
            (new_rate || is_back) && !has_ratio_port && d_mapper.knows_rate();
        // The wide signal stays where it is when its channels move.
        const bool tells_freq = (now.translation != before.translation || is_back) &&
                                d_ports.tags != port_list::routing::all_to_one;
        if (!tells_rate && !tells_freq) {
            continue;
        }
        carried_tag where{ input, port, {}, {}, alias_pmt() };
        where.output = is_back ? call.early_output : std::nullopt;
        const auto lacks = [&](const pmt::pmt_t& key) {
            const auto first = d_input.tags.begin();
            return where.output ||
                   std::none_of(first, first + static_cast<std::ptrdiff_t>(tags),
                                [&](const carried_tag& tag) {
                                    return tag.port == port && tag.key == key &&
                                           (key == d_keys.rx_time ||
                                            real_number(tag.value));
                                });
        };
        if (is_back && lacks(d_keys.rx_time)) {
            d_mapper.announce_time(where);
        }
        if (tells_rate && lacks(d_keys.rx_rate)) {
            d_mapper.announce_rate(where);
        }
        if (tells_freq && lacks(d_keys.rx_freq)) {
            d_mapper.announce_freq(where);
        }
    }
}

/// Gives the mapper the tags before `end`, numbered from the start of their burst.
void stream_block::hand_over_tags(int64_t end)
{
    for (; !d_input.tags.empty() && d_input.tags.front().input < end;
         d_input.tags.pop_front()) {
        carried_tag& tag = d_input.tags.front();
        if (d_bursts.is_length(tag.key)) {
            if (tag.place != carried_tag::anchor::first_output) {
                continue;
            }
            tag.value = pmt::from_long(
                d_outputs.grid_of(tag.port).promise(d_bursts.end() - tag.input));
        }
        if (!tag.is_command) {
            tag.input -= d_bursts.begin();
            d_mapper.hold(std::move(tag));
        }
    }
}

void stream_block::check_look_ahead()
{
    if (most_look_ahead < HUGE_VAL && look_ahead() + batch() > most_look_ahead) {
        d_logger->warn(
            "the flowgraph may hang: as it is now set, this block looks {:.0f} samples "
            "ahead, and the buffers before it, where paths part to meet again, allow "
            "{:.0f}. Call lock() and unlock() to have them enlarged",
            look_ahead() + batch(), most_look_ahead);
        most_look_ahead = HUGE_VAL;
    }
}

void stream_block::write_family_tags()
{
    if (!d_family_tags) {
        return;
    }
    d_family_tags->write([this](size_t port, int64_t output, const pmt::pmt_t& key,
                                const pmt::pmt_t& value) {
        add_item_tag(port, d_outputs.offset_of(port, output), key, value, alias_pmt());
    });
}

void stream_block::send(const carried_tag& tag, int64_t output)
{
    if (tag.port < d_outputs.size()) { // its port may have gone at a restart
        add_item_tag(tag.port, d_outputs.offset_of(tag.port, output), tag.key, tag.value,
                     tag.source);
    }
}

} // namespace gr::farrow::detail
