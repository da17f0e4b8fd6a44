// SPDX-License-Identifier: GPL-3.0-or-later
// Fixed FIR filters, and the shuffles that make them polyphase. See loops.h.

// Taps that lie a whole vector apart read the same vectors, one output vector later. So
// one load serves a whole group of them, which saves more than symmetry would.
constexpr size_t max_in_group = registers / 4;
constexpr size_t fir_vectors = registers / 2;
static_assert(max_in_group <= fir_terms::tap_group::most);

// Twin taps can be added first, which halves the multiplications. That is a fifth quicker
// on AVX2. With wider vectors a group has too few taps to share twice the loads.
constexpr bool adds_twins = lanes == 8;
constexpr size_t max_twins = 3; // in a group, by the registers

/// Parts the terms in the scratch into single taps, and puts them in order of their
/// offset's remainder by `period`, then of their offset.
inline const auto& single_taps(fir_terms& terms, uint32_t period)
{
    auto& taps = terms.scratch;
    for (size_t i = 0, count = taps.size(); i < count; ++i) {
        if (const auto [a, b, gain, sign] = taps[i]; sign != 0) {
            taps.push_back({ b, b, static_cast<float>(sign) * gain });
        }
    }
    std::sort(taps.begin(), taps.end(), [&](const auto& one, const auto& other) {
        return std::pair(one.a % period, one.a) < std::pair(other.a % period, other.a);
    });
    return taps;
}

/// Moves the terms that make groups of twins out of the scratch.
inline void find_twin_groups(fir_terms& terms)
{
    auto& all = terms.scratch;
    for (auto& [a, b, gain, sign] : all) {
        if (sign != 0 && a > b) {
            std::swap(a, b);
            gain *= static_cast<float>(sign);
        }
    }
    const auto kind = [](const fir_terms::term& one) {
        return std::tuple(one.sign, one.a + one.b, one.a % lanes);
    };
    std::sort(all.begin(), all.end(), [&](const auto& one, const auto& other) {
        return std::pair(kind(one), one.a) < std::pair(kind(other), other.a);
    });
    size_t kept = 0;
    for (size_t i = 0; i < all.size();) {
        const auto first = all[i];
        uint32_t run = 1;
        while (first.sign != 0 && run < max_twins + 2 && i + run < all.size() &&
               kind(all[i + run]) == kind(first) &&
               all[i + run].a == first.a + run * lanes) {
            ++run;
        }
        if (run == 1) {
            all[kept++] = all[i++];
            continue;
        }
        // So that none is left alone.
        const uint32_t count =
            run == max_twins + 1 ? 2 : std::min<uint32_t>(run, max_twins);
        terms.groups.push_back({ first.a, count, {}, first.b, first.sign });
        for (size_t t = 0; t < count; ++t) {
            terms.groups.back().gains[t] = all[i++].gain;
        }
    }
    all.resize(kept);
}

/// Of the largest gain.
template <size_t Count>
int octave_of(const std::array<float, Count>& gains)
{
    const auto [low, high] = std::minmax_element(gains.begin(), gains.end());
    return std::ilogb(
        std::max({ -*low, *high, 0x1p-7F })); // any order will do below that
}

inline void find_slices(fir_terms& terms, uint32_t width)
{
    terms.scratch = terms.terms;
    const auto& taps = single_taps(terms, width);
    auto& slices = terms.slices;
    slices.clear();
    slices.reserve(taps.size());
    for (const auto& tap : taps) {
        if (slices.empty() || slices.back().offset % width != tap.a % width ||
            tap.a >= slices.back().offset + lanes) {
            slices.push_back({ {}, tap.a });
        }
        for (size_t part = 0; part < width; ++part) {
            slices.back().gains[tap.a - slices.back().offset + part] += tap.gain;
        }
    }
    std::sort(slices.begin(), slices.end(), [](const auto& a, const auto& b) {
        return std::pair(octave_of(a.gains), a.offset) <
               std::pair(octave_of(b.gains), b.offset);
    });
}

