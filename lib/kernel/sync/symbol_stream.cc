// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_stream.h"

#include "simd/flush_denormals.h"
#include "support/arguments.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

constexpr double slowest_clock = 1.25; // times the nominal period
constexpr size_t most_lock_changes = 64;

constexpr std::array<command_key<sync_control::request>, 3> sync_commands{ {
    { "loop_bw", &sync_control::request::loop_bw },
    { "damping", &sync_control::request::damping },
    { "max_deviation", &sync_control::request::max_deviation },
} };

/// A symbol waits for its filter, and for every input whose tags could land on it or move
/// the next.
double symbol_wait(double reach, double period, const acquisition* ahead)
{
    const double wait =
        std::max(reach + slowest_clock * period / 2, 1.75 * slowest_clock * period + 2);
    return ahead == nullptr ? wait
                            : std::max(wait + period, ahead->symbols_ahead() * period +
                                                          ahead->meter().reach() + 1);
}

std::string stages_of(const symbol_plan& plan,
                      const sampler& filter,
                      const acquisition* ahead,
                      const std::string& detector)
{
    return "1. " + plan.filter_name + ": " + filter.describe() +
           (ahead == nullptr
                ? ""
                : "\n   acquisition: " + number_text(ahead->symbols_ahead()) +
                      " symbols ahead") +
           "\n2. " + detector + " detector";
}

template <class T>
float power_of(T y)
{
    return dot(y, y);
}

/// How many of first, first + step, ... are before `limit`, up to `most`.
size_t steps_before(sample_time first, sample_time step, sample_time limit, size_t most)
{
    if (first >= limit || most == 0) {
        return 0;
    }
    if (first + step * static_cast<int64_t>(most - 1) < limit) {
        return most;
    }
    // Times are multiples of 2^-32, and this gap is under `most` periods.
    return static_cast<size_t>(static_cast<int64_t>((limit - first - 1) >> 32) /
                               static_cast<int64_t>(step >> 32)) +
           1;
}

} // namespace

void sync_control::update(const request& wanted)
{
    asked.change([&](loop_design& loop) {
        loop = loop_design::of(wanted.loop_bw.value_or(loop.loop_bw),
                               wanted.damping.value_or(loop.damping),
                               wanted.max_deviation.value_or(loop.max_deviation));
    });
}

symbol_stream::symbol_stream(double samples_per_symbol,
                             double loop_bw,
                             double rolloff,
                             const sync_options& options,
                             size_t width)
    : symbol_stream(symbol_plan::of(samples_per_symbol, rolloff, options, width == 1),
                    loop_bw,
                    options,
                    width)
{
}

symbol_stream::symbol_stream(const symbol_plan& plan,
                             double loop_bw,
                             const sync_options& options,
                             size_t width)
    : stream_kernel({ options.input_format, { width, 1 } }),
      d_nominal(plan.samples_per_symbol), d_per_symbol(options.outputs_per_symbol),
      d_normalize(options.normalize),
      d_filter(plan.filter, width, simd::back_end::named(options.backend)),
      d_detector(timing_detector::make(
          options.detector, plan.constellation, plan.pulse, plan.span, d_nominal)),
      d_loop(loop_design::of(loop_bw, options.damping, options.max_deviation)),
      d_lock(plan.contrast(), plan.contrast_noise(), width == 1),
      d_guard(d_detector->preamble_gain()), d_has_loop(options.detector != "feedforward"),
      d_acquisition(acquisition::make(plan, options, width)),
      d_control(new sync_control{
          mailbox(d_loop.design()),
          d_nominal,
          d_detector->gain(),
          symbol_wait(d_filter.reach(), d_nominal, d_acquisition.get()),
          d_has_loop,
          stages_of(plan, d_filter, d_acquisition.get(), d_detector->name()),
          { d_nominal } }),
      d_look_ahead(span_of(d_control->latency)),
      d_input(
          width,
          static_cast<size_t>(3 * d_control->latency + 2 * d_nominal) + d_filter.taps(),
          std::max(d_filter.taps(), d_acquisition ? d_acquisition->meter().taps() : 0))
{
    d_events.set_capacity(64);
    d_lock_changes.reserve(most_lock_changes);
    reset();
}

port_list symbol_stream::ports() const
{
    const auto samples = port_list::side::of({ d_filter.width(), 1 });
    return { { decoder().item_sizes() },
             { { samples.sizes[0], sizeof(float), sizeof(float), sizeof(double) }, 3 },
             port_list::routing::one_to_all };
}

void symbol_stream::request(const command& values)
{
    d_control->update(request_from<sync_control::request>(values, sync_commands));
}

