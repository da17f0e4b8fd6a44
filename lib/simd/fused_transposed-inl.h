// SPDX-License-Identifier: GPL-3.0-or-later
// The sums of the transposed Farrow structure. See loops.h.

/// Sums each of `Count` vectors across its samples, and gives the totals side by side.
/// Folding them together takes a fraction of the shuffles of summing each alone.
/// Each may be a fold of `Folded` others already.
template <size_t Width, size_t Count = lanes / Width, size_t Folded = 1>
HWY_INLINE vec totals_of(const vec* sums)
{
    if constexpr (Count == 1) {
        return sums[0];
    } else {
        const sample_tag<Width> d;
        const auto low = hn::BitCast(d, totals_of<Width, Count / 2, Folded>(sums));
        const auto high =
            hn::BitCast(d, totals_of<Width, Count / 2, Folded>(sums + Count / 2));
        const auto add = [](auto a, auto b) HWY_ATTR {
            return hn::Add(hn::BitCast(df, a), hn::BitCast(df, b));
        };
        // AVX2 takes two shuffles to pick every second sample, and one for each of these.
        if constexpr (lanes / Width != 4 || Width != 2) {
            return add(hn::ConcatEven(d, high, low), hn::ConcatOdd(d, high, low));
        } else if constexpr (Count * Folded == 2) {
            return add(hn::InterleaveLower(d, low, high),
                       hn::InterleaveUpper(d, low, high));
        } else {
            return add(hn::ConcatLowerLower(d, high, low),
                       hn::ConcatUpperUpper(d, high, low));
        }
    }
}

/// A vector whose 128-bit block number i comes from from[i * spacing] + offset.
template <class D>
HWY_INLINE hn::Vec<D>
load_blocks(D d, const float* const* from, size_t spacing, size_t offset)
{
    if constexpr (hn::MaxLanes(D()) == 4) {
        return hn::LoadU(d, *from + offset);
    } else {
        const hn::Half<D> half;
        return hn::Combine(
            d,
            load_blocks(half, from + hn::MaxLanes(half) / 4 * spacing, spacing, offset),
            load_blocks(half, from, spacing, offset));
    }
}

/// Sample k of columns[t] is sample t of windows[k] + offset, for the 4 / Width samples
/// in a block. It is several times quicker than gather instructions.
template <size_t Width>
HWY_INLINE void load_columns(const float* const* windows, size_t offset, vec* columns)
{
    const auto row = [&](size_t k) HWY_ATTR {
        return load_blocks(df, windows + k, 4 / Width, offset);
    };
    const auto interleave = [](vec a, vec b, vec* two) HWY_ATTR {
        two[0] = hn::BitCast(
            df, hn::InterleaveLower(d64, hn::BitCast(d64, a), hn::BitCast(d64, b)));
        two[1] = hn::BitCast(
            df, hn::InterleaveUpper(d64, hn::BitCast(d64, a), hn::BitCast(d64, b)));
    };
    if constexpr (Width == 2) {
        interleave(row(0), row(1), columns);
    } else {
        const vec rows[4] = { row(0), row(1), row(2), row(3) };
        interleave(hn::InterleaveLower(df, rows[0], rows[1]),
                   hn::InterleaveLower(df, rows[2], rows[3]), columns);
        interleave(hn::InterleaveUpper(df, rows[0], rows[1]),
                   hn::InterleaveUpper(df, rows[2], rows[3]), columns + 2);
    }
}

template <size_t Width>
constexpr size_t shortest_in_table = std::max<size_t>(12, 2 * lanes / Width); // samples

/// Whole segments differ only by a shift of s = 2 mu - 1 that is less than one sample's.
/// So one table of powers serves them all, and the totals are shifted afterwards. The
/// table's s is 0 half way along the longest segment, so samples pair up from both ends,
/// as a symmetric filter's do, and the table holds only the first half.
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
        const size_t last = walk.shortest();
        if (last < shortest_in_table<Width> || last * Width >= longest ||
            planes > max_unrolled || walk.left() < 8 * last) {
            return false;
        }
        d_step = step;
        d_planes = planes;
        d_floats = last / 2 * Width / lanes * lanes + lanes;
        const double spacing = static_cast<double>(static_cast<uint64_t>(step)) * 0x1p-64;
        d_shift = static_cast<float>(static_cast<double>(last) * spacing - 1);
        for (size_t i = 0; i < d_floats; ++i) {
            const size_t twice = i / Width * 2;
            const double s =
                (static_cast<double>(twice) - static_cast<double>(last)) * spacing;
            double power = twice < last ? 1 : twice == last ? 0.5 : 0;
            for (size_t m = 0; m < planes; ++m, power *= s) {
                d_powers[(i / lanes * planes + m) * lanes + i % lanes] =
                    static_cast<float>(power);
            }
        }
        return true;
    }

    /// By vector and then power. Zeros fill the last vector.
    const float* powers() const { return d_powers.data(); }
    /// Of one power.
    size_t floats() const { return d_floats; }
    /// What a segment that starts at mu = 0 adds to the table's s.
    float shift() const { return d_shift; }

