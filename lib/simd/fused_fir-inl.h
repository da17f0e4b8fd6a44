// SPDX-License-Identifier: GPL-3.0-or-later
// Fixed FIR filters, and the shuffles that make them polyphase. See loops.h.

/// Several vectors at once hide the latency of each one's chain of multiply-adds.
template <size_t Vectors>
HWY_INLINE void fir_block(const fir_terms& terms, const float* x, vec* sum)
{
    HWY_UNROLL(8)
    for (size_t u = 0; u < Vectors; ++u) {
        sum[u] = hn::Zero(df);
    }
    for (const auto& term : terms.differences) {
        const vec gain = hn::Set(df, term.gain);
        HWY_UNROLL(8)
        for (size_t u = 0; u < Vectors; ++u) {
            const vec pair = hn::Sub(hn::LoadU(df, x + term.a + u * lanes),
                                     hn::LoadU(df, x + term.b + u * lanes));
            sum[u] = hn::MulAdd(gain, pair, sum[u]);
        }
    }
    for (const auto& term : terms.sums) {
        const vec gain = hn::Set(df, term.gain);
        HWY_UNROLL(8)
        for (size_t u = 0; u < Vectors; ++u) {
            const vec pair = hn::Add(hn::LoadU(df, x + term.a + u * lanes),
                                     hn::LoadU(df, x + term.b + u * lanes));
            sum[u] = hn::MulAdd(gain, pair, sum[u]);
        }
    }
    for (const auto& term : terms.singles) {
        const vec gain = hn::Set(df, term.gain);
        HWY_UNROLL(8)
        for (size_t u = 0; u < Vectors; ++u) {
            sum[u] = hn::MulAdd(gain, hn::LoadU(df, x + term.a + u * lanes), sum[u]);
        }
    }
}

/// Filters as many whole blocks as fit from `i` on, and returns where it stopped.
template <size_t Vectors>
HWY_INLINE size_t
fir_blocks(const fir_terms& terms, const float* x, size_t i, size_t floats, float* y)
{
    for (; i + Vectors * lanes <= floats; i += Vectors * lanes) {
        vec sum[Vectors];
        fir_block<Vectors>(terms, x + i, sum);
        HWY_UNROLL(8)
        for (size_t u = 0; u < Vectors; ++u) {
            hn::StoreU(sum[u], df, y + i + u * lanes);
        }
    }
    return i;
}

inline void run_fir(const fir_terms& terms, const float* x, size_t floats, float* y)
{
    size_t i = fir_blocks<8>(terms, x, 0, floats, y);
    i = fir_blocks<3>(terms, x, i, floats, y);
    i = fir_blocks<1>(terms, x, i, floats, y);
    if (i < floats) {
        vec sum;
        fir_block<1>(terms, x + i, &sum);
        store_first(sum, floats - i, y + i);
    }
}

/// A lane type as wide as one sample.
template <size_t Width>
using sample_tag = hn::ScalableTag<std::conditional_t<Width == 1, uint32_t, uint64_t>>;

template <size_t Width>
void run_split(const float* x, size_t pairs, float* even, float* odd)
{
    const sample_tag<Width> d;
    size_t i = 0;
    for (; i + lanes <= pairs * Width; i += lanes) {
        const auto low = hn::BitCast(d, hn::LoadU(df, x + 2 * i));
        const auto high = hn::BitCast(d, hn::LoadU(df, x + 2 * i + lanes));
        hn::StoreU(hn::BitCast(df, hn::ConcatEven(d, high, low)), df, even + i);
        hn::StoreU(hn::BitCast(df, hn::ConcatOdd(d, high, low)), df, odd + i);
    }
    for (; i < pairs * Width; i += Width) {
        std::memcpy(even + i, x + 2 * i, Width * sizeof(float));
        std::memcpy(odd + i, x + 2 * i + Width, Width * sizeof(float));
    }
}

template <size_t Width>
void run_merge(const float* even, const float* odd, size_t pairs, float* y)
{
    const sample_tag<Width> d;
    size_t i = 0;
    for (; i + lanes <= pairs * Width; i += lanes) {
        hn::StoreInterleaved2(
            hn::BitCast(d, hn::LoadU(df, even + i)),
            hn::BitCast(d, hn::LoadU(df, odd + i)), d,
            reinterpret_cast<hn::TFromD<sample_tag<Width>>*>(y + 2 * i));
    }
    for (; i < pairs * Width; i += Width) {
        std::memcpy(y + 2 * i, even + i, Width * sizeof(float));
        std::memcpy(y + 2 * i + Width, odd + i, Width * sizeof(float));
    }
}
