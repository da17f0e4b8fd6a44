// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::farrow::simd {

/// Holds FFTW's planner, which is one for the process. Each library brings its own way:
/// that of the blocks shares GNU Radio's lock, and that of the kernels has FFTW's.
class fftw_lock
{
public:
    fftw_lock();
    ~fftw_lock(); // NOLINT(performance-trivially-destructible)
    fftw_lock(const fftw_lock&) = delete;
    fftw_lock& operator=(const fftw_lock&) = delete;
};

} // namespace gr::farrow::simd
