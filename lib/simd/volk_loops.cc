// SPDX-License-Identifier: GPL-3.0-or-later
// The back end on stock VOLK kernels.
#include "simd/back_ends.h"
#include "simd/carrier_passes.h"
#include "simd/volk_phases.h"
#include "simd/volk_power_sums.h"
#include "simd/volk_repeat.h"
#include "support/unroll.h"

#include <volk/volk_alloc.hh>
#include <volk/volk_version.h>

#include <algorithm>
#include <array>
#include <complex>
#include <cstring>

namespace gr::farrow::simd {

namespace {

constexpr size_t tile = pass_floats;

template <class Sample>
class volk_loops final : public loops
{
public:
    std::string describe(loop which) const override
    {
        switch (which) {
        case loop::fold:
        case loop::power_sums:
        case loop::horner:
            return "volk (volk_32f_x2_multiply_32f, volk_32f_x2_add_32f)";
        case loop::mix:
            return "volk (volk_32fc_x2_multiply_32fc)";
        case loop::repeat:
        case loop::sample:
            return width == 1 ? "volk (volk_32f_x2_dot_prod_32f)"
                              : "volk (volk_32fc_x2_dot_prod_32fc)";
        default:
            return "volk (volk_32f_x2_add_32f, volk_32f_x2_subtract_32f, "
                   "volk_32f_s32f_multiply_32f)";
        }
    }

    void branches(const branch_bank& bank,
                  const float* x,
                  size_t count,
                  branch_planes<float> v) override
    {
        for (size_t start = 0; start < count * width; start += tile) {
            const unsigned n = whole_vectors(std::min(tile, count * width - start));
            const float* gain = bank.coefficients.data();
            for (size_t j = 0; j < bank.stored_taps(); ++j) {
                const float* early = x + start + j * width;
                std::array<const float*, 2> source{ early, early };
                if (bank.symmetric) {
                    const float* late = x + start + (bank.taps - 1 - j) * width;
                    volk_32f_x2_add_32f(d_first.data(), early, late, n);
                    volk_32f_x2_subtract_32f(d_second.data(), early, late, n);
                    source = { d_first.data(), d_second.data() };
                }
                for (size_t m = 0; m < bank.branches; ++m) {
                    accumulate(v[m] + start, source[m % 2], *gain++, n, j == 0);
                }
            }
        }
    }

    void horner(branch_planes<const float> v,
                position first,
                position step,
                size_t count,
                float* y) override
    {
        constexpr size_t batch = tile / width / 2;
        for (size_t start = 0; start < count; start += batch) {
            const size_t outputs = std::min(batch, count - start);
            for (size_t k = 0; k < outputs; ++k, first += step) {
                d_index[k] = static_cast<uint32_t>(whole_part(first));
                std::fill_n(&d_first[k * width], width, centred_mu(first));
            }
            const unsigned n = whole_vectors(outputs * width);
            float* sum = d_second.data();
            gather(v[v.count - 1], outputs, sum);
            for (size_t m = v.count - 1; m-- > 0;) {
                gather(v[m], outputs, d_product.data());
                volk_32f_x2_multiply_32f(sum, sum, d_first.data(), n);
                volk_32f_x2_add_32f(sum, sum, d_product.data(), n);
            }
            std::copy_n(sum, outputs * width, y + start * width);
        }
    }

    void horner_in_step(branch_planes<const float> v,
                        const float* s,
                        size_t count,
                        float* y) override
    {
        const unsigned n = whole_vectors(count * width);
        const float* sum = v[v.count - 1];
        for (size_t m = v.count - 1; m-- > 0; sum = d_second.data()) {
            volk_32f_x2_multiply_32f(d_second.data(), sum, s, n);
            volk_32f_x2_add_32f(d_second.data(), d_second.data(), v[m], n);
        }
        std::copy_n(sum, count * width, y);
    }

    void power_sums(const float* x,
                    position first,
                    position step,
                    size_t count,
                    planes<float> v) override
    {
        d_power_sums.run(x, first, step, count, v);
    }

    void prepare(fir_terms& terms) const override
    {
        terms.scratch = terms.terms;
        std::sort(terms.scratch.begin(), terms.scratch.end(),
                  [](const auto& a, const auto& b) {
                      return std::pair(std::abs(a.gain), a.a) <
                             std::pair(std::abs(b.gain), b.a);
                  });
    }

    void fir(const fir_terms& terms, const float* x, size_t count, float* y) override
    {
        for (size_t start = 0; start < count * width; start += tile) {
            const size_t floats = std::min(tile, count * width - start);
            const unsigned n = whole_vectors(floats);
            const float* in = x + start;
            float* pair = d_first.data();
            float* sum = d_second.data();
            std::fill_n(sum, n, 0.0F);
            for (const auto& [a, b, gain, sign] : terms.scratch) {
                if (sign != 0) {
                    (sign > 0 ? volk_32f_x2_add_32f
                              : volk_32f_x2_subtract_32f)(pair, in + a, in + b, n);
                }
                accumulate(sum, sign != 0 ? pair : in + a, gain, n, false);
            }
            std::copy_n(sum, floats, y + start);
        }
    }

    void prepare(periodic_taps& filter) const override
    {
        volk_repeat<Sample>::prepare(filter);
    }

    bool repeat(const periodic_taps& filter,
                const float* x,
                size_t first,
                size_t count,
                float* y) override
    {
        return d_repeat.run(filter, x, first, count, y);
    }

