// SPDX-License-Identifier: GPL-3.0-or-later
// Fixed FIR filters, and the shuffles that make them polyphase. See loops.h.

// Taps that lie a whole vector apart read the same vectors, one output vector later. So
// one load serves a whole comb of them, which saves more than symmetry would.
constexpr size_t max_teeth = registers / 4;
constexpr size_t fir_vectors = registers / 2;
static_assert(max_teeth <= fir_terms::comb::most);

inline void find_combs(fir_terms& terms)
{
    std::map<std::pair<size_t, uint32_t>, float> taps; // by lane, then offset
    const auto add = [&](uint32_t offset, float gain) {
        taps[{ offset % lanes, offset }] += gain;
    };
    for (const auto& term : terms.sums) {
        add(term.a, term.gain);
        add(term.b, term.gain);
    }
    for (const auto& term : terms.differences) {
        add(term.a, term.gain);
        add(term.b, -term.gain);
    }
    for (const auto& term : terms.singles) {
        add(term.a, term.gain);
    }
    auto& combs = terms.combs;
    for (const auto& [place, gain] : taps) {
        if (combs.empty() || combs.back().teeth == max_teeth ||
            combs.back().offset + combs.back().teeth * lanes != place.second) {
            combs.push_back({ place.second, 0, {} });
        }
        combs.back().gains[combs.back().teeth++] = gain;
    }
    // Small terms first keep the rounding small, and like combs together the branches
    // few.
    const auto order = [](const fir_terms::comb& comb) {
        const auto [low, high] =
            std::minmax_element(comb.gains.begin(), comb.gains.end());
        return std::pair(std::max(-*low, *high) > 0.1F, comb.teeth);
    };
    std::stable_sort(combs.begin(), combs.end(),
                     [&](const auto& a, const auto& b) { return order(a) < order(b); });
}

template <size_t Vectors, size_t Teeth = 1>
HWY_INLINE void add_comb(const fir_terms::comb& comb, const float* x, vec* sum)
{
    if constexpr (Teeth < max_teeth) {
        if (comb.teeth > Teeth) {
            return add_comb<Vectors, Teeth + 1>(comb, x, sum);
        }
    }
    vec gains[Teeth];
    HWY_UNROLL(8)
    for (size_t t = 0; t < Teeth; ++t) {
        gains[t] = hn::Set(df, comb.gains[t]);
    }
    HWY_UNROLL(32)
    for (size_t i = 0; i < Vectors + Teeth - 1; ++i) {
        const vec samples = load_once(x + i * lanes);
        HWY_UNROLL(8)
        for (size_t t = 0; t < Teeth; ++t) {
            if (i - t < Vectors) {
                sum[i - t] = hn::MulAdd(gains[t], samples, sum[i - t]);
            }
        }
    }
}

/// Filters blocks from `i` on while over `least` vectors are left, and returns where it
/// stopped.
template <size_t Vectors>
HWY_NOINLINE size_t fir_blocks(const fir_terms& terms,
                               const float* x,
                               size_t i,
                               size_t floats,
                               size_t least,
                               float* y)
{
    for (; i + least * lanes < floats; i += Vectors * lanes) {
        vec sum[Vectors];
        HWY_UNROLL(16)
        for (size_t u = 0; u < Vectors; ++u) {
            sum[u] = hn::Zero(df);
        }
        for (const auto& comb : terms.combs) {
            add_comb<Vectors>(comb, x + i + comb.offset, sum);
        }
        HWY_ALIGN float spill[Vectors * lanes];
        float* out = i + Vectors * lanes <= floats ? y + i : spill;
        HWY_UNROLL(16)
        for (size_t u = 0; u < Vectors; ++u) {
            hn::StoreU(sum[u], df, out + u * lanes);
        }
        if (out == spill) {
            std::memcpy(y + i, spill, (floats - i) * sizeof(float));
        }
    }
    return i;
}

inline void run_fir(const fir_terms& terms, const float* x, size_t floats, float* y)
{
    // A small block waits on its own multiply-adds, so one that overruns is quicker than
    // two.
    static_assert(fir_vectors / 2 * lanes <= padding);
    size_t i = fir_blocks<fir_vectors>(terms, x, 0, floats, fir_vectors * 3 / 4, y);
    i = fir_blocks<fir_vectors * 3 / 4>(terms, x, i, floats, fir_vectors / 2, y);
    i = fir_blocks<fir_vectors / 2>(terms, x, i, floats, 2, y);
    fir_blocks<2>(terms, x, i, floats, 0, y);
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
