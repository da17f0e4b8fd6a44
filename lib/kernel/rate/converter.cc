// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/converter.h"

#include "simd/flush_denormals.h"
#include "support/arguments.h"
#include "support/integers.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

// While the rate varies, the time of every output of a call is remembered.
constexpr size_t most_while_varying = 2048;
// Output waits while an old chain finishes. One that looks further ahead is hurried.
constexpr double longest_wait = 2048;
// The inputs that the old chain may take meanwhile, with those that it reads ahead.
constexpr size_t while_waiting = 8192;

} // namespace

converter::converter(const conversion& job, use user)
    : stream_kernel({ input_format_in(job.options, job.samples.in),
                      { job.samples.in, checked_streams(job.options.streams) } },
                    { output_format_in(job.options, job.samples.out),
                      { job.samples.out, checked_streams(job.options.streams) },
                      std::make_shared<clip_meter>() }),
      d_control(std::make_shared<rate_control>(job, encoder().meter())),
      d_input_width(job.samples.in),
      d_format({ job.samples.out, d_control->samples().streams }),
      d_ratio_port(job.options.ratio_port), d_keep_ringing(job.options.keep_ringing),
      d_use(user),
      d_fastest_slew(std::max(job.options.rate_range, rate_options().rate_range)),
      d_rates(job.rate), d_range(d_control->current().range),
      d_time(slope::of_rates(job.rate.input, job.rate.output)), d_outputs({}),
      d_chains(d_control->current().stages, d_control->samples()),
      d_gain(job.options.gain),
      d_history({ d_input_width, d_format.streams },
                d_control->replan_reach(d_control->current()),
                2 * d_control->replan_reach(d_control->current()) + while_waiting),
      d_center_freq(job.center_freq), d_held(d_format)
{
    const auto now = d_control->current();
    if (const auto& band = job.band) {
        const auto* farrow = now.filters->farrow();
        d_modulator = std::make_unique<modulator>(
            *band, now.tuning, d_format.streams,
            farrow != nullptr && farrow->taps() % 2 == 1, d_control->mixers());
        d_translation =
            job.edges ? 0 : (band->mixes_down() ? 1 : 0) - (band->mixes_up() ? 1 : 0);
        steer_carrier(now);
    }
    restart(0);
}

std::optional<double> converter::translation(size_t /*port*/) const
{
    return d_translation != 0 ? std::optional(d_translation * d_center_freq)
                              : std::nullopt;
}

port_list converter::ports() const
{
    port_list list{ { decoder().item_sizes() }, { encoder().item_sizes() } };
    if (d_ratio_port) {
        list.inputs.sizes.push_back(sizeof(float));
    }
    return list;
}

double converter::look_ahead() const
{
    return d_chains.latest().filters().latency(d_range.low);
}

/// That is the look-ahead at a transition of 30 Hz, which a CW filter may have.
double converter::spare_seconds() const
{
    return d_control->is_tunable_filter() ? 0.1 : 0;
}

void converter::follow_input_rate(double rate)
{
    auto asked = rate_request::of(&rate_request::input_rate, rate);
    asked.abrupt = true;
    d_control->update(asked);
}

bool converter::apply_changes()
{
    const auto* now = d_ending ? nullptr : d_control->take();
    if (now == nullptr) {
        return false;
    }
    const auto is_new = [](uint64_t& applied, const rate_control::changes& asked) {
        return std::exchange(applied, asked.count) != asked.count;
    };
    const bool new_chain = now->stages.get() != &d_chains.latest();
    d_range = now->range;
    if (is_new(d_rate_changes, now->of_rate)) {
        if (now->rate.input != d_rates.input) {
            set_clock(d_doppler.time_of(d_time.inputs()), now->rate.input);
        }
        d_rates = now->rate;
        d_time.steer(slope::of_rates(d_rates.input, d_rates.output),
                     d_ratio_port ? 0 : now->of_rate.ramp,
                     new_chain ? now->filters->range : ratio_range{ 0, HUGE_VAL });
    }
    if (is_new(d_retunes, now->of_tuning)) {
        d_center_freq = now->tuning.center_freq;
        d_modulator->track().steer(d_time.inputs(), now->tuning, now->of_tuning.ramp);
    }
    if (d_modulator) {
        steer_carrier(*now);
    }
    if (is_new(d_shifts, now->of_shift)) {
        const fixed shift =
            now->total_shift - std::exchange(d_total_shift, now->total_shift);
        d_time.shift(shift.value(), now->of_shift.ramp, d_fastest_slew);
    }
    if (new_chain) {
        switch_to(*now, std::exchange(d_cuts, now->cuts) != now->cuts);
    }
    if (now->gain != d_gain.target()) {
        d_gain.add(now->gain,
                   { d_time.outputs(), fade_length(now->filters->latency(d_time.ratio()),
                                                   now->of_gain.ramp) });
    }
    if (!d_started) {
        d_gain.restart();
    }
    return true;
}