inline void find_tap_groups(fir_terms& terms)
{
    auto& groups = terms.groups;
    groups.clear();
    groups.reserve(2 * terms.terms.size());
    terms.scratch = terms.terms;
    if constexpr (adds_twins) {
        find_twin_groups(terms);
        terms.has_twins = groups.size() >= terms.scratch.size() && !groups.empty();
    }
    for (const auto& tap : single_taps(terms, lanes)) {
        if (groups.empty() || groups.back().count == max_in_group ||
            groups.back().sign != 0 ||
            groups.back().offset + groups.back().count * lanes != tap.a) {
            groups.push_back({ tap.a, 0, {} });
        }
        groups.back().gains[groups.back().count++] = tap.gain;
    }
    // Groups of one length stay together, which helps the branch predictor.
    const auto order = [](const fir_terms::tap_group& group) {
        return std::tuple(octave_of(group.gains), group.sign, group.count, group.offset);
    };
    std::sort(groups.begin(), groups.end(),
              [&](const auto& a, const auto& b) { return order(a) < order(b); });
}

template <size_t Vectors, size_t Taps = 1>
HWY_INLINE void add_tap_group(const fir_terms::tap_group& group, const float* x, vec* sum)
{
    if constexpr (Taps < max_in_group) {
        if (group.count > Taps) {
            return add_tap_group<Vectors, Taps + 1>(group, x, sum);
        }
    }
    vec gains[Taps];
    HWY_UNROLL(8)
    for (size_t t = 0; t < Taps; ++t) {
        gains[t] = hn::Set(df, group.gains[t]);
    }
    HWY_UNROLL(32)
    for (size_t i = 0; i < Vectors + Taps - 1; ++i) {
        const vec samples = load_once(x + i * lanes);
        HWY_UNROLL(8)
        for (size_t t = 0; t < Taps; ++t) {
            if (i - t < Vectors) {
                sum[i - t] = hn::MulAdd(gains[t], samples, sum[i - t]);
            }
        }
    }
}

template <size_t Vectors, size_t Taps, bool Subtracts>
HWY_INLINE void add_twins(const fir_terms::tap_group& group, const float* x, vec* sum)
{
    vec gains[Taps];
    HWY_UNROLL(4)
    for (size_t t = 0; t < Taps; ++t) {
        gains[t] = hn::Set(df, group.gains[t]);
    }
    vec early[Vectors + Taps - 1];
    vec late[Vectors + Taps - 1];
    HWY_UNROLL(32)
    for (size_t i = 0; i < Vectors + Taps - 1; ++i) {
        early[i] = load_once(x + group.offset + i * lanes);
        late[i] = load_once(x + group.mirror - (Taps - 1) * lanes + i * lanes);
        if (const size_t u = i + 1 - Taps; u < Vectors) {
            HWY_UNROLL(4)
            for (size_t t = 0; t < Taps; ++t) {
                const vec pair = Subtracts ? hn::Sub(early[u + t], late[i - t])
                                           : hn::Add(early[u + t], late[i - t]);
                sum[u] = hn::MulAdd(gains[t], pair, sum[u]);
            }
            finish_now(sum[u]);
        }
    }
}