void symbol_stream::list_settings(command& values) const
{
    const loop_design now = d_control->asked.get();
    values.add("loop_bw", now.loop_bw);
    values.add("damping", now.damping);
    values.add("max_deviation", now.max_deviation);
}

bool symbol_stream::apply_changes()
{
    const loop_design* asked = ending() ? nullptr : d_control->asked.take();
    if (asked == nullptr) {
        return false;
    }
    const int64_t input = d_input.end();
    if (!d_events.empty() && d_events.back().input == input && d_events.back().loop) {
        d_events.pop_back();
    }
    d_events.add({ input, time_at(input), *asked, {} });
    return true;
}

void symbol_stream::set_timing(double offset, std::optional<double> period)
{
    require_between("offset", offset, -1, 1);
    if (period) {
        require_between("period", *period, (2 - slowest_clock) * d_nominal,
                        slowest_clock * d_nominal);
    }
    const int64_t input = d_input.end();
    if (!d_events.empty() && d_events.back().input == input && !d_events.back().loop) {
        if (d_events.back().period && !period) { // of two estimates, the fuller counts
            return;
        }
        d_events.pop_back();
    }
    d_events.add({ input, time_at(input) + span_of(offset), {}, period });
}

progress
symbol_stream::process(const float* const* in, size_t count, out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    const size_t width = d_filter.width();
    progress made{ 0, 0 };
    begin_call();
    while (true) {
        made.produced += pull(y.after(made.produced * width), most - made.produced);
        if (made.produced == most || made.consumed == count || call_is_full()) {
            break;
        }
        // An event may bring the next symbol forward, and a packet may have had all of
        // its own.
        int64_t needed =
            floor_of(d_earliest - span_of(2 * d_nominal) + d_filter.to_window());
        needed =
            d_acquisition ? std::min(needed, d_acquisition->meter().needed()) : needed;
        needed = d_symbols == d_promised_symbols ? d_input.end() : needed;
        made.consumed +=
            d_input.take(in[0] + made.consumed * width, count - made.consumed, needed);
    }
    end_call();
    return made;
}

size_t symbol_stream::finish(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    d_input.close();
    begin_call();
    const size_t produced = pull(y, most);
    end_call();
    return produced;
}

void symbol_stream::begin_call()
{
    d_times.begin(d_input.end());
    d_lock_changes.clear();
}

bool symbol_stream::call_is_full() const
{
    return d_times.is_full() || d_lock_changes.size() == most_lock_changes;
}

void symbol_stream::end_call()
{
    d_times.add(d_next, d_sent < d_ready ? d_first_time + d_output_step * d_sent : d_time,
                1);
    d_control->period.store(period(), std::memory_order_relaxed);
    d_control->locked.store(d_told_lock, std::memory_order_relaxed);
}

size_t symbol_stream::pull(out_ports y, size_t most)
{
    size_t done = 0;
    while (true) {
        done += send(y.after(done * d_filter.width()), most - done);
        if (d_sent < d_ready) {
            return done;
        }
        meet_events();
        const size_t count = symbols_due();
        if (count == 0 || done == most || call_is_full()) {
            return done;
        }
        d_filter.width() == 1 ? strobe<float>(count) : strobe<std::complex<float>>(count);
    }
}

/// Acts on the events that are nearest to the next symbol.
void symbol_stream::meet_events()
{
    for (; !d_events.empty() && d_events.front().time < d_catch; d_events.pop_front()) {
        const event& next = d_events.front();
        if (next.loop) {
            d_loop.redesign(*next.loop);
            if (d_acquisition) {
                d_acquisition->redesign(*next.loop);
            }
        } else {
            d_time = std::max(next.time, d_earliest);
            d_loop.restart(next.period.value_or(d_nominal) / d_nominal - 1);
            d_guard.restart();
            d_contrast = 0;
            d_fresh = true;
            if (!d_lock.locked()) {
                d_level.restart();
            }
            d_lock.set(true);
            d_idle = {};
            d_led = d_guessed = false;
            if (d_acquisition) {
                d_acquisition->defer();
            }
        }
        d_half = span_of(period() / 2);
    }
}

/// How many symbols can be strobed now, with the clock as it is.
size_t symbol_stream::symbols_due() const
{
    const sample_time step = 2 * d_half;
    const sample_time end = time_at(d_input.end());
    size_t count =
        smaller_count(std::max<size_t>(room(), 1), d_promised_symbols - d_symbols);
    if (!ending()) {
        count = steps_before(d_time, step, end - d_look_ahead, count);
    } else if (d_input.end() < d_promised_inputs) {
        // Even a stream that ends before its first symbol has one, to carry its tags.
        const size_t least = d_symbols == 0 && end > 0 ? 1 : 0;
        count = std::max(least, steps_before(d_time, step, end, count));
    }
    if (count > 1 && !d_events.empty()) {
        count = 1 + steps_before(d_time + step, step, d_events.front().time - d_half + 1,
                                 count - 1);
    }
    return count;
}

