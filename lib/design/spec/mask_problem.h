// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "design/solvers/minimax_solver.h"
#include "design/spec/lowpass_mask.h"

#include <complex>
#include <vector>

namespace gr::farrow::design {

/// Errors against a mask, weighted so that 1 just meets it, of any response of the form
///
///     sum over m of shape[m] * B_m(v),   B_m(v) = sum over c of x[m][c] * 2 cos(2 pi v c
///     + m pi/2)
///
/// where v is a tone's frequency, from 0 to 1/2, and c runs over the tap centres right of
/// time zero. An FIR filter has one branch B_0. A Farrow filter has one per degree, and
/// one `probe`, with a shape of its own, for each spur that the tone can cause.
class mask_problem : public minimax_problem
{
public:
    /// The last two are single tones, whose gain is to be exactly 1 or exactly 0.
    enum class band { pass, transition, stop, pinned, nulled };

    struct probe {
        band kind;
        bool in_sample; ///< whether it helps to shape the least-squares start
    };

    /// Everything measured for one tone. All tones have the same probes in the same
    /// order.
    struct tone {
        double frequency;
        std::vector<probe> probes;
        std::vector<std::complex<double>> shapes; ///< by probe, then branch
    };

    /// `bias` is a fixed tap at time zero, outside the unknowns.
    mask_problem(const lowpass_mask& mask,
                 std::vector<tone> tones,
                 const std::vector<double>& centres,
                 int branches,
                 double bias = 0);

    double ridge() const override { return 0.02; }
    std::vector<error_row> sample() const override;
    double worst(const std::vector<double>& x,
                 double floor,
                 size_t most,
                 std::vector<error_row>& peaks) const override;

    /// The largest passband deviation and stopband gain of x, as a mask that x just
    /// meets.
    lowpass_mask reached(const std::vector<double>& x) const;

private:
    struct limits {
        double target;    // the response aimed at
        double allowance; // how far from it is free
        double weight;
    };

    const limits& limits_of(const probe& p) const;
    std::vector<std::complex<double>> deviations(const std::vector<double>& x) const;
    error_row linearise(size_t t, size_t p, std::complex<double> direction) const;

    lowpass_mask d_mask;
    std::vector<limits> d_limits;
    std::vector<tone> d_tones;
    size_t d_centres;
    size_t d_branches;
    double d_bias;
    std::vector<double> d_cosines; // by tone, branch, centre
};

/// Tones from 0 to 1/2, `density` per ripple of a filter of that length, crowded towards
/// the band edges as the ripples are. Each edge has a tone on it.
std::vector<double> tone_grid(const lowpass_mask& mask, double length, double density);

/// How near a pinned or nulled gain is to exact. The errors of a chain's stages, and the
/// rounding of floats, then add up to under 2e-5.
constexpr double pinned_error = 4e-6;

/// The band that a frequency of either sign is in.
mask_problem::band band_of(const lowpass_mask& mask, double frequency);

} // namespace gr::farrow::design
