// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/bin_placer.h"

#include "kernel/combiner/merger.h"
#include "support/integers.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

placer_tools::placer_tools(const combiner_plan& plan)
    : bin_tools(plan.mask.db(), plan.back_end, combiner_plan::input_time),
      d_db(plan.mask.db()), d_back_end(plan.back_end)
{
}

placer_tools::spreader& placer_tools::spreader_for(const fft_layout& stage,
                                                   const fft_layout::cut& cut)
{
    if (const auto made = d_spreaders.find(&cut); made != d_spreaders.end()) {
        return made->second;
    }
    const auto size = static_cast<double>(cut.inverse_size);
    const size_t side = stage.side_bins(cut.band);
    const double oversampling = size / static_cast<double>(2 * side + 1);
    const double step = cut.band.rate / stage.input_rate *
                        static_cast<double>(stage.size) / size; // inputs
    // The lane loops need an even number of inputs. But a longer pulse droops more, and
    // the equaliser would lift the rounding errors.
    const double least = bessel_pulse::length_for(d_db, oversampling) * step;
    const double even = 2 * std::ceil(least / 2);
    const double length = even < 1.6 * least ? even : least;
    const bessel_pulse bessel(d_db, length / step, oversampling);
    const pulse_shape on_grid = bessel.shape();
    const pulse_shape on_inputs{ [&](double t) {
                                    return std::abs(t) < length / 2 ? on_grid.h(t / step)
                                                                    : 0;
                                },
                                 length, length, on_grid.accuracy };
    std::vector<double> gains(side + 1);
    for (size_t i = 0; i <= side; ++i) {
        gains[i] = 1 / bessel.response(static_cast<double>(i) / size);
    }
    return d_spreaders
        .emplace(&cut, spreader{ { on_inputs, 2, d_back_end }, std::move(gains) })
        .first->second;
}

bin_placer::bin_placer(const fft_layout& stage,
                       const fft_layout::cut& cut,
                       const carrier_shape& shape,
                       int depth,
                       placer_tools& tools)
    : d_stage(stage), d_shape(shape), d_tools(tools), d_size(cut.inverse_size),
      d_forward(tools.transform(d_size, simd::fft::direction::forward, depth)),
      d_ratio(slope::of_rates(cut.band.rate, stage.input_rate).ratio),
      d_scale(static_cast<double>(d_size) / static_cast<double>(stage.size)),
      d_spreader(cut.on_grid ? nullptr : &tools.spreader_for(stage, cut)),
      d_side(static_cast<int64_t>(stage.side_bins(cut.band))),
      d_oscillator(tools.loops.up),
      d_undelayed((2 * d_side + 8) / 8 *
                  8), // whole vectors, which VOLK is far quicker on
      d_gains(d_undelayed.size()), d_shares(stage.input_width == 1 ? d_gains.size() : 0)
{
    tools.make_room(d_gains.size());
    const auto inputs =
        static_cast<size_t>(static_cast<double>(stage.size) / d_ratio.value());
    const size_t margins = d_spreader != nullptr ? 4 * d_spreader->filter.taps() + 8 : 0;
    tools.mixed.resize(
        std::max(tools.mixed.size(), 2 * (inputs + margins) + simd::padding));
    d_runs.set_capacity(16);
    reserve(0);
}

void bin_placer::reserve(double seconds)
{
    const double outputs =
        static_cast<double>(d_stage.size) + seconds * d_stage.input_rate;
    d_inputs.resize(2 * static_cast<size_t>(1.25 * outputs / d_ratio.value() + 8));
}

float* bin_placer::add(const run& next)
{
    if (d_end + 2 * next.count > d_inputs.size() || d_begin == d_end) {
        std::copy(d_inputs.data() + d_begin, d_inputs.data() + d_end, d_inputs.data());
        d_end -= std::exchange(d_begin, 0);
        if (const size_t needed = d_end + 2 * next.count; needed > d_inputs.size()) {
            d_inputs.resize(2 * needed);
        }
    }
    if (next.goes_on && !d_runs.empty()) {
        d_runs.back().count += next.count;
    } else {
        d_runs.add(next);
    }
    return d_inputs.data() + std::exchange(d_end, d_end + 2 * next.count);
}

