// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/bridge_inlet.h"

#include "blocks/scheduler/buffer_fitting.h"
#include "blocks/scheduler/guard.h"
#include "blocks/scheduler/input_ports.h"
#include "blocks/scheduler/nap.h"
#include "blocks/scheduler/signature.h"
#include "blocks/tags/pmt_values.h"

namespace gr::farrow::detail {

bridge_inlet::bridge_inlet(const std::string& name,
                           std::shared_ptr<bridge_link> link,
                           double buffer_time)
    : gr::sync_block(name,
                     signature_of(link->engine->resampler().ports().inputs),
                     gr::io_signature::make(0, 0, 0)),
      d_link(std::move(link)), d_input(d_link->engine->input()),
      d_rate(d_link->engine->nominal().input),
      d_buffers(*this, *d_logger, buffer_time, 1),
      d_tags(
          d_link->engine->resampler().ports(),
          [this](
              std::vector<gr::tag_t>& found, size_t port, uint64_t begin, uint64_t end) {
              get_tags_in_range(found, port, begin, end);
          },
          [](const carried_tag& /*tag*/) { return false; })
{
}

bool bridge_inlet::check_topology(int inputs, int /*outputs*/)
{
    const auto same_rate = [](int /*port*/) { return 1.0; };
    d_buffers.ask(d_rate, false, 1, same_rate, inputs, 0);
    is_fitted = false;
    return true;
}

/// The scheduler starts every block before it calls any.
bool bridge_inlet::start()
{
    d_buffers.buffers_are_made();
    fit_buffers(*this, *d_logger);
    d_link->engine->restart();
    d_link->input_ended = d_link->output_ended = false;
    d_link->tags.clear();
    d_consumed = 0;
    const size_t streams = d_link->engine->samples().streams;
    d_tags.attach(streams, streams, 0, nitems_read(0));
    d_stamp.reset();
    return true;
}

bool bridge_inlet::stop()
{
    d_link->input_ended = has_finished(*this); // a mere stop must not bring on the tail
    return true;
}

int bridge_inlet::work(int available,
                       gr_vector_const_void_star& in,
                       gr_vector_void_star& /*out*/)
{
    return d_link->output_ended ? WORK_DONE
                                : guarded(*d_logger, [&] { return take(available, in); });
}

int bridge_inlet::take(size_t available, const gr_vector_const_void_star& in)
{
    const double time = bridge_link::now();
    const size_t count = d_input.accepts(available);
    if (count == 0) {
        return nap(0.002);
    }
    const int64_t end = d_consumed + static_cast<int64_t>(count);
    size_t pushed = 0;
    d_tags.fetch(end);
    auto& tags = d_tags.tags;
    while (!tags.empty() && tags.front().input < end) {
        const int64_t input = tags.front().input;
        const auto place = static_cast<size_t>(input - d_consumed);
        const auto last = std::find_if(tags.begin(), tags.end(), [&](const auto& tag) {
            return tag.input != input;
        });
        const auto stamp = std::find_if(tags.begin(), last, [&](const auto& tag) {
            return tag.port == 0 && tag.key == d_keys.rx_time;
        });
        if (const int64_t lost = stamp != last ? lost_before(stamp->value, input) : 0) {
            if (place > pushed) {
                d_input.push(in.data(), pushed, place - pushed, time);
            }
            pushed = place;
            d_input.lose(lost);
        }
        for (; !tags.empty() && tags.front().input == input; tags.pop_front()) {
            carried_tag tag = std::move(tags.front());
            tag.input = d_input.count() + static_cast<int64_t>(place - pushed);
            pass_on(std::move(tag));
        }
    }
    d_input.push(in.data(), pushed, count - pushed, time);
    d_consumed = end;
    return static_cast<int>(count);
}

void bridge_inlet::pass_on(carried_tag tag)
{
    constexpr size_t most_tags = 1 << 16; // for a sink that has stalled
    const std::lock_guard lock(d_link->tags_mutex);
    if (d_link->tags.size() >= most_tags && d_input.verdict().is_clocked()) {
        d_link->tags.pop_front();
    }
    d_link->tags.add(std::move(tag));
}

/// A radio stamps the first sample after an overflow. Counting the lost ones in keeps the
/// clock's line.
int64_t bridge_inlet::lost_before(const pmt::pmt_t& time, int64_t input)
{
    constexpr double least_gap = 0.005; // stamps from a computer's clock are no better
    const auto stamp = later_time(time, 0);
    if (!stamp) {
        return 0;
    }
    const std::pair now(pmt::to_uint64(pmt::tuple_ref(*stamp, 0)),
                        pmt::to_double(pmt::tuple_ref(*stamp, 1)));
    const auto before = std::exchange(d_stamp, now);
    const auto inputs = static_cast<double>(input - std::exchange(d_stamped, input));
    if (!before || !d_input.verdict().is_clocked()) {
        return 0;
    }
    const double gap =
        static_cast<double>(static_cast<int64_t>(now.first - before->first)) +
        now.second - before->second - inputs / d_rate;
    return gap > least_gap && gap < 3600 ? std::llround(gap * d_rate) : 0;
}

} // namespace gr::farrow::detail
