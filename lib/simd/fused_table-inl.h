// SPDX-License-Identifier: GPL-3.0-or-later
// A direct Farrow filter whose taps come from a table of even pieces. See planar_loops in
// loops.h. It needs no permute, and its work does not grow with the filter's degree.

using words = hn::Vec<decltype(du)>;

/// Outputs at even steps, a vector at a time.
class even_places
{
public:
    even_places(position first, position step)
    {
        const auto leap = static_cast<uint64_t>(step >> whole_bits);
        HWY_ALIGN uint64_t starts[lanes / 2];
        for (size_t i = 0; i < lanes / 2; ++i) {
            starts[i] = static_cast<uint64_t>(first >> whole_bits) + 2 * i * leap;
        }
        d_even = hn::Load(d64, starts);
        d_to_odd = hn::Set(d64, leap);
        d_to_next = hn::Set(d64, lanes * leap);
    }

    HWY_INLINE void take(words& input, words& mu)
    {
        const auto odd = hn::Add(d_even, d_to_odd);
        const auto pair = [](auto of_odd, auto of_even) HWY_ATTR {
            return hn::OddEven(hn::BitCast(du, of_odd), hn::BitCast(du, of_even));
        };
        input = hn::ShiftRight<32 - whole_bits>(pair(odd, hn::ShiftRight<32>(d_even)));
        mu =
            pair(hn::ShiftLeft<whole_bits>(odd), hn::ShiftRight<32 - whole_bits>(d_even));
        d_even = hn::Add(d_even, d_to_next);
    }

private:
    static constexpr int whole_bits = 64 - position_bits;

    hn::Vec<decltype(d64)> d_even; // the even lanes' positions
    hn::Vec<decltype(d64)> d_to_odd;
    hn::Vec<decltype(d64)> d_to_next;
};

/// Outputs from a list, whose inputs count from the first one's.
class listed_places
{
public:
    explicit listed_places(const place* at)
        : d_at(at), d_origin(static_cast<uint32_t>(*at >> 32))
    {
    }

    HWY_INLINE void take(words& input, words& mu)
    {
        const hn::ScalableTag<place> dp;
        const auto low = hn::BitCast(du, hn::LoadU(dp, d_at));
        const auto high = hn::BitCast(du, hn::LoadU(dp, d_at + lanes / 2));
        input = hn::Sub(hn::ConcatOdd(du, high, low), hn::Set(du, d_origin));
        mu = hn::ConcatEven(du, high, low);
        d_at += lanes;
    }

private:
    const place* d_at;
    uint32_t d_origin;
};

/// Where a batch of outputs find their windows and their taps.
struct table_batch {
    static constexpr size_t most = 128;

    HWY_ALIGN int32_t input[most];
    HWY_ALIGN uint32_t row[most];
    HWY_ALIGN float s[most];

    /// The last output is repeated up to a multiple of 4.
    template <class Places>
    HWY_INLINE void fill(Places& from, const tap_polynomials& taps, size_t count)
    {
        const auto pieces = hn::Set(du, static_cast<uint32_t>(taps.pieces.size()));
        const auto floats = hn::Set(du, static_cast<uint32_t>(taps.rows * taps.stride));
        for (size_t k = 0; k < count; k += lanes) {
            words start;
            words mu;
            from.take(start, mu);
            // The upper word of mu times the pieces is the piece, and the lower its own
            // mu.
            const auto high = hn::Mul(hn::ShiftRight<16>(mu), pieces);
            const auto low = hn::Mul(hn::And(mu, hn::Set(du, 0xffff)), pieces);
            const auto piece = hn::ShiftRight<16>(hn::Add(high, hn::ShiftRight<16>(low)));
            const auto centred =
                hn::Xor(hn::Add(hn::ShiftLeft<16>(high), low), hn::Set(du, 1U << 31));
            hn::Store(hn::BitCast(di, start), di, input + k);
            hn::Store(hn::Mul(piece, floats), du, row + k);
            hn::Store(hn::Mul(hn::ConvertTo(df, hn::BitCast(di, centred)),
                              hn::Set(df, 0x1p-31F)),
                      df, s + k);
        }
        for (size_t k = count; k % 4 != 0; ++k) {
            input[k] = input[count - 1];
        }
    }
};

