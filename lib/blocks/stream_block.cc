// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/stream_block.h"

#include "blocks/messages.h"
#include "blocks/port_changes.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::farrow::detail {

namespace {

/// The nearest fraction whose terms are at most 1000.
std::pair<uint64_t, uint64_t> small_fraction_near(double ratio)
{
    const double part = std::clamp(std::min(ratio, 1 / ratio), 1e-3, 1.0);
    const auto error = [&](double below) {
        return std::abs(std::round(part * below) / below - part);
    };
    double best = 1000;
    for (int below = 1000; below > 0; --below) {
        best = error(below) <= error(best) + 1e-15 ? below : best;
    }
    const auto small = static_cast<uint64_t>(std::lround(part * best));
    const auto large = static_cast<uint64_t>(best);
    return ratio < 1 ? std::pair(small, large) : std::pair(large, small);
}

command settings_of(const stream_kernel& kernel)
{
    command values;
    kernel.list_settings(values);
    return values;
}

} // namespace

stream_block::stream_block(std::unique_ptr<stream_kernel> kernel,
                           const stream_options& options)
    : d_kernel(std::move(kernel)), d_first_settings(settings_of(*d_kernel)),
      d_commands(*d_kernel, *d_logger), d_controls(d_first_settings),
      d_follow_rx_rate(options.follow_rx_rate), d_routing(d_kernel->ports().tags),
      d_bursts(options, *d_logger),
      d_mapper(*d_kernel,
               options.sample_rate,
               *d_logger,
               [this](const carried_tag& tag, int64_t output) { send(tag, output); }),
      d_output_width(output_signature()->sizeof_stream_item(0) / sizeof(float)),
      d_in(input_signature()->max_streams()), d_out(output_signature()->max_streams())
{
    for (int port = 0; port < input_signature()->max_streams(); ++port) {
        d_input_widths.push_back(input_signature()->sizeof_stream_item(port) /
                                 sizeof(float));
    }
    // Custom buffers take these two for granularities. Nothing else hangs on them, since
    // the kernel takes input in pieces of any size.
    const auto [above, below] = small_fraction_near(d_kernel->applied_rates().ratio());
    set_relative_rate(above, below);
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_in(pmt::intern("cmd"));
    set_msg_handler(pmt::intern("cmd"),
                    [this](const pmt::pmt_t& message) { take_message(message, false); });
    for (size_t port = 0; port < d_out.size(); ++port) {
        d_translations.push_back(d_kernel->translation(port));
    }
}

void stream_block::add_freq_port()
{
    message_port_register_in(pmt::intern("freq"));
    set_msg_handler(pmt::intern("freq"),
                    [this](const pmt::pmt_t& message) { take_message(message, true); });
}

bool stream_block::check_topology(int inputs, int outputs)
{
    follow_port_changes(*this, inputs, outputs);
    paths_checked = false;
    return true;
}

bool stream_block::stop()
{
    d_commands.wait();
    return true;
}

bool stream_block::start()
{
    try {
        make_room_for_rejoining_paths(*this, *d_logger);
    } catch (const std::exception& error) { // a throw would hang wait()
        d_logger->error("cannot size the buffers where paths meet again: {}",
                        error.what());
    }
    // The scheduler has dropped the input that was waiting, so its tags go too.
    d_incoming.clear();
    d_stops.clear();
    d_fetched_end = d_consumed;
    d_bursts.doubt();
    d_ended = false;
    return true;
}

bool stream_block::input_is_over()
{
    for (int port = 0; port < detail()->ninputs(); ++port) {
        const auto reader = detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() == 0) {
            return true;
        }
    }
    return false;
}

/// Whether a call of work would get anywhere, given room.
bool stream_block::has_work()
{
    bool has_input = true;
    for (int port = 0; port < detail()->ninputs(); ++port) {
        const auto reader = detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        has_input = has_input && (reader->done() || reader->items_available() > 0);
    }
    return has_input || d_backlog || d_flushing;
}

