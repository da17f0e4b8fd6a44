// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/direct_ways.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

namespace {

simd::branch_bank bank_of(const poly_filter& filter)
{
    simd::branch_bank bank{ static_cast<size_t>(filter.segments()),
                            filter.coefficients().size(),
                            filter.symmetric(),
                            {} };
    for (size_t tap = 0; tap < bank.stored_taps(); ++tap) {
        const size_t j = bank.taps - 1 - tap;
        const double share = bank.symmetric && j == tap ? 0.5 : 1;
        for (const auto& row : filter.coefficients()) {
            bank.coefficients.push_back(static_cast<float>(share * row[j]));
        }
    }
    return bank;
}

/// The modified Farrow structure:
///
///     y = sum over m of v_m[i] (2 mu - 1)^m,   v_m[i] = sum over j of c[m][j] x[i - j]
class by_branches final : public direct_farrow
{
public:
    by_branches(const poly_filter& filter,
                format samples,
                simd::loops& loops,
                schedule& outputs)
        : direct_farrow(filter.segments(), samples, layout_for(samples.width), outputs), d_loops(loops),
          d_bank(bank_of(filter)),
          d_branches(d_bank.branches * simd::branch_planes<float>::stride)
    {
    }

private:
    static layout layout_for(size_t width)
    {
        const size_t tile = simd::branch_planes<float>::floats / width;
        return { 1, tile, 2 * tile };
    }

    void begin_tile(const float* x, size_t span) override
    {
        d_loops.branches(d_bank, x, span, { d_branches.data(), d_bank.branches });
    }

    void evenly(const float* /*x*/,
                simd::position first,
                simd::position step,
                size_t count,
                float* y) override
    {
        d_loops.horner({ d_branches.data(), d_bank.branches }, first, step, count, y);
    }

    void listed(const float* /*x*/, const simd::place* at, size_t count, float* y) override
    {
        samples().width == 1 ? horner_at<float>(at, count, y)
                             : horner_at<std::complex<float>>(at, count, y);
    }

    template <class Sample>
    void horner_at(const simd::place* at, size_t count, float* y) const
    {
        const simd::branch_planes<const float> v{ d_branches.data(), d_bank.branches };
        for (size_t k = 0; k < count; ++k) {
            const float s = simd::centred_mu(simd::position{ at[k] } << 32);
            Sample sum = 0;
            for (size_t m = v.count; m-- > 0;) {
                sum = sum * s + reinterpret_cast<const Sample*>(v[m])[at[k] >> 32];
            }
            reinterpret_cast<Sample*>(y)[k] = sum;
        }
    }

    simd::loops& d_loops;
    simd::branch_bank d_bank;
    volk::vector<float> d_branches;
};

class by_lanes final : public direct_farrow
{
public:
    by_lanes(const poly_filter& filter,
             format samples,
             simd::loops& loops,
             schedule& outputs)
        : direct_farrow(filter.segments(), samples, { samples.width, simd::lane_loops::longest, simd::lane_loops::longest - 1 }, outputs),
          d_loops(*loops.lanes()), d_bank(bank_of(filter))
    {
    }

    void push(in_ports x, size_t count) override
    {
        if (samples().width == 1) {
            return direct_farrow::push(x, count);
        }
        delay_lines& lines = inputs();
        for (size_t s = 0; s < samples().streams; ++s) {
            float* real = lines.at(s, lines.end());
            volk_32fc_deinterleave_32f_x2(
                real, real + lines.stride(),
                reinterpret_cast<const std::complex<float>*>(x[s]), count);
        }
        lines.grow(count);
    }

private:
    simd::planes<const float> parts_of(const float* x)
    {
        return { x, inputs().stride(), samples().width };
    }

    void evenly(const float* x,
                simd::position first,
                simd::position step,
                size_t count,
                float* y) override
    {
        d_loops.evenly(d_bank, parts_of(x), first, step, count, y);
    }

    void listed(const float* x, const simd::place* at, size_t count, float* y) override
    {
        d_loops.listed(d_bank, parts_of(x), at, count, y);
    }

    simd::lane_loops& d_loops;
    simd::branch_bank d_bank;
};

} // namespace

direct_way
way_for(const poly_filter& filter, double, size_t, const simd::loops& loops)
{
    if (getenv("BR") || !loops.lanes() || !simd::lane_loops::takes(bank_of(filter))) {
        return direct_way::branches;
    }
    return direct_way::lanes;
}

std::unique_ptr<stage> make_direct_farrow(direct_way way,
                                          const poly_filter& filter,
                                          format samples,
                                          simd::loops& loops,
                                          schedule& outputs)
{
    if (way == direct_way::lanes) {
        return std::make_unique<by_lanes>(filter, samples, loops, outputs);
    }
    return std::make_unique<by_branches>(filter, samples, loops, outputs);
}

} // namespace gr::farrow::detail
