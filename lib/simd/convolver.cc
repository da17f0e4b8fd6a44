// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/convolver.h"

#include "support/pi.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::farrow::simd {

namespace {

fft row_transform(size_t size, fft::direction way)
{
    return { size, way, 1, fft::order::inputs_interleaved, fft::planning::at_once };
}

/// exp(-j 2 pi r c / (rows * columns)), by row.
volk::vector<std::complex<float>> twiddles_of(size_t rows, size_t columns)
{
    volk::vector<std::complex<float>> all(rows * columns);
    for (size_t c = 0; c < columns; ++c) {
        const auto step = std::polar(1.0, -2 * pi * static_cast<double>(c) /
                                              static_cast<double>(all.size()));
        std::complex<double> turn = 1;
        for (size_t r = 0; r < rows; ++r, turn *= step) {
            all[r * columns + c] = turn;
        }
    }
    return all;
}

/// Spreads the rows over the cache's sets.
size_t row_pitch(convolver::shape size) { return size.columns * size.up * size.down + 8; }

} // namespace

volk::vector<float> convolver::arranged(const std::vector<double>& gains, shape size)
{
    volk::vector<float> by_row(gains.size());
    const size_t length = gains.size() / size.rows;
    for (size_t bin = 0; bin < gains.size(); ++bin) {
        by_row[bin % size.rows * length + bin / size.rows] =
            static_cast<float>(gains[bin] / static_cast<double>(size.inputs()));
    }
    return by_row;
}

convolver::convolver(shape size)
    : d_size(size),
      d_forward(row_transform(size.columns * size.down, fft::direction::forward)),
      d_inverse(row_transform(size.columns * size.up, fft::direction::inverse))
{
    if (size.rows == 1) {
        return;
    }
    const size_t in = size.columns * size.down;
    const size_t out = size.columns * size.up;
    d_rows.resize(size.rows * row_pitch(size));
    d_down_columns.emplace(size.rows, in, column_fft::pitches{ in, row_pitch(size) },
                           fft::direction::forward);
    d_up_columns.emplace(size.rows, out, column_fft::pitches{ row_pitch(size), out },
                         fft::direction::inverse);
    d_twiddles = twiddles_of(size.rows, std::max(in, out));
    if (in != out) {
        d_slow_twiddles = twiddles_of(size.rows, size.columns);
    }
}

void convolver::run(const float* x, const volk::vector<float>& gains, float* y)
{
    if (d_size.rows == 1) {
        d_forward.run_on(x);
        weight_bins(gains.data());
        return d_inverse.run_into(y);
    }
    const size_t in = d_size.columns * d_size.down;
    const size_t out = d_size.columns * d_size.up;
    const complex* before = (in < out ? d_slow_twiddles : d_twiddles).data();
    const complex* after = (out < in ? d_slow_twiddles : d_twiddles).data();
    auto* rows = reinterpret_cast<float*>(d_rows.data());
    d_down_columns->run(x, rows);
    for (size_t r = 0; r < d_size.rows; ++r) {
        complex* row = &d_rows[r * row_pitch(d_size)];
        volk_32fc_x2_multiply_32fc(d_forward.input(), row, before + r * in, in);
        d_forward.run();
        weight_bins(&gains[r * std::max(in, out)]);
        d_inverse.run();
        volk_32fc_x2_multiply_conjugate_32fc(row, d_inverse.output(), after + r * out,
                                             out);
    }
    d_up_columns->run(rows, y);
}

/// Raising the rate repeats the spectrum, and lowering it adds its parts up.
void convolver::weight_bins(const float* gains)
{
    const size_t size = d_size.columns;
    const complex* from = d_forward.output();
    complex* to = d_inverse.input();
    for (size_t part = 0; part < d_size.up; ++part) {
        volk_32fc_32f_multiply_32fc(to + part * size, from, gains + part * size, size);
    }
    complex* spare = d_forward.input();
    for (size_t part = 1; part < d_size.down; ++part) {
        volk_32fc_32f_multiply_32fc(spare, from + part * size, gains + part * size, size);
        volk_32fc_x2_add_32fc(to, to, spare, size);
    }
}

} // namespace gr::farrow::simd