void bin_placer::restart()
{
    d_begin = d_end = 0;
    d_runs.clear();
}

void bin_placer::tune(const fixed& cycles)
{
    const auto size = static_cast<double>(d_stage.size);
    const auto [middle, off] = nearest_bin(cycles, d_stage.size);
    d_cycles = cycles.fraction;
    d_middle = middle;
    d_detuning = off / size;
    for (int64_t i = -d_side; i <= d_side; ++i) {
        const double freq = (static_cast<double>(i) - off) * d_stage.input_rate / size;
        d_gains[i + d_side] = d_undelayed[i + d_side] =
            d_shape.gain(d_tools.edge, freq) * (d_ratio.value() / size) *
            (d_spreader != nullptr ? d_spreader->equaliser[std::abs(i)] : 1);
    }
    d_delay = 0;
    for (size_t i = 0; i < d_shares.size(); ++i) {
        const auto bin = static_cast<double>(d_middle - d_side + static_cast<int64_t>(i));
        d_shares[i] = (1.0 + phasor(phase_word_of(bin / size + 0.25))) / 2.0;
    }
}

/// A hop is a whole number of the grid's steps, so this changes only with a new burst.
void bin_placer::set_delay(double delay)
{
    if (std::abs(delay - d_delay) < 1e-8) {
        return;
    }
    d_delay = delay;
    const phase_word step = phase_word_of(-delay / static_cast<double>(d_size));
    for (int64_t i = -d_side; i <= d_side; ++i) {
        d_gains[i + d_side] =
            d_undelayed[i + d_side] *
            std::complex<float>(phasor(step * static_cast<phase_word>(i)));
    }
}

void bin_placer::mix(const float* x, phase_word phase, size_t count, float* y)
{
    const phase_word step = phase_word_of(d_detuning * d_ratio.value());
    for (size_t done = 0; done < count; done += oscillator::longest) {
        d_oscillator.mix(x + 2 * done, phase + step * done, step,
                         std::min(count - done, oscillator::longest), y + 2 * done);
    }
}

void bin_placer::lay_on_grid(const float* x, phase_word phase, double time, size_t count)
{
    auto* grid = reinterpret_cast<float*>(d_forward.input());
    const auto first =
        std::min(static_cast<size_t>(std::llround(time * d_scale)), d_size - count);
    set_delay(time * d_scale - static_cast<double>(first));
    std::fill_n(grid, 2 * first, 0.0F);
    mix(x, phase, count, grid + 2 * first);
    std::fill(grid + 2 * (first + count), grid + 2 * d_size, 0.0F);
}

void bin_placer::spread(const float* x, phase_word phase, double time, size_t count)
{
    const size_t margin = 2 * d_spreader->filter.taps() + 4;
    float* padded = d_tools.mixed.data();
    std::fill_n(padded, 2 * margin, 0.0F);
    mix(x, phase, count, padded + 2 * margin);
    std::fill_n(padded + 2 * (margin + count), 2 * margin, 0.0F);

    const double step = 1 / (d_scale * d_ratio.value());
    const auto point_at = [&](double input) {
        return static_cast<size_t>(std::clamp(std::ceil(time * d_scale + input / step),
                                              0.0, static_cast<double>(d_size)));
    };
    const size_t first = point_at(-d_spreader->filter.reach());
    const size_t end =
        point_at(static_cast<double>(count - 1) + d_spreader->filter.reach());
    auto* grid = reinterpret_cast<float*>(d_forward.input());
    std::fill_n(grid, 2 * first, 0.0F);
    for (size_t k = first; k < end; k += oscillator::longest) {
        const size_t some = std::min(end - k, oscillator::longest);
        const double window = (static_cast<double>(k) - time * d_scale) * step +
                              static_cast<double>(margin) +
                              samples_in(d_spreader->filter.to_window());
        d_spreader->filter.values_every(padded, window, step, some,
                                        d_tools.instants.data(), d_tools.values.data());
        std::copy_n(d_tools.values.data(), 2 * some, grid + 2 * k);
    }
    std::fill(grid + 2 * end, grid + 2 * d_size, 0.0F);
}