/// Its phase, and its Doppler shift.
void converter::steer_carrier(const rate_control::settings& now)
{
    if (std::exchange(d_phases, now.phases) != now.phases) {
        d_modulator->track().set_phase(d_time.inputs(), now.phase,
                                       now.phase_since * d_doppler.rate());
    }
    if (now.doppler || d_doppler.table) {
        d_doppler.table = now.doppler;
        d_doppler_freq = d_control->doppler_freq(now);
        d_leg_end = d_time.inputs();
    }
}

void converter::set_clock(clock_time now, double rate)
{
    const int64_t input = d_time.inputs();
    // A block tells it often, and how its calls fall must not move the legs.
    if (rate != d_doppler.rate() || std::abs(now - d_doppler.time_of(input)) > 1e-9) {
        d_doppler.set_clock(input, now, rate);
        d_leg_end = d_doppler.table ? input : d_leg_end;
    }
}

bool converter::sends_by_the_clock() const
{
    return d_doppler.table && d_translation < 0;
}

void converter::begin_leg()
{
    const int64_t input = d_time.inputs();
    const auto leg = d_doppler.leg_from(input);
    const double cycles = d_doppler_freq / d_doppler.rate();
    d_time.drift(leg.beta, leg.slope, leg.length);
    d_modulator->shift().sweep(input, cycles * leg.beta, cycles * leg.slope / 2);
    d_leg_end = input + leg.length;
    d_doppler.watch_clock(input, d_control->warning());
}

/// In outputs, from inputs.
int64_t converter::fade_length(double latency, int64_t ramp) const
{
    return std::max(fade::length_for(latency * d_time.ratio()),
                    static_cast<int64_t>(static_cast<double>(ramp) * d_time.ratio()));
}

void converter::switch_to(const rate_control::settings& now, bool cuts)
{
    bool can_go_on = true; // a windowed chain's Farrow stage takes any ratio
    d_chains.for_each_steered([&](const chain& each) {
        can_go_on =
            can_go_on && each.filters().is_windowed && each.filters().farrow() != nullptr;
    });
    if (!d_started) {
        d_chains.add(now.stages, { d_time.outputs(), 0 });
        d_chains.restart();
    } else if (cuts && (start_chain(*now.stages) == 0 ||
                        (!can_go_on && now.stand_in == now.stages))) {
        cut_to(now.stages);
    } else {
        if (cuts && !can_go_on) {
            cut_to(now.stand_in);
        }
        fade_to(now.stages, now.of_filters.ramp);
    }
    d_time.repeat_knot();
    d_history.lengthen(d_control->replan_reach(now));
}

/// A slow chain takes the past at this faster pace, at which the history is long enough.
knot converter::hurried_time() const
{
    const knot time = d_time.now();
    return { time.input, time.output, slope::of_ratio(slow_ratio) };
}

/// At the present output. Returns how many of the inputs that it needs are forgotten.
int64_t converter::start_chain(chain& fresh) const
{
    const knot time = d_time.now();
    const bool is_slow =
        fresh.filters().is_transposed() && time.pace.ratio.value() < slow_ratio;
    fresh.start(is_slow ? hurried_time() : time, d_time.outputs());
    return d_history.lacks(fresh.next_input());
}

void converter::cut_to(const std::shared_ptr<fading_chain>& fresh)
{
    start_chain(*fresh);
    d_chains.for_each_steered([&](chain& each) {
        if (each.filters().is_transposed() && each.latency() > longest_wait &&
            each.ratio() < slow_ratio) {
            each.add_knot(hurried_time());
        }
    });
    d_chains.add(fresh, { d_time.outputs(), 0 });
}

