// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/bridge_outlet.h"

#include "blocks/scheduler/nap.h"
#include "blocks/scheduler/signature.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

namespace {

constexpr double share_for_sink = 0.3; // of the latency

} // namespace

bridge_outlet::bridge_outlet(const std::string& name,
                             std::shared_ptr<bridge_link> link,
                             double batch_time)
    : gr::sync_block(name,
                     gr::io_signature::make(0, 0, 0),
                     signature_of(link->engine->resampler().ports().outputs)),
      d_link(std::move(link)), d_bridge(*d_link->engine),
      d_rate(d_bridge.nominal().output),
      d_nap(
          std::max(std::clamp(d_bridge.latency() / 40, 3e-4, 0.005),
                   require_between("batch_time", batch_time, 0, d_bridge.latency() / 2))),
      d_usual_lead(
          std::ceil((share_for_sink * d_bridge.latency() + batch_time) * d_rate)),
      d_arrays(d_bridge.samples().streams)
{
    d_bridge.keep_times();
    message_port_register_out(d_status);
    take_own_naps(*this);
    // With room to spare, the scheduler keeps calling even if the sink stalls.
    for (size_t port = 0; port < d_arrays.size() && d_usual_lead > 2048; ++port) {
        set_min_output_buffer(static_cast<int>(port),
                              static_cast<long>(std::min(2 * d_usual_lead, 0x1p24)));
    }
}

bool bridge_outlet::start()
{
    d_sink = sink_kind::unattached;
    d_start_time = bridge_link::now();
    d_input_time.reset();
    return true;
}

bool bridge_outlet::stop()
{
    d_link->output_ended = true;
    d_downstream = {};
    return true;
}

void bridge_outlet::attach(double time)
{
    d_downstream.attach(*this);
    d_lead = std::max(d_usual_lead, std::ceil(1.5 * d_downstream.needed()));
    d_sink = sink_kind::unknown;
    d_taken = 0;
    d_taken_at = d_reported_at = time;
}

int bridge_outlet::work(int room,
                        gr_vector_const_void_star& /*in*/,
                        gr_vector_void_star& out)
{
    std::transform(out.begin(), out.end(), d_arrays.begin(),
                   [](void* array) { return static_cast<float*>(array); });
    const out_ports y{ d_arrays.data() };
    const bool is_last = d_link->input_ended;
    const auto source = d_link->source.load();
    if (source == bridge_link::source_kind::unknown && !is_last) {
        return nap(0.002);
    }
    const double time = bridge_link::now();
    if (d_sink == sink_kind::unattached) {
        attach(time);
    }
    report(time);
    if (d_sink == sink_kind::free && d_bridge.backlog() > d_bridge.latency() + 0.5) {
        d_sink = sink_kind::unknown; // it had only been filling a large buffer
        d_start_time = time - static_cast<double>(d_bridge.made()) / d_rate;
    }
    if (is_last || source == bridge_link::source_kind::free ||
        d_sink == sink_kind::free) {
        return drain(y, room, is_last);
    }
    return play(y, room, time);
}

int bridge_outlet::drain(out_ports y, size_t room, bool is_last)
{
    const bridge::piece made = d_bridge.drain(y, room, is_last);
    const bool finished = is_last && d_bridge.resampler().finished();
    write_tags(made, 0, finished);
    if (made.count > 0) {
        return static_cast<int>(made.count);
    }
    return finished ? WORK_DONE : nap(0.001);
}

int bridge_outlet::play(out_ports y, size_t room, double time)
{
    const double queued = d_downstream.queued();
    judge_sink(d_bridge.made() - std::llround(queued), time);
    // A block that needs more than it has said must not wait for ever.
    if (d_downstream.has_unknown_end() && time - d_taken_at > 0.5 &&
        d_lead < d_bridge.latency() * d_rate * 16) {
        d_lead *= 2;
        d_taken_at = time;
    }
    const auto count =
        static_cast<size_t>(std::clamp(d_lead - queued, 0.0, static_cast<double>(room)));
    if (count == 0 || d_sink == sink_kind::free) {
        return nap(d_nap);
    }
    if (d_sink == sink_kind::unknown) {
        d_bridge.pull_silence(y, count);
        return static_cast<int>(count);
    }
    for (size_t done = 0; done < count;) {
        const auto made =
            d_bridge.pull(y.after(done * d_bridge.samples().width), count - done);
        write_tags(made, done, false);
        done += made.count;
    }
    return static_cast<int>(count);
}