/// Both spectra repeat, so it goes in pieces that wrap round neither.
void bin_placer::add_to(std::complex<float>* bins)
{
    std::complex<float>* weighted = d_tools.gathered.data();
    for (size_t done = 0, count = 0; done < d_gains.size(); done += count) {
        const size_t from = modulo(static_cast<int64_t>(done) - d_side, d_size);
        count = std::min(d_gains.size() - done, d_size - from);
        volk_32fc_x2_multiply_32fc(weighted + done, d_forward.output() + from,
                                   &d_gains[done], count);
    }
    if (d_stage.input_width == 1) {
        return add_in_pairs(weighted, bins);
    }
    for (size_t done = 0, count = 0; done < d_gains.size(); done += count) {
        const size_t to =
            modulo(d_middle + static_cast<int64_t>(done) - d_side, d_stage.size);
        count = std::min(d_gains.size() - done, d_stage.size - to);
        auto* sum = reinterpret_cast<float*>(bins + to);
        volk_32f_x2_add_32f(sum, sum, reinterpret_cast<float*>(weighted + done),
                            2 * count);
    }
}

/// The real part of a window is an inverse FFT of half the size, read as floats. With a =
/// (1 + j exp(j 2 pi k / N)) / 2, bin k of the whole gives a Y to its bin k, and conj(Y -
/// a Y) to its bin -k.
void bin_placer::add_in_pairs(const std::complex<float>* weighted,
                              std::complex<float>* bins)
{
    const size_t half = d_stage.size / 2;
    auto* shared = reinterpret_cast<std::complex<float>*>(d_tools.folded.data());
    volk_32fc_x2_multiply_32fc(shared, weighted, d_shares.data(), d_gains.size());
    for (size_t done = 0, count = 0; done < d_gains.size(); done += count) {
        const size_t to = modulo(d_middle + static_cast<int64_t>(done) - d_side, half);
        count = to == 0 ? 1 : std::min(d_gains.size() - done, half - to);
        const auto* whole = reinterpret_cast<const float*>(weighted + done);
        const auto* part = reinterpret_cast<const float*>(shared + done);
        auto* sum = reinterpret_cast<float*>(bins + to);
        volk_32f_x2_add_32f(sum, sum, part, 2 * count);
        // In floats, which the compiler makes into vectors.
        auto* twin = reinterpret_cast<float*>(bins + (half - to) % half);
        for (size_t i = 0; i < 2 * count; i += 2, twin -= 2) {
            const float real = twin[0] + (whole[i] - part[i]);
            const float imaginary = twin[1] - (whole[i + 1] - part[i + 1]);
            twin[0] = real;
            twin[1] = imaginary;
        }
    }
}

bool bin_placer::place(int64_t start,
                       int64_t end,
                       const phase_track& track,
                       std::complex<float>* bins)
{
    bool placed = false;
    while (!d_runs.empty()) {
        run& next = d_runs.front();
        const fixed rounded = next.time + fixed::of(merger::same_instant);
        if (rounded.whole >= end) {
            break;
        }
        const auto [carrier, retuned] = track.find(rounded.whole);
        const double span = (fixed{ std::min(end, retuned) } - rounded).value();
        const size_t count =
            std::min(next.count, static_cast<size_t>(std::ceil(span / d_ratio.value())));
        if (carrier.cycles.fraction != d_cycles) {
            tune(carrier.cycles);
        }
        const double time = (next.time - fixed{ start }).value();
        const phase_word phase = static_cast<phase_word>(carrier.phase_at(start) >> 64) +
                                 next.turn + phase_word_of(d_detuning * time);
        const float* x = &d_inputs[d_begin];
        d_spreader != nullptr ? spread(x, phase, time, count)
                              : lay_on_grid(x, phase, time, count);
        d_forward.run();
        add_to(bins);
        placed = true;

        d_begin += 2 * count;
        next.time = next.time + d_ratio * static_cast<int64_t>(count);
        next.count -= count;
        if (next.count == 0) {
            d_runs.pop_front();
        }
    }
    return placed;
}

} // namespace gr::farrow::detail
