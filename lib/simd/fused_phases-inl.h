// SPDX-License-Identifier: GPL-3.0-or-later
// A filter bank's polyphase filters as Babic and Goeckler decompose them. See
// polynomial_rows in loops.h.

/// `Vectors` of each row, from float `first` on, held in registers.
template <size_t Vectors>
class phase_columns
{
public:
    HWY_INLINE phase_columns(const polynomial_rows& taps, size_t first)
        : d_taps(taps), d_first(first)
    {
        each([&](size_t v) HWY_ATTR {
            d_s[v] = hn::Add(load(taps.s, v), hn::Set(df, taps.shift));
        });
    }

    /// Each branch filter C_m runs over the rows, and Horner's rule joins them.
    HWY_INLINE void fold_prolonged(const float* x, float* sums) const
    {
        vec sum[Vectors];
        clear(sum);
        size_t m = d_taps.powers;
        for (; m >= 3; m -= 3) {
            join_branches<3>(x, m - 3, sum);
        }
        if (m == 2) {
            join_branches<2>(x, 0, sum);
        } else if (m == 1) {
            join_branches<1>(x, 0, sum);
        }
        each([&](size_t v)
                 HWY_ATTR { hn::StoreU(sum[v], df, sums + d_first + v * lanes); });
    }

    /// Each row is multiplied by the powers of s, and those go to the branch filters.
    HWY_INLINE void fold_transposed(const float* x, float* sums) const
    {
        vec sum[Vectors];
        clear(sum);
        for (size_t j = 0; j < d_taps.rows; ++j, x += d_taps.floats) {
            vec power[Vectors];
            each([&](size_t v) HWY_ATTR {
                power[v] = load(x, v);
                sum[v] = hn::MulAdd(coefficient(j, 0), power[v], sum[v]);
            });
            for (size_t m = 1; m < d_taps.powers; ++m) {
                const vec c = coefficient(j, m);
                each([&](size_t v) HWY_ATTR {
                    power[v] = hn::Mul(power[v], d_s[v]);
                    sum[v] = hn::MulAdd(c, power[v], sum[v]);
                });
            }
        }
        each([&](size_t v)
                 HWY_ATTR { hn::StoreU(sum[v], df, sums + d_first + v * lanes); });
    }

    HWY_INLINE void spread_prolonged(const float* x, float* sums) const
    {
        vec powers[polynomial_rows::most_powers][Vectors];
        each([&](size_t v) HWY_ATTR { powers[0][v] = load(x, v); });
        for (size_t m = 1; m < d_taps.powers; ++m) {
            each([&](size_t v)
                     HWY_ATTR { powers[m][v] = hn::Mul(powers[m - 1][v], d_s[v]); });
        }
        for (size_t j = 0; j < d_taps.rows; ++j, sums += d_taps.floats) {
            vec sum[Vectors];
            clear(sum);
            for (size_t m = d_taps.powers; m-- > 0;) {
                const vec c = coefficient(j, m);
                each([&](size_t v)
                         HWY_ATTR { sum[v] = hn::MulAdd(c, powers[m][v], sum[v]); });
            }
            add(sum, sums);
        }
    }

    HWY_INLINE void spread_transposed(const float* x, float* sums) const
    {
        vec samples[Vectors];
        each([&](size_t v) HWY_ATTR { samples[v] = load(x, v); });
        for (size_t j = 0; j < d_taps.rows; ++j, sums += d_taps.floats) {
            vec sum[Vectors];
            each([&](size_t v) HWY_ATTR {
                sum[v] = hn::Mul(coefficient(j, d_taps.powers - 1), samples[v]);
            });
            for (size_t m = d_taps.powers - 1; m-- > 0;) {
                const vec c = coefficient(j, m);
                each([&](size_t v) HWY_ATTR {
                    sum[v] = hn::MulAdd(sum[v], d_s[v], hn::Mul(c, samples[v]));
                });
            }
            add(sum, sums);
        }
    }

private:
    /// Several branches share each load: rows a power of two apart do not stay in L1.
    template <size_t Branches>
    HWY_INLINE void
    join_branches(const float* x, size_t lowest, vec (&sum)[Vectors]) const
    {
        vec branch[Branches][Vectors];
        HWY_UNROLL(3)
        for (size_t b = 0; b < Branches; ++b) {
            clear(branch[b]);
        }
        for (size_t j = 0; j < d_taps.rows; ++j, x += d_taps.floats) {
            each([&](size_t v) HWY_ATTR {
                const vec sample = load(x, v);
                HWY_UNROLL(3)
                for (size_t b = 0; b < Branches; ++b) {
                    branch[b][v] =
                        hn::MulAdd(coefficient(j, lowest + b), sample, branch[b][v]);
                }
            });
        }
        HWY_UNROLL(3)
        for (size_t b = 1; b <= Branches; ++b) {
            each([&](size_t v) HWY_ATTR {
                sum[v] = hn::MulAdd(sum[v], d_s[v], branch[Branches - b][v]);
            });
        }
    }

    template <class Step>
    static HWY_INLINE void each(const Step& step)
    {
        HWY_UNROLL(8)
        for (size_t v = 0; v < Vectors; ++v) {
            step(v);
        }
    }
    HWY_INLINE vec load(const float* row, size_t v) const
    {
        return hn::LoadU(df, row + d_first + v * lanes);
    }
    HWY_INLINE vec coefficient(size_t row, size_t power) const
    {
        return hn::Set(df, d_taps.c[row * d_taps.powers + power]);
    }
    /// Only a single vector can pass the row's end, where the next row starts.
    HWY_INLINE void add(const vec (&sum)[Vectors], float* row) const
    {
        if constexpr (Vectors == 1) {
            store_first(hn::Add(sum[0], load(row, 0)),
                        std::min(lanes, d_taps.floats - d_first), row + d_first);
        } else {
            each([&](size_t v) HWY_ATTR {
                hn::StoreU(hn::Add(sum[v], load(row, v)), df, row + d_first + v * lanes);
            });
        }
    }

    const polynomial_rows d_taps;
    size_t d_first;
    vec d_s[Vectors];
};

template <bool Spreads, size_t Vectors = 8>
void run_phases(const polynomial_rows& taps,
                const float* x,
                float* sums,
                size_t first = 0)
{
    // The others need three registers for each vector.
    const bool fits = (Spreads && taps.prolonged) || Vectors <= 4;
    for (; fits && first + (Vectors == 1 ? 1 : Vectors * lanes) <= taps.floats;
         first += Vectors * lanes) {
        const phase_columns<Vectors> columns(taps, first);
        if constexpr (Spreads) {
            taps.prolonged ? columns.spread_prolonged(x, sums)
                           : columns.spread_transposed(x, sums);
        } else {
            taps.prolonged ? columns.fold_prolonged(x, sums)
                           : columns.fold_transposed(x, sums);
        }
    }
    if constexpr (Vectors > 1) {
        run_phases<Spreads, Vectors / 2>(taps, x, sums, first);
    }
}