void stream_block::forecast(int outputs, gr_vector_int& required)
{
    const bool can_go_on = d_backlog || d_flushing || d_ended;
    std::fill(required.begin(), required.end(), can_go_on ? 0 : 1);
    // The scheduler halves its request down to 1 before it gives up.
    if (can_go_on || outputs > output_multiple()) {
        return;
    }
    // It ends a block that lacks input on a port that is done, by its own earlier count.
    // More may have come since, if another reader finished first. So such a port must ask
    // for nothing.
    const bool over = input_is_over();
    for (size_t port = 0; port < required.size(); ++port) {
        const auto reader = detail()->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        required[port] = over || reader->done() ? 0 : 1;
    }
}

int stream_block::general_work(int capacity,
                               gr_vector_int& available,
                               gr_vector_const_void_star& in,
                               gr_vector_void_star& out)
{
    if (d_ended && !d_flushing) {
        return WORK_DONE;
    }
    const int count = d_ended ? 0 : *std::min_element(available.begin(), available.end());
    if (count == 0 && !d_ended && input_is_over()) {
        d_ended = d_flushing = true;
    }
    try {
        return static_cast<int>(work(count, in, out, capacity));
    } catch (const std::exception& error) { // out of memory; a throw would hang wait()
        d_logger->error("stopped: {}", error.what());
        return WORK_DONE;
    }
}

size_t stream_block::work(size_t count,
                          const gr_vector_const_void_star& in,
                          const gr_vector_void_star& out,
                          size_t capacity)
{
    const int64_t begin = d_consumed;
    const int64_t end = begin + static_cast<int64_t>(count);
    d_input_shift = static_cast<int64_t>(nitems_read(0)) - begin;
    d_inputs = in.size();
    d_outputs = out.size();
    fetch_tags(end);
    std::fill(d_in.begin() + static_cast<std::ptrdiff_t>(d_inputs), d_in.end(), nullptr);
    std::fill(d_out.begin() + static_cast<std::ptrdiff_t>(d_outputs), d_out.end(),
              nullptr);
    std::transform(out.begin(), out.end(), d_out.begin(),
                   [](void* array) { return static_cast<float*>(array); });

    size_t produced = 0;
    while (produced < capacity) {
        d_flushing = d_flushing || d_consumed == d_bursts.end() ||
                     (d_consumed < end && !prepare_next_input());
        const out_ports y{ d_out.data(), produced * d_output_width };
        const int64_t first = d_kernel->next_output();
        d_output_shift = static_cast<int64_t>(nitems_written(0) + produced) - first;
        progress made{ 0, 0 };
        if (d_flushing) {
            made.produced = d_kernel->finish(y, capacity - produced);
        } else {
            for (size_t port = 0; port < in.size(); ++port) {
                d_in[port] = static_cast<const float*>(in[port]) +
                             (d_consumed - begin) * d_input_widths[port];
            }
            made = d_kernel->process(d_in.data(), next_stop(end) - d_consumed, y,
                                     capacity - produced);
            d_consumed += static_cast<int64_t>(made.consumed);
            hand_over_tags(d_consumed);
        }
        produced += made.produced;
        d_mapper.release(first);
        write_family_tags();
        if (d_kernel->finished()) {
            d_kernel->reset();
            d_bursts.close(d_consumed, input_offset());
            d_flushing = false;
        } else if (made.consumed + made.produced == 0) {
            break;
        }
    }
    d_backlog = produced == capacity;
    consume_each(static_cast<int>(d_consumed - begin));
    return produced;
}