/// A sound card takes silence in a rush until its own buffer is full. A file never stops.
void bridge_outlet::judge_sink(int64_t taken, double time)
{
    constexpr double largest_buffer = 1; // seconds
    if (static_cast<double>(taken) / d_rate >
        1.01 * (time - d_start_time) + largest_buffer + d_bridge.latency()) {
        d_sink = sink_kind::free;
        if (!std::exchange(d_warned, true)) {
            d_logger->warn(
                "the output is taken far faster than output_rate, so it has no clock. "
                "The bridge works as a plain resampler, at the pace of the input");
        }
        return;
    }
    if (d_sink == sink_kind::unknown) {
        if (time - d_taken_at < 12 * d_nap + 0.02) {
            return;
        }
        const double pace =
            static_cast<double>(taken - d_taken) / d_rate / (time - d_taken_at);
        d_sink = pace < 2.5 ? sink_kind::clocked : sink_kind::unknown;
    } else if (taken <= d_taken) {
        return;
    }
    d_taken = taken;
    d_taken_at = time;
    if (d_sink == sink_kind::clocked) {
        d_bridge.observe(taken, time);
    }
}

/// Tags on inputs that were skipped land on the first output after the break.
void bridge_outlet::write_tags(const bridge::piece& made, size_t first, bool is_last)
{
    const uint64_t offset = nitems_written(0) + first;
    for (size_t port = 0; port < d_arrays.size() && made.event != bridge::dropout::none;
         ++port) {
        add_item_tag(
            port, offset, d_dropout,
            pmt::intern(made.event == bridge::dropout::overrun ? "overrun" : "underrun"),
            alias_pmt());
    }
    if (!made.has_signal || made.count == 0) {
        return;
    }
    const auto last = static_cast<double>(made.count - 1);
    bool needs_time = made.resumes;
    const std::lock_guard lock(d_link->tags_mutex);
    for (auto& tags = d_link->tags; !tags.empty(); tags.pop_front()) {
        const auto& [port, tag] = tags.front();
        const double after =
            static_cast<double>(static_cast<int64_t>(tag.offset) - made.input) -
            made.lead;
        const double nearest = std::max(std::round(after / made.step), 0.0);
        if (nearest > last && !is_last) {
            break;
        }
        const double place = std::min(nearest, last);
        write_tag(port, tag, offset + static_cast<uint64_t>(place),
                  place * made.step - after);
        needs_time = needs_time && !(pmt::eq(tag.key, d_keys.rx_time) && place == 0);
    }
    const auto time =
        needs_time && d_input_time ? d_input_time->at(made.input) : std::nullopt;
    for (size_t port = 0; port < d_arrays.size() && time; ++port) {
        add_item_tag(port, offset, d_keys.rx_time, *time, alias_pmt());
    }
}

/// Its output lies `lead` inputs after its input.
void bridge_outlet::write_tag(int port, gr::tag_t tag, uint64_t offset, double lead)
{
    const rates nominal = d_bridge.nominal();
    if (pmt::eq(tag.key, d_keys.rx_time) || pmt::eq(tag.key, d_keys.tx_time)) {
        if (pmt::eq(tag.key, d_keys.rx_time)) {
            d_input_time.emplace(nominal.input)
                .set(static_cast<int64_t>(tag.offset), tag.value);
        }
        tag.value = later_time(tag.value, lead / nominal.input).value_or(tag.value);
    } else if (const auto rate = pmt::eq(tag.key, d_keys.rx_rate) ? real_number(tag.value)
                                                                  : std::nullopt) {
        tag.value = pmt::from_double(*rate * nominal.output / nominal.input);
    }
    tag.offset = offset;
    add_item_tag(port, tag);
}

/// Once a second, and at each dropout.
void bridge_outlet::report(double time)
{
    const auto& figures = d_bridge.figures();
    const int64_t dropouts = figures.underruns + figures.overruns;
    if (std::exchange(d_reported_dropouts, dropouts) == dropouts &&
        time - d_reported_at < 1) {
        return;
    }
    d_reported_at = time;
    if (const auto warning = d_bridge.take_warning()) {
        d_logger->warn("{}", *warning);
    }
    if (pmt::is_null(message_subscribers(d_status))) {
        return;
    }
    pmt::pmt_t status = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        status = pmt::dict_add(status, pmt::intern(key), value);
    };
    add("overruns", pmt::from_long(static_cast<long>(figures.overruns)));
    add("underruns", pmt::from_long(static_cast<long>(figures.underruns)));
    add("safe_latency", pmt::from_double(figures.safe_latency));
    add("delay", pmt::from_double(figures.delay));
    add("clock_error_ppm", pmt::from_double(1e6 * figures.clock_error));
    message_port_pub(d_status, status);
}

} // namespace gr::farrow::detail
