// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <algorithm>
#include <chrono>

namespace bench {

namespace {

constexpr int chains =
    12; // enough to fill two pipelines, and few enough for the registers
constexpr long rounds = 1 << 20;
volatile float opaque = 0.5F;

template <class Vector>
inline __attribute__((always_inline)) void multiply_add()
{
    const Vector gain = Vector{} + opaque;
    Vector sums[chains];
    for (auto& sum : sums) {
        sum = Vector{} + opaque;
    }
    for (long round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
        for (auto& sum : sums) {
            sum = sum * gain + gain;
        }
    }
    Vector total{};
    for (const auto& sum : sums) {
        total += sum;
    }
    opaque = total[0] / (2 * chains);
}

#ifdef __x86_64__
__attribute__((target("avx512f"))) void run_512()
{
    multiply_add<float __attribute__((vector_size(64)))>();
}
__attribute__((target("avx2,fma"))) void run_256()
{
    multiply_add<float __attribute__((vector_size(32)))>();
}
#endif
void run_128() { multiply_add<float __attribute__((vector_size(16)))>(); }

} // namespace

double multiply_add_peak(int bits)
{
#ifdef __x86_64__
    const auto run = bits == 512 ? run_512 : bits == 256 ? run_256 : run_128;
#else
    const auto run = run_128;
#endif
    double best = 0;
    for (int trial = 0; trial < 20; ++trial) {
        const auto start = std::chrono::steady_clock::now();
        run();
        const std::chrono::duration<double> took =
            std::chrono::steady_clock::now() - start;
        best = std::max(best, double{ chains } * rounds * bits / 32 / took.count());
    }
    return best;
}

} // namespace bench
