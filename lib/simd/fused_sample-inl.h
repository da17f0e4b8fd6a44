// SPDX-License-Identifier: GPL-3.0-or-later
// A filter at single instants: Horner's rule on its taps, then a dot product. See
// loops.h.

/// Adds the 128-bit blocks of a vector together.
template <class D>
HWY_INLINE auto sum_of_blocks(D /*d*/, hn::Vec<D> v)
{
    if constexpr (hn::MaxLanes(D()) == 4) {
        return v;
    } else {
        const hn::Half<D> half;
        return sum_of_blocks(half,
                             hn::Add(hn::LowerHalf(half, v), hn::UpperHalf(half, v)));
    }
}

/// The even and odd lanes of a, then of b, each added up.
HWY_INLINE auto sum_by_parity(vec a, vec b)
{
    const auto first = hn::BitCast(d64, a);
    const auto second = hn::BitCast(d64, b);
    return sum_of_blocks(
        df, hn::Add(hn::BitCast(df, hn::InterleaveLower(d64, first, second)),
                    hn::BitCast(df, hn::InterleaveUpper(d64, first, second))));
}

/// The lower or upper half of a vector's taps, each twice: for I and for Q.
template <bool Upper>
HWY_INLINE vec doubled(vec taps)
{
    if constexpr (lanes == 4) {
        return Upper ? hn::InterleaveUpper(df, taps, taps)
                     : hn::InterleaveLower(df, taps, taps);
    } else {
        const auto from = hn::ShiftRight<1>(hn::Iota(di, Upper ? lanes : 0));
        return hn::TableLookupLanes(taps, hn::IndicesFromVec(df, from));
    }
}

/// Four instants at once, which share the loads of the taps if there is one piece, and
/// the shuffles that add up their lanes. `Rows` is 0 for however many there are.
template <size_t Width, size_t Rows, bool OnePiece>
class four_instants
{
public:
    static constexpr size_t group = 4;

    HWY_INLINE four_instants(const tap_polynomials& taps, const instant* at)
        : d_rows(Rows > 0 ? Rows : taps.rows), d_stride(taps.stride)
    {
        HWY_UNROLL(4)
        for (size_t k = 0; k < group; ++k) {
            const auto& piece = OnePiece ? taps.pieces.front() : taps.piece_at(at[k].mu);
            d_table[k] = piece.rows;
            d_window[k] = at[k].window;
            d_s[k] = hn::Set(df, piece.variable(at[k].mu));
        }
        clear(d_sum);
    }

    /// The vector of taps from number i on. They lie over `Whole` vectors of the window,
    /// and the lanes `rest` of one more if `Partly`.
    template <size_t Whole, bool Partly>
    HWY_INLINE void add(size_t i, hn::Mask<decltype(df)> rest)
    {
        vec tap[group];
        HWY_UNROLL(4)
        for (size_t k = 0; k < group; ++k) {
            tap[k] = hn::LoadU(df, d_table[k] + (d_rows - 1) * d_stride + i);
        }
        HWY_UNROLL(4)
        for (size_t m = d_rows - 1; m > 0; --m) {
            HWY_UNROLL(4)
            for (size_t k = 0; k < group; ++k) {
                const vec term = hn::LoadU(df, d_table[k] + (m - 1) * d_stride + i);
                tap[k] = hn::MulAdd(tap[k], d_s[k], term);
            }
        }
        HWY_UNROLL(4)
        for (size_t k = 0; k < group; ++k) {
            HWY_UNROLL(2)
            for (size_t v = 0; v < Whole + (Partly ? 1 : 0); ++v) {
                const vec x = hn::LoadU(df, d_window[k] + i * Width + v * lanes);
                const vec gains = Width == 1 ? tap[k]
                                  : v == 0   ? doubled<false>(tap[k])
                                             : doubled<true>(tap[k]);
                d_sum[k] = hn::MulAdd(gains, v < Whole ? x : hn::IfThenElseZero(rest, x),
                                      d_sum[k]);
            }
        }
    }

    HWY_INLINE void store(float* y) const
    {
        const hn::Full128<float> d4;
        const auto low = sum_by_parity(d_sum[0], d_sum[1]);
        const auto high = sum_by_parity(d_sum[2], d_sum[3]);
        if constexpr (Width == 2) {
            hn::StoreU(low, d4, y);
            hn::StoreU(high, d4, y + 4);
        } else {
            hn::StoreU(
                hn::Add(hn::ConcatEven(d4, high, low), hn::ConcatOdd(d4, high, low)), d4,
                y);
        }
    }

private:
    size_t d_rows;
    size_t d_stride;
    const float* d_table[group];
    const float* d_window[group];
    vec d_s[group];
    vec d_sum[group];
};

template <size_t Width, size_t Rows, bool OnePiece>
HWY_NOINLINE void
sample_fours(const tap_polynomials& taps, const instant* at, size_t count, float* y)
{
    const size_t last = (taps.taps - 1) / lanes * lanes;
    const size_t floats = (taps.taps - last) * Width; // under the last vector of taps
    const auto rest = hn::FirstN(df, (floats - 1) % lanes + 1);
    for (const instant* end = at + count; at != end; at += 4, y += 4 * Width) {
        four_instants<Width, Rows, OnePiece> sums(taps, at);
        if (Width == 2 && floats > lanes) {
            sums.template add<Width - 1, true>(last, rest);
        } else {
            sums.template add<0, true>(last, rest);
        }
        for (size_t i = 0; i < last; i += lanes) {
            sums.template add<Width, false>(i, rest);
        }
        sums.store(y);
    }
}

template <size_t Width>
void run_sample(const tap_polynomials& taps, const instant* at, size_t count, float* y)
{
    const auto fours = taps.pieces.size() > 1
                           ? (taps.rows == 3 ? sample_fours<Width, 3, false>
                                             : sample_fours<Width, 0, false>)
                       : taps.rows == 3 ? sample_fours<Width, 3, true>
                       : taps.rows == 4 ? sample_fours<Width, 4, true>
                                        : sample_fours<Width, 0, true>;
    const size_t whole = count / 4 * 4;
    fours(taps, at, whole, y);
    if (whole < count) {
        instant rest[4];
        float values[4 * Width];
        for (size_t k = 0; k < 4; ++k) {
            rest[k] = at[std::min(whole + k, count - 1)];
        }
        fours(taps, rest, 4, values);
        std::memcpy(y + whole * Width, values, (count - whole) * Width * sizeof(float));
    }
}
