// SPDX-License-Identifier: GPL-3.0-or-later
// The branch filters of the direct Farrow structure. See loops.h.

template <size_t Spacing, size_t Planes, size_t Vectors>
HWY_INLINE void store_planes(const vec (&sum)[Planes][Vectors], float* out)
{
    constexpr size_t stride = Spacing * branch_planes<float>::stride;
    HWY_UNROLL(16)
    for (size_t m = 0; m < Planes; ++m) {
        HWY_UNROLL(8)
        for (size_t u = 0; u < Vectors; ++u) {
            hn::StoreU(sum[m][u], df, out + m * stride + u * lanes);
        }
    }
}

/// `Branches` filters on `Vectors` vectors of consecutive instants. Every sum stays in a
/// register, and a pair of taps costs two loads however many branches share it.
template <size_t Branches, size_t Vectors, bool Symmetric>
HWY_INLINE void branch_block(size_t taps,
                             size_t gains,
                             const float* gain,
                             size_t width,
                             const float* early,
                             float* out)
{
    vec sum[Branches][Vectors];
    clear(sum);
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
    store_planes<1>(sum, out);
}

/// The same for every second branch of a symmetric bank: those that take the pairs' sums,
/// or those that take their differences. That frees registers for more vectors.
template <size_t Branches, size_t Vectors, bool Odd>
HWY_INLINE void parity_block(size_t taps,
                             size_t gains,
                             const float* gain,
                             size_t width,
                             const float* early,
                             float* out)
{
    vec sum[Branches][Vectors];
    clear(sum);
    const float* late = early + (taps - 1) * width;
    do {
        vec c[Branches];
        HWY_UNROLL(8)
        for (size_t m = 0; m < Branches; ++m) {
            c[m] = hn::Set(df, gain[2 * m]);
        }
        HWY_UNROLL(4)
        for (size_t u = 0; u < Vectors; ++u) {
            const vec a = hn::LoadU(df, early + u * lanes);
            const vec b = hn::LoadU(df, late + u * lanes);
            const vec pair = Odd ? hn::Sub(a, b) : hn::Add(a, b);
            HWY_UNROLL(8)
            for (size_t m = 0; m < Branches; ++m) {
                sum[m][u] = hn::MulAdd(c[m], pair, sum[m][u]);
            }
        }
        early += width;
        late -= width;
        gain += gains;
    } while (early <= late);
    store_planes<2>(sum, out);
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
                                    branch_planes<float> v)
    {
        const size_t taps = bank.taps;
        const size_t gains = bank.branches;
        size_t i = 0;
        if constexpr (Symmetric && vectors == 1) {
            constexpr size_t even = (Branches + 1) / 2;
            constexpr size_t most = (registers - 1) / even - 1;
            for (; i + (most - 1) * lanes < floats; i += most * lanes) {
                parity_block<even, most, false>(taps, gains, gain, width, x + i,
                                                v[0] + i);
                parity_block<Branches / 2, most, true>(taps, gains, gain + 1, width,
                                                       x + i, v[1] + i);
            }
        }
        for (; i + (vectors - 1) * lanes < floats; i += vectors * lanes) {
            branch_block<Branches, vectors, Symmetric>(taps, gains, gain, width, x + i,
                                                       v.data + i);
        }
        for (; i < floats; i += lanes) {
            branch_block<Branches, 1, Symmetric>(taps, gains, gain, width, x + i,
                                                 v.data + i);
        }
    }

    template <class... Args>
    static void run(const branch_bank& bank, Args... args)
    {
        bank.symmetric ? run_as<true>(bank, args...) : run_as<false>(bank, args...);
    }
};

inline void run_branches(const branch_bank& bank,
                         size_t width,
                         const float* x,
                         size_t floats,
                         branch_planes<float> v)
{
    static_assert(max_unrolled % 2 == 0, "every group must start on an even branch");
    for (size_t m = 0; m < bank.branches; m += max_unrolled) {
        const branch_planes<float> group{ v[m],
                                          std::min(max_unrolled, bank.branches - m) };
        unrolled<branch_group>(group.count, bank, &bank.coefficients[m], width, x, floats,
                               group);
    }
}
