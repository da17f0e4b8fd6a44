// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/phase_track.h"
#include "kernel/mixing/repeating_tone.h"
#include "kernel/time/schedule.h"

namespace gr::farrow::detail {

/// Makes a lowpass rate change into a bandpass one. With the carrier c(t) = exp(j
/// phase(t)),
///
///     y(t) = sum over n of x[n] h(t - n) c(t - n) = c(t) * sum over n of (x[n] / c(n))
///     h(t - n)
///
/// The polynomial modulator is Babic and Lehtinen's equations 11 and 12, factored in the
/// same way: their term for each segment is the carrier at its centre, times one
/// polynomial in 2 mu - 1. So the faster side takes that polynomial, and the slower side
/// a plain tone.
class modulator
{
public:
    /// The most samples that either side takes at once.
    static constexpr size_t batch = 2048;

    /// `odd` says whether the filter's joints lie halfway between samples.
    modulator(const tuner& fixed_parts,
              const carrier& start,
              size_t streams,
              bool odd,
              std::shared_ptr<const mixer_loops> loops);

    phase_track& track() { return d_track; }

    /// What Doppler shift adds to that, on the first of the two sides that is mixed.
    phase_track& shift() { return d_shift; }
    void start(const knot& time);
    void add_knot(const knot& next);
    void add_knots(const brief_knot* next, size_t count);

    /// Points x at the complex samples that the filters take in place of the inputs from
    /// `first` on.
    void mix_down(int64_t first, size_t count, in_ports& x);

    /// Where the filters put up to a batch of outputs that are bound for y.
    out_ports filtered(out_ports y) const
    {
        return d_widths.out == 2 ? y : out_ports{ d_after_arrays.data() };
    }
    /// Takes them from there to y.
    void mix_up(int64_t first, size_t count, out_ports y);

    /// Forgets the carrier before both this input and the next output.
    void forget_before(int64_t input);

private:
    /// Samples evenly spaced in time, and on the slower side's grid.
    struct span {
        fixed time;
        fixed spacing;
        const schedule::run* on_slower;
        int64_t first;
        bool down;
    };

    size_t mix(const span& samples, size_t most, in_ports x, out_ports y);
    size_t mix_by_polynomial(const carrier_fit& fit,
                             const span& samples,
                             phase_word phase,
                             size_t count,
                             in_ports x,
                             out_ports y);

    bool d_mixes_down;
    bool d_mixes_up;
    widths d_widths;
    size_t d_streams;
    fixed d_joints; // puts them on whole numbers
    std::shared_ptr<const mixer_loops> d_loops;

    phase_track d_track;
    phase_track d_shift{ {}, 64 };
    schedule d_outputs;               // their times in inputs
    std::optional<schedule> d_inputs; // their times in outputs, for a polynomial
    int64_t d_oldest_time = 0;
    repeating_tone d_down;
    repeating_tone d_up;

    volk::vector<float> d_buffers;
    std::vector<float*> d_before_arrays;
    std::vector<float*> d_after_arrays;
    volk::vector<float>
        d_spare; // zeros, then room for imaginary parts that nothing wants
    volk::vector<std::complex<float>> d_wave;
};

} // namespace gr::farrow::detail