template <class T>
void symbol_stream::strobe(size_t count)
{
    T* samples = reinterpret_cast<T*>(d_samples.data()) + 2;
    const auto before = static_cast<ptrdiff_t>(2 * d_ready / d_per_symbol);
    samples[-2] = samples[before - 2];
    samples[-1] = samples[before - 1];

    std::array<simd::instant, 2 * most_symbols> instants;
    // A wide loop takes large steps, and a detector that saw both sides of one would feed
    // it back.
    if (d_loop.design().batch <= 4 && d_loop.taken() == 0 && !d_fresh) {
        instants[0] = d_input.at(d_time + d_filter.to_window() - 2 * d_half);
        instants[1] = d_input.at(d_time + d_filter.to_window() - d_half);
        d_filter.values(instants.data(), 2, reinterpret_cast<float*>(samples - 2));
    }
    d_input.evenly(d_time + d_filter.to_window(), d_half, 2 * count, instants.data());
    d_filter.values(instants.data(), 2 * count, reinterpret_cast<float*>(samples));
    if (d_detector->needs_slopes()) {
        d_input.evenly(d_time + d_filter.to_window(), 2 * d_half, count, instants.data());
        d_filter.slopes(instants.data(), count,
                        reinterpret_cast<float*>(d_slopes.data()));
    }

    level_meter level = d_level; // copies stay in registers
    float contrast = d_contrast;
    float spread = d_spread;
    for (size_t k = 0; k < count; ++k) {
        const float power = power_of(samples[2 * k]);
        const float gain = d_gains[k] = level.gain_for(power);
        const float excess = power * gain * gain - 1;
        spread += ((excess < 2 ? excess * excess : 4) - spread) / 128;
        const float more = (power - power_of(samples[2 * k + 1])) * gain * gain;
        contrast +=
            gain > 0 && more > -16 ? more : -1; // no signal is evidence against lock
    }
    d_level = level;
    d_contrast = contrast;
    d_spread = spread;

    const strobes<T> y{ samples, reinterpret_cast<T*>(d_slopes.data()), d_gains.data(),
                        count };
    d_guard.add(y);
    d_idle.add(y);
    d_detector->measure(y, d_errors.data());
    if (std::exchange(d_fresh, false)) {
        d_errors[0] = 0;
    }
    d_loop.add(d_errors.data(), count);

    d_first_time = d_time;
    d_output_step = d_per_symbol == 1 ? 2 * d_half : d_half;
    d_ready = count * d_per_symbol;
    d_sent = 0;
    d_in_lock = d_lock.locked();
    d_symbols += static_cast<int64_t>(count);
    d_time += 2 * d_half * static_cast<int64_t>(count);
    d_earliest = d_time - d_half + (d_half >> 36 << 32);
    if (d_acquisition) {
        d_acquisition->take(count);
    }
    if (room() == 0) {
        end_batch();
    }
    d_catch = d_time + d_half;
}

/// The symbols that are left in this batch.
size_t symbol_stream::room() const
{
    if (!d_acquisition) {
        return d_loop.room();
    }
    return d_led ? d_acquisition->room() : std::min(d_loop.room(), d_acquisition->room());
}

void symbol_stream::end_batch()
{
    const size_t symbols = d_loop.taken();
    const float contrast = std::exchange(d_contrast, 0);
    d_idle.end_batch(symbols, d_lock.locked());
    d_loop.weigh(d_guard.end_batch(symbols));
    double step = 0;
    if (d_idle.idle()) {
        d_loop.coast();
    } else {
        // The estimate picks the strongest strobes even in noise, so that proves nothing.
        d_lock.add(d_guessed ? std::min(contrast, 0.0F) : contrast, symbols);
        d_loop.weigh(d_led || !d_has_loop ? 0 : 1);
        step = d_loop.correct(d_lock);
    }
    step = d_acquisition ? steer(step) : step;
    if (!d_lock.locked()) {
        d_loop.forget_mean();
    } else if (!d_idle.idle()) {
        d_loop.learn(symbols, step);
    }
    d_time += span_of(step * period());
    d_half = span_of(period() / 2);
}

