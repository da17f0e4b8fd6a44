// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bridge/bridge.h"

#include "kernel/stream/driver.h"
#include "support/arguments.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

constexpr double widest_error = 0.0025;      // between the clocks
constexpr double fastest_correction = 0.002; // of the delay, which is 3.5 cents of pitch
constexpr double widest_stretch = widest_error + fastest_correction;
constexpr double steering_interval = 0.05;
constexpr double fade_time = 0.005;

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
    // The ratio will never stay on a fraction, so the plan must not count on one.
    nominal.input *= 1 + pi * 1e-7;
    return conversion::lowpass(nominal, filter, wide, structure::any, { width, width });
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
    return static_cast<size_t>(std::max(needed + std::min(rate, most / 64), 16384.0));
}

} // namespace

bridge::bridge(rates nominal,
               double latency,
               const any_filter& filter,
               const bridge_options& options,
               size_t width)
    : d_nominal(nominal), d_latency(require_between("latency", latency, 0.001, 10)),
      d_resampler(steered(nominal, filter, options, width), converter::use::timed),
      d_description(d_resampler.control()->describe()),
      d_format(d_resampler.control()->samples()),
      d_input(nominal.input,
              d_format.streams,
              d_resampler.ports().inputs.sizes[0],
              ring_for(nominal.input,
                       latency,
                       d_format.streams * d_resampler.ports().inputs.sizes[0])),
      d_clock(nominal.output),
      d_fader(d_format,
              static_cast<size_t>(std::clamp(fade_time * nominal.output, 8.0, 65536.0))),
      d_look_ahead(d_resampler.look_ahead() + 2 / nominal.ratio() + 1),
      d_pointers(d_format.streams)
{
    d_figures.delay = latency;
    set_stretch(0);
}

void bridge::restart()
{
    d_input.restart();
    d_clock.restart();
    d_fader.reset();
    d_made = d_observed = d_measured_at = d_read = 0;
    d_playing = d_counts_dropouts = false;
    d_age = std::min(d_age, 10.0);
}

void bridge::observe(int64_t count, double time)
{
    const bool was_steady = d_clock.line().steady;
    d_clock.observe(count, time);
    if (was_steady && d_clock.line().steady) {
        d_lump = std::max(d_lump, d_made - d_observed);
    }
    d_observed = count;
    // Before this, a sink that is filling its buffer takes more than there is.
    d_counts_dropouts = d_counts_dropouts || d_clock.line().steady;
}

double bridge::wanted(const input_state& in) const
{
    return in.clock.place_of(d_clock.line().time_of(d_made) - d_latency, d_read);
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
        event = steer(in);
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
        stop(event);
        silent = smaller_count(most, interval);
    }
    pull_silence(y, silent);
    return { silent, false, false, d_counts_dropouts ? event : dropout::none };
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
bridge::dropout bridge::steer(const input_state& in)
{
    const double seconds =
        static_cast<double>(d_made - std::exchange(d_steered_at, d_made)) /
        d_nominal.output;
    const double behind = (wanted(in) - lead()) / d_nominal.input;
    const bool steady = in.clock.steady && d_clock.line().steady;
    const double leeway =
        steady ? std::max(0.01, d_latency / 8) : std::max(0.02, d_latency / 2);
    if (std::abs(behind) > leeway) {
        return behind > 0 ? dropout::overrun : dropout::underrun;
    }
    if (!steady) {
        return dropout::none;
    }
    d_figures.delay.store(d_latency + behind, std::memory_order_relaxed);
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
    d_resampler.control()->update({ d_nominal.input * (1 + stretch), {}, ramp, {}, {} });
    d_resampler.apply_changes();
}

/// Returns the outputs of silence before it may start, or 0 once it has.
size_t bridge::wait(const input_state& in, size_t most)
{
    if (!in.clock.started || !d_clock.line().started) {
        return most;
    }
    const double step = 1 / d_nominal.ratio();
    const int64_t place = d_read + std::llround(std::clamp(wanted(in), -1e15, 1e15));
    // If the place is wrong, as just after a stall, the latest input will still be
    // needed.
    const auto latency = static_cast<int64_t>(d_latency * d_nominal.input);
    d_read = std::max({ d_read, in.hole_end, std::min(place, in.count - latency) });
    d_input.release(d_read);
    if (place < d_read) {
        return static_cast<size_t>(
            std::min(std::ceil(static_cast<double>(d_read - place) / step),
                     static_cast<double>(most)));
    }
    const bool steady = in.clock.steady && d_clock.line().steady;
    const double needed = static_cast<double>(most) * step + d_look_ahead;
    if (static_cast<double>(in.end - place) < needed ||
        (d_counts_dropouts && d_read > 0 && !steady)) {
        return most;
    }
    d_read = place;
    d_age = std::min(d_age, 20.0);
    set_stretch(std::clamp(d_figures.clock_error.load(std::memory_order_relaxed),
                           -widest_error, widest_error));
    d_fader.fade_in();
    start();
    return 0;
}

void bridge::start()
{
    d_resampler.reset();
    d_origin = d_read;
    d_steered_at = d_made;
    d_playing = d_resumes = true;
}

void bridge::stop(dropout why)
{
    d_playing = false;
    d_fader.fade_out();
    if (d_counts_dropouts) {
        ++(why == dropout::overrun ? d_figures.overruns : d_figures.underruns);
    }
}

bridge::piece bridge::play(const input_state& in, out_ports y, size_t most)
{
    const int64_t end = d_read < in.hole_end ? in.hole_begin : in.end;
    piece made{ 0,
                true,
                d_resumes,
                dropout::none,
                d_read,
                d_keeps_times ? lead() : 0,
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
    if (!d_playing || (d_read >= in.hole_begin && d_read < in.hole_end)) {
        d_read = std::max(d_read, in.hole_end);
        start();
    }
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
    d_steered_at = d_made;
    return made;
}

double bridge::backlog()
{
    return static_cast<double>(d_input.latest().end - d_read) / d_nominal.input;
}

void bridge::measure(const input_state& in)
{
    d_measured_at = d_made;
    const clock_line& out = d_clock.line();
    d_figures.clock_error.store(out.period / in.clock.period * d_nominal.ratio() - 1,
                                std::memory_order_relaxed);
    d_figures.safe_latency.store((static_cast<double>(in.lump) + d_look_ahead) /
                                         d_nominal.input +
                                     static_cast<double>(d_lump) / d_nominal.output +
                                     6 * std::hypot(in.clock.jitter, out.jitter) + 0.002,
                                 std::memory_order_relaxed);
}

std::optional<std::string> bridge::take_warning()
{
    // The figures need a few seconds.
    if (static_cast<double>(d_made) < 2 * d_nominal.output) {
        return std::nullopt;
    }
    if (d_figures.underruns > 1 && d_figures.safe_latency > d_latency &&
        !std::exchange(d_warned_of_latency, true)) {
        return "latency is " + number_text(d_latency) +
               " s, which is too small for the lumps in which samples come and go. Set "
               "it to " +
               number_text(std::ceil(d_figures.safe_latency * 110) / 100) + " or more";
    }
    if (std::abs(d_figures.clock_error) > widest_error &&
        d_figures.underruns + d_figures.overruns > 1 &&
        !std::exchange(d_warned_of_clocks, true)) {
        return "the clocks are over " + number_text(widest_error * 1e6) +
               " ppm apart, which is more than it can follow. Check input_rate and "
               "output_rate";
    }
    return std::nullopt;
}

} // namespace gr::farrow::detail
