// SPDX-License-Identifier: GPL-3.0-or-later
// The sums of the transposed Farrow structure. See loops.h.

/// Sums each of `Count` vectors across its samples, and gives the totals side by side.
/// Folding them together takes a fraction of the shuffles of summing each alone.
template <size_t Width, size_t Count = lanes / Width>
HWY_INLINE vec totals_of(const vec* sums)
{
    if constexpr (Count == 1) {
        return sums[0];
    } else {
        const sample_tag<Width> d;
        const auto low = hn::BitCast(d, totals_of<Width, Count / 2>(sums));
        const auto high = hn::BitCast(d, totals_of<Width, Count / 2>(sums + Count / 2));
        return hn::Add(hn::BitCast(df, hn::ConcatEven(d, high, low)),
                       hn::BitCast(df, hn::ConcatOdd(d, high, low)));
    }
}

/// Whole segments differ only by a shift of s = 2 mu - 1 that is less than one sample's.
/// So one table of powers serves them all, at half the operations, and the totals are
/// shifted afterwards.
template <size_t Width>
class power_table
{
public:
    /// Makes the table, unless that would not pay for the walk.
    bool serves(position step, size_t planes, const segment_walk& walk)
    {
        if (step == d_step && planes == d_planes) {
            return true;
        }
        // Few samples mean large shifts, which round badly, and many a table past the L1
        // cache.
        const size_t floats = walk.shortest() * Width;
        if (walk.shortest() < 8 || floats >= longest || planes > max_unrolled ||
            walk.left() < 8 * walk.shortest()) {
            return false;
        }
        d_step = step;
        d_planes = planes;
        const double slope =
            2 * static_cast<double>(static_cast<uint64_t>(step)) * 0x1p-64;
        for (size_t i = 0; i < floats / lanes * lanes + lanes; ++i) {
            const size_t n = i / Width;
            const double s = static_cast<double>(n) * slope - 1;
            double power = s;
            for (size_t m = 1; m < planes; ++m, power *= s) {
                d_powers[(i / lanes * (planes - 1) + m - 1) * lanes + i % lanes] =
                    static_cast<float>(power);
            }
        }
        return true;
    }

    /// By vector of a segment, then power from 1 up.
    const float* powers() const { return d_powers.data(); }

private:
    static constexpr size_t longest = 768; // floats in a segment

    position d_step = 0;
    size_t d_planes = 0;
    alignas(64) std::array<float, max_unrolled * longest> d_powers{};
};

/// Takes as many segments at a time as a vector has samples.
template <size_t Width, size_t Planes>
class moment_batches
{
public:
    /// `skipped` is the lowest power wanted. `table` may be null.
    moment_batches(const float* x,
                   const segment_walk& walk,
                   float step,
                   size_t skipped,
                   const float* table,
                   planes<float> v)
        : d_x(x), d_walk(walk), d_step(step), d_skipped(skipped), d_table(table), d_v(v)
    {
    }

    void run()
    {
        if (d_table != nullptr) {
            compute(1); // the call may start within a segment
            look_up();
        }
        while (d_walk.left() > 0) {
            compute(samples);
        }
    }

private:
    static constexpr size_t samples = lanes / Width;
    /// As many segments as the registers hold the sums of.
    static constexpr size_t group = std::min<size_t>(samples,
                                                     4 * (Planes + 1) < registers   ? 4
                                                     : 2 * (Planes + 1) < registers ? 2
                                                                                    : 1);

    /// One batch of up to `most` segments, working out the powers.
    HWY_NOINLINE void compute(size_t most)
    {
        segment_walk walk = d_walk;
        const float* x = d_x;
        const vec slope = hn::Set(df, 2 * d_step);
        vec sums[Planes][samples];
        size_t count = 0;
        for (size_t k = 0; k < samples; ++k) {
            vec sum[Planes];
            clear(sum);
            if (k < most && walk.left() > 0) {
                const vec start = hn::Set(df, centred_mu(walk.mu()));
                size_t floats = walk.take() * Width;
                // Counting samples is exact, where stepping s itself would drift.
                vec n = hn::ConvertTo(df, hn::ShiftRight<Width - 1>(hn::Iota(di, 0)));
                for (; floats > lanes; floats -= lanes, x += lanes) {
                    add(load_once(x), hn::MulAdd(n, slope, start), sum);
                    n = hn::Add(n, hn::Set(df, static_cast<float>(samples)));
                }
                const auto inside = hn::FirstN(df, floats);
                add(walk.left() >= samples ? hn::IfThenElseZero(inside, hn::LoadU(df, x))
                                           : load_first(x, floats),
                    hn::IfThenElseZero(inside, hn::MulAdd(n, slope, start)), sum);
                x += floats;
                ++count;
            }
            HWY_UNROLL(16)
            for (size_t m = 0; m < Planes; ++m) {
                sums[m][k] = sum[m];
            }
        }
        for (size_t m = 0; m < Planes; ++m) {
            hn::StoreU(hn::Mul(totals_of<Width>(sums[m]), hn::Set(df, d_step)), df,
                       d_v[m]);
        }
        d_v.data += count * Width;
        d_x = x;
        d_walk = walk;
    }