    void split(const float* x, size_t pairs, float* even, float* odd) override
    {
        for (size_t i = 0; i < pairs; ++i) {
            samples(even)[i] = samples(x)[2 * i];
            samples(odd)[i] = samples(x)[2 * i + 1];
        }
    }

    void merge(const float* even, const float* odd, size_t pairs, float* y) override
    {
        for (size_t i = 0; i < pairs; ++i) {
            samples(y)[2 * i] = samples(even)[i];
            samples(y)[2 * i + 1] = samples(odd)[i];
        }
    }

    void mix(const float* x,
             const float* wave,
             std::complex<float> rotation,
             size_t count,
             float* y) override
    {
        using complex = std::complex<float>;
        auto* carrier = reinterpret_cast<complex*>(d_first.data());
        for (size_t start = 0; start < count; start += tile) {
            const size_t n = std::min(tile, count - start);
            const auto* part = reinterpret_cast<const complex*>(wave) + start;
#if VOLK_VERSION >= 030100
            volk_32fc_s32fc_multiply2_32fc(carrier, part, &rotation, n);
#else
            volk_32fc_s32fc_multiply_32fc(carrier, part, rotation, n);
#endif
            volk_32fc_x2_multiply_32fc(reinterpret_cast<complex*>(y) + start,
                                       reinterpret_cast<const complex*>(x) + start,
                                       carrier, n);
        }
    }

    void fold(const tap_rows& taps, const fold_frame* frames, size_t count) override
    {
        for (const fold_frame* frame = frames; frame != frames + count; ++frame) {
            for (size_t start = 0; start < taps.floats; start += tile) {
                const unsigned n = whole_vectors(std::min(tile, taps.floats - start));
                float* sum = frame->keep == 0 ? frame->sums + start : d_second.data();
                std::fill_n(sum, n, 0.0F);
                for (size_t row = 0; row < taps.rows; ++row) {
                    add_product(sum, frame->x + row * taps.pitch + start,
                                taps.data + row * taps.stride + start, n);
                }
                if (frame->keep != 0) {
                    accumulate(sum, frame->sums + start, frame->keep, n, false);
                    std::copy_n(sum, n, frame->sums + start);
                }
            }
        }
    }

    void spread(const tap_rows& taps, const float* x, float gain, float* sums) override
    {
        for (size_t start = 0; start < taps.floats; start += tile) {
            const auto n = static_cast<unsigned>(std::min(tile, taps.floats - start));
            volk_32f_s32f_multiply_32f(d_first.data(), x + start, gain, n);
            for (size_t row = 0; row < taps.rows; ++row) {
                add_product(sums + row * taps.floats + start, d_first.data(),
                            taps.data + row * taps.stride + start, n);
            }
        }
    }

    void fold(const polynomial_rows& taps, const float* x, float* sums) override
    {
        d_phases.fold(taps, x, sums);
    }

    void spread(const polynomial_rows& taps, const float* x, float* sums) override
    {
        d_phases.spread(taps, x, sums);
    }

    void carrier(const std::vector<double>& powers,
                 double first,
                 double step,
                 double sign,
                 size_t count,
                 float* wave) override
    {
        carrier_by_passes(powers, first, step, sign, count, wave);
    }

    void sample(const tap_polynomials& taps,
                const instant* at,
                size_t count,
                float* y) override
    {
        const auto length = static_cast<unsigned>(taps.floats / width);
        for (size_t k = 0; k < count; ++k) {
            const auto& piece = taps.piece_at(at[k].mu);
            const float s = piece.variable(at[k].mu);
            Sample sum = 0;
            for (size_t m = taps.rows; m-- > 0;) {
                sum = sum * s + dot_product<Sample>(at[k].window,
                                                    piece.rows + m * taps.stride, length);
            }
            samples(y)[k] = sum;
        }
    }

private:
    static constexpr size_t width = std::is_same_v<Sample, float> ? 1 : 2;

    static Sample* samples(float* x) { return reinterpret_cast<Sample*>(x); }
    static const Sample* samples(const float* x)
    {
        return reinterpret_cast<const Sample*>(x);
    }

    void accumulate(float* sum, const float* x, float gain, unsigned n, bool first)
    {
        simd::accumulate(sum, x, gain, n, first, d_product.data());
    }

    void add_product(float* sum, const float* a, const float* b, unsigned n)
    {
        volk_32f_x2_multiply_32f(d_product.data(), a, b, n);
        volk_32f_x2_add_32f(sum, sum, d_product.data(), n);
    }

    void gather(const float* plane, size_t count, float* out) const
    {
        const uint32_t* index = d_index.data();
        FARROW_UNROLL(8)
        for (size_t k = 0; k < count; ++k) {
            std::memcpy(out + k * width, plane + size_t{ index[k] } * width,
                        sizeof(Sample));
        }
    }

    volk_phases d_phases;
    // The odd sizes keep the arrays from sharing cache sets.
    volk::vector<float> d_first = volk::vector<float>(2 * tile + 320);
    volk::vector<float> d_second = volk::vector<float>(tile + 320);
    volk::vector<float> d_product = volk::vector<float>(tile + padding);
    std::vector<uint32_t> d_index = std::vector<uint32_t>(tile);
    volk_power_sums<Sample> d_power_sums;
    volk_repeat<Sample> d_repeat;
};

} // namespace

std::unique_ptr<loops> make_volk_loops(size_t width)
{
    if (width == 1) {
        return std::make_unique<volk_loops<float>>();
    }
    return std::make_unique<volk_loops<std::complex<float>>>();
}

} // namespace gr::farrow::simd
