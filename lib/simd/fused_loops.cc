// SPDX-License-Identifier: GPL-3.0-or-later
// The back end on Highway. This file compiles itself once for each instruction set.
#include "simd/back_ends.h"
#include "simd/carrier_passes.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstring>
#include <tuple>
#include <utility>

#include <hwy/detect_compiler_arch.h>

#if HWY_ARCH_ARM_V7 && HWY_OS_LINUX
#include <sys/auxv.h>
#endif

// The loops keep vectors in arrays, which scalable vectors do not allow. Processors
// without SSE4 are served by VOLK. Highway's other targets add instructions that the
// loops do not use, and each would take as long again to compile.
#ifndef FARROW_AVX512
#define FARROW_AVX512 HWY_AVX3
#endif
#if HWY_ARCH_X86
#define HWY_DISABLED_TARGETS                                                             \
    ~(HWY_SSE4 | HWY_AVX2 | FARROW_AVX512 | HWY_EMU128 | HWY_SCALAR)
#else
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/fused_loops.cc"
#include <hwy/foreach_target.h> // must come before highway.h

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::farrow::simd::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

std::unique_ptr<loops> make(size_t /*width*/, const std::string& /*name*/)
{
    return nullptr;
}

#else

#include "simd/fused_vectors-inl.h"

#include "simd/fused_bank-inl.h"
#include "simd/fused_direct-inl.h"
#include "simd/fused_fir-inl.h"
#include "simd/fused_horner-inl.h"
#include "simd/fused_lanes-inl.h"
#include "simd/fused_mixer-inl.h"
#include "simd/fused_phases-inl.h"
#include "simd/fused_repeat-inl.h"
#include "simd/fused_sample-inl.h"
#include "simd/fused_table-inl.h"
#include "simd/fused_transposed-inl.h"

#include "simd/fused_planar-inl.h"

template <size_t Width>
class fused_loops final : public loops
{
public:
    explicit fused_loops(std::string name) : d_name(std::move(name)) {}

    std::string describe(loop /*which*/) const override
    {
        return "fused (" + d_name + ")";
    }

    planar_loops* planar() const override { return &d_planar; }

    void branches(const branch_bank& bank,
                  const float* x,
                  size_t count,
                  branch_planes<float> v) override
    {
        run_branches(bank, Width, x, count * Width, v);
    }

    void horner(branch_planes<const float> v,
                position first,
                position step,
                size_t count,
                float* y) override
    {
        d_horner.run(v, first, step, count, y);
    }

    void power_sums(const float* x,
                    position first,
                    position step,
                    size_t count,
                    planes<float> v) override
    {
        d_power_sums.run(x, first, step, count, v);
    }

    void prepare(fir_terms& terms) const override
    {
        find_tap_groups(terms);
        find_slices(terms, Width);
    }

    void fir(const fir_terms& terms, const float* x, size_t count, float* y) override
    {
        run_fir<Width>(terms, x, count, y);
    }

    void prepare(periodic_taps& filter) const override { lay_out_groups<Width>(filter); }

    void repeat(const periodic_taps& filter,
                const float* x,
                size_t first,
                size_t count,
                float* y) override
    {
        group_walk<Width>(filter, x, first, y).run(count);
    }

    void split(const float* x, size_t pairs, float* even, float* odd) const override
    {
        run_split(x, pairs, even, odd);
    }

    void merge(const float* even, const float* odd, size_t pairs, float* y) const override
    {
        run_merge(even, odd, pairs, y);
    }

    void mix(const float* x,
             const float* wave,
             std::complex<float> rotation,
             size_t count,
             float* y) const override
    {
        run_mix(x, wave, rotation, 2 * count, y);
    }

    void fold(const tap_rows& taps, const fold_frame* frames, size_t count) override
    {
        run_fold(taps, frames, count);
    }

    void spread(const tap_rows& taps, const float* x, float gain, float* sums) override
    {
        run_spread(taps, x, gain, sums);
    }

    void fold(const polynomial_rows& taps, const float* x, float* sums) override
    {
        run_phases<false>(taps, x, sums);
    }

    void spread(const polynomial_rows& taps, const float* x, float* sums) override
    {
        run_phases<true>(taps, x, sums);
    }

    void carrier(const std::vector<double>& powers,
                 double first,
                 double step,
                 double sign,
                 size_t count,
                 float* wave) override
    {
        run_carrier(powers, first, step, sign, count, wave);
    }

    void sample(const tap_polynomials& taps,
                const instant* at,
                size_t count,
                float* y) override
    {
        run_sample<Width>(taps, at, count, y);
    }

    // Four instants share each load from one piece, but none from a table.
    size_t most_table_bytes(size_t rows) const override
    {
        return rows > (sizeof(vec) == 64 ? 6 : 5) ? 64 << 10 : 0;
    }

private:
    std::string d_name;
    mutable fused_planar<Width> d_planar;
    horner_loop<Width> d_horner;
    power_sum_loop<Width> d_power_sums;
};

std::unique_ptr<loops> make(size_t width, const std::string& name)
{
    if (width == 1) {
        return std::make_unique<fused_loops<1>>(name);
    }
    return std::make_unique<fused_loops<2>>(name);
}

#endif

} // namespace gr::farrow::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::farrow::simd {

namespace {

HWY_EXPORT(make);

std::vector<int64_t> usable_targets()
{
#if HWY_ARCH_ARM_A64 && !defined(HWY_NEON_WITHOUT_AES) && (HWY_TARGETS & HWY_NEON)
    // This Highway takes NEON to include AES, which a Raspberry Pi 3 or 4 lacks and our
    // loops do not use.
    return { HWY_NEON };
#elif HWY_ARCH_ARM_V7 && HWY_OS_LINUX && !defined(HWY_NEON_WITHOUT_AES) &&               \
    (HWY_TARGETS & HWY_NEON)
    // Debian 12's Highway finds no NEON on 32-bit ARM, so the system is asked.
    constexpr auto needed = HWCAP_ARM_NEON | HWCAP_ARM_VFPv4;
    return { (getauxval(AT_HWCAP) & needed) == needed ? HWY_NEON : HWY_SCALAR };
#else
    return hwy::SupportedAndGeneratedTargets();
#endif
}

std::string name_of(int64_t target)
{
    std::string name = hwy::TargetName(target);
    std::transform(name.begin(), name.end(), name.begin(),
                   [](unsigned char letter) { return std::tolower(letter); });
    return name.rfind("avx3", 0) == 0 ? name.replace(0, 4, "avx512") : name;
}

} // namespace

std::vector<std::string> fused_instruction_sets()
{
    std::vector<std::string> names;
    for (const int64_t target : usable_targets()) {
        if (target != HWY_SCALAR && target != HWY_EMU128) {
            names.push_back(name_of(target));
        }
    }
    return names;
}

std::unique_ptr<loops> make_fused_loops(size_t width, const std::string& instruction_set)
{
    // A choice of our own leaves Highway's global one to the rest of the process.
    hwy::ChosenTarget choice;
    for (const int64_t target : usable_targets()) {
        if (name_of(target) == instruction_set) {
            choice.Update(target);
        }
    }
    constexpr bool one_target = (HWY_TARGETS & (HWY_TARGETS - 1)) == 0;
    return HWY_DISPATCH_TABLE(make)[one_target ? 0 : choice.GetIndex()](width,
                                                                        instruction_set);
}

} // namespace gr::farrow::simd
#endif
