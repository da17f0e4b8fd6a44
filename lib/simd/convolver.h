// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/fft.h"

#include <optional>

namespace gr::farrow::simd {

/// A circular convolution by FFT, which may raise or lower the rate by a whole factor. It
/// is made at once, with no timing of FFTW's plans.
///
/// FFTW's guess at a long transform is two or three times as slow as its best. So a long
/// window is laid out in rows, and goes by Bailey's four steps: transforms down the
/// columns, a twiddle for each point, and transforms along the rows. Each row is weighted
/// and transformed back while it is in the L1 cache, and so the bins are never sorted.
class convolver
{
public:
    struct shape {
        size_t rows;
        size_t columns; ///< times `down` on the way in, and times `up` on the way out
        size_t up;
        size_t down;

        size_t inputs() const { return rows * columns * down; }
        size_t outputs() const { return rows * columns * up; }
    };

    /// The gains as `run` takes them, from those of the bins at the higher rate.
    static volk::vector<float> arranged(const std::vector<double>& gains, shape size);

    explicit convolver(shape size);

    /// x and y hold complex samples, and are aligned as a volk::vector is.
    void run(const float* x, const volk::vector<float>& gains, float* y);

private:
    using complex = std::complex<float>;

    void weight_bins(const float* gains);

    shape d_size;
    fft d_forward; // along a row
    fft d_inverse;
    // With more than one row.
    std::optional<column_fft> d_down_columns;
    std::optional<column_fft> d_up_columns;
    volk::vector<complex> d_twiddles;      // for the higher rate
    volk::vector<complex> d_slow_twiddles; // empty if the rate stays
    volk::vector<complex> d_rows;
};

} // namespace gr::farrow::simd