private:
    static constexpr size_t longest = 1024; // floats in a segment

    position d_step = 0;
    size_t d_planes = 0;
    size_t d_floats = 0;
    float d_shift = 0;
    alignas(64) std::array<float, max_unrolled * longest / 2> d_powers{};
};

/// Takes as many segments at a time as a vector has samples.
template <size_t Width, size_t Planes>
class power_sum_batches
{
public:
    /// `skipped` is the lowest power wanted. `table` may be null.
    power_sum_batches(const float* x,
                      const segment_walk& walk,
                      float step,
                      size_t skipped,
                      const power_table<Width>* table,
                      planes<float> v)
        : d_x(x), d_walk(walk), d_step(step), d_skipped(skipped), d_table(table), d_v(v)
    {
    }

    void run()
    {
        if (d_table != nullptr) {
            compute(1); // the call may start within a segment
            look_up();
        } else if (d_walk.shortest() < shortest_in_table<Width> && d_skipped == 0) {
            compute(1);
            by_columns();
        }
        while (d_walk.left() > 0) {
            compute(samples);
        }
    }

private:
    static constexpr size_t samples = lanes / Width;
    /// As many segments as the registers hold the sums of.
    static constexpr size_t group = std::min<size_t>(samples,
                                                     4 * (Planes + 2) < registers   ? 4
                                                     : 2 * (Planes + 2) < registers ? 2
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
                vec n = sample_numbers<Width>();
                for (; floats > lanes; floats -= lanes, x += lanes) {
                    prefetch_after<1>(x);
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
            hn::StoreU(totals_of<Width>(sums[m]), df, d_v[m]);
        }
        d_v.data += count * Width;
        d_x = x;
        d_walk = walk;
    }

    /// Short whole segments, one to each place in a vector, so that no sum crosses lanes.
    HWY_NOINLINE void by_columns()
    {
        constexpr size_t most = 64; // segments
        constexpr size_t overrun = 4;
        segment_walk walk = d_walk;
        const size_t shortest = walk.shortest();
        const size_t needed = samples * (shortest + 1) + overrun;
        while (walk.left() >= needed) {
            const float* starts[most];
            HWY_ALIGN uint32_t
                firsts[most * Width]; // mu, and in its last bit whether it is long
            const float* x = d_x;
            size_t count = 0;
            for (; count < most && walk.left() >= needed; count += samples) {
                HWY_UNROLL(4)
                for (size_t k = count; k < count + samples; ++k) {
                    const auto mu =
                        static_cast<uint32_t>(walk.mu() >> 33 << 1) ^ 0x8000'0000U;
                    const size_t length = walk.take_inner();
                    std::fill_n(firsts + k * Width, Width,
                                mu | static_cast<uint32_t>(length - shortest));
                    starts[k] = x;
                    x += length * Width;
                }
            }
            for (size_t k = 0; k < count; k += samples, d_v.data += lanes) {
                add_columns(starts + k, hn::BitCast(di, hn::Load(du, firsts + k * Width)),
                            shortest);
            }
            d_x = x;
        }
        d_walk = walk;
    }

    HWY_INLINE void
    add_columns(const float* const* starts, hn::Vec<decltype(di)> firsts, size_t shortest)
    {
        constexpr size_t in_block = 4 / Width;
        const vec step = hn::Set(df, d_step);
        const vec start = hn::Mul(hn::ConvertTo(df, firsts), hn::Set(df, 0x1p-31F));
        const auto is_long = hn::RebindMask(df, hn::TestBit(firsts, hn::Set(di, 1)));
        vec twice = hn::Zero(df); // the column's number
        vec sum[Planes];
        clear(sum);
        for (size_t t = 0; t <= shortest; t += in_block) {
            vec columns[in_block];
            load_columns<Width>(starts, t * Width, columns);
            HWY_UNROLL(4)
            for (size_t c = 0; c < in_block; ++c) {
                if (t + c > shortest) {
                    break;
                }
                add_powers(t + c < shortest ? columns[c]
                                            : hn::IfThenElseZero(is_long, columns[c]),
                           hn::MulAdd(twice, step, start), sum);
                twice = hn::Add(twice, hn::Set(df, 2));
            }
        }
        HWY_UNROLL(16)
        for (size_t m = 0; m < Planes; ++m) {
            hn::StoreU(sum[m], df, d_v[m]);
        }
    }

