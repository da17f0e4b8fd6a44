// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/bridge_inlet.h"

#include "blocks/scheduler/nap.h"
#include "blocks/scheduler/signature.h"
#include "blocks/tags/pmt_values.h"
#include "support/integers.h"

namespace gr::farrow::detail {

bridge_inlet::bridge_inlet(const std::string& name,
                           std::shared_ptr<bridge_link> link,
                           double buffer_time)
    : gr::sync_block(name,
                     signature_of(link->engine->resampler().ports().inputs),
                     gr::io_signature::make(0, 0, 0)),
      d_link(std::move(link)), d_input(d_link->engine->input()),
      d_rate(d_link->engine->nominal().input), d_buffers(*this, *d_logger, buffer_time, 1)
{
}

bool bridge_inlet::check_topology(int inputs, int /*outputs*/)
{
    const auto same_rate = [](int /*port*/) { return 1.0; };
    d_buffers.ask(d_rate, 1, same_rate, inputs, 0);
    return true;
}

/// The scheduler starts every block before it calls any.
bool bridge_inlet::start()
{
    d_buffers.buffers_are_made();
    d_link->engine->restart();
    d_link->source = bridge_link::source_kind::unknown;
    d_link->input_ended = d_link->output_ended = false;
    d_link->tags.clear();
    d_stamp.reset();
    return true;
}

bool bridge_inlet::stop()
{
    d_link->input_ended = true;
    return true;
}

int bridge_inlet::work(int available,
                       gr_vector_const_void_star& in,
                       gr_vector_void_star& /*out*/)
{
    if (d_link->output_ended) {
        return WORK_DONE;
    }
    const double time = bridge_link::now();
    auto count = static_cast<size_t>(available);
    judge_source(count, time);
    if (d_link->source == bridge_link::source_kind::free && count > d_input.room()) {
        d_waited_at = time;
        count = d_input.room();
        if (count == 0) {
            return nap(0.002);
        }
    }
    count = pass_tags(count);
    d_input.push(in.data(), 0, count, time);
    return static_cast<int>(count);
}

/// A source with a clock may be late, but never far ahead of the time.
void bridge_inlet::judge_source(size_t count, double time)
{
    using kind = bridge_link::source_kind;
    constexpr double trial = 1; // seconds
    d_first_time = d_input.count() == 0 ? time : d_first_time;
    const double age = time - d_first_time;
    const double ahead = static_cast<double>(d_input.count()) / d_rate - age;
    const double latency = d_link->engine->latency();
    const double held = static_cast<double>(d_input.capacity()) / d_rate;
    if (d_link->source == kind::free) {
        d_link->source =
            time - d_waited_at > 2 * (trial + latency) ? kind::clocked : kind::free;
    } else if (age < trial + latency && count > d_input.room() &&
               ahead + static_cast<double>(count) / d_rate > held / 2) {
        d_link->source = kind::free;
        d_waited_at = time;
        if (!std::exchange(d_warned, true)) {
            d_logger->warn(
                "the input comes far faster than input_rate, so it has no clock. The "
                "bridge works as a plain resampler, at the pace of the output");
        }
    } else if (age > trial || (age > latency / 2 && ahead < latency)) {
        d_link->source = kind::clocked;
    }
}

/// Returns the inputs before the next rx_time, since a gap may lie there.
size_t bridge_inlet::pass_tags(size_t count)
{
    constexpr size_t most_tags = 1 << 16; // for a sink that has stalled
    const uint64_t first = nitems_read(0);
    get_tags_in_window(d_tags, 0, 0, count, d_keys.rx_time);
    for (const auto& tag : d_tags) {
        if (tag.offset == first) {
            find_gap(tag.value);
        } else {
            count = smaller_count(count, tag.offset - first);
        }
    }
    for (int port = 0; port < input_signature()->min_streams(); ++port) {
        get_tags_in_window(d_tags, port, 0, count);
        for (gr::tag_t& tag : d_tags) {
            tag.offset = tag.offset - first + d_input.count();
            const std::lock_guard lock(d_link->tags_mutex);
            auto& tags = d_link->tags;
            if (tags.size() >= most_tags &&
                d_link->source == bridge_link::source_kind::clocked) {
                tags.pop_front();
            }
            const auto later = std::upper_bound(tags.begin(), tags.end(), tag.offset,
                                                [](uint64_t offset, const auto& other) {
                                                    return offset < other.tag.offset;
                                                });
            tags.insert(later, { port, tag });
        }
    }
    return count;
}

/// A radio stamps the first sample after an overflow. Counting the lost ones in keeps the
/// clock's line, so the signal is back as soon as it can be.
void bridge_inlet::find_gap(const pmt::pmt_t& time)
{
    constexpr double least_gap = 0.005; // stamps from a computer's clock are no better
    const auto stamp = later_time(time, 0);
    if (!stamp) {
        return;
    }
    const std::pair now(pmt::to_uint64(pmt::tuple_ref(*stamp, 0)),
                        pmt::to_double(pmt::tuple_ref(*stamp, 1)));
    if (d_stamp && d_link->source == bridge_link::source_kind::clocked) {
        const double gap =
            static_cast<double>(static_cast<int64_t>(now.first - d_stamp->first)) +
            now.second - d_stamp->second -
            static_cast<double>(d_input.count() - d_stamped) / d_rate;
        if (gap > least_gap && gap < 3600) {
            d_input.lose(std::llround(gap * d_rate));
        }
    }
    d_stamp = now;
    d_stamped = d_input.count();
}

} // namespace gr::farrow::detail