template <size_t Vectors>
HWY_INLINE void add_group(const fir_terms::tap_group& group, const float* x, vec* sum)
{
    if constexpr (adds_twins) {
        static_assert(max_twins == 3);
        if (group.sign > 0) {
            return group.count == 3 ? add_twins<Vectors, 3, false>(group, x, sum)
                                    : add_twins<Vectors, 2, false>(group, x, sum);
        }
        if (group.sign < 0) {
            return group.count == 3 ? add_twins<Vectors, 3, true>(group, x, sum)
                                    : add_twins<Vectors, 2, true>(group, x, sum);
        }
    }
    add_tap_group<Vectors>(group, x + group.offset, sum);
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
        clear(sum);
        for (const auto& group : terms.groups) {
            add_group<Vectors>(group, x + i, sum);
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

/// One output as a dot product.
template <size_t Width>
HWY_INLINE void fir_output(const fir_terms& terms, const float* x, float* y)
{
    vec sum = hn::Zero(df);
    for (const auto& slice : terms.slices) {
        const vec gains = hn::LoadU(df, slice.gains.data());
        // What lies between the taps may be NaN.
        const vec samples = hn::IfThenZeroElse(hn::Eq(gains, hn::Zero(df)),
                                               hn::LoadU(df, x + slice.offset));
        sum = hn::MulAdd(gains, samples, sum);
    }
    const auto odd = hn::TestBit(hn::Iota(du, 0), hn::Set(du, 1));
    if constexpr (Width == 2) {
        y[1] = hn::GetLane(
            hn::SumOfLanes(df, hn::IfThenElseZero(hn::RebindMask(df, odd), sum)));
        sum = hn::IfThenZeroElse(hn::RebindMask(df, odd), sum);
    }
    y[0] = hn::GetLane(hn::SumOfLanes(df, sum));
}

template <size_t Width>
void run_fir(const fir_terms& terms, const float* x, size_t count, float* y)
{
    const size_t floats = count * Width;
    if (count * (terms.slices.size() + 4) < 3 * terms.groups.size()) {
        for (size_t i = 0; i < floats; i += Width) {
            fir_output<Width>(terms, x + i, y + i);
        }
        return;
    }
    // A small block waits on its own multiply-adds, so one that overruns is quicker than
    // two.
    static_assert(fir_vectors / 2 * lanes <= padding);
    // Twins need more registers for their samples, which leaves fewer for sums.
    size_t i = terms.has_twins
                   ? 0
                   : fir_blocks<fir_vectors>(terms, x, 0, floats, fir_vectors * 3 / 4, y);
    i = fir_blocks<fir_vectors * 3 / 4>(terms, x, i, floats, fir_vectors / 2, y);
    i = fir_blocks<fir_vectors / 2>(terms, x, i, floats, 2, y);
    fir_blocks<2>(terms, x, i, floats, 0, y);
}

inline void run_split(const float* x, size_t pairs, float* even, float* odd)
{
    const sample_tag<2> d;
    size_t i = 0;
    for (; i + lanes <= 2 * pairs; i += lanes) {
        prefetch_after<2>(x + 2 * i);
        const auto low = hn::BitCast(d, hn::LoadU(df, x + 2 * i));
        const auto high = hn::BitCast(d, hn::LoadU(df, x + 2 * i + lanes));
        hn::StoreU(hn::BitCast(df, hn::ConcatEven(d, high, low)), df, even + i);
        hn::StoreU(hn::BitCast(df, hn::ConcatOdd(d, high, low)), df, odd + i);
    }
    for (; i < 2 * pairs; i += 2) {
        std::memcpy(even + i, x + 2 * i, 2 * sizeof(float));
        std::memcpy(odd + i, x + 2 * i + 2, 2 * sizeof(float));
    }
}

inline void run_merge(const float* even, const float* odd, size_t pairs, float* y)
{
    const sample_tag<2> d;
    size_t i = 0;
    for (; i + lanes <= 2 * pairs; i += lanes) {
        hn::StoreInterleaved2(hn::BitCast(d, hn::LoadU(df, even + i)),
                              hn::BitCast(d, hn::LoadU(df, odd + i)), d,
                              reinterpret_cast<hn::TFromD<sample_tag<2>>*>(y + 2 * i));
    }
    for (; i < 2 * pairs; i += 2) {
        std::memcpy(y + 2 * i, even + i, 2 * sizeof(float));
        std::memcpy(y + 2 * i + 2, odd + i, 2 * sizeof(float));
    }
}