void stream_block::fetch_tags(int64_t end)
{
    if (end <= d_fetched_end) {
        return;
    }
    for (size_t port = 0; port < d_inputs; ++port) {
        get_tags_in_range(d_fetched, port, d_fetched_end + d_input_shift,
                          end + d_input_shift);
        for (auto& tag : d_fetched) {
            if (port < d_out.size() || d_routing != routing::parallel ||
                tag.key == d_keys.command) {
                d_sorted.push_back({ static_cast<int64_t>(tag.offset) - d_input_shift,
                                     port, std::move(tag.key), std::move(tag.value),
                                     std::move(tag.srcid) });
            }
        }
    }
    const auto earlier = [](const carried_tag& a, const carried_tag& b) {
        return a.input < b.input;
    };
    if (!std::is_sorted(d_sorted.begin(), d_sorted.end(), earlier)) {
        std::stable_sort(d_sorted.begin(), d_sorted.end(), earlier);
    }
    for (auto& tag : d_sorted) {
        const bool stops = tag.key == d_keys.command || tag.key == d_keys.rx_rate ||
                           tag.key == d_keys.rx_freq || d_bursts.frames(tag.key) ||
                           family_reads(tag.key);
        if (stops && (d_stops.empty() || d_stops.back() != tag.input)) {
            d_stops.add(tag.input);
        }
        route(std::move(tag));
    }
    d_sorted.clear();
    d_fetched_end = end;
}

/// Queues a tag for each output that it goes to.
void stream_block::route(carried_tag tag)
{
    if (d_routing == routing::parallel || tag.key == d_keys.command) {
        d_incoming.add(std::move(tag));
    } else if (d_routing == routing::one_to_all) {
        for (; tag.port < d_outputs; ++tag.port) {
            d_incoming.add(tag);
        }
    } else if (tag.port == 0 || tag.key != d_keys.rx_freq) { // each channel has its own
        for (auto other = d_incoming.rbegin();
             tag.port > 0 && other != d_incoming.rend() && other->input == tag.input;
             ++other) {
            if (other->key == tag.key && pmt::equal(other->value, tag.value)) {
                return;
            }
        }
        tag.port = 0;
        d_incoming.add(std::move(tag));
    }
}

/// Acts on the next input's tags, once. Returns false if a burst must end first.
bool stream_block::prepare_next_input()
{
    size_t tags = 0;
    const bool stops = !d_stops.empty() && d_stops.front() == d_consumed;
    if (!stops && d_bursts.open()) {
        apply_changes(tags);
        return true;
    }
    for (; tags < d_incoming.size() && d_incoming[tags].input == d_consumed; ++tags) {
        if (d_bursts.interrupts(d_incoming[tags])) {
            return false;
        }
    }
    act_on_tags(tags);
    apply_changes(tags);
    d_bursts.read(d_incoming, tags, d_consumed, input_offset());
    if (d_bursts.promised() && d_bursts.begin() == d_consumed) {
        d_kernel->settle();
    }
    hand_over_tags(d_consumed + 1);
    if (stops) {
        d_stops.pop_front();
    }

    return true;
}

