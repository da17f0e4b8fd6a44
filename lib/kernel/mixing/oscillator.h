// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/time/fixed.h"

#include <volk/volk_alloc.hh>

#include <complex>

namespace gr::farrow::detail {

/// A phase as an NCO keeps it: a fraction of a cycle in 64 bits, so that whole cycles
/// overflow.
using phase_word = uint64_t;

phase_word phase_word_of(double cycles);

/// exp(j 2 pi phase), to double precision, from tables and with no trigonometry.
std::complex<double> phasor(phase_word phase);

/// Multiplies complex samples by a tone. Each call takes its phase afresh from an
/// integer, so neither phase nor amplitude drifts.
class oscillator
{
public:
    static constexpr size_t longest = 512;

    explicit oscillator(const simd::light_loops& loops)
        : d_loops(loops), d_wave(longest + simd::padding), d_chirp(d_wave)
    {
    }

    /// y[i] = x[i] * phasor(phase + i * step), for up to `longest` samples. y may be x.
    void mix(const float* x, phase_word phase, phase_word step, size_t count, float* y);

    /// The same for a frequency that moves in a straight line, so that the phase gains
    /// bend * i^2 cycles more.
    void sweep(const float* x,
               phase_word phase,
               phase_word step,
               double bend,
               size_t count,
               float* y);

private:
    const simd::light_loops& d_loops;
    volk::vector<std::complex<float>>
        d_wave; // from phase zero, as far as it has been needed
    phase_word d_step = 0;
    size_t d_made = 0;
    volk::vector<std::complex<float>> d_chirp; // of the bend alone, likewise
    double d_bend = 0;
    size_t d_bent = 0;
};

} // namespace gr::farrow::detail
