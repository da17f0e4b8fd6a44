// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bridge/bridge.h"

#include "kernel/stream/driver.h"
#include "support/arguments.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

constexpr double fastest_correction = 0.002; // of the delay, which is 3.5 cents of pitch
constexpr double widest_stretch = bridge::widest_error + fastest_correction;
constexpr double steering_interval = 0.05;
constexpr double fade_time = 0.005;
// The most that devices take to start and be judged. PulseAudio may idle for 2 s.
constexpr double start_time = 3;

/// A delay that is further over than this would take too long to steer away.
double leeway(double latency) { return std::max(0.02, latency / 4); }

conversion steered(rates nominal,
                   const any_filter& filter,
                   const bridge_options& options,
                   size_t width)
{
    require_between("input_rate", nominal.input, 100, 1e9);
    require_between("output_rate", nominal.output, 100, 1e9);
    rate_options wide;
    wide.rate_range = widest_stretch + 1e-4;
    wide.streams = options.streams;
    wide.input_format = options.input_format;
    wide.full_scale = options.full_scale;
    wide.backend = options.backend;
    // The ratio will never stay on a fraction, so the plan must not count on one.
    nominal.input *= 1 + pi * 1e-7;
    auto job =
        conversion::lowpass(nominal, filter, wide, structure::any, { width, width });
    job.is_steered = true;
    return job;
}

/// Twice the latency, and up to a second for the rush at a start.
size_t ring_for(double rate, double latency, size_t bytes)
{
    const double needed = 2 * latency * rate;
    const double most = 0x1p30 / static_cast<double>(bytes);
    if (needed > most) {
        reject("latency", latency,
               "at most " + number_text(most / 2 / rate) +
                   " at this rate, to fit in 1 GiB");
    }
    return static_cast<size_t>(
        std::min(std::max(needed + std::min(rate, most / 64), 16384.0), most));
}

} // namespace

bridge::bridge(rates nominal,
               double latency,
               const any_filter& filter,
               const bridge_options& options,
               size_t width)
    : d_nominal(nominal),
      d_latency(require_between("latency", latency, 0.001, longest_latency)),
      d_resampler(steered(nominal, filter, options, width), converter::use::timed),
      d_description(d_resampler.control()->describe()),
      d_format(d_resampler.control()->samples()),
      d_input(nominal.input,
              clock_judge(nominal.input, latency, options.input_has_clock),
              d_format.streams,
              d_resampler.ports().inputs.sizes[0],
              ring_for(nominal.input,
                       latency,
                       d_format.streams * d_resampler.ports().inputs.sizes[0])),
      d_clock(nominal.output), d_judge(nominal.output, latency, options.output_has_clock),
      d_fader(d_format,
              static_cast<size_t>(std::clamp(fade_time * nominal.output, 8.0, 65536.0))),
      d_look_ahead(d_resampler.look_ahead() + 2 / nominal.ratio() + 1),
      d_pointers(d_format.streams)
{
    d_figures.delay = latency;
    restart();
}

void bridge::restart()
{
    d_input.restart();
    doubt_sink();
    d_fader.reset();
    d_made = d_observed = d_measured_at = d_read = 0;
    d_playing = d_sink_had_clock = d_has_held = d_is_last = false;
    d_stopped_at.reset();
    d_age = std::min(d_age, 10.0);
    set_stretch(0);
    d_figures.input_has_clock = d_input.verdict().has_clock;
    d_figures.output_has_clock = sink().has_clock;
}

/// A card that the user vouches for may be switched out, and leave nothing to set the
/// pace.
bool bridge::sink_runs_free() const
{
    return sink().is_free() || (d_reserve && sink().seems_free);
}

void bridge::on_new_sink(bool is_switched)
{
    if ((is_switched || d_sink_had_clock) && sink_runs_free()) {
        doubt_sink();
    }
}

void bridge::doubt_sink()
{
    d_clock.restart();
    d_judge.restart();
}

void bridge::observe(int64_t count, double time)
{
    const bool was_steady = d_clock.line().steady;
    d_judge.observe(count, count - d_observed, time);
    sink_runs_free() ? d_clock.forget() : d_clock.observe(count, time);
    if (was_steady && d_clock.line().steady) {
        d_lump = std::max(d_lump, d_made - d_observed);
    }
    d_observed = count;
    d_sink_had_clock = d_sink_had_clock || (sink().is_clocked() && d_clock.line().steady);
}

/// Silence is how a sink is tried, and a file should come out with none before it. So the
/// trial waits until the source is seen to take its time, or has sent nothing for long.
bridge::mode bridge::mode_at(double time, double waited)
{
    const input_state& in = d_input.latest();
    if (in.verdict.is_free() || sink_runs_free()) {
        return mode::drain;
    }
    const double sent = static_cast<double>(in.count) / d_nominal.input;
    const bool takes_its_time = in.verdict.started ? time - in.verdict.first_time >
                                                         std::max(d_latency / 5, sent / 2)
                                                   : waited > 4 * d_judge.window();
    return d_made > 0 || in.verdict.is_clocked() || takes_its_time ? mode::pull
                                                                   : mode::idle;
}

