// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/volk_passes.h"

#include <numeric>
#include <utility>

namespace gr::farrow::simd {

/// The sums of the transposed Farrow structure, on VOLK. See loops.h.
///
/// Segments are laid out as the columns of an array, so that one pass serves them all,
/// and its rows are added up. A long one fills the array alone.
template <class Sample>
class volk_power_sums
{
public:
    void run(const float* x, position first, position step, size_t count, planes<float> v)
    {
        segment_walk walk(first, step, count);
        const size_t length = walk.shortest() + 1;
        d_x = reinterpret_cast<const Sample*>(x);
        d_v = v;
        d_step = step;
        const size_t most = array_floats / width /
                            (length < least_paired ? length : (length + 1) / 2) / 16 * 16;
        for (bool is_first = true; walk.left() > 0; is_first = false) {
            const size_t columns = is_first ? 0 : std::min(most, walk.left() / length);
            if (columns < 8) {
                one_segment(walk);
            } else {
                length < least_paired ? by_columns(walk, columns)
                                      : by_paired_columns(walk, columns);
            }
            d_v.data += (columns < 8 ? 1 : columns) * width;
        }
    }

private:
    static constexpr size_t width = sizeof(Sample) / sizeof(float);
    static constexpr size_t array_floats = 2 * pass_floats + 256;
    static constexpr size_t least_paired =
        9; // fewer samples mean large shifts, which round badly

    static Sample* samples(volk::vector<float>& array)
    {
        return reinterpret_cast<Sample*>(array.data());
    }

    void one_segment(segment_walk& walk)
    {
        const float start = centred_mu(walk.mu());
        const float step = to_float(d_step);
        const auto count = static_cast<int>(walk.take());
        for (int n = 0; n < count; ++n) {
            std::fill_n(&d_s[n * width], width, start + static_cast<float>(2 * n) * step);
        }
        const unsigned floats = whole_vectors(count * width);
        std::fill_n(std::copy_n(reinterpret_cast<const float*>(d_x), count * width,
                                d_sums.data()),
                    floats - count * width, 0.0F);
        for (size_t m = 0; m < d_v.count; ++m) {
            if (m > 0) {
                volk_32f_x2_multiply_32f(d_sums.data(), d_sums.data(), d_s.data(),
                                         floats);
            }
            add_rows(d_sums.data(), floats / 16, 16, d_row.data());
            *reinterpret_cast<Sample*>(d_v[m]) =
                std::accumulate(samples(d_row), samples(d_row) + 16 / width, Sample{});
        }
        d_x += count;
    }

    void by_columns(segment_walk& walk, size_t columns)
    {
        const size_t rows = walk.shortest() + 1;
        const unsigned pitch = whole_vectors(columns * width);
        const float step = to_float(d_step);
        for (size_t k = 0; k < columns; ++k) {
            std::fill_n(&d_s[k * width], width, centred_mu(walk.mu()));
            const size_t length = walk.take_inner();
            Sample* column = samples(d_sums) + k;
            column[(rows - 1) * pitch / width] = 0;
            for (size_t t = 0; t < length; ++t) {
                column[t * pitch / width] = *d_x++;
            }
        }
        for (size_t t = 1; t < rows; ++t) {
            volk_32f_s32f_add_32f(&d_s[t * pitch], d_s.data(),
                                  static_cast<float>(2 * t) * step, pitch);
        }
        for (size_t m = 0; m < d_v.count; ++m) {
            if (m > 0) {
                volk_32f_x2_multiply_32f(d_sums.data(), d_sums.data(), d_s.data(),
                                         rows * pitch);
            }
            add_rows(d_sums.data(), rows, pitch, d_v[m]);
        }
    }

