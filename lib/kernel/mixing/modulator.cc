// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/modulator.h"

#include "simd/volk_steps.h"
#include "support/integers.h"

#include <array>

namespace gr::farrow::detail {

modulator::modulator(const tuner& fixed_parts,
                     const carrier& start,
                     size_t streams,
                     bool odd,
                     std::shared_ptr<const mixer_loops> loops)
    : d_mixes_down(fixed_parts.mixes_down()), d_mixes_up(fixed_parts.mixes_up()),
      d_widths(fixed_parts.samples()), d_streams(streams),
      d_joints(fixed::of(odd ? 0.5 : 0)), d_loops(std::move(loops)), d_track(start),
      d_outputs({}), d_down(d_loops->down), d_up(d_loops->up),
      d_buffers(streams * 4 * batch), d_spare(2 * batch),
      d_wave(oscillator::longest + simd::padding)
{
    if (start.fit && d_mixes_down) {
        d_inputs.emplace(schedule::grids{ true, 1, 0, 1, {} });
    }
    for (size_t s = 0; s < streams; ++s) {
        d_before_arrays.push_back(&d_buffers[s * 4 * batch]);
        d_after_arrays.push_back(d_before_arrays.back() + 2 * batch);
    }
}

void modulator::start(const knot& time)
{
    d_oldest_time = 0;
    d_outputs.begin(time);
    if (d_inputs) {
        d_inputs->begin(time);
    }
}

void modulator::add_knot(const knot& next)
{
    if (d_mixes_up) {
        d_outputs.add(next);
    }
    if (d_inputs) {
        d_inputs->add(next);
    }
}

void modulator::add_knots(const brief_knot* next, size_t count)
{
    if (d_mixes_up) {
        d_outputs.add(next, count);
    }
    if (d_inputs) {
        d_inputs->add(next, count);
    }
}

void modulator::forget_before(int64_t input)
{
    for (phase_track* each : { &d_track, &d_shift }) {
        each->forget_before(d_mixes_up ? std::min(input, d_oldest_time) : input);
    }
    if (d_inputs) {
        d_inputs->forget_before(input);
    }
}

void modulator::mix_down(int64_t first, size_t count, in_ports& x)
{
    if (!d_mixes_down) {
        return;
    }
    const out_ports y{ d_before_arrays.data() };
    if (d_widths.in == 1) {
        for (size_t s = 0; s < d_streams; ++s) {
            simd::merge_floats(x[s], d_spare.data(), count, y[s]);
        }
        x = { d_before_arrays.data() };
    }
    for (size_t done = 0; done < count;) {
        const int64_t index = first + static_cast<int64_t>(done);
        span samples{ { index }, { 1 }, nullptr, index, true };
        size_t most = count - done;
        if (d_inputs) {
            const auto [run, end] = d_inputs->find(index);
            samples.on_slower = &run;
            most = std::min(end, index + static_cast<int64_t>(most)) - index;
        }
        done += mix(samples, most, x.after(2 * done), y.after(2 * done));
    }
    x = { d_before_arrays.data() };
}

void modulator::mix_up(int64_t first, size_t count, out_ports y)
{
    if (!d_mixes_up) {
        return;
    }
    const out_ports z = filtered(y);
    for (size_t done = 0; done < count;) {
        const int64_t index = first + static_cast<int64_t>(done);
        d_outputs.forget_before(index);
        const auto [run, end] = d_outputs.find(index);
        const span samples{ run.at(index), run.step, &run, index, false };
        const size_t most = std::min(end, first + static_cast<int64_t>(count)) - index;
        d_oldest_time = samples.time.whole;
        done += mix(samples, most, { z.arrays, z.offset + 2 * done }, z.after(2 * done));
    }
    for (size_t s = 0; d_widths.out == 1 && s < d_streams; ++s) {
        float* out = y[s];
        simd::split_floats(z[s], count, out, &d_spare[batch]);
        if (d_widths.in == 1) { // the negative frequencies bring as much again
            volk_32f_s32f_multiply_32f(out, out, 2, count);
        }
    }
}

/// Mixes as many of the samples as one tone or one polynomial serves, and returns how
/// many.
size_t modulator::mix(const span& samples, size_t most, in_ports x, out_ports y)
{
    static const phase_track::piece unshifted{};
    const auto [piece, retuned] = d_track.find(samples.time.whole);
    const auto [doppler, next_leg] = d_shift.find(samples.time.whole);
    const phase_track::piece& shift = samples.down == d_mixes_down ? doppler : unshifted;
    const int64_t end = std::min(retuned, next_leg);
    const double spacing = samples.spacing.value();
    double count = static_cast<double>(std::min(most, oscillator::longest));
    if (end != std::numeric_limits<int64_t>::max()) {
        count =
            std::min(count, std::ceil((fixed{ end } - samples.time).value() / spacing));
    }
    auto length = static_cast<size_t>(std::max(count, 1.0));
    const phase_word phase = piece.phase_at(samples.time) + shift.phase_at(samples.time);
    const auto cycles_of = [&](const phase_track::piece& one) {
        return one.cycles_at((samples.time - fixed{ one.first }).value());
    };
    const double cycles = cycles_of(piece) + cycles_of(shift);
    const double bend = (piece.bend + shift.bend).value() * spacing * spacing;

    // A polynomial holds for one frequency. During a ramp or a slew, the tone stands in
    // for it.
    const carrier_fit* fit = piece.fit.get();
    const double period =
        samples.down && fit != nullptr ? 1 / samples.on_slower->step.value() : 1;
    if (fit != nullptr && fit->on_inputs == samples.down && bend == 0 &&
        std::abs(cycles * period - fit->cycles) < 1e-12) {
        return mix_by_polynomial(*fit, samples, phase, length, x, y);
    }

    const phase_word step = phase_word_of(cycles * spacing);
    for (size_t s = 0; s < d_streams; ++s) {
        samples.down ? d_down.sweep(x[s], 0 - phase, 0 - step, -bend, length, y[s])
                     : d_up.sweep(x[s], phase, step, bend, length, y[s]);
    }
    return length;
}

/// Mixes from a sample whose true phase is given. Returns how many of the `count` samples
/// it took.
size_t modulator::mix_by_polynomial(const carrier_fit& fit,
                                    const span& samples,
                                    phase_word phase,
                                    size_t count,
                                    in_ports x,
                                    out_ports y)
{
    // As the filters do, keep an instant on a joint on the right of it in h.
    const fixed nudge = schedule::nudge();
    schedule::run run{};
    const int64_t end = samples.on_slower->round(samples.first, run);
    count = smaller_count(count, end - samples.first);
    const fixed start =
        run.at(samples.first) + (samples.down ? d_joints - nudge : d_joints + nudge);
    const double first = fixed{ 0, start.fraction }.value();
    const double step = run.step.value();
    auto* wave = reinterpret_cast<float*>(d_wave.data());
    d_loops->own->carrier(fit.powers, first, step, samples.down ? -1 : 1, count, wave);

    // Each segment has the tone at its centre too.
    const auto tone = [&](phase_word word) {
        return phasor(samples.down ? 0 - word : word);
    };
    const auto per_segment = tone(phase_word_of(fit.cycles));
    auto at_centre = tone(phase - phase_word_of(fit.cycles * (first - 0.5)));
    const double length = 1 / step;
    const bool is_short = length < 12; // then a call for each would cost too much
    double segment = 0;
    for (size_t i = 0, next = 0; i < count; i = next, at_centre *= per_segment) {
        const double joint =
            std::min((++segment - first) * length, static_cast<double>(count));
        const auto whole = static_cast<int64_t>(joint);
        next = whole + (static_cast<double>(whole) < joint ? 1 : 0);
        const std::complex<float> centre(at_centre);
        for (size_t k = i; is_short && k < next; ++k) {
            d_wave[k] *= centre;
        }
        // Part of a vector is slow, so run on into what the next segment overwrites.
        const size_t padded = std::min((next - i + 3) / 4 * 4, count - i);
        for (size_t s = 0; !is_short && s < d_streams; ++s) {
            d_loops->own->mix(x[s] + 2 * i, wave + 2 * i, centre,
                              x[s] == y[s] ? next - i : padded, y[s] + 2 * i);
        }
    }
    for (size_t s = 0; is_short && s < d_streams; ++s) {
        d_loops->own->mix(x[s], wave, 1, count, y[s]);
    }
    return count;
}

} // namespace gr::farrow::detail
