// SPDX-License-Identifier: GPL-3.0-or-later
// The sums of the transposed Farrow structure. See loops.h.

/// Halves two vectors into one: a's sums in the lower half, b's in the upper.
template <size_t Width>
HWY_INLINE vec fold_pair(vec a, vec b)
{
    const sample_tag<Width> d;
    const auto low = hn::BitCast(d, a);
    const auto high = hn::BitCast(d, b);
    return hn::Add(hn::BitCast(df, hn::ConcatEven(d, high, low)),
                   hn::BitCast(df, hn::ConcatOdd(d, high, low)));
}

/// Sums each of `Count` vectors across its samples, and stores the totals side by side.
/// Folding them together takes a fraction of the shuffles of summing each alone.
template <size_t Width, size_t Count, size_t Left = lanes / Width>
HWY_INLINE void store_totals(const vec* sums, vec gain, float* totals)
{
    if constexpr (Left == 1) {
        HWY_UNROLL(16)
        for (size_t i = 0; i < Count; ++i) {
            hn::Store(hn::Mul(sums[i], gain), df, totals + i * lanes);
        }
    } else {
        vec folded[(Count + 1) / 2];
        HWY_UNROLL(16)
        for (size_t i = 0; i < Count; i += 2) {
            folded[i / 2] = fold_pair<Width>(sums[i], sums[std::min(i + 1, Count - 1)]);
        }
        store_totals<Width, (Count + 1) / 2, Left / 2>(folded, gain, totals);
    }
}

template <size_t Width>
struct moment_loop {
    template <size_t Planes>
    struct with_planes {
        /// sum[m] += x * s^(skipped + m)
        HWY_INLINE static void accumulate(vec x, vec s, size_t skipped, vec* sum)
        {
            for (; skipped > 0; --skipped) {
                x = hn::Mul(x, s);
            }
            const vec square = hn::Mul(s, s);
            sum[0] = hn::Add(sum[0], x);
            HWY_UNROLL(8)
            for (size_t m = 1; m < Planes; m += 2) {
                sum[m] = hn::MulAdd(x, s, sum[m]);
                if (m + 1 < Planes) {
                    x = hn::Mul(x, square);
                    sum[m + 1] = hn::Add(sum[m + 1], x);
                }
            }
        }

        template <bool Skips>
        static HWY_NOINLINE void run_as(const float* x,
                                        const float* end,
                                        segment_walk walk,
                                        float slope,
                                        size_t skipped,
                                        planes<float> v)
        {
            skipped = Skips ? skipped : 0;
            const vec sample_of_lane =
                hn::ConvertTo(df, hn::ShiftRight<Width - 1>(hn::Iota(di, 0)));
            const vec slopes = hn::Set(df, slope);
            const vec samples = hn::Set(df, static_cast<float>(lanes) / Width);

            for (size_t segment = 0; !walk.done(); ++segment) {
                const vec start = hn::Set(df, centred_mu(walk.next()));
                size_t floats = walk.take(segment) * Width;
                vec sum[Planes];
                HWY_UNROLL(16)
                for (size_t m = 0; m < Planes; ++m) {
                    sum[m] = hn::Zero(df);
                }
                // Counting samples is exact, where stepping s itself would drift.
                vec n = sample_of_lane;
                for (; floats > lanes; floats -= lanes, x += lanes) {
                    accumulate(hn::LoadU(df, x), hn::MulAdd(n, slopes, start), skipped,
                               sum);
                    n = hn::Add(n, samples);
                }
                const auto inside = hn::FirstN(df, floats);
                const vec last = end - x >= static_cast<ptrdiff_t>(lanes)
                                     ? hn::IfThenElseZero(inside, hn::LoadU(df, x))
                                     : load_first(x, floats);
                accumulate(last, hn::IfThenElseZero(inside, hn::MulAdd(n, slopes, start)),
                           skipped, sum);
                x += floats;

                HWY_ALIGN float totals[Planes * Width + lanes];
                store_totals<Width, Planes>(sum, hn::Set(df, slope / 2), totals);
                HWY_UNROLL(16)
                for (size_t m = 0; m < Planes; ++m) {
                    std::memcpy(v[m] + segment * Width, totals + m * Width,
                                Width * sizeof(float));
                }
            }
        }

        static void run(const float* x,
                        const float* end,
                        const segment_walk& walk,
                        float slope,
                        size_t skipped,
                        planes<float> v)
        {
            skipped > 0 ? run_as<true>(x, end, walk, slope, skipped, v)
                        : run_as<false>(x, end, walk, slope, 0, v);
        }
    };
};

template <size_t Width>
void run_moments(
    const float* x, position first, position step, size_t count, planes<float> v)
{
    const segment_walk walk(first, step, count);
    const float slope = 2 * to_float(step);
    for (size_t m = 0; m < v.count; m += max_unrolled) {
        const planes<float> group{ v[m], v.stride, std::min(max_unrolled, v.count - m) };
        unrolled<moment_loop<Width>::template with_planes>(
            group.count, x, x + count * Width, walk, slope, m, group);
    }
}