void stream_block::act_on_tags(size_t count)
{
    const auto first = d_incoming.begin();
    for (auto tag = first; tag != first + static_cast<std::ptrdiff_t>(count); ++tag) {
        if (tag->key == d_keys.command) {
            // Streams from one source carry the same command, and a shift must not add
            // up.
            const auto is_twin = [&](const carried_tag& other) {
                return other.key == tag->key && other.port != tag->port &&
                       pmt::equal(other.value, tag->value);
            };
            if (d_inputs == 1 || std::none_of(first, tag, is_twin)) {
                run_command_tag(tag->value);
            }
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

/// Starts what the setters asked for.
void stream_block::apply_changes(size_t tags)
{
    if (d_bursts.promised() && d_kernel->has_rates()) {
        return;
    }
    const rates before = d_kernel->applied_rates();
    if (d_kernel->apply_changes()) {
        announce(tags, d_kernel->applied_rates() != before);
        check_look_ahead();
    }
}

/// Tags a new rate or frequency on the ports where none of the next input's `tags` does.
void stream_block::announce(size_t tags, bool new_rate)
{
    const int64_t input = d_bursts.open() ? d_consumed - d_bursts.begin() : 0;
    for (size_t port = 0; port < d_outputs; ++port) {
        const auto lacks = [&](const pmt::pmt_t& key) {
            const auto first = d_incoming.begin();
            return std::none_of(first, first + static_cast<std::ptrdiff_t>(tags),
                                [&](const carried_tag& tag) {
                                    return tag.port == port && tag.key == key &&
                                           real_number(tag.value);
                                });
        };
        const bool has_ratio_port =
            d_routing == routing::parallel && d_in.size() > d_out.size();
        if (new_rate && !has_ratio_port && d_mapper.knows_rate() &&
            lacks(d_keys.rx_rate)) {
            d_mapper.announce_rate(input, port, alias_pmt());
        }
        const auto moved = d_kernel->translation(port);
        // The wide signal stays where it is when its channels move.
        if (std::exchange(d_translations[port], moved) != moved &&
            d_routing != routing::all_to_one && lacks(d_keys.rx_freq)) {
            d_mapper.announce_freq(input, port, alias_pmt());
        }
    }
}

int64_t stream_block::next_stop(int64_t end) const
{
    return std::min({ end, d_bursts.end(), d_stops.empty() ? end : d_stops.front() });
}

/// Gives the mapper the tags before `end`, numbered from the start of their burst.
void stream_block::hand_over_tags(int64_t end)
{
    for (; !d_incoming.empty() && d_incoming.front().input < end;
         d_incoming.pop_front()) {
        carried_tag& tag = d_incoming.front();
        if (d_bursts.is_length(tag.key)) {
            if (tag.place != carried_tag::anchor::first_output) {
                continue;
            }
            tag.value = pmt::from_long(d_kernel->promise(d_bursts.end() - tag.input));
        }
        if (tag.key != d_keys.command) {
            tag.input -= d_bursts.begin();
            d_mapper.hold(std::move(tag));
        }
    }
}

void stream_block::take_message(const pmt::pmt_t& message, bool on_freq_port)
{
    try {
        on_freq_port ? read_freq_message(message, d_first_settings, d_command)
                     : read_command(message, d_command);
    } catch (const std::exception& error) {
        return d_commands.warn(error);
    }
    d_commands.post(d_command);
    // While waiting holds no output up, a design is ready for the very next sample.
    std::chrono::milliseconds patience(0);
    while (!d_commands.wait_for(patience) && (d_consumed == 0 || !has_work())) {
        patience = std::chrono::milliseconds(1);
    }
}

void stream_block::run_command_tag(const pmt::pmt_t& value)
{
    try {
        read_command(value, d_command);
    } catch (const std::exception& error) {
        return d_commands.warn(error);
    }
    d_commands.run(d_command);
}

void stream_block::check_look_ahead()
{
    if (most_look_ahead < HUGE_VAL && look_ahead() > most_look_ahead) {
        d_logger->warn("the flowgraph may hang: at its new rate this block looks {:.0f} "
                       "samples ahead, and the "
                       "buffers before it, where paths part to meet again, allow {:.0f}. "
                       "Call lock() and unlock() to have them enlarged",
                       look_ahead(), most_look_ahead);
        most_look_ahead = HUGE_VAL;
    }
}

void stream_block::write_family_tags()
{
    if (!d_family_tags) {
        return;
    }
    d_family_tags->write(
        [this](int64_t output, const pmt::pmt_t& key, const pmt::pmt_t& value) {
            for (size_t port = 0; port < d_outputs; ++port) {
                add_item_tag(port, output + d_output_shift, key, value, alias_pmt());
            }
        });
}

void stream_block::send(const carried_tag& tag, int64_t output)
{
    if (tag.port < d_outputs) { // its port may have gone at a restart
        add_item_tag(tag.port, output + d_output_shift, tag.key, tag.value, tag.source);
    }
}

} // namespace gr::farrow::detail