/// The fade waits until the new chain has seen all that it needs.
void converter::fade_to(const std::shared_ptr<fading_chain>& fresh, int64_t ramp)
{
    const knot time = d_time.now();
    const double ratio = time.pace.ratio.value();
    const double latency = std::min(d_chains.latest().filters().latency(ratio),
                                    fresh->filters().latency(ratio));
    const auto lacking = static_cast<double>(start_chain(*fresh));
    fade when{ d_time.outputs() + static_cast<int64_t>(std::ceil(lacking * ratio)),
               fade_length(latency, ramp) };
    // A chain lives for its look-ahead and the next one's fade. Under a slider, a quarter
    // of a look-ahead between them leaves about six. No output is out yet that is so
    // recent.
    const auto quarter = static_cast<int64_t>(latency * ratio / 4);
    if (d_chains.is_crowded(d_time.outputs(), 4 * quarter + when.length)) {
        when.length = fade_length(latency, 0);
        d_chains.thin_out(std::max(d_time.outputs() - quarter, d_made), quarter);
    }
    fresh->start(time, when.first);
    d_chains.add(fresh, when);
}

void converter::start()
{
    d_made = next_output();
    d_started = true;
    d_outputs.begin(d_time.now());
    if (d_modulator) {
        d_modulator->start(d_time.now());
    }
    d_chains.latest().start(d_time.now(), d_made);
}

progress
converter::process(const float* const* in, size_t count, out_ports y, size_t most)
{
    if (!d_started) {
        if (count == 0 || most == 0) {
            return { 0, 0 };
        }
        start();
    }
    d_input = { in };
    d_ratios = d_ratio_port ? in[d_format.streams] : nullptr;
    d_input_end = d_history.end() + static_cast<int64_t>(count);
    const size_t produced = pull_and_hold(y, most);

    d_input_end = d_time.inputs();
    catch_up();
    const auto consumed = static_cast<size_t>(d_time.inputs() - d_history.end());
    d_history.append(d_input, consumed,
                     std::min(d_time.inputs(), d_chains.next_input(d_made)));
    if (d_modulator) {
        d_modulator->forget_before(d_history.begin());
    }
    d_control->publish(d_time.ratio());
    return { consumed, produced };
}

void converter::catch_up()
{
    if (d_chains.is_changing()) {
        const simd::flush_denormals guard;
        d_chains.catch_up(*this, d_made);
    }
}

size_t converter::finish(out_ports y, size_t most)
{
    if (!d_ending) {
        d_ending = true;
        d_last_output = !d_started ? next_output()
                        : d_time.inputs() == d_promise.first
                            ? d_promise.second
                            : d_time.outputs() + ringing();
    }
    return d_started
               ? pull_and_hold(y, smaller_count(most, d_last_output - next_output()))
               : 0;
}

void converter::reset() { start_at(0); }

void converter::settle()
{
    if (d_modulator) {
        d_modulator->track().settle();
    }
    restart(0);
}

void converter::start_at(int64_t input)
{
    if (d_modulator) {
        d_modulator->track().reset();
    }
    restart(input);
}

void converter::restart(int64_t input)
{
    d_chains.restart();
    d_gain.restart();
    d_held.reset();
    d_time.reset(input);
    d_history.reset(input);
    if (d_modulator) {
        d_modulator->shift().sweep(INT64_MIN / 8, 0, 0);
        d_modulator->shift().reset();
    }
    d_doppler.set_clock(0, {}, d_rates.input);
    d_leg_end = d_doppler.table ? input : INT64_MAX;
    d_promise.first = -1;
    d_started = d_ending = false;
}

int64_t converter::outputs_for(int64_t count) const
{
    if (d_ending) {
        return d_last_output - next_output();
    }
    if (!d_started && count == 0) {
        return 0;
    }
    if (!d_ratio_port && !d_time.varying() && !d_doppler.table) {
        return d_time.outputs_after(count) + ringing() - next_output();
    }
    const double fastest = (d_ratio_port ? d_range.high : d_time.highest_ratio()) *
                           d_time.highest_slew() *
                           (1 + doppler_course::fastest / doppler_course::speed_of_light);
    return d_time.outputs() + static_cast<int64_t>(fastest * static_cast<double>(count)) +
           2 + ringing() - next_output();
}