/// Lets the estimate overrule the loop's step.
double symbol_stream::steer(double step)
{
    const auto advice =
        d_acquisition->advise(d_input, d_time - 2 * d_half,
                              { d_time + span_of(step * period()), d_loop.deviation(),
                                d_lock.locked(), d_idle.idle() });
    // A pulse of another shape blurs the band edges too, but leaves the symbols' power
    // steady.
    d_loop.narrow(std::max(narrowing(advice.coherence), 1.0 - 2 * d_spread));
    if (advice.new_clock) {
        d_loop.forget_mean();
    }
    if (advice.sure) {
        d_lock.set(true);
    }
    const bool was_led = std::exchange(d_led, advice.late.has_value());
    d_guessed = d_led && !advice.likely;
    if (!d_led) {
        if (was_led && !advice.deviation) {
            d_loop.fall_back();
        }
        return step;
    }
    d_loop.follow(advice.deviation.value_or(0), advice.likely);
    // A strobe never comes before the sample that follows the last one.
    step -= advice.late.value_or(0);
    return step - std::floor(step + 0.45);
}

size_t symbol_stream::send(out_ports y, size_t most)
{
    // A packet's last symbol takes the tags of all the inputs that are left.
    const size_t held = d_symbols == d_promised_symbols && !ending() ? 1 : 0;
    const size_t count = std::min(most, d_ready - held - d_sent);
    if (count == 0 || call_is_full()) {
        return 0;
    }
    const auto copy = [&](auto* out) {
        const auto* samples = reinterpret_cast<decltype(out)>(d_samples.data()) + 2;
        const size_t shift = d_per_symbol - 1;
        for (size_t i = 0, k = d_sent; i < count; ++i, ++k) {
            out[i] = samples[k << (1 - shift)];
        }
        for (size_t i = 0; d_normalize && i < count; ++i) {
            out[i] *= d_gains[(d_sent + i) >> shift];
        }
    };
    d_filter.width() == 1 ? copy(y[0])
                          : copy(reinterpret_cast<std::complex<float>*>(y[0]));
    send_details(y, count);
    if (std::exchange(d_told_lock, d_in_lock) != d_in_lock && d_times.kept()) {
        d_lock_changes.push_back({ d_next, d_in_lock });
    }
    d_times.add(d_next, d_first_time + d_output_step * d_sent, samples_in(d_output_step));
    d_sent += count;
    d_next += static_cast<int64_t>(count);
    return count;
}

void symbol_stream::send_details(out_ports y, size_t count) const
{
    const size_t item = y.offset / d_filter.width();
    for (size_t i = 0; y.arrays[1] != nullptr && i < count; ++i) {
        y.arrays[1][item + i] = d_errors[(d_sent + i) / d_per_symbol];
    }
    if (y.arrays[2] != nullptr) {
        std::fill_n(y.arrays[2] + item, count, samples_in(d_output_step * d_per_symbol));
    }
    for (size_t i = 0; y.arrays[3] != nullptr && i < count; ++i) {
        reinterpret_cast<double*>(y.arrays[3])[item + i] =
            samples_in(d_first_time + d_output_step * (d_sent + i));
    }
}

void symbol_stream::reset()
{
    for (const event& waiting : d_events) {
        d_loop.redesign(waiting.loop.value_or(d_loop.design()));
    }
    d_events.clear();
    d_input.reset();
    d_level.restart();
    d_detector->restart();
    d_guard.restart();
    d_idle = {};
    d_led = d_guessed = false;
    d_loop.restart(0);
    if (d_acquisition) {
        d_acquisition->reset(d_loop.design());
    }
    d_lock.set(false);
    d_time = 0;
    d_catch = d_half = span_of(d_nominal / 2);
    d_earliest = time_at(-1);
    d_symbols = d_next = 0;
    d_promised_symbols = d_promised_inputs = unlimited;
    d_contrast = 0;
    d_fresh = true;
    d_spread = 0;
    d_samples.fill({});
    d_ready = d_sent = 0;
    d_in_lock = d_told_lock = false;
}

int64_t symbol_stream::outputs_for(int64_t count) const
{
    // Timing that is set again and again can bring each symbol forward by half a period.
    const double shortest =
        (2 - slowest_clock) * d_nominal * (d_events.empty() ? 0.75 : 0.5);
    const double left =
        samples_in(time_at(d_input.end() + (ending() ? 0 : count)) - d_time);
    const auto symbols = static_cast<int64_t>(std::max(left, 0.0) / shortest) + 3;
    return symbols * static_cast<int64_t>(d_per_symbol) +
           static_cast<int64_t>(d_ready - d_sent);
}

int64_t symbol_stream::promise(int64_t count)
{
    d_promised_inputs = count;
    d_promised_symbols = static_cast<int64_t>(
        std::ceil(static_cast<double>(count) / d_nominal * (1 - 0x1p-50)));
    return d_promised_symbols * static_cast<int64_t>(d_per_symbol);
}

} // namespace gr::farrow::detail
