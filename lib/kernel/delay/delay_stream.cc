// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/delay/delay_stream.h"

#include "kernel/stream/stream_array.h"
#include "simd/flush_denormals.h"
#include "support/arguments.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

constexpr double longest_delay = 1e7;
// The inputs past its own time that an output waits for, since it may take their tags.
constexpr int64_t tag_reach = 2;

constexpr std::array<command_key<delay_control::request>, 2> delay_commands{ {
    { "delay", &delay_control::request::delay },
    { "ramp", &delay_control::request::ramp },
} };

} // namespace

delay_control::delay_control(double delay,
                             double largest,
                             const any_filter& given,
                             delay_options chosen,
                             size_t floats)
    : max_delay(require_between("max_delay", largest, 0, longest_delay)),
      options(std::move(chosen)), width(floats),
      shape(pulse_shape::of(given, 1, options.derivative))
{
    update({ delay, options.ramp });
    asked.take();
}

void delay_control::update(const request& wanted)
{
    asked.change([&](settings& next) {
        next.ramp = require_between("ramp", wanted.ramp.value_or(next.ramp), 0, 1e12);
        if (wanted.delay) {
            next.delay =
                require_between("delay", *wanted.delay, 0 - max_delay, max_delay);
            next.delay_ramp = next.ramp;
        }
    });
}

double delay_control::latency() const
{
    return std::max(1.0,
                    std::max<double>(shape.length / 2, tag_reach) - asked.get().delay);
}

std::unique_ptr<block_kernel>
delay_stream::make(const std::shared_ptr<delay_control>& control, bool for_block)
{
    return stream_array::of(checked_streams(control->options.streams), [&](bool leads) {
        return std::make_unique<delay_stream>(control, for_block, leads);
    });
}

delay_stream::delay_stream(std::shared_ptr<delay_control> control,
                           bool for_block,
                           bool leads)
    : stream_kernel(
          { input_format_in(control->options, control->width), { control->width, 1 } }),
      d_control(std::move(control)), d_leads(leads),
      d_port_width(d_control->options.double_delays || !for_block ? 2 : 1),
      d_filter(d_control->shape,
               d_control->width,
               simd::back_end::named(d_control->options.backend)),
      d_longest(static_cast<int64_t>(std::ceil(d_control->max_delay))),
      d_keep_tail(d_control->options.keep_tail),
      d_input(d_control->width,
              2 * (d_longest + d_filter.taps() + tag_reach),
              d_filter.taps() + tile),
      d_port(power_of_two_from(d_longest + d_filter.taps() + 2 * input_window::batch)),
      d_last_from_port(d_control->asked.get().delay),
      d_curves({ 0, d_last_from_port, d_last_from_port, 0, false }, 64),
      d_scratch(tile * d_control->width + simd::padding), d_windows(tile + simd::padding)
{
    d_control->filter = d_filter.describe();
    decoder().set_control_width(d_port_width);
    if (for_block) {
        d_times.keep(16 * tile);
    }
}

port_list delay_stream::ports() const
{
    const auto samples = port_list::side::of({ d_filter.width(), 1 });
    return { { { decoder().item_sizes()[0],
                 static_cast<int>(d_port_width * sizeof(float)) },
               1 },
             samples };
}

std::vector<std::string> delay_stream::command_keys() const
{
    return keys_in(delay_commands);
}

void delay_stream::request(const command& values)
{
    d_control->update(request_from<delay_control::request>(values, delay_commands));
}

void delay_stream::list_settings(command& values) const
{
    const auto now = d_control->asked.get();
    values.add("delay", now.delay);
    values.add("ramp", now.ramp);
}

double delay_stream::look_ahead() const
{
    return std::max<double>(d_filter.reach(), tag_reach) + d_control->max_delay;
}

