// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/combiner_stream.h"

#include "support/pi.h"

namespace gr::farrow::detail {

namespace {

std::vector<double> rates_in(const combiner_job& job)
{
    std::vector<double> all(job.carriers.size());
    std::transform(job.carriers.begin(), job.carriers.end(), all.begin(),
                   [](const auto& one) { return one.input_rate; });
    return all;
}

} // namespace

combiner_stream::combiner_stream(std::shared_ptr<combiner_control> control)
    : merger(
          rates_in(control->plan.job),
          control->plan.job.output_rate,
          { input_format_in(control->plan.job.options, 2), { 2, 1 } },
          { output_format_in(control->plan.job.options, control->plan.job.output_width),
            { control->plan.job.output_width, 1 },
            control->clipping }),
      d_control(std::move(control)), d_plan(d_control->plan), d_latency(d_plan.latency()),
      d_ringing(d_plan.job.options.keep_ringing
                    ? static_cast<int64_t>(std::ceil(d_plan.reach()))
                    : 0),
      d_tools(d_plan), d_stage(d_plan.layout, 0, d_tools)
{
    for (const auto& one : d_plan.job.carriers) {
        const size_t port = d_carriers.size();
        const size_t kind = d_plan.kind_of[port];
        d_stage.add_lane(d_plan.layout.cuts[kind], d_plan.shapes[kind])
            .reserve(d_latency / d_plan.job.output_rate);
        d_carriers.push_back({ 0, faded_gain(one.enabled ? one.gain : 0) });
        tune(port, one.center_freq);
    }
    reset();
}

phase_word combiner_stream::phase_at(size_t port, const fixed& time)
{
    const int64_t output = (time + fixed::of(same_instant)).whole;
    return d_stage.lane(port).track().find(output).first.phase_at(time) +
           d_carriers[port].turn;
}

/// The track changes at a whole output, and the turn makes up for the rest.
void combiner_stream::tune(size_t port, double center_freq)
{
    const phase_word before = phase_at(port, now());
    d_stage.lane(port).track().steer(
        (now() + fixed::of(same_instant)).whole,
        { center_freq, fixed::signed_quotient(center_freq, d_plan.job.output_rate),
          nullptr },
        0);
    sender& one = d_carriers[port];
    one.center_freq = center_freq;
    one.turn += before - phase_at(port, now());
    one.goes_on = false;
}

void combiner_stream::apply_changes()
{
    const auto* asked = d_control->settings.take();
    for (size_t port = 0; asked != nullptr && port < inputs(); ++port) {
        const combiner_control::setting& wanted = (*asked)[port];
        sender& one = d_carriers[port];
        if (wanted.center_freq != one.center_freq) {
            tune(port, wanted.center_freq);
        }
        if (std::exchange(one.phases, wanted.phases) != wanted.phases) {
            const double cycles =
                wanted.phase / (2 * pi) + wanted.center_freq * wanted.phase_since;
            one.turn += phase_word_of(cycles) - phase_at(port, now());
            one.goes_on = false;
        }
        if (const double gain = wanted.enabled ? wanted.gain : 0;
            gain != one.gain.target()) {
            const fade when{ one.taken, is_at_rest(port) ? 0 : fade::shortest };
            one.gain.add(gain, when);
            one.faded = when.end();
        }
    }
}

void combiner_stream::restart()
{
    d_stage.restart(-d_ringing);
    for (sender& one : d_carriers) {
        one.turn = 0;
    }
}

/// Each burst starts at phase zero, as it would alone.
void combiner_stream::open(size_t port)
{
    sender& one = d_carriers[port];
    one.turn -= phase_at(port, time_of(port));
    one.gain.restart();
    one.faded = one.taken;
    one.goes_on = false;
}

void combiner_stream::take(size_t port, const float* x, size_t count)
{
    sender& one = d_carriers[port];
    const bool is_off = one.gain.target() == 0 && one.taken >= one.faded;
    if (is_off) {
        one.gain.restart();
    } else {
        float* kept =
            d_stage.lane(port).add({ count, time_of(port), one.turn, one.goes_on });
        std::copy_n(x, 2 * count, kept);
        one.gain.apply({ &kept }, { 2, 1 }, one.taken, count);
    }
    one.goes_on = !is_off;
    one.taken += static_cast<int64_t>(count);
}

/// A narrow carrier's own stage needs its inputs further ahead.
fixed combiner_stream::next_step() const
{
    const double further = d_latency - d_plan.layout.latency({});
    return { d_stage.inputs_end() + static_cast<int64_t>(std::ceil(further)) };
}

size_t combiner_stream::make(const fixed& complete, float* y, size_t most)
{
    size_t done = 0;
    while (done < most && (d_stage.ready() > 0 || d_stage.render(complete))) {
        const size_t count = std::min(most - done, d_stage.ready());
        if (const int64_t early = -d_ringing - d_stage.next_output(); early > 0) {
            d_stage.read(smaller_count(d_stage.ready(), early), nullptr);
            continue;
        }
        d_stage.read(count, y + d_plan.job.output_width * done);
        done += count;
    }
    return done;
}

} // namespace gr::farrow::detail
