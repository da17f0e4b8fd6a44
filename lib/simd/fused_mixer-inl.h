// SPDX-License-Identifier: GPL-3.0-or-later
// The product of a signal and an oscillator, in one pass. See loops.h.

/// a * b, for complex numbers side by side, with b's parts apart and its imaginary one
/// signed.
HWY_INLINE vec complex_product(vec a, vec real, vec imaginary)
{
    return hn::MulAdd(a, real, hn::Mul(hn::Reverse2(df, a), imaginary));
}

inline void run_mix(const float* x,
                    const float* wave,
                    std::complex<float> rotation,
                    size_t floats,
                    float* y)
{
    const vec signs = hn::OddEven(hn::Set(df, 1), hn::Set(df, -1));
    const vec rotation_real = hn::Set(df, rotation.real());
    const vec rotation_imaginary = hn::Mul(hn::Set(df, rotation.imag()), signs);
    const auto mixed = [&](vec samples, size_t i) HWY_ATTR {
        const vec carrier =
            complex_product(load_once(wave + i), rotation_real, rotation_imaginary);
        return complex_product(samples, hn::DupEven(carrier),
                               hn::Mul(hn::DupOdd(carrier), signs));
    };
    size_t i = 0;
    for (; i + lanes <= floats; i += lanes) {
        hn::StoreU(mixed(load_once(x + i), i), df, y + i);
    }
    if (i < floats) {
        store_first(mixed(load_first(x + i, floats - i), i), floats - i, y + i);
    }
}

inline void run_carrier(const std::vector<double>& powers,
                        double first,
                        double step,
                        double sign,
                        size_t count,
                        float* wave)
{
#if HWY_HAVE_FLOAT64
    constexpr size_t together = 4; // vectors, so that the sums do not wait for each other
    constexpr size_t doubles = lanes / 2;
    const hn::ScalableTag<double> dd;
    const hn::Rebind<float, decltype(dd)> narrow;
    using wide = hn::Vec<decltype(dd)>;
    const auto term = [&](size_t m) HWY_ATTR {
        return hn::Set(dd, m < powers.size() ? powers[m] : 0);
    };
    const size_t highest = (powers.size() - 1) / 2 * 2;
    wide numbers = hn::Iota(dd, 0);
    for (size_t i = 0; i < count; i += together * doubles) {
        wide s[together];
        wide squares[together];
        wide even[together];
        wide odd[together];
        HWY_UNROLL(4)
        for (size_t v = 0; v < together; ++v) {
            const wide place = hn::MulAdd(numbers, hn::Set(dd, step), hn::Set(dd, first));
            s[v] = hn::MulSub(hn::Sub(place, hn::Floor(place)), hn::Set(dd, 2),
                              hn::Set(dd, 1));
            squares[v] = hn::Mul(s[v], s[v]);
            even[v] = term(highest);
            odd[v] = term(highest + 1);
            numbers = hn::Add(numbers, hn::Set(dd, doubles));
        }
        for (size_t m = highest; m > 0; m -= 2) {
            HWY_UNROLL(4)
            for (size_t v = 0; v < together; ++v) {
                even[v] = hn::MulAdd(even[v], squares[v], hn::Set(dd, powers[m - 2]));
                odd[v] = hn::MulAdd(odd[v], squares[v], hn::Set(dd, powers[m - 1]));
            }
        }
        HWY_UNROLL(4)
        for (size_t v = 0; v < together; ++v) {
            const wide imaginary = hn::Mul(odd[v], hn::Mul(s[v], hn::Set(dd, sign)));
            hn::StoreInterleaved2(hn::DemoteTo(narrow, even[v]),
                                  hn::DemoteTo(narrow, imaginary), narrow,
                                  wave + 2 * (i + v * doubles));
        }
    }
#else
    carrier_by_passes(powers, first, step, sign, count, wave);
#endif
}