bool delay_stream::apply_changes()
{
    const auto* asked = ending() ? nullptr : d_control->asked.take(d_leads);
    if (asked == nullptr) {
        return false;
    }
    const delay_curve now = d_curves.latest();
    if (asked->delay != now.to || asked->delay_ramp < now.ramp) {
        const int64_t first = d_input.end();
        d_curves.add(first, { first, now.at(first), asked->delay, asked->delay_ramp,
                              now.by_port });
    }
    return true;
}

progress
delay_stream::process(const float* const* in, size_t count, out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    const size_t width = d_filter.width();
    progress made{ 0, 0 };
    d_times.begin(d_next);
    while (true) {
        made.produced += pull(y[0] + made.produced * width, most - made.produced);
        if (made.produced == most || made.consumed == count || !has_room()) {
            break;
        }
        made.consumed +=
            take(in[0] + made.consumed * width,
                 in[1] != nullptr ? in[1] + made.consumed * d_port_width : nullptr,
                 count - made.consumed);
    }
    d_times.add(d_next, time_of(d_next), 1);
    return made;
}

size_t delay_stream::take(const float* x, const float* delays, size_t count)
{
    const int64_t first = d_input.end();
    if (const delay_curve now = d_curves.latest(); now.by_port != (delays != nullptr)) {
        d_curves.add(first, { first, now.to, now.to, 0, delays != nullptr });
    }
    count = d_input.take(x, count,
                         d_next - d_longest - static_cast<int64_t>(d_filter.taps()));
    if (delays != nullptr && d_port_width == 2) {
        keep_delays(reinterpret_cast<const double*>(delays), first, count);
    } else if (delays != nullptr) {
        keep_delays(delays, first, count);
    }
    return count;
}

template <class Number>
void delay_stream::keep_delays(const Number* delays, int64_t first, size_t count)
{
    const double limit = d_control->max_delay;
    const auto clamped = [limit](double delay) {
        const double above = delay < -limit ? -limit : delay;
        return above > limit ? limit : above;
    };
    while (count > 0) {
        const size_t place = first & (d_port.size() - 1);
        const size_t some = std::min(count, d_port.size() - place);
        double* kept = &d_port[place];
        std::transform(delays, delays + some, kept, clamped);
        const auto* bad = std::find_if(kept, kept + some,
                                       [](double delay) { return std::isnan(delay); });
        for (size_t n = bad - kept; n < some; ++n) {
            kept[n] = !std::isnan(kept[n]) ? kept[n]
                      : n > 0              ? kept[n - 1]
                                           : d_last_from_port;
        }
        d_last_from_port = kept[some - 1];
        delays += some;
        first += static_cast<int64_t>(some);
        count -= some;
    }
}

size_t delay_stream::finish(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    d_input.close();
    d_times.begin(d_next);
    const size_t produced = pull(y[0], smaller_count(most, outputs_for(0)));
    d_times.add(d_next, time_of(d_next), 1);
    return produced;
}

void delay_stream::reset()
{
    const double delay = d_curves.latest().to;
    d_curves.add(d_input.end(), { 0, delay, delay, 0, false });
    d_curves.restart();
    d_last_from_port = delay;
    d_input.reset();
    d_next = 0;
}

int64_t delay_stream::outputs_for(int64_t count) const
{
    const int64_t inputs = d_input.end() + (ending() ? 0 : count);
    return inputs + (d_keep_tail && inputs > 0 ? d_longest : 0) - d_next;
}

/// Outputs must be asked for in order.
sample_time delay_stream::time_of(int64_t output)
{
    return time_at(output) - span_of(delay_of(d_curves.at(output), output));
}

inline double delay_stream::delay_of(const delay_curve& now, int64_t output) const
{
    return !now.by_port             ? now.at(output)
           : output < d_input.end() ? d_port[output & (d_port.size() - 1)]
                                    : d_last_from_port;
}

/// The latest input at which a window may start.
int64_t delay_stream::last_window() const
{
    const auto taps = static_cast<int64_t>(d_filter.taps());
    const auto short_by =
        std::max<int64_t>(0, tag_reach - static_cast<int64_t>(d_filter.reach()));
    return ending() ? INT64_MAX / 2 : d_input.end() - taps - short_by;
}