    /// Batches from the table, for as long as the segments are whole and a vector follows
    /// them.
    HWY_NOINLINE void look_up()
    {
        segment_walk walk = d_walk;
        const size_t needed = group * (walk.shortest() + 1) + samples;
        while (walk.left() >= needed) {
            vec folded[Planes][samples / group];
            HWY_ALIGN int32_t shifts[lanes] = {};
            size_t count = 0;
            for (size_t k = 0; k < samples; k += group) {
                vec sums[Planes][group];
                HWY_UNROLL(16)
                for (size_t m = 0; m < Planes; ++m) {
                    clear(sums[m]);
                }
                if (walk.left() >= needed) {
                    add_group(walk, sums, shifts + k * Width);
                    count += group;
                }
                HWY_UNROLL(16)
                for (size_t m = 0; m < Planes; ++m) {
                    folded[m][k / group] = totals_of<Width, group>(sums[m]);
                }
            }
            vec totals[Planes];
            HWY_UNROLL(16)
            for (size_t m = 0; m < Planes; ++m) {
                totals[m] = hn::Mul(totals_of<Width, samples / group>(folded[m]),
                                    hn::Set(df, d_step));
            }
            store_shifted(totals, hn::Mul(hn::ConvertTo(df, hn::Load(di, shifts)),
                                          hn::Set(df, 0x1p-31F)));
            d_v.data += count * Width;
        }
        d_walk = walk;
    }

    /// Loads are the limit, so the segments of a group share each one from the table.
    HWY_INLINE void add_group(segment_walk& walk, vec (*sums)[group], int32_t* shifts)
    {
        const size_t body = walk.shortest() / samples * lanes;
        const float* x[group + 1] = { d_x };
        HWY_UNROLL(4)
        for (size_t g = 0; g < group; ++g) {
            const uint64_t twice = (walk.mu() >> 32) * 0x1'0000'0001U;
            std::memcpy(shifts + g * Width, &twice, Width * sizeof(int32_t));
            x[g + 1] = x[g] + walk.take() * Width;
        }
        d_x = x[group];
        vec in[group];
        for (size_t i = 0; i < body; i += lanes) {
            HWY_UNROLL(4)
            for (size_t g = 0; g < group; ++g) {
                in[g] = load_once(x[g] + i);
            }
            add(in, d_table + i * (Planes - 1), sums);
        }
        HWY_UNROLL(4)
        for (size_t g = 0; g < group; ++g) {
            in[g] = hn::IfThenElseZero(hn::FirstN(df, x[g + 1] - x[g] - body),
                                       hn::LoadU(df, x[g] + body));
        }
        add(in, d_table + body * (Planes - 1), sums);
    }

    /// The binomial theorem, a row of Pascal's triangle at a time.
    HWY_INLINE void store_shifted(vec* totals, vec shift)
    {
        HWY_UNROLL(16)
        for (size_t row = 0; row < Planes; ++row) {
            hn::StoreU(totals[row], df, d_v[row]);
            HWY_UNROLL(16)
            for (size_t m = Planes - 1; m > row; --m) {
                totals[m] = hn::MulAdd(shift, totals[m - 1], totals[m]);
            }
        }
    }

    template <size_t Count>
    HWY_INLINE static void clear(vec (&sums)[Count])
    {
        HWY_UNROLL(16)
        for (size_t i = 0; i < Count; ++i) {
            sums[i] = hn::Zero(df);
        }
    }

    /// sum[m] += x * s^(skipped + m)
    HWY_INLINE void add(vec x, vec s, vec* sum) const
    {
        for (size_t m = 0; HWY_UNLIKELY(m < d_skipped); ++m) {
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

    HWY_INLINE static void add(const vec* x, const float* powers, vec (*sums)[group])
    {
        HWY_UNROLL(16)
        for (size_t m = 0; m < Planes; ++m) {
            const vec power = m > 0 ? load_once(powers + (m - 1) * lanes) : hn::Zero(df);
            HWY_UNROLL(4)
            for (size_t g = 0; g < group; ++g) {
                sums[m][g] = m > 0 ? hn::MulAdd(x[g], power, sums[m][g])
                                   : hn::Add(x[g], sums[m][g]);
            }
        }
    }

    const float* d_x;
    segment_walk d_walk;
    float d_step;
    size_t d_skipped;
    const float* d_table;
    planes<float> d_v;
};

template <size_t Width>
class moment_loop
{
public:
    void run(const float* x, position first, position step, size_t count, planes<float> v)
    {
        const segment_walk walk(first, step, count);
        const float* table =
            d_table.serves(step, v.count, walk) ? d_table.powers() : nullptr;
        for (size_t m = 0; m < v.count; m += max_unrolled) {
            const planes<float> group{ v[m], v.stride,
                                       std::min(max_unrolled, v.count - m) };
            unrolled<with_planes>(group.count, x, walk, to_float(step), m, table, group);
        }
    }

private:
    template <size_t Planes>
    struct with_planes {
        template <class... Args>
        static void run(const Args&... args)
        {
            moment_batches<Width, Planes>(args...).run();
        }
    };

    power_table<Width> d_table;
};
