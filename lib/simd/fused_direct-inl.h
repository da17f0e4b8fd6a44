// SPDX-License-Identifier: GPL-3.0-or-later
// The direct Farrow structure: branch filters, then Horner's rule. See loops.h.

/// `Branches` filters on `Vectors` vectors of consecutive instants. Every sum stays in a
/// register, and a pair of taps costs two loads however many branches share it.
template <size_t Branches, size_t Vectors, bool Symmetric>
HWY_INLINE void branch_block(size_t taps,
                             size_t gains,
                             const float* gain,
                             size_t width,
                             const float* early,
                             float* out,
                             size_t stride)
{
    vec sum[Branches][Vectors];
    HWY_UNROLL(16)
    for (size_t m = 0; m < Branches; ++m) {
        HWY_UNROLL(4)
        for (size_t u = 0; u < Vectors; ++u) {
            sum[m][u] = hn::Zero(df);
        }
    }
    const float* late = early + (taps - 1) * width;
    size_t left = Symmetric ? (taps + 1) / 2 : taps;
    do {
        vec source[2][Vectors];
        HWY_UNROLL(4)
        for (size_t u = 0; u < Vectors; ++u) {
            const vec a = load_once(early + u * lanes);
            source[0][u] = source[1][u] = a;
            if constexpr (Symmetric) {
                const vec b = load_once(late + u * lanes);
                source[0][u] = hn::Add(a, b);
                source[1][u] = hn::Sub(a, b);
            }
        }
        HWY_UNROLL(16)
        for (size_t m = 0; m < Branches; ++m) {
            const vec c = hn::Set(df, gain[m]);
            HWY_UNROLL(4)
            for (size_t u = 0; u < Vectors; ++u) {
                sum[m][u] = hn::MulAdd(c, source[m % 2][u], sum[m][u]);
            }
        }
        early += width;
        late -= width;
        gain += gains;
    } while (--left > 0);
    HWY_UNROLL(16)
    for (size_t m = 0; m < Branches; ++m) {
        HWY_UNROLL(4)
        for (size_t u = 0; u < Vectors; ++u) {
            hn::StoreU(sum[m][u], df, out + m * stride + u * lanes);
        }
    }
}

template <size_t Branches>
struct branch_group {
    // As many vectors as fit in the registers beside their sums and differences.
    static constexpr size_t vectors =
        std::clamp<size_t>((registers - 1) / (Branches + 2), 1, 4);

    template <bool Symmetric>
    static HWY_NOINLINE void run_as(const branch_bank& bank,
                                    const float* gain,
                                    size_t width,
                                    const float* x,
                                    size_t floats,
                                    planes<float> v)
    {
        const size_t taps = bank.taps;
        const size_t gains = bank.branches;
        size_t i = 0;
        for (; i + (vectors - 1) * lanes < floats; i += vectors * lanes) {
            branch_block<Branches, vectors, Symmetric>(taps, gains, gain, width, x + i,
                                                       v.data + i, v.stride);
        }
        for (; i < floats; i += lanes) {
            branch_block<Branches, 1, Symmetric>(taps, gains, gain, width, x + i,
                                                 v.data + i, v.stride);
        }
    }

    template <class... Args>
    static void run(const branch_bank& bank, Args... args)
    {
        bank.symmetric ? run_as<true>(bank, args...) : run_as<false>(bank, args...);
    }
};

inline void run_branches(
    const branch_bank& bank, size_t width, const float* x, size_t floats, planes<float> v)
{
    static_assert(max_unrolled % 2 == 0, "every group must start on an even branch");
    for (size_t m = 0; m < bank.branches; m += max_unrolled) {
        const planes<float> group{ v[m], v.stride,
                                   std::min(max_unrolled, bank.branches - m) };
        unrolled<branch_group>(group.count, bank, &bank.coefficients[m], width, x, floats,
                               group);
    }
}

