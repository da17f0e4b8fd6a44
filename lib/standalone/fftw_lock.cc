// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/fftw_lock.h"

#include <fftw3.h>

#include <mutex>

namespace gr::farrow::simd {

namespace {

/// FFTW's own lock keeps us from the host program's plans, but leaves out the wisdom.
std::mutex& planner_mutex()
{
    static auto& mutex = *[] {
        fftwf_make_planner_thread_safe();
        return new std::mutex; // a kernel may be dropped at exit
    }();
    return mutex;
}

} // namespace

fftw_lock::fftw_lock() { planner_mutex().lock(); }

fftw_lock::~fftw_lock() { planner_mutex().unlock(); }

} // namespace gr::farrow::simd
