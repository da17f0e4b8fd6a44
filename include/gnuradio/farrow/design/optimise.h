// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>
#include <gnuradio/farrow/design/bands.h>

#include <optional>

// Symmetric filters of a given size: 1 to 128 segments, degree 0 to 20, and at most 512
// distinct coefficients. All throw std::invalid_argument for a size past these limits,
// bands that overlap, and conditions that cannot hold.
namespace gr::farrow::design {

/// A quantity that is linear in the coefficients, and the value that it must have or the
/// bounds that it must keep.
struct condition {
    /// A function of the filter that is linear in its coefficients.
    std::function<double(const poly_filter&)> quantity;
    /// What it must equal, if it has no bound.
    double value;
    /// Its lower bound.
    std::optional<double> at_least{};
    /// Its upper bound.
    std::optional<double> at_most{};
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
///     passes through the samples; "smooth", with a continuous slope too; or
///     "smooth_slope", with that alone
/// \param conditions equalities and bounds that must hold exactly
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
///     passes through the samples; "smooth", with a continuous slope too; or
///     "smooth_slope", with that alone
/// \param conditions equalities and bounds that must hold exactly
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

/// Minimax FIR stages ahead of a filter that is given, and stays as it is.
/// \param factors by which each FIR stage raises the rate
/// \param lengths the taps of each FIR stage
/// \param segments N, which must be that of `farrow`
/// \param degree M, likewise
/// \param bands where the response should have what gain, and how much its error counts
///     there
/// \param joint whether to optimise the stages together
/// \param farrow a symmetric filter that runs at the raised rate, such as Lagrange's or a B-spline
FARROW_API cascade two_stage(const std::vector<int>& factors,
                             const std::vector<int>& lengths,
                             int segments,
                             int degree,
                             const std::vector<band>& bands,
                             bool joint,
                             const cascade& farrow);

/// The cheapest cascade that a search over stages, factors and sizes finds to meet a
/// specification. It may have no FIR stage.
/// \param spec what it must do
/// \param which empty for the specification's own stopband, or "A", "B" or "C" as in
///     `stopbands`
/// \param ratio if given, the cheapest has the lowest multiplication rate at this ratio of the higher rate to the lower. If not, it has the fewest multipliers
/// \throws std::invalid_argument if all are past the limits of size
FARROW_API cascade cheapest_cascade(const filter_spec& spec,
                                    const std::string& which = "",
                                    std::optional<double> ratio = std::nullopt);

} // namespace gr::farrow::design
