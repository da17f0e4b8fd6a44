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

/// Four instants at once, which share the loads of the taps if there is one piece, and
/// the shuffles that add up their lanes. `Rows` is 0 for however many there are.
template <size_t Width, size_t Rows, bool OnePiece>
HWY_NOINLINE void
sample_fours(const tap_polynomials& taps, const instant* at, size_t count, float* y)
{
    constexpr size_t group = 4;
    const size_t rows = Rows > 0 ? Rows : taps.rows;
    const size_t stride = taps.stride;
    const size_t last = (taps.floats - 1) / lanes * lanes;
    const auto in_window = hn::FirstN(df, taps.floats - last);
    const auto only_piece = taps.pieces.front();
    for (const instant* end = at + count; at != end; at += group, y += group * Width) {
        const float* table[group];
        vec s[group];
        vec sum[group];
        HWY_UNROLL(4)
        for (size_t k = 0; k < group; ++k) {
            const auto& piece = OnePiece ? only_piece : taps.piece_at(at[k].mu);
            table[k] = piece.rows;
            s[k] = hn::Set(df, piece.variable(at[k].mu));
            sum[k] = hn::Zero(df);
        }
        const auto add = [&](size_t i, bool partly) HWY_ATTR {
            vec tap[group];
            HWY_UNROLL(4)
            for (size_t k = 0; k < group; ++k) {
                tap[k] = hn::Load(df, table[k] + (rows - 1) * stride + i);
            }
            HWY_UNROLL(4)
            for (size_t m = rows - 1; m > 0; --m) {
                HWY_UNROLL(4)
                for (size_t k = 0; k < group; ++k) {
                    const vec term = hn::Load(df, table[k] + (m - 1) * stride + i);
                    tap[k] = hn::MulAdd(tap[k], s[k], term);
                }
            }
            HWY_UNROLL(4)
            for (size_t k = 0; k < group; ++k) {
                const vec x = hn::LoadU(df, at[k].window + i);
                sum[k] = hn::MulAdd(tap[k], partly ? hn::IfThenElseZero(in_window, x) : x,
                                    sum[k]);
            }
        };
        add(last, true);
        for (size_t i = 0; i < last; i += lanes) {
            add(i, false);
        }
        const hn::Full128<float> d4;
        const auto low = sum_by_parity(sum[0], sum[1]);
        const auto high = sum_by_parity(sum[2], sum[3]);
        if constexpr (Width == 2) {
            hn::StoreU(low, d4, y);
            hn::StoreU(high, d4, y + 4);
        } else {
            hn::StoreU(
                hn::Add(hn::ConcatEven(d4, high, low), hn::ConcatOdd(d4, high, low)), d4,
                y);
        }
    }
}

template <size_t Width>
void run_sample(const tap_polynomials& taps, const instant* at, size_t count, float* y)
{
    const auto fours = taps.pieces.size() > 1 ? sample_fours<Width, 0, false>
                       : taps.rows == 3       ? sample_fours<Width, 3, true>
                       : taps.rows == 4       ? sample_fours<Width, 4, true>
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