/// Horner's rule on a vector of outputs. Their branch values lie within one vector of
/// each plane, so one load and one permute gather them, far faster than a gather
/// instruction.
template <size_t Width>
class horner_loop
{
public:
    void run(planes<const float> v, position first, position step, size_t count, float* y)
    {
        if (step != d_step) {
            lay_out_lanes(step);
        }
        if (v.count <= max_unrolled) {
            unrolled<with_planes>(v.count, *this, v, first, count, y);
        } else {
            with_planes<0>::run(*this, v, first, count, y);
        }
    }

private:
    static constexpr size_t samples = lanes / Width;
    // Lanes hold their position from the vector's first input in 64 bits, so that they
    // agree with the time base on which side of a joint they are.
    static constexpr int index_bits = 4;
    static_assert(samples <= 1U << index_bits);

    void lay_out_lanes(position step)
    {
        d_step = step;
        d_outputs = 0;
        d_offsets.fill(0);
        // Below a ratio of 1, fewer outputs than lanes have their inputs in one vector.
        for (position offset = 0;
             d_outputs < samples && offset <= position{ samples - 1 } << 64;
             offset += step) {
            d_offsets[d_outputs++] = static_cast<uint64_t>(offset >> index_bits);
        }
    }

    /// The top 32 bits of each lane's position.
    HWY_INLINE static auto lane_positions(position first,
                                          const hn::Vec<decltype(d64)>* offsets)
    {
        const auto base = hn::Set(d64, static_cast<uint64_t>(first) >> index_bits);
        const auto low = hn::BitCast(du, hn::Add(base, offsets[0]));
        if constexpr (Width == 2) {
            return hn::DupOdd(low);
        } else {
            return hn::ConcatOdd(du, hn::BitCast(du, hn::Add(base, offsets[1])), low);
        }
    }

    template <size_t Planes> // 0: however many there are
    struct with_planes {
        HWY_INLINE static vec evaluate(planes<const float> v,
                                       position first,
                                       const hn::Vec<decltype(d64)>* offsets)
        {
            const auto at = lane_positions(first, offsets);
            const auto fraction =
                hn::Xor(hn::ShiftLeft<index_bits>(at), hn::Set(du, 1U << 31));
            const vec s = hn::Mul(hn::ConvertTo(df, hn::BitCast(di, fraction)),
                                  hn::Set(df, 0x1p-31F));
            auto lane = hn::ShiftRight<32 - index_bits - (Width - 1)>(at);
            if constexpr (Width == 2) { // the lowest bit picks the real or imaginary part
                const auto odd = hn::And(hn::Iota(du, 0), hn::Set(du, 1));
                lane = hn::OrAnd(odd, lane, hn::Set(du, ~1U));
            }
            const auto pick = hn::IndicesFromVec(df, hn::BitCast(di, lane));

            const size_t count = Planes > 0 ? Planes : v.count;
            const float* in = v.data + whole_part(first) * Width;
            vec sum =
                hn::TableLookupLanes(hn::LoadU(df, in + (count - 1) * v.stride), pick);
            HWY_UNROLL(16)
            for (size_t m = count - 1; m > 0; --m) {
                const vec term = hn::LoadU(df, in + (m - 1) * v.stride);
                sum = hn::MulAdd(sum, s, hn::TableLookupLanes(term, pick));
            }
            return sum;
        }

        static HWY_NOINLINE void run(const horner_loop& self,
                                     planes<const float> v,
                                     position first,
                                     size_t count,
                                     float* y)
        {
            const hn::Vec<decltype(d64)> offsets[2] = {
                hn::LoadU(d64, self.d_offsets.data()),
                hn::LoadU(d64, self.d_offsets.data() + lanes / 2)
            };
            const size_t advance = self.d_outputs * Width;
            const position leap = self.d_outputs * self.d_step;
            const size_t floats = count * Width;
            size_t i = 0;
            // Spare lanes are overwritten by the next store.
            for (; i + lanes <= floats; i += advance, first += leap) {
                hn::StoreU(evaluate(v, first, offsets), df, y + i);
            }
            for (; i < floats; i += advance, first += leap) {
                store_first(evaluate(v, first, offsets), floats - i, y + i);
            }
        }
    };

    position d_step = 0;
    size_t d_outputs = 0;
    std::array<uint64_t, lanes> d_offsets{};
};