/// For a table whose rows have so many floats. With that known, an output needs only
/// three pointers.
template <size_t Width, size_t Stride>
class table_loop
{
public:
    /// Four outputs at a time, which share the shuffles that add up their lanes.
    HWY_NOINLINE static void run(const tap_polynomials& taps,
                                 const planes<const float> x,
                                 const table_batch& batch,
                                 size_t count,
                                 float* y)
    {
        const table_loop loop(taps);
        for (size_t k = 0; k < count; k += 4) {
            vec sum[4 * Width];
            HWY_UNROLL(4)
            for (size_t i = 0; i < 4; ++i) {
                loop.sum_up(batch, k + i, x, &sum[i * Width]);
            }
            const auto pair = [&](size_t i) HWY_ATTR {
                return hn::Add(hn::InterleaveLower(df, sum[i], sum[i + 1]),
                               hn::InterleaveUpper(df, sum[i], sum[i + 1]));
            };
            HWY_UNROLL(2)
            for (size_t i = 0; i < 4 * Width; i += 4) {
                hn::StoreU(sum_by_parity(pair(i), pair(i + 2)), hn::Full128<float>(),
                           y + k * Width + i);
            }
        }
    }

private:
    static constexpr size_t vectors = (Stride + lanes - 1) / lanes;
    static constexpr size_t whole = (Stride - 8) / lanes; // vectors that are all taps

    HWY_INLINE explicit table_loop(const tap_polynomials& taps)
        : d_table(taps.pieces.front().rows)
    {
        for (size_t v = whole; v < vectors; ++v) {
            d_in_window[v - whole] = hn::FirstN(
                df, std::min(taps.taps - std::min(taps.taps, v * lanes), lanes));
        }
    }

    HWY_INLINE void sum_up(const table_batch& batch,
                           size_t k,
                           const planes<const float>& x,
                           vec* sum) const
    {
        const float* rows = d_table + batch.row[k];
        const float* window = x.data + batch.input[k];
        const vec s = hn::Set(df, batch.s[k]);
        HWY_UNROLL(12)
        for (size_t v = 0; v < vectors; ++v) {
            const vec tap = hn::MulAdd(hn::LoadU(df, rows + Stride + v * lanes), s,
                                       hn::LoadU(df, rows + v * lanes));
            HWY_UNROLL(2)
            for (size_t p = 0; p < Width; ++p) {
                vec samples = hn::LoadU(df, window + p * x.stride + v * lanes);
                if (v >= whole) { // what follows the window may be NaN
                    samples = hn::IfThenElseZero(d_in_window[v - whole], samples);
                }
                sum[p] =
                    v == 0 ? hn::Mul(tap, samples) : hn::MulAdd(tap, samples, sum[p]);
            }
        }
    }

    const float* d_table;
    hn::Mask<decltype(df)> d_in_window[vectors - whole];
};

template <size_t Width, size_t Stride = 8>
auto table_loop_for(size_t stride)
{
    if constexpr (Stride < planar_loops::most_table_taps) {
        if (stride > Stride) {
            return table_loop_for<Width, Stride + 8>(stride);
        }
    }
    return &table_loop<Width, Stride>::run;
}

template <size_t Width, class Places>
void run_table(const tap_polynomials& taps,
               const planes<const float>& x,
               Places from,
               size_t count,
               float* y)
{
    const auto loop = table_loop_for<Width>(taps.stride);
    table_batch batch;
    for (size_t done = 0; done < count; done += table_batch::most) {
        const size_t some = std::min(table_batch::most, count - done);
        batch.fill(from, taps, some);
        float spill[table_batch::most * Width];
        loop(taps, x, batch, some, some % 4 == 0 ? y + done * Width : spill);
        if (some % 4 != 0) {
            std::copy_n(spill, some * Width, y + done * Width);
        }
    }
}
