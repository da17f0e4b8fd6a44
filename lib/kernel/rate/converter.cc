// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/converter.h"

#include "simd/flush_denormals.h"
#include "support/arguments.h"

#include <algorithm>

namespace gr::farrow::detail {

namespace {

// While the rate varies, the time of every output of a call is remembered.
constexpr size_t most_while_varying = 2048;
// Output waits while an old chain finishes. One that looks further ahead is hurried.
constexpr double longest_wait = 2048;

void copy_sample(format samples, out_ports from, out_ports to)
{
    for (size_t s = 0; s < samples.streams; ++s) {
        std::copy_n(from[s], samples.width, to[s]);
    }
}

} // namespace

converter::converter(const conversion& job, use user)
    : d_control(std::make_shared<rate_control>(job)),
      d_input_width(job.samples.in), d_format{ job.samples.out,
                                               d_control->samples().streams },
      d_ratio_port(job.options.ratio_port), d_keep_ringing(job.options.keep_ringing),
      d_for_block(user == use::block),
      d_fastest_slew(std::max(job.options.rate_range, rate_options().rate_range)),
      d_rates(job.rate), d_range(d_control->current().range),
      d_time(slope::of_rates(job.rate.input, job.rate.output)), d_outputs({}),
      d_history({ d_input_width, d_format.streams }, d_control->replan_reach()),
      d_center_freq(job.center_freq), d_held(2 * d_format.width * d_format.streams)
{
    const auto now = d_control->current();
    d_turns.push_back({ d_control->make_chain(now.filters), 0 });
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_held_arrays.push_back(&d_held[2 * d_format.width * s]);
    }
    if (const auto& band = job.band) {
        d_modulator = std::make_unique<modulator>(
            *band, now.tuning, d_format.streams, now.filters->core.segments() % 2 == 1,
            d_control->make_loops(1), d_control->make_loops(2));
        d_translation = (band->mixes_down() ? 1 : 0) - (band->mixes_up() ? 1 : 0);
    }
}

std::optional<double> converter::translation(size_t /*port*/) const
{
    return d_translation != 0 ? std::optional(d_translation * d_center_freq)
                              : std::nullopt;
}

void converter::obey(const command& values)
{
    rate_control::request asked;
    for (const auto& [name, value] : values) {
        if (name == "input_rate") {
            asked.input_rate = value;
        } else if (name == "output_rate") {
            asked.output_rate = value;
        } else if (name == "ramp") {
            asked.ramp = value;
        } else if (name == "shift_time") {
            asked.shift = value;
        } else if (d_modulator && (name == "center_freq" || name == "freq")) {
            asked.center_freq = value;
        } else {
            reject("its key", "'" + name + "'",
                   std::string(d_modulator ? "center_freq, freq, " : "") +
                       "input_rate, output_rate, ramp or shift_time");
        }
    }
    d_control->update(asked);
}

void converter::follow_input_rate(double rate)
{
    d_control->update({ rate, {}, {}, {}, {}, true });
}

bool converter::apply_changes()
{
    if (d_ending || !d_control->changed()) {
        return false;
    }
    auto change = d_control->take();
    if (change.rate) {
        d_rates = *change.rate;
        d_range = change.range;
        d_time.steer(slope::of_rates(d_rates.input, d_rates.output),
                     d_ratio_port ? 0 : change.rate_ramp,
                     change.filters ? change.filters->filters().range
                                    : ratio_range{ 0, HUGE_VAL });
    }
    if (change.tuning) {
        d_center_freq = change.tuning->center_freq;
        d_modulator->track().steer(d_time.inputs(), *change.tuning, change.tuning_ramp);
    }
    if (change.shift != 0) {
        d_time.shift(change.shift, change.shift_ramp, d_fastest_slew);
    }
    if (change.filters) {
        switch_to(std::move(change.filters));
    }
    return true;
}

void converter::switch_to(std::unique_ptr<chain> filters)
{
    if (!d_started) {
        d_turns.back().filters = std::move(filters);
        return;
    }
    const knot now = d_time.now();
    const double ratio = now.pace.ratio.value();
    const int64_t first = d_time.outputs();
    chain& old = *d_turns.back().filters;
    if (d_turns.back().first_output == first) {
        d_turns.pop_back();
    } else if (old.filters().transposed && old.latency() > longest_wait &&
               old.ratio() < slow_ratio) {
        old.add_knot({ now.input, now.output, slope::of_ratio(slow_ratio) });
    }
    // A slow chain takes the past at a faster pace, at which the history is long enough.
    filters->start(ratio < slow_ratio
                       ? knot{ now.input, now.output, slope::of_ratio(slow_ratio) }
                       : now,
                   first);
    d_turns.push_back({ std::move(filters), first });
}