double bridge::wanted(const clock_line& input) const
{
    return std::clamp(input.place_of(d_clock.line().time_of(d_made) - d_latency, d_read),
                      -1e15, 1e15);
}

double bridge::inputs_for(size_t outputs) const
{
    return static_cast<double>(outputs) / d_nominal.ratio() + d_look_ahead;
}

bool bridge::may_skip(const input_state& in) const
{
    return in.verdict.is_clocked() && sink().is_clocked() && in.clock.steady &&
           d_clock.line().steady;
}

double bridge::lead() const
{
    return d_read == d_origin
               ? 0
               : d_resampler.lead(d_resampler.next_output(), d_read - d_origin);
}

bridge::piece bridge::pull(out_ports y, size_t most)
{
    const input_state& in = d_input.latest();
    const auto interval = static_cast<int64_t>(steering_interval * d_nominal.output);
    dropout event = dropout::none;
    if (d_made - d_measured_at >= interval) {
        measure(in);
    }
    if (d_playing && d_made - d_steered_at >= interval) {
        event = steer(in, most);
    }
    size_t silent = d_playing ? 0 : wait(in, most);
    if (event == dropout::none && silent == 0) {
        const piece played = play(in, y, most);
        if (played.count > 0) {
            return played;
        }
        const bool at_hole = in.count > d_read;
        event = at_hole && in.overflowed ? dropout::overrun : dropout::underrun;
    }
    if (event != dropout::none) {
        event = stop(event);
        silent = smaller_count(most, interval);
    }
    pull_silence(y, silent);
    return { silent, false, false, event };
}

void bridge::pull_silence(out_ports y, size_t count)
{
    for (size_t s = 0; s < d_format.streams; ++s) {
        std::fill_n(y[s], count * d_format.width, 0.0F);
    }
    d_fader.apply(y, count);
    d_made += static_cast<int64_t>(count);
}

/// The ratio is that of the clocks, and a little more to make up the error in delay. That
/// part slows with time, since the estimate's own noise would otherwise show in the
/// pitch.
bridge::dropout bridge::steer(const input_state& in, size_t most)
{
    const double seconds =
        static_cast<double>(d_made - std::exchange(d_steered_at, d_made)) /
        d_nominal.output;
    const bool may_steer = in.verdict.is_clocked() && sink().may_be_clocked();
    if (!may_steer && d_stretch != 0) {
        set_stretch(0);
    }
    if (!in.clock.steady || !d_clock.line().steady) {
        return dropout::none;
    }
    const double place = wanted(in.clock);
    const double behind = (place - lead()) / d_nominal.input;
    d_figures.delay.store(d_latency + behind, std::memory_order_relaxed);
    if (may_skip(in) && behind > leeway(d_latency) &&
        static_cast<double>(in.count - d_read) > place + inputs_for(most)) {
        return dropout::overrun;
    }
    d_has_held = d_has_held || may_skip(in);
    if (!may_steer) {
        return dropout::none;
    }
    // An error of milliseconds is no noise, and should not linger.
    d_age = std::abs(behind) > 0.002 ? std::min(d_age + seconds, 20.0) : d_age + seconds;
    const double patience =
        std::max(std::clamp(d_age * d_age / 60, 0.7, 100.0), 2 * seconds);
    const double aim =
        std::clamp(d_figures.clock_error.load(std::memory_order_relaxed), -widest_error,
                   widest_error) +
        std::clamp(behind / patience, -fastest_correction, fastest_correction);
    const double change =
        (aim - d_stretch) * std::min(seconds / std::min(patience / 6, 4.0), 1.0);
    // Steps put sidebands on a tone. Ramps are slower, and only needed in the first
    // seconds.
    set_stretch(d_stretch + change,
                std::abs(change) > 2e-7 ? seconds * d_nominal.input : 0);
    return dropout::none;
}

void bridge::set_stretch(double stretch, double ramp)
{
    d_stretch = stretch;
    auto asked =
        rate_request::of(&rate_request::input_rate, d_nominal.input * (1 + stretch));
    asked.ramp = ramp;
    d_resampler.control()->update(asked);
    d_resampler.apply_changes();
}

void bridge::follow_clocks()
{
    d_age = std::min(d_age, 20.0);
    set_stretch(std::clamp(d_figures.clock_error.load(std::memory_order_relaxed),
                           -widest_error, widest_error));
}

/// To start now would only lead to another break: a sink that is running ahead would
/// empty the bridge, and a first start that is overdue would have to skip.
bool bridge::waits_for_verdict(const input_state& in, double overdue) const
{
    if (!sink().may_be_clocked()) {
        return 2 * (in.end - d_read) < static_cast<int64_t>(d_input.capacity());
    }
    if (d_stopped_at || static_cast<double>(d_made) >
                            (start_time + 4 * d_judge.window()) * d_nominal.output) {
        return false;
    }
    const bool flows = in.verdict.is_clocked() ||
                       sink().latest_time - in.verdict.latest_time < d_judge.window();
    const bool fills_its_buffer = sink().latest_time - sink().since < d_latency / 4;
    return fills_its_buffer || (overdue > 2 * leeway(d_latency) && flows &&
                                in.verdict.may_be_clocked() && !may_skip(in));
}