/// With Doppler shift the time base may round the other way, so the count is kept.
int64_t converter::promise(int64_t count)
{
    if (!d_doppler.table) {
        return outputs_for(count);
    }
    const double inputs = static_cast<double>(count) - d_doppler.lag(0, count);
    d_promise = { count,
                  static_cast<int64_t>(std::ceil(inputs * d_time.ratio())) + ringing() };
    return d_promise.second - next_output();
}

int64_t converter::ringing() const
{
    if (!d_keep_ringing) {
        return 0;
    }
    const double ratio = d_ratio_port ? d_range.high : d_time.highest_ratio();
    return static_cast<int64_t>(
        std::ceil(d_chains.latest().filters().latency(ratio) * ratio - 1e-9));
}

size_t converter::pull_and_hold(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    if (d_use == use::kernel) {
        return pull(y, most);
    }
    d_outputs.forget_before(next_output() - 1);
    d_stopped_short = most > most_while_varying && (d_ratio_port || d_time.varying());
    most = d_stopped_short ? most_while_varying : most;
    if (d_use == use::timed) {
        return pull(y, most);
    }
    return d_held.pull(
        y, most, [&](out_ports to, size_t count) { return pull(to, count); },
        [&] { return d_ending || d_made < d_time.outputs(); });
}

size_t converter::pull(out_ports y, size_t most)
{
    if (!d_modulator) {
        return pull_filtered(y, most);
    }
    size_t done = 0;
    for (bool more = most > 0; more;) {
        const out_ports to = y.after(done * d_format.width);
        const size_t wanted = std::min(most - done, modulator::batch);
        const size_t made = pull_filtered(d_modulator->filtered(to), wanted);
        d_modulator->mix_up(d_made - static_cast<int64_t>(made), made, to);
        done += made;
        more = made == wanted && done < most;
    }
    return done;
}

size_t converter::pull_filtered(out_ports y, size_t most)
{
    const size_t made = d_chains.pull(*this, d_made, y, most);
    d_gain.apply(y, d_control->samples(), d_made, made);
    d_made += static_cast<int64_t>(made);
    return made;
}

size_t converter::read(int64_t first, size_t most, in_ports& x)
{
    if (!d_modulator) {
        return read_raw(first, most, x);
    }
    const size_t count = read_raw(first, std::min(most, modulator::batch), x);
    d_modulator->mix_down(first, count, x);
    return count;
}

size_t converter::read_raw(int64_t first, size_t most, in_ports& x)
{
    if (first < d_history.end() || d_ending) {
        return d_history.read(first, most, x);
    }
    const int64_t end = std::min(first + static_cast<int64_t>(most), d_input_end);
    advance_to(end);
    x = d_input.after((first - d_history.end()) * d_input_width);
    return static_cast<size_t>(end - first);
}

void converter::advance_to(int64_t end)
{
    while (d_time.inputs() < end) {
        if (d_time.inputs() == d_leg_end) {
            begin_leg();
        }
        const auto fresh =
            static_cast<size_t>(std::min(end, d_leg_end) - d_time.inputs());
        if (d_ratios != nullptr) {
            d_time.advance(fresh, d_ratios + (d_time.inputs() - d_history.end()), d_range,
                           *this);
        } else {
            d_time.advance(fresh, *this);
        }
    }
}

void converter::on_knot(const knot& next)
{
    d_chains.for_each_steered([&](chain& each) { each.add_knot(next); });
    if (d_use != use::kernel) {
        d_outputs.add(next);
    }
    if (d_modulator) {
        d_modulator->add_knot(next);
    }
}

void converter::on_knots(const brief_knot* next, size_t count)
{
    d_chains.for_each_steered([&](chain& each) { each.add_knots(next, count); });
    if (d_use != use::kernel) {
        d_outputs.add(next, count);
    }
    if (d_modulator) {
        d_modulator->add_knots(next, count);
    }
}

} // namespace gr::farrow::detail