size_t delay_stream::pull(float* y, size_t most)
{
    // An output waits for the next input, which may be the last, and tells the next
    // delay.
    if (!ending()) {
        most = smaller_count(most, std::max<int64_t>(0, d_input.end() - 1 - d_next));
    }
    return d_curves.run(
        d_next, most,
        [&](const delay_curve& now, bool /*is_new*/, size_t first, size_t wanted) {
            size_t done = 0;
            for (size_t made = 1; made > 0 && done < wanted && has_room(); done += made) {
                const size_t count = std::min(wanted - done, tile);
                float* out = y + (first + done) * d_filter.width();
                const bool varies =
                    now.by_port || static_cast<double>(d_next - now.begin) < now.ramp;
                made = varies ? pull_varying(now, out, count) : pull_steady(out, count);
                d_next += static_cast<int64_t>(made);
            }
            return done;
        });
}

size_t delay_stream::pull_steady(float* y, size_t most)
{
    const sample_time time = time_of(d_next);
    const sample_time window = time + d_filter.to_window();
    const auto count = static_cast<size_t>(std::clamp<int64_t>(
        last_window() + 1 - floor_of(window), 0, static_cast<int64_t>(most)));
    if (count > 0) {
        d_filter.values_from(d_input.at(window), count, d_scratch.data());
        std::copy_n(d_scratch.data(), count * d_filter.width(), y);
        d_times.add(d_next, time, 1);
    }
    return count;
}

size_t delay_stream::pull_varying(const delay_curve& now, float* y, size_t most)
{
    most = std::min(most, d_times.room_to_list());
    size_t count = 0;
    if (!now.by_port) {
        count = list_windows(
            [now, first = d_next](int64_t k) { return now.at(first + k); }, most);
    } else if (d_next < d_input.end()) {
        const size_t place = d_next & (d_port.size() - 1);
        most =
            smaller_count(std::min(most, d_port.size() - place), d_input.end() - d_next);
        count = list_windows([delays = &d_port[place]](int64_t k) { return delays[k]; },
                             most);
    } else {
        count = list_windows([this](int64_t /*k*/) { return d_last_from_port; }, most);
    }
    if (count > 0) {
        d_times.add(d_next, time_at(d_next) - d_filter.to_window(), d_windows.data(),
                    count);
        sample_windows(count, y);
    }
    return count;
}

/// Of up to `most` next outputs, as far as their inputs have come. Returns how many.
template <class Delay>
size_t delay_stream::list_windows(const Delay& delay_at, size_t most)
{
    constexpr simd::place one = simd::place{ 1 } << 32;
    const simd::place end =
        (std::min<int64_t>(last_window() - d_next, INT32_MAX / 2) + 1) * one;
    auto undelayed = static_cast<simd::place>(d_filter.to_window() >> 32);
    simd::place* windows = d_windows.data();
    int64_t k = 0;
    for (; k < static_cast<int64_t>(most); ++k, undelayed += one) {
        windows[k] = undelayed - static_cast<simd::place>(delay_at(k) * 0x1p32);
        if (windows[k] >= end) {
            break;
        }
    }
    return static_cast<size_t>(k);
}

void delay_stream::sample_windows(size_t count, float* y)
{
    constexpr size_t fewest = 32; // that pay for a call of their own
    std::array<simd::instant, tile> instants;
    for (size_t done = 0, some = 0; done < count; done += some) {
        const simd::place* at = &d_windows[done];
        float* out = y + done * d_filter.width();
        const int64_t first = d_next + (at[0] >> 32);
        some = d_filter.along(at, count - done);
        if (some >= fewest && d_input.holds(first, d_next + (at[some - 1] >> 32))) {
            d_filter.values_along(d_input.at(time_at(first)).window, at, some, out);
        } else {
            some = std::min(std::max(some, fewest), count - done);
            d_input.at(d_next, at, some, instants.data());
            d_filter.values(instants.data(), some, out);
        }
    }
}

} // namespace gr::farrow::detail
