// SPDX-License-Identifier: GPL-3.0-or-later
// The back end on stock VOLK kernels.
#include "simd/back_ends.h"
#include "simd/carrier_passes.h"
#include "simd/horner_at.h"
#include "simd/volk_phases.h"
#include "simd/volk_power_sums.h"
#include "simd/volk_repeat.h"
#include "simd/volk_sample.h"

#include <volk/volk_alloc.hh>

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
            return "volk (volk_32f_x2_multiply_32f, volk_32f_x2_add_32f)";
        case loop::horner:
            return "plain C++";
        case loop::split:
        case loop::mix:
            return volk_light_loops().describe(which);
        case loop::repeat:
        case loop::sample:
            return std::string("volk (") + dot_kernel<Sample> + ")";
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
        // Gathering each plane for a pass of VOLK's would take longer than this.
        constexpr int spare = 64 - position_bits;
        auto at = static_cast<uint64_t>(first >> spare);
        const auto leap = static_cast<uint64_t>(step >> spare);
        std::array<place, 256> places;
        for (size_t done = 0; done < count; done += places.size()) {
            const size_t some = std::min(places.size(), count - done);
            for (size_t k = 0; k < some; ++k, at += leap) {
                places[k] = static_cast<place>(at >> (32 - spare));
            }
            horner_at<Sample>(v, places.data(), some, y + done * width);
        }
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

    void repeat(const periodic_taps& filter,
                const float* x,
                size_t first,
                size_t count,
                float* y) override
    {
        d_repeat.run(filter, x, first, count, y);
    }

    void split(const float* x, size_t pairs, float* even, float* odd) const override
    {
        volk_light_loops().split(x, pairs, even, odd);
    }

    void merge(const float* even, const float* odd, size_t pairs, float* y) const override
    {
        volk_light_loops().merge(even, odd, pairs, y);
    }

    void mix(const float* x,
             const float* wave,
             std::complex<float> rotation,
             size_t count,
             float* y) const override
    {
        volk_light_loops().mix(x, wave, rotation, count, y);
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
        d_sample.run(taps, at, count, reinterpret_cast<Sample*>(y));
    }

    // Each instant takes long enough for the next one's piece to come from the L2 cache.
    size_t most_table_bytes(size_t /*rows*/) const override { return 256 << 10; }

private:
    static constexpr size_t width = std::is_same_v<Sample, float> ? 1 : 2;

    void accumulate(float* sum, const float* x, float gain, unsigned n, bool first)
    {
        simd::accumulate(sum, x, gain, n, first, d_product.data());
    }

    void add_product(float* sum, const float* a, const float* b, unsigned n)
    {
        volk_32f_x2_multiply_32f(d_product.data(), a, b, n);
        volk_32f_x2_add_32f(sum, sum, d_product.data(), n);
    }

    volk_phases d_phases;
    // The odd sizes keep the arrays from sharing cache sets.
    volk::vector<float> d_first = volk::vector<float>(tile + 320);
    volk::vector<float> d_second = volk::vector<float>(tile + 320);
    volk::vector<float> d_product = volk::vector<float>(tile + padding);
    volk_power_sums<Sample> d_power_sums;
    volk_repeat<Sample> d_repeat;
    volk_sample<Sample> d_sample;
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
