// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/volk_passes.h"

namespace gr::farrow::simd {

/// A filter bank's polyphase filters as Babic and Goeckler decompose them, a pass for
/// each product. See polynomial_rows in loops.h.
class volk_phases
{
public:
    void fold(const polynomial_rows& taps, const float* x, float* sums)
    {
        for (size_t first = 0; first < taps.floats; first += pass_floats) {
            const unsigned n = whole_vectors(std::min(pass_floats, taps.floats - first));
            const auto row = [&](size_t j) { return x + first + j * taps.floats; };
            float* sum = sums + first;
            place(taps, first, n);
            std::fill_n(sum, n, 0.0F);
            for (size_t m = taps.powers; taps.prolonged && m-- > 0;) {
                times_s(sum, sum, n);
                for (size_t j = 0; j < taps.rows; ++j) {
                    add(sum, row(j), taps.c[j * taps.powers + m], n);
                }
            }
            for (size_t j = 0; !taps.prolonged && j < taps.rows; ++j) {
                with_powers(row(j), taps.powers, n, [&](size_t m, const float* power) {
                    add(sum, power, taps.c[j * taps.powers + m], n);
                });
            }
        }
    }

    void spread(const polynomial_rows& taps, const float* x, float* sums)
    {
        for (size_t first = 0; first < taps.floats; first += pass_floats) {
            const auto n =
                static_cast<unsigned>(std::min(pass_floats, taps.floats - first));
            const auto row = [&](size_t j) { return sums + first + j * taps.floats; };
            place(taps, first, n);
            with_powers(x + first, taps.prolonged ? taps.powers : 0, n,
                        [&](size_t m, const float* power) {
                            for (size_t j = 0; j < taps.rows; ++j) {
                                add(row(j), power, taps.c[j * taps.powers + m], n);
                            }
                        });
            for (size_t j = 0; !taps.prolonged && j < taps.rows; ++j) {
                std::fill_n(d_work.data(), n, 0.0F);
                for (size_t m = taps.powers; m-- > 0;) {
                    times_s(d_work.data(), d_work.data(), n);
                    add(d_work.data(), x + first, taps.c[j * taps.powers + m], n);
                }
                volk_32f_x2_add_32f(row(j), row(j), d_work.data(), n);
            }
        }
    }

private:
    void place(const polynomial_rows& taps, size_t first, unsigned n)
    {
        std::transform(taps.s + first, taps.s + first + n, d_s.begin(),
                       [&](float s) { return s + taps.shift; });
    }
    void times_s(float* y, const float* x, unsigned n)
    {
        volk_32f_x2_multiply_32f(y, x, d_s.data(), n);
    }
    void add(float* sum, const float* x, float gain, unsigned n)
    {
        accumulate(sum, x, gain, n, false, d_product.data());
    }

    /// Calls use(m, x s^m) for each power.
    template <class Use>
    void with_powers(const float* x, size_t powers, unsigned n, const Use& use)
    {
        for (size_t m = 0; m < powers; ++m) {
            if (m > 0) {
                times_s(d_work.data(), x, n);
                x = d_work.data();
            }
            use(m, x);
        }
    }

    volk::vector<float> d_s = volk::vector<float>(pass_floats + 48);
    volk::vector<float> d_work = volk::vector<float>(pass_floats + 48);
    volk::vector<float> d_product = volk::vector<float>(pass_floats + 48);
};

} // namespace gr::farrow::simd