void converter::start()
{
    d_made = next_output();
    d_started = true;
    d_outputs.begin(d_time.now());
    if (d_modulator) {
        d_modulator->start(d_time.now());
    }
    d_turns.back().first_output = d_made;
    d_turns.back().filters->start(d_time.now(), d_made);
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

    const auto consumed = static_cast<size_t>(d_time.inputs() - d_history.end());
    int64_t needed = d_time.inputs();
    for (const turn& waiting : d_turns) {
        needed = std::min(needed, waiting.filters->next_input());
    }
    d_history.append(d_input, consumed, needed);
    if (d_modulator) {
        d_modulator->forget_before(d_history.begin());
    }
    d_control->publish(d_time.ratio());
    return { consumed, produced };
}

size_t converter::finish(out_ports y, size_t most)
{
    if (!d_ending) {
        d_ending = true;
        d_last_output = d_started ? d_time.outputs() + ringing() : next_output();
    }
    return d_started
               ? pull_and_hold(y, std::min<size_t>(most, d_last_output - next_output()))
               : 0;
}

void converter::reset()
{
    d_turns.erase(d_turns.begin(), d_turns.end() - 1);
    d_time.reset();
    d_history.reset();
    if (d_modulator) {
        d_modulator->track().reset();
    }
    d_started = d_ending = d_holding = false;
}

int64_t converter::outputs_for(int64_t count) const
{
    if (d_ending) {
        return d_last_output - next_output();
    }
    if (!d_started && count == 0) {
        return 0;
    }
    if (!d_ratio_port && !d_time.varying()) {
        return d_time.outputs_after(count) + ringing() - next_output();
    }
    const double fastest =
        (d_ratio_port ? d_range.high : d_time.highest_ratio()) * d_time.highest_slew();
    return d_time.outputs() + static_cast<int64_t>(fastest * static_cast<double>(count)) +
           2 + ringing() - next_output();
}

int64_t converter::ringing() const
{
    if (!d_keep_ringing) {
        return 0;
    }
    const double ratio = d_ratio_port ? d_range.high : d_time.highest_ratio();
    return static_cast<int64_t>(
        std::ceil(d_turns.back().filters->filters().latency(ratio) * ratio - 1e-9));
}

size_t converter::pull_and_hold(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    if (!d_for_block) {
        return pull(y, most);
    }
    d_outputs.forget_before(next_output() - 1);
    if (d_ratio_port || d_time.varying()) {
        most = std::min(most, most_while_varying);
    }
    const auto next_is_due = [&] { return d_ending || d_made < d_time.outputs(); };
    const out_ports held{ d_held_arrays.data() };
    const out_ports spare = held.after(d_format.width);
    size_t done = 0;
    while (d_holding && done < most) {
        // Only pulling takes input, and only more input makes the next output due.
        const bool another = !next_is_due() && pull(spare, 1) > 0;
        if (!another && !next_is_due()) {
            return done;
        }
        copy_sample(d_format, held, y.after(done++ * d_format.width));
        copy_sample(d_format, spare, held);
        d_holding = another;
    }
    const size_t more = pull(y.after(done * d_format.width), most - done);
    done += more;
    if (more > 0 && !next_is_due()) {
        copy_sample(d_format, y.after(--done * d_format.width), held);
        d_holding = true;
    }
    return done;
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
    size_t done = 0;
    while (done < most) {
        if (d_turns.size() > 1 && d_turns[1].first_output <= d_made) {
            d_turns.pop_front();
            continue;
        }
        const size_t wanted =
            d_turns.size() > 1
                ? std::min<size_t>(most - done, d_turns[1].first_output - d_made)
                : most - done;
        const size_t made = d_turns.front().filters->pull(
            *this, y.after(done * d_control->samples().width), wanted);
        done += made;
        d_made += static_cast<int64_t>(made);
        if (made < wanted) {
            break;
        }
    }
    return done;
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
    if (end > d_time.inputs()) {
        const auto fresh = static_cast<size_t>(end - d_time.inputs());
        if (d_ratios != nullptr) {
            d_time.advance(fresh, d_ratios + (d_time.inputs() - d_history.end()), d_range,
                           *this);
        } else {
            d_time.advance(fresh, *this);
        }
    }
    x = d_input.after((first - d_history.end()) * d_input_width);
    return static_cast<size_t>(end - first);
}

void converter::on_knot(const knot& next)
{
    d_turns.back().filters->add_knot(next);
    if (d_for_block) {
        d_outputs.add(next);
    }
    if (d_modulator) {
        d_modulator->add_knot(next);
    }
}

} // namespace gr::farrow::detail
