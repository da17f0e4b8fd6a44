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
