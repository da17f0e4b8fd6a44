// SPDX-License-Identifier: GPL-3.0-or-later
// What the fused loops share. Included once for each instruction set, in its namespace.

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> df;
constexpr hn::ScalableTag<int32_t> di;
constexpr hn::ScalableTag<uint32_t> du;
constexpr hn::ScalableTag<uint64_t> d64;
using vec = hn::Vec<hn::ScalableTag<float>>;

constexpr size_t lanes = hn::MaxLanes(df);
constexpr size_t registers = lanes == 16 || HWY_ARCH_ARM_A64 ? 32 : 16;

/// The most planes that a loop keeps in registers, with their count known at compile
/// time.
constexpr size_t max_unrolled = 10;

/// Calls Loop<count>::run(args...), for a count from 1 to max_unrolled.
template <template <size_t> class Loop, size_t Count = 1, class... Args>
HWY_INLINE void unrolled(size_t count, Args&&... args)
{
    if (count == Count) {
        Loop<Count>::run(std::forward<Args>(args)...);
    } else if constexpr (Count < max_unrolled) {
        unrolled<Loop, Count + 1>(count, std::forward<Args>(args)...);
    }
}

/// Zeroes a vector, or an array of them of any rank.
HWY_INLINE void clear(vec& sum) { sum = hn::Zero(df); }

template <class Element, size_t Count>
HWY_INLINE void clear(Element (&sums)[Count])
{
    HWY_UNROLL(16)
    for (size_t i = 0; i < Count; ++i) {
        clear(sums[i]);
    }
}

/// A lane type as wide as one sample.
template <size_t Width>
using sample_tag = hn::ScalableTag<std::conditional_t<Width == 1, uint32_t, uint64_t>>;

/// One sample in every place.
template <size_t Width>
HWY_INLINE vec repeated(const float* sample)
{
    // 32-bit ARM has no vectors of doubles.
    using pair = std::conditional_t<HWY_HAVE_FLOAT64, double, uint64_t>;
    std::conditional_t<Width == 1, float, pair> bits = 0;
    std::memcpy(&bits, sample, sizeof(bits));
    return hn::BitCast(df, hn::Set(hn::ScalableTag<decltype(bits)>(), bits));
}

/// The number of the sample that each lane belongs to.
template <size_t Width>
HWY_INLINE vec sample_numbers()
{
    return hn::ConvertTo(df, hn::ShiftRight<Width - 1>(hn::Iota(di, 0)));
}

/// A load that happens once. GCC would repeat it for each use, and one that spans two
/// cache lines costs as much as four multiply-adds.
HWY_INLINE vec load_once(const float* from)
{
    vec value = hn::LoadU(df, from);
#if HWY_ARCH_X86 && HWY_COMPILER_GCC
    asm("" : "+v"(value.raw));
#endif
    return value;
}

/// Keeps GCC from putting off the work on a value, which would hold its operands in
/// registers that are needed.
HWY_INLINE void finish_now([[maybe_unused]] vec& value)
{
#if HWY_ARCH_X86 && HWY_COMPILER_GCC
    asm volatile("" : "+v"(value.raw));
#endif
}

/// Asks for the floats that a loop which reads `Vectors` vectors here will want soon.
/// They need not exist.
template <size_t Vectors>
HWY_INLINE void prefetch_after(const float* x)
{
    constexpr size_t ahead = 1024; // bytes
    for (size_t byte = 0; byte < Vectors * sizeof(vec); byte += 64) {
        hwy::Prefetch(reinterpret_cast<const char*>(x) + ahead + byte);
    }
}

/// Stores the first `count` lanes and touches nothing past them.
HWY_INLINE void store_first(vec value, size_t count, float* to)
{
#if HWY_MEM_OPS_MIGHT_FAULT
    if (count == lanes) {
        return hn::StoreU(value, df, to);
    }
    HWY_ALIGN float spill[lanes];
    hn::Store(value, df, spill);
    std::memcpy(to, spill, count * sizeof(float));
#else
    hn::BlendedStore(value, hn::FirstN(df, count), df, to);
#endif
}

/// Loads `count` lanes, with zeros above, and touches nothing past them.
HWY_INLINE vec load_first(const float* from, size_t count)
{
#if HWY_MEM_OPS_MIGHT_FAULT
    HWY_ALIGN float spill[lanes] = {};
    std::memcpy(spill, from, count * sizeof(float));
    return hn::Load(df, spill);
#else
    return hn::MaskedLoad(hn::FirstN(df, count), df, from);
#endif
}
