// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bridge/bridge_outlet.h"

#include "blocks/scheduler/buffer_fitting.h"
#include "blocks/scheduler/guard.h"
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
      d_link(std::move(link)), d_bridge(*d_link->engine), d_batch_time(batch_time),
      d_nap(
          std::max(std::clamp(d_bridge.latency() / 40, 3e-4, 0.005),
                   require_between("batch_time", batch_time, 0, d_bridge.latency() / 2))),
      d_lead(std::ceil((share_for_sink * d_bridge.latency() + batch_time) *
                       d_bridge.nominal().output)),
      d_arrays(d_bridge.samples().streams), d_grid(d_bridge.nominal())
{
    message_port_register_out(d_status);
    take_own_naps(*this);
    for (size_t port = 0; port < d_arrays.size(); ++port) {
        set_min_output_buffer(static_cast<int>(port), own_min_buffer());
    }
}

/// With room to spare, the scheduler keeps calling even if the sink stalls.
long bridge_outlet::own_min_buffer() const
{
    return d_lead > 2048 ? static_cast<long>(std::min(2 * d_lead, 0x1p24)) : -1;
}

long bridge_outlet::users_min_buffer(int port)
{
    const long least = min_output_buffer(port);
    return least != own_min_buffer() ? least : -1;
}

bool bridge_outlet::check_topology(int /*inputs*/, int /*outputs*/)
{
    is_fitted = false;
    return true;
}

bool bridge_outlet::start()
{
    fit_buffers(*this, *d_logger);
    d_paths = {};
    guarded(*d_logger, [this] {
        d_paths = { paths_downstream(*this), d_bridge.nominal().output, d_lead };
        return 0;
    });
    d_mapper.emplace(d_grid, d_bridge.nominal().input, *d_logger,
                     [this](const carried_tag& tag, int64_t output) {
                         add_item_tag(tag.port, output, tag.key, tag.value, tag.source);
                     });
    d_start_time = d_reported_at = bridge_link::now();
    d_taken = 0;
    d_stamped.reset();
    return true;
}

bool bridge_outlet::stop()
{
    d_link->output_ended = true;
    d_paths = {};
    return true;
}

int bridge_outlet::work(int room,
                        gr_vector_const_void_star& /*in*/,
                        gr_vector_void_star& out)
{
    std::transform(out.begin(), out.end(), d_arrays.begin(),
                   [](void* array) { return static_cast<float*>(array); });
    return guarded(*d_logger, [&] {
        return until_output([&] { return give({ d_arrays.data() }, room); });
    });
}

int bridge_outlet::give(out_ports y, size_t room)
{
    const bool is_last = d_link->input_ended;
    const double time = bridge_link::now();
    const auto ahead = d_paths.look(d_bridge.made(), time);
    if (ahead.has_ended) { // the scheduler would say so only once the buffers were full
        return WORK_DONE;
    }
    watch_sink(ahead, time);
    const auto mode = d_bridge.mode_at(time, time - d_start_time);
    report(time);
    if (is_last || mode == bridge::mode::drain) {
        if (!ahead.holds_back) {
            d_bridge.on_starved_sink();
        }
        return drain(y, room, is_last);
    }
    if (mode == bridge::mode::idle) {
        return nap(0.002);
    }
    return play(
        y, static_cast<size_t>(std::clamp(ahead.room, 0.0, static_cast<double>(room))),
        time);
}

void bridge_outlet::watch_sink(const sink_paths::outlook& ahead, double time)
{
    d_bridge.serve_block(
        { share_for_sink, d_batch_time, ahead.least / d_bridge.nominal().output });
    if (ahead.is_rerouted) {
        d_bridge.on_new_sink(ahead.is_switched);
    }
    if (const int64_t taken = d_bridge.made() - std::llround(ahead.queued);
        taken > d_taken) {
        d_taken = taken;
        d_bridge.observe(taken, time);
    }
}

int bridge_outlet::drain(out_ports y, size_t room, bool is_last)
{
    const bridge::piece made = d_bridge.drain(y, room, is_last);
    const bool finished = is_last && d_bridge.resampler().finished();
    write_tags(made, finished);
    if (made.count > 0) {
        return static_cast<int>(made.count);
    }
    return finished ? WORK_DONE : nap(0.001);
}

int bridge_outlet::play(out_ports y, size_t count, double time)
{
    if (count == 0) { // a sink that is filling its own buffer should be done soon
        return nap(time - d_bridge.sink().since < d_nap ? d_nap / 8 : d_nap);
    }
    for (size_t done = 0; done < count;) {
        const auto made =
            d_bridge.pull(y.after(done * d_bridge.samples().width), count - done);
        write_tags(made, false);
        done += made.count;
    }
    return static_cast<int>(count);
}

/// Tags on inputs that were skipped land on the first output after the break. The bridge
/// and the scheduler both count outputs from the start.
void bridge_outlet::write_tags(const bridge::piece& made, bool is_last)
{
    const int64_t first = d_bridge.made() - static_cast<int64_t>(made.count);
    for (size_t port = 0; port < d_arrays.size() && made.event != bridge::dropout::none;
         ++port) {
        add_item_tag(
            port, first, d_dropout,
            pmt::intern(made.event == bridge::dropout::overrun ? "overrun" : "underrun"),
            alias_pmt());
    }
    if (!made.has_signal || made.count == 0) {
        return;
    }
    d_grid.move_to(made, first, is_last);
    const int64_t input = made.input + static_cast<int64_t>(std::floor(made.lead));
    const auto stamped = d_stamped;
    hand_over_tags(input + 1);
    for (size_t port = 0;
         port < d_arrays.size() && made.resumes && stamped && stamped == d_stamped;
         ++port) {
        d_mapper->announce_time({ input, port, {}, {}, alias_pmt() });
    }
    const double span = std::ceil(static_cast<double>(made.count) * made.step);
    hand_over_tags(is_last ? INT64_MAX : input + static_cast<int64_t>(span) + 2);
    d_mapper->release(0, made.count);
}

void bridge_outlet::hand_over_tags(int64_t end)
{
    const std::lock_guard lock(d_link->tags_mutex);
    for (auto& tags = d_link->tags; !tags.empty() && tags.front().input < end;
         tags.pop_front()) {
        if (tags.front().key == d_keys.rx_time) {
            d_stamped = tags.front().input;
        }
        d_mapper->hold(std::move(tags.front()));
    }
}

/// Once a second, and at each dropout.
void bridge_outlet::report(double time)
{
    if (const auto warning = d_bridge.take_warning()) {
        d_logger->warn("{}", *warning);
    }
    const auto& figures = d_bridge.figures();
    const int64_t dropouts = figures.underruns + figures.overruns;
    if (std::exchange(d_reported_dropouts, dropouts) == dropouts &&
        time - d_reported_at < 1) {
        return;
    }
    d_reported_at = time;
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