    /// Batches from the table, for as long as the segments are whole.
    HWY_NOINLINE void look_up()
    {
        segment_walk walk = d_walk;
        const size_t needed = group * (walk.shortest() + 1);
        while (walk.left() >= needed) {
            vec folded[Planes][samples / group];
            HWY_ALIGN int32_t shifts[lanes] = {};
            size_t count = 0;
            for (size_t k = 0; k < samples; k += group) {
                vec sums[Planes][group];
                clear(sums);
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
                totals[m] = totals_of<Width, samples / group, group>(folded[m]);
            }
            store_shifted(totals, hn::MulAdd(hn::ConvertTo(df, hn::Load(di, shifts)),
                                             hn::Set(df, 0x1p-31F),
                                             hn::Set(df, d_table->shift())));
            d_v.data += count * Width;
        }
        d_walk = walk;
    }

    /// The segments of a group share each load from the table.
    HWY_INLINE void add_group(segment_walk& walk, vec (*sums)[group], int32_t* shifts)
    {
        // A short segment lacks the last sample of the longest.
        HWY_ALIGN static constexpr auto keep = [] {
            std::array<uint32_t, 2 * lanes> bits{};
            for (size_t i = Width; i < 2 * lanes; ++i) {
                bits[i] = ~0U;
            }
            return bits;
        }();
        const size_t last = walk.shortest();
        const float* early[group];
        const float* late[group];
        vec mirrored[group];
        HWY_UNROLL(4)
        for (size_t g = 0; g < group; ++g) {
            const uint64_t twice = (walk.mu() >> 32) * 0x1'0000'0001U;
            std::memcpy(shifts + g * Width, &twice, Width * sizeof(int32_t));
            const size_t length = walk.take_whole();
            early[g] = d_x;
            late[g] = d_x + (last + 1) * Width - lanes;
            mirrored[g] =
                hn::And(reversed(late[g]),
                        hn::BitCast(df, hn::Load(du, &keep[(length - last) * lanes])));
            d_x += length * Width;
        }
        const float* powers = d_table->powers();
        add_pairs(early, last * Width, 0, mirrored, powers, sums);
        for (size_t i = lanes, end = d_table->floats(); i < end; i += lanes) {
            HWY_UNROLL(4)
            for (size_t g = 0; g < group; ++g) {
                mirrored[g] = reversed(late[g] - i);
            }
            add_pairs(early, last * Width, i, mirrored, powers += Planes * lanes, sums);
        }
    }

    HWY_INLINE static vec reversed(const float* x)
    {
        const sample_tag<Width> d;
        return hn::BitCast(df, hn::Reverse(d, hn::BitCast(d, hn::LoadU(df, x))));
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

    /// sum[m] += x * s^(skipped + m)
    HWY_INLINE void add(vec x, vec s, vec* sum) const
    {
        for (size_t m = 0; HWY_UNLIKELY(m < d_skipped); ++m) {
            x = hn::Mul(x, s);
        }
        add_powers(x, s, sum);
    }

    HWY_INLINE static void add_powers(vec x, vec s, vec* sum)
    {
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

    HWY_INLINE static void add_pairs(const float* const* early,
                                     size_t span,
                                     size_t i,
                                     const vec* mirrored,
                                     const float* powers,
                                     vec (*sums)[group])
    {
        vec pairs[2][group];
        HWY_UNROLL(4)
        for (size_t g = 0; g < group; ++g) {
            // Reading from both ends hides the stream from the processor's own
            // prefetcher.
            prefetch_after<2>(early[g] + 2 * i + group * span);
            const vec x = load_once(early[g] + i);
            pairs[0][g] = hn::Add(x, mirrored[g]);
            pairs[1][g] = hn::Sub(x, mirrored[g]);
        }
        HWY_UNROLL(16)
        for (size_t m = 0; m < Planes; ++m) {
            const vec power = group > 1 ? load_once(powers + m * lanes)
                                        : hn::Load(df, powers + m * lanes);
            HWY_UNROLL(4)
            for (size_t g = 0; g < group; ++g) {
                sums[m][g] = hn::MulAdd(pairs[m % 2][g], power, sums[m][g]);
            }
        }
    }

    const float* d_x;
    segment_walk d_walk;
    float d_step;
    size_t d_skipped;
    const power_table<Width>* d_table;
    planes<float> d_v;
};

template <size_t Width>
class power_sum_loop
{
public:
    void run(const float* x, position first, position step, size_t count, planes<float> v)
    {
        const segment_walk walk(first, step, count);
        const auto* table = d_table.serves(step, v.count, walk) ? &d_table : nullptr;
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
            power_sum_batches<Width, Planes>(args...).run();
        }
    };

    power_table<Width> d_table;
};
