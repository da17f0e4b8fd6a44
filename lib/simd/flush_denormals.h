// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace gr::farrow::simd {

/// Treats denormals as zero on this thread while in scope, since many processors take a
/// hundred times longer over them. Standard C++ and Highway have no way to ask for this.
class flush_denormals
{
public:
    flush_denormals() : d_saved(read())
    {
        if ((d_saved & flags) != flags) {
            write(d_saved | flags);
        }
    }
    ~flush_denormals()
    {
        if ((d_saved & flags) != flags) {
            write(d_saved);
        }
    }
    flush_denormals(const flush_denormals&) = delete;
    flush_denormals& operator=(const flush_denormals&) = delete;

private:
#if defined(__SSE2__) || defined(_M_X64)
    static constexpr uint64_t flags = 0x8040; // MXCSR: flush to zero, denormals are zero
    static uint64_t read() { return _mm_getcsr(); }
    static void write(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__GNUC__) && defined(__aarch64__)
    static constexpr uint64_t flags = 1U << 24; // FPCR: flush to zero
    static uint64_t read()
    {
        uint64_t mode = 0;
        asm volatile("mrs %0, fpcr" : "=r"(mode));
        return mode;
    }
    static void write(uint64_t mode)
    {
        asm volatile("msr fpcr, %0" : : "r"(mode) : "memory");
    }
#elif defined(__GNUC__) && defined(__ARM_FP)
    static constexpr uint64_t flags = 1U << 24; // FPSCR: flush to zero
    static uint64_t read()
    {
        uint32_t mode = 0;
        asm volatile("vmrs %0, fpscr" : "=r"(mode));
        return mode;
    }
    static void write(uint64_t mode)
    {
        asm volatile("vmsr fpscr, %0" : : "r"(static_cast<uint32_t>(mode)) : "memory");
    }
#else
    static constexpr uint64_t flags = 0;
    static uint64_t read() { return 0; }
    static void write(uint64_t /*mode*/) {}
#endif

    uint64_t d_saved;
};

} // namespace gr::farrow::simd
