// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/front_end.h"
#include "kernel/sync/staggered_line.h"
#include "kernel/sync/symbol_plan.h"

#include <array>

namespace gr::farrow::detail {

/// What the band edges show in one slot, which is about ten symbols.
struct edge_reading {
    /// Its phase is how late the nominal clock is, with a cycle to a symbol. Its size is
    /// `weight` for a clean signal, and less in noise.
    std::complex<float> line;
    float weight = 1; ///< less where the edges are weaker than of late
    float jump = 0;   ///< of their power either way, in octaves beyond the first
};

/// The filter that passes the upper edge of a signal's band, and the times to read it.
///
/// Symbols have a periodic spectrum, so the two edges hold the same signal, but for a
/// phase that is the timing. This filter and its mirror image undo the pulse's slopes, so
/// that the product of their outputs has no noise from the data.
struct edge_filter {
    /// Gives none if the pulse has no power at the edges.
    static std::optional<edge_filter> of(const symbol_plan& plan);

    pulse_shape real_part;
    pulse_shape imaginary_part;
    /// Strobes between readings. It is an odd number of half pulses, so that whatever
    /// leaks through both filters, such as 0 Hz, alternates in sign.
    double step;
    size_t readings; ///< in a slot; even
    double noise;    ///< the variance of a slot's line, in noise alone
    bool staggered;

    double slot() const { return step * static_cast<double>(readings); }
};

/// Reads the band edges on the nominal clock, a slot at a time.
class edge_meter
{
public:
    edge_meter(const edge_filter& filter,
               double period,
               size_t width,
               const simd::back_end& chosen);

    double reach() const { return d_real.reach(); }
    size_t taps() const { return d_real.taps(); }
    /// When the next slot starts, and the first input that it needs.
    sample_time time() const { return d_time; }
    int64_t needed() const { return floor_of(d_time + d_real.to_window()); }

    static constexpr size_t most_slots = 8;
    /// Reads as many slots as end before `limit`, up to `most_slots`, and counts them.
    size_t read(front_end& input, sample_time limit, edge_reading* slots);
    void reset();

private:
    template <class T>
    edge_reading reading_of(size_t first);
    std::complex<float> squares_line(size_t first, float gain);

    static constexpr size_t most_readings = staggered_line::most_readings * most_slots;

    sampler d_real;
    sampler d_imaginary;
    sample_time d_step;
    size_t d_readings;
    bool d_staggered;
    sample_time d_time = 0;
    double d_level = 0;
    std::array<std::complex<float>, most_readings> d_a{};
    std::array<std::complex<float>, most_readings> d_b{};
    std::array<std::complex<float>, most_readings> d_turns{};
    staggered_line d_squares;
};

} // namespace gr::farrow::detail
