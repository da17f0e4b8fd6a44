// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>
#include <gnuradio/farrow/design/bands.h>

// Symmetric filters of a given size: 1 to 128 segments, degree 0 to 20, and at most 512
// distinct coefficients. All throw std::invalid_argument for a size past these limits,
// bands that overlap, and conditions that cannot hold.
namespace gr::farrow::design {

/// A quantity that is linear in the coefficients, and the value that it must have.
struct condition {
    std::function<double(const poly_filter&)> quantity;
    double value;
};

/// H(freq) = gain, so a gain of 0 is a null.
FARROW_API condition gain_at(double freq, double gain);
/// h(t) = value, with t in periods of the lower rate.
FARROW_API condition value_at(double t, double value);

/// The least largest weighted error.
/// \param constraint  "none"; "continuous" at the joints; "interpolating", so that it
/// passes
///                    through the samples; or "smooth", with a continuous slope too
FARROW_API poly_filter minimax(int segments,
                               int degree,
                               const std::vector<band>& bands,
                               const std::string& constraint = "none",
                               const std::vector<condition>& conditions = {},
                               int stretch = 1);

/// The least sum of squared weighted errors, over 30 points to each lobe of the response.
FARROW_API poly_filter least_squares(int segments,
                                     int degree,
                                     const std::vector<band>& bands,
                                     const std::string& constraint = "none",
                                     const std::vector<condition>& conditions = {},
                                     int stretch = 1);

/// Minimax FIR stages with these factors and lengths, then a polynomial filter. If
/// `joint`, they are optimised together; if not, each in turn, on what those before it
/// leave.
FARROW_API cascade two_stage(const std::vector<int>& factors,
                             const std::vector<int>& lengths,
                             int segments,
                             int degree,
                             const std::vector<band>& bands,
                             bool joint = true);

} // namespace gr::farrow::design