/// Returns the outputs of silence before it may start, or 0 once it has.
size_t bridge::wait(const input_state& in, size_t most)
{
    if (!in.verdict.started || !d_clock.line().started) {
        return most;
    }
    d_read = in.past_hole(d_read);
    const int64_t place = d_read + std::llround(wanted(in.clock));
    const bool is_on_line =
        in.clock.steady && static_cast<double>(in.end - place) >= inputs_for(most);
    if (may_skip(in)) {
        // If the place is wrong, the latest input will still be needed.
        const auto latency = static_cast<int64_t>(d_latency * d_nominal.input);
        d_read =
            std::max(d_read, is_on_line ? place : std::min(place, in.count - latency));
    }
    d_read = in.past_hole(d_read);
    d_input.release(d_read);
    // After a pause, only the latest input tells the time.
    const double overdue = wanted(
        is_on_line ? in.clock
                   : clock_line{ in.count, in.verdict.latest_time, 1 / d_nominal.input });
    if (overdue < -0.5) {
        return static_cast<size_t>(std::min(
            std::ceil((-overdue - 0.5) * d_nominal.ratio()), static_cast<double>(most)));
    }
    if (static_cast<double>(in.end - d_read) < inputs_for(1) ||
        waits_for_verdict(in, overdue / d_nominal.input)) {
        return most;
    }
    if (in.verdict.is_clocked()) {
        follow_clocks();
    }
    d_fader.fade_in();
    start();
    return 0;
}

/// Where nothing was skipped, the resampler still holds the last inputs before the break.
void bridge::start()
{
    if (d_stopped_at != d_read) {
        d_resampler.reset();
        d_origin = d_read;
    }
    d_steered_at = d_made;
    d_playing = d_resumes = true;
}

/// Returns the dropout, unless it is part of starting: a sink that fills its buffer takes
/// more than there is, and the delay is first set right once both clocks are known.
bridge::dropout bridge::stop(dropout why)
{
    d_playing = false;
    d_stopped_at = d_read;
    d_fader.fade_out();
    const bool is_overrun = why == dropout::overrun;
    if (!(is_overrun ? d_has_held : d_sink_had_clock) &&
        static_cast<double>(d_made) < start_time * d_nominal.output) {
        return dropout::none;
    }
    ++(is_overrun ? d_figures.overruns : d_figures.underruns);
    return why;
}

bridge::piece bridge::play(const input_state& in, out_ports y, size_t most)
{
    const int64_t end = d_read < in.hole_end ? in.hole_begin : in.end;
    piece made{ 0,
                true,
                d_resumes,
                dropout::none,
                d_read,
                d_reserve ? lead() : 0,
                (1 + d_stretch) / d_nominal.ratio() };
    for (bool more = true; more && made.count < most;) {
        const size_t count = d_input.read(d_read, end, d_pointers.data());
        const auto done = resume(d_resampler, d_pointers.data(), d_pointers.size(), count,
                                 y.after(made.count * d_format.width), d_format.width,
                                 most - made.count);
        d_read += static_cast<int64_t>(done.consumed);
        made.count += done.produced;
        more = done.consumed + done.produced > 0;
    }
    d_input.release(d_read);
    d_fader.apply(y, made.count);
    d_made += static_cast<int64_t>(made.count);
    d_resumes = d_resumes && made.count == 0;
    return made;
}

bridge::piece bridge::drain(out_ports y, size_t most, bool is_last)
{
    const input_state& in = d_input.latest();
    const bool at_hole = in.past_hole(d_read) > d_read;
    if (at_hole || !d_playing) {
        d_read = in.past_hole(d_read);
        start();
    }
    if (at_hole && in.overflowed) {
        ++d_figures.overruns;
    }
    if (d_stretch != 0 && !is_last) {
        set_stretch(0);
    }
    d_is_last = is_last;
    piece made = d_resampler.ending() ? piece{ 0,
                                               true,
                                               false,
                                               dropout::none,
                                               d_read,
                                               lead(),
                                               1 / d_nominal.ratio() }
                                      : play(in, y, most);
    if (made.count == 0 && is_last && d_read >= in.end) {
        made.count = d_resampler.finish(y, most);
        d_made += static_cast<int64_t>(made.count);
    }
    made.event = at_hole && in.overflowed ? dropout::overrun : dropout::none;
    d_steered_at = d_made;
    measure(in);
    d_figures.delay.store(static_cast<double>(in.count - d_read) / d_nominal.input +
                              static_cast<double>(d_made - d_observed) / d_nominal.output,
                          std::memory_order_relaxed);
    return made;
}

} // namespace gr::farrow::detail