    /// With s measured from the middle of the longest segment, samples pair up from both
    /// ends, and every column has the same powers. The totals are shifted afterwards.
    void by_paired_columns(segment_walk& walk, size_t columns)
    {
        const size_t last = walk.shortest();
        const size_t rows = last / 2 + 1;
        const unsigned pitch = whole_vectors(columns * width);
        const double step = static_cast<double>(static_cast<uint64_t>(d_step)) * 0x1p-64;
        const auto shift = static_cast<float>(static_cast<double>(last) * step);
        for (size_t k = 0; k < columns; ++k) {
            std::fill_n(&d_shifts[k * width], width, centred_mu(walk.mu()) + shift);
            const size_t length = walk.take_inner();
            Sample* sum = samples(d_sums) + k;
            Sample* difference = samples(d_differences) + k;
            const Sample* x = d_x;
            for (size_t t = 0; t < rows;
                 ++t, sum += pitch / width, difference += pitch / width) {
                const Sample late =
                    last - t < length && last - t != t ? x[last - t] : Sample{};
                *difference = x[t] - late;
                *sum = x[t] + late;
            }
            d_x += length;
        }
        if (std::exchange(d_paired_step, d_step) != d_step || d_paired_pitch != pitch) {
            d_paired_pitch = pitch;
            for (size_t t = 0; t < rows; ++t) {
                const double s =
                    (2 * static_cast<double>(t) - static_cast<double>(last)) * step;
                std::fill_n(&d_squares[t * pitch], pitch, static_cast<float>(s * s));
                std::fill_n(&d_paired_s[t * pitch], pitch, static_cast<float>(s));
            }
        }
        for (size_t m = 0; m < d_v.count; ++m) {
            float* array = (m % 2 == 0 ? d_sums : d_differences).data();
            if (m > 0) {
                volk_32f_x2_multiply_32f(
                    array, array, (m == 1 ? d_paired_s : d_squares).data(), rows * pitch);
            }
            add_rows(array, rows, pitch, d_v[m]);
        }
        shift_totals(pitch);
    }

    /// The binomial theorem, a row of Pascal's triangle at a time.
    void shift_totals(unsigned floats)
    {
        for (size_t row = 0; row < d_v.count; ++row) {
            for (size_t m = d_v.count - 1; m > row; --m) {
                volk_32f_x2_multiply_32f(d_row.data(), d_v[m - 1], d_shifts.data(),
                                         floats);
                volk_32f_x2_add_32f(d_v[m], d_v[m], d_row.data(), floats);
            }
        }
    }

    /// Folds the array in half again and again, and leaves it as it was.
    void add_rows(const float* array, size_t rows, unsigned pitch, float* totals)
    {
        for (; rows > 2; array = d_folded.data()) {
            const size_t pairs = rows / 2;
            rows -= pairs;
            if (rows > pairs && array != d_folded.data()) {
                std::copy_n(array + pairs * pitch, pitch, &d_folded[pairs * pitch]);
            }
            volk_32f_x2_add_32f(d_folded.data(), array, array + rows * pitch,
                                pairs * pitch);
        }
        rows == 2 ? volk_32f_x2_add_32f(totals, array, array + pitch, pitch)
                  : void(std::copy_n(array, pitch, totals));
    }

    const Sample* d_x = nullptr;
    planes<float> d_v{};
    position d_step = 0;
    position d_paired_step = 0; // and pitch, that the powers were laid out for
    unsigned d_paired_pitch = 0;

    // The odd sizes keep the arrays from sharing cache sets.
    volk::vector<float> d_sums = volk::vector<float>(loops::max_summed * width + 80);
    volk::vector<float> d_s = volk::vector<float>(loops::max_summed * width + 80);
    volk::vector<float> d_folded = volk::vector<float>(loops::max_summed + 80);
    volk::vector<float> d_differences = volk::vector<float>(array_floats + 80);
    volk::vector<float> d_paired_s = volk::vector<float>(array_floats + 80);
    volk::vector<float> d_squares = volk::vector<float>(array_floats + 80);
    volk::vector<float> d_shifts = volk::vector<float>(array_floats / 4);
    volk::vector<float> d_row = volk::vector<float>(array_floats / 4);
};

} // namespace gr::farrow::simd
