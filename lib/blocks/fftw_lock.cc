// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/fftw_lock.h"

#include <gnuradio/fft/fft.h>

namespace gr::farrow::simd {

fftw_lock::fftw_lock() { gr::fft::planner::mutex().lock(); }

fftw_lock::~fftw_lock() { gr::fft::planner::mutex().unlock(); }

} // namespace gr::farrow::simd
