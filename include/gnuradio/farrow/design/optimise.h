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
    /// A function of the filter that is linear in its coefficients.
    std::function<double(const poly_filter&)> quantity;
    /// What it must equal.
    double value;
};

/// The condition H(freq) = gain.
/// \param freq as a fraction of the lower rate
/// \param gain the gain there. 0 makes a null
FARROW_API condition gain_at(double freq, double gain);

/// The condition h(t) = value.
/// \param t in periods of the lower rate
/// \param value the response there
FARROW_API condition value_at(double t, double value);

/// The symmetric filter whose largest weighted error is least.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param constraint "none"; "continuous" at the joints; "interpolating", so that it
///     passes through the samples; or "smooth", with a continuous slope too
/// \param conditions equalities that must hold exactly
/// \param stretch the whole number of sample periods that one segment lasts
FARROW_API poly_filter minimax(int segments,
                               int degree,
                               const std::vector<band>& bands,
                               const std::string& constraint = "none",
                               const std::vector<condition>& conditions = {},
                               int stretch = 1);

/// The symmetric filter whose sum of squared weighted errors is least, over 30 points to
/// each lobe of the response.
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param constraint "none"; "continuous" at the joints; "interpolating", so that it
///     passes through the samples; or "smooth", with a continuous slope too
/// \param conditions equalities that must hold exactly
/// \param stretch the whole number of sample periods that one segment lasts
FARROW_API poly_filter least_squares(int segments,
                                     int degree,
                                     const std::vector<band>& bands,
                                     const std::string& constraint = "none",
                                     const std::vector<condition>& conditions = {},
                                     int stretch = 1);

/// Minimax FIR stages, then a polynomial filter.
/// \param factors by which each FIR stage raises the rate
/// \param lengths the taps of each FIR stage
/// \param segments N, the filter's length in polynomial pieces
/// \param degree M, the degree of each piece
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param joint whether to optimise them together. If not, each is optimised once, on
///     what those before it leave
FARROW_API cascade two_stage(const std::vector<int>& factors,
                             const std::vector<int>& lengths,
                             int segments,
                             int degree,
                             const std::vector<band>& bands,
                             bool joint = true);

} // namespace gr::farrow::design
