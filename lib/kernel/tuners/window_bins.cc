// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/window_bins.h"

#include "kernel/mixing/oscillator.h"
#include "support/integers.h"

#include <utility>

namespace gr::farrow::detail {

window_bins::window_bins(const fft_layout& stage,
                         simd::fft& forward,
                         const float* samples)
    : d_stage(stage), d_forward(forward), d_samples(samples)
{
    for (size_t k = 0; stage.in_pairs && k < stage.size / 2; ++k) {
        const double cycles = static_cast<double>(k) / static_cast<double>(stage.size);
        d_weights.emplace_back((1.0 + phasor(0 - phase_word_of(cycles + 0.25))) / 2.0);
    }
}

size_t window_bins::transform_size(const fft_layout& stage)
{
    return stage.in_pairs ? stage.size / 2 : stage.size;
}

simd::fft::direction window_bins::transform_direction(const fft_layout& stage)
{
    return stage.input_width == 1 && !stage.in_pairs ? simd::fft::direction::from_real
                                                     : simd::fft::direction::forward;
}

const window_bins::complex* window_bins::from(int64_t first, size_t count, complex* spare)
{
    if (!std::exchange(d_transformed, true)) {
        d_forward.run_on(d_samples);
    }
    const size_t size = d_stage.size;
    size_t bin = modulo(first, size);
    if (d_stage.in_pairs) {
        if (bin > 0 && bin + count <= size / 2) {
            untangle(bin, count, spare);
            return spare;
        }
    } else if (bin + count <= (d_stage.input_width == 2 ? size : size / 2 + 1)) {
        return d_forward.output() + bin;
    }
    // A spectrum repeats, and a real signal's mirrors too.
    for (size_t i = 0; i < count; ++i, bin = bin + 1 < size ? bin + 1 : 0) {
        spare[i] = d_stage.input_width == 2 || bin <= size / 2
                       ? bin_at(bin)
                       : std::conj(bin_at(size - bin));
    }
    return spare;
}

/// With Z the transform of the N / 2 pairs, and k between 0 and N / 2,
///
///     X[k] = a Z[k] + (1 - a) conj Z[N/2 - k],   a = (1 - j exp(-j 2 pi k / N)) / 2
void window_bins::untangle(size_t first, size_t count, complex* bins) const
{
    const auto* z = reinterpret_cast<const float*>(d_forward.output() + first);
    const auto* twin =
        reinterpret_cast<const float*>(d_forward.output() + (d_stage.size / 2 - first));
    const auto* a = reinterpret_cast<const float*>(&d_weights[first]);
    auto* x = reinterpret_cast<float*>(bins);
    // In floats, which the compiler makes into vectors.
    for (size_t i = 0; i < 2 * count; i += 2, twin -= 2) {
        const float real = z[i] - twin[0];
        const float imaginary = z[i + 1] + twin[1];
        const float x_real = twin[0] + (a[i] * real - a[i + 1] * imaginary);
        const float x_imaginary = (a[i] * imaginary + a[i + 1] * real) - twin[1];
        x[i] = x_real;
        x[i + 1] = x_imaginary;
    }
}

/// Of a real window, up to half the size.
window_bins::complex window_bins::bin_at(size_t bin) const
{
    const complex* z = d_forward.output();
    if (!d_stage.in_pairs) {
        return z[bin];
    }
    if (bin == 0 || bin == d_stage.size / 2) {
        return z[0].real() + (bin == 0 ? z[0].imag() : -z[0].imag());
    }
    complex value;
    untangle(bin, 1, &value);
    return value;
}

} // namespace gr::farrow::detail
