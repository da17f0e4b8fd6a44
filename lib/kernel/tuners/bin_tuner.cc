// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/bin_tuner.h"

#include "support/integers.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

bin_tools::bin_tools(double db, const simd::back_end& chosen, double output_ns)
    : edge(db), pulse(db), loops(chosen, { chosen, output_ns }, { 0, 1 }),
      interpolator(pulse.shape(), 2, chosen), instants(oscillator::longest),
      values(2 * oscillator::longest + simd::padding)
{
}

simd::fft& bin_tools::transform(size_t size, simd::fft::direction way, int depth)
{
    return d_transforms
        .try_emplace({ size, way, depth }, size, way, 1,
                     simd::fft::order::inputs_interleaved, planning)
        .first->second;
}

const std::vector<double>& bin_tools::equaliser(size_t inverse_size)
{
    std::vector<double>& gains = d_equalisers[inverse_size];
    const auto size = static_cast<double>(inverse_size);
    while (static_cast<double>(gains.size()) <= size / 2 / pulse.oversampling + 1) {
        gains.push_back(1 / pulse.response(static_cast<double>(gains.size()) / size));
    }
    return gains;
}

void bin_tools::make_room(size_t bins)
{
    gathered.resize(std::max(gathered.size(), bins));
    folded.resize(2 * gathered.size());
}

bin_tuner::bin_tuner(const fft_layout& stage,
                     const fft_layout::cut& cut,
                     int depth,
                     tuner_ends ends,
                     bin_tools& tools)
    : d_stage(stage), d_cut(cut), d_ends(ends), d_tools(tools),
      d_inverse(tools.transform(cut.inverse_size, simd::fft::direction::inverse, depth)),
      d_equaliser(cut.on_grid ? nullptr : &tools.equaliser(cut.inverse_size)),
      d_pace(slope::of_rates(stage.input_rate, cut.band.rate)),
      d_period(d_pace.period.value()), d_side(stage.side_bins(cut.band)),
      d_taken(std::min((d_side + 8) / 8 * 8, cut.inverse_size)),
      d_oscillator(tools.loops.up), d_gains(4 * d_taken)
{
    tools.make_room(d_taken);
    tune(ends.track->find(0).first.cycles);
}

void bin_tuner::tune(const fixed& cycles)
{
    const auto size = static_cast<double>(d_stage.size);
    const auto [middle, off] = nearest_bin(cycles, d_stage.size);
    d_cycles = cycles.fraction;
    d_middle = middle;
    d_detuning = off / size;
    d_step = 0 - phase_word_of(d_detuning * d_period);

    const double spacing = d_stage.input_rate / size;
    const auto side = static_cast<int64_t>(d_side);
    for (int64_t i = -side; i <= side; ++i) {
        const double from_centre = std::abs(static_cast<double>(i) - off) * spacing;
        const double gain =
            d_tools.edge.gain((from_centre - d_cut.band.pass) / d_cut.band.transition) *
            (d_equaliser != nullptr ? (*d_equaliser)[std::abs(i)] : 1) / size;
        std::fill_n(&d_gains[2 * (i + d_taken)], 2, static_cast<float>(gain));
    }
}

void bin_tuner::invert(window_bins& window)
{
    const auto bins_from = [&](int64_t first) {
        return reinterpret_cast<const float*>(
            window.from(first, d_taken, d_tools.gathered.data()));
    };
    auto* input = reinterpret_cast<float*>(d_inverse.input());
    const size_t size = 2 * d_cut.inverse_size; // in floats, as is this
    const auto half = static_cast<unsigned>(2 * d_taken);
    float* top = input + size - half;
    volk_32f_x2_multiply_32f(input, bins_from(d_middle), &d_gains[half], half);
    const float* lower = bins_from(d_middle - static_cast<int64_t>(d_taken));
    if (input + half <= top) {
        std::fill(input + half, top, 0.0F);
        volk_32f_x2_multiply_32f(top, lower, d_gains.data(), half);
    } else { // the skirts alias onto each other
        std::fill(input + half, input + size, 0.0F);
        volk_32f_x2_multiply_32f(d_tools.folded.data(), lower, d_gains.data(), half);
        volk_32f_x2_add_32f(top, top, d_tools.folded.data(), half);
    }
    d_inverse.run();
}

/// The sum at `count` outputs, from the one that lies this many inputs into the window.
const float* bin_tuner::samples_from(double time, size_t count)
{
    const auto* samples = reinterpret_cast<const float*>(d_inverse.output());
    const double scale =
        static_cast<double>(d_cut.inverse_size) / static_cast<double>(d_stage.size);
    if (d_cut.on_grid) {
        return samples + 2 * static_cast<size_t>(time * scale + 0.25);
    }
    sampler& between = d_tools.interpolator;
    between.values_every(samples, time * scale + samples_in(between.to_window()),
                         d_period * scale, count, d_tools.instants.data(),
                         d_tools.values.data());
    return d_tools.values.data();
}

void bin_tuner::run(int64_t start, window_bins& window)
{
    const int64_t end_time =
        start + static_cast<int64_t>(d_stage.size - d_stage.overlap / 2);
    const int64_t end = output_from(end_time);
    // The period is rounded down, so an output that is exactly at an input seems just
    // before it.
    const auto input_at = [&](int64_t output) {
        return (d_pace.period * output + fixed::of(0x1p-50)).whole;
    };
    bool inverted = false;
    for (auto span = d_ends.sink->wanted(end); !span.empty();) {
        const auto [carrier, retuned] = d_ends.track->find(input_at(span.first));
        if (retuned < end_time) {
            span.end = std::clamp(output_from(retuned), span.first + 1, span.end);
        }
        if (carrier.cycles.fraction != d_cycles) {
            tune(carrier.cycles);
            inverted = false;
        }
        if (!std::exchange(inverted, true)) {
            invert(window);
        }
        const size_t count = smaller_count(span.end - span.first, oscillator::longest);
        const double time = (d_pace.period * span.first - fixed{ start }).value();
        const phase_word phase = static_cast<phase_word>(carrier.phase_at(start) >> 64) +
                                 phase_word_of(d_detuning * time);
        d_oscillator.mix(samples_from(time, count), 0 - phase, d_step, count,
                         d_ends.sink->room_for(count));
        d_ends.sink->take(count);
        span.first += static_cast<int64_t>(count);
        span = span.first < end ? d_ends.sink->wanted(end) : span;
    }
}

} // namespace gr::farrow::detail
