// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/optimise.h>

#include <algorithm>
#include <stdexcept>

namespace gr::farrow::design {

namespace {

/// h, or its slope against 2 mu - 1, at one end (+-1) or any point of a segment. Zero
/// outside.
double on_segment(const poly_filter& filter, int segment, double s, bool slope = false)
{
    double sum = 0;
    if (segment >= 0 && segment < filter.segments()) {
        for (int m = filter.degree(); m >= (slope ? 1 : 0); --m) {
            sum = sum * s + (slope ? m : 1) * filter.coefficients()[m][segment];
        }
    }
    return sum;
}

/// The conditions of Vesma and Saramaki's Cases I to IV. Symmetry gives the left half.
std::vector<condition>
named_conditions(const std::string& name, int segments, int stretch)
{
    std::vector<condition> all;
    if (name == "continuous" || name == "smooth" || name == "smooth_slope") {
        for (int j = (segments + 1) / 2; j < segments; ++j) {
            for (const bool slope : { name == "smooth_slope", name != "continuous" }) {
                all.push_back({ [=](const poly_filter& h) {
                                   return on_segment(h, j, -1, slope) -
                                          on_segment(h, j - 1, 1, slope);
                               },
                                0 });
            }
        }
    } else if (name == "interpolating") {
        for (int k = 0; 2 * k <= segments * stretch; ++k) {
            const int place =
                2 * k + segments * stretch; // in half samples from the start
            const int j = place / (2 * stretch);
            const double s = static_cast<double>(place % (2 * stretch)) / stretch - 1;
            const double value = k == 0 ? stretch : 0;
            all.push_back(
                { [=](const poly_filter& h) { return on_segment(h, j, s); }, value });
            if (s == -1) {
                all.push_back(
                    { [=](const poly_filter& h) { return on_segment(h, j - 1, 1); },
                      value });
            }
        }
    } else if (name != "none") {
        reject("constraint", "'" + name + "'",
               "'none', 'continuous', 'interpolating', 'smooth' or 'smooth_slope'");
    }
    return all;
}

bool holds(const condition& wanted, const poly_filter& filter)
{
    const bool is_bounded = wanted.at_least || wanted.at_most;
    const double low = is_bounded ? wanted.at_least.value_or(-HUGE_VAL) : wanted.value;
    const double high = is_bounded ? wanted.at_most.value_or(HUGE_VAL) : wanted.value;
    const double got = wanted.quantity(filter);
    const double rounding = 1e-9 * std::max(1.0, std::abs(got));
    return got >= low - rounding && got <= high + rounding;
}

/// Some of the conditions, as rows * x against values.
struct chosen_rows {
    std::vector<Eigen::Index> places;
    std::vector<double> signs;
    std::vector<double> values;

    void add(Eigen::Index place, double sign, double value)
    {
        places.push_back(place);
        signs.push_back(sign);
        values.push_back(sign *
                         require_between("a condition's value", value, -1e30, 1e30));
    }
    Eigen::MatrixXd of(const Eigen::MatrixXd& rows) const
    {
        return as_vector(signs).asDiagonal() * rows(places, Eigen::indexing::all);
    }
};

/// A linear quantity is known by its value on each coefficient alone.
Eigen::MatrixXd
rows_of(const std::vector<condition>& conditions, const stage_basis& basis, int stretch)
{
    Eigen::MatrixXd rows(conditions.size(), basis.unknowns());
    for (Eigen::Index u = 0; rows.rows() > 0 && u < basis.unknowns(); ++u) {
        const auto unit =
            basis.filter(Eigen::VectorXd::Unit(basis.unknowns(), u), stretch);
        for (Eigen::Index c = 0; c < rows.rows(); ++c) {
            rows(c, u) = require_between("a condition's quantity",
                                         conditions[c].quantity(unit), -1e30, 1e30);
        }
    }
    // A bound on what is not linear, such as |H|, may well hold, and yet spoil the
    // filter.
    const Eigen::VectorXd mixed = Eigen::VectorXd::LinSpaced(basis.unknowns(), -2, 1);
    for (Eigen::Index c = 0; c < rows.rows(); ++c) {
        if ((conditions[c].at_least || conditions[c].at_most) &&
            !(std::abs(conditions[c].quantity(basis.filter(mixed, stretch)) -
                       rows.row(c).dot(mixed)) <= 1e-6 * (1 + rows.row(c).lpNorm<1>()))) {
            throw std::invalid_argument(
                "a bounded quantity is not linear in the filter's coefficients. "
                "For a gain, take the real part, and not the magnitude");
        }
    }
    return rows;
}

poly_filter optimise(bool by_minimax,
                     int segments,
                     int degree,
                     const std::vector<band>& bands,
                     const std::string& constraint,
                     const std::vector<condition>& extra,
                     int stretch)
{
    check_farrow_size(segments, degree);
    require_whole("stretch", stretch, 1, 64);
    auto conditions = named_conditions(constraint, segments, stretch);
    conditions.insert(conditions.end(), extra.begin(), extra.end());

    const band_grid::shape response{ 1.0 * segments * stretch, 1.0 * stretch, degree };
    const auto grid =
        (by_minimax ? band_grid::for_peaks : band_grid::for_sum)(bands, response);
    const auto basis = stage_basis::farrow(grid.freq, stretch, segments, degree);

    const Eigen::MatrixXd rows = rows_of(conditions, basis, stretch);
    chosen_rows equalities;
    chosen_rows bounds;
    for (Eigen::Index c = 0; c < rows.rows(); ++c) {
        const auto& [quantity, value, at_least, at_most] = conditions[c];
        if (at_least && *at_least != -HUGE_VAL) {
            bounds.add(c, -1, *at_least);
        }
        if (at_most && *at_most != HUGE_VAL) {
            bounds.add(c, 1, *at_most);
        }
        if (!at_least && !at_most) {
            equalities.add(c, 1, value);
        }
    }

    const auto impossible = [&] {
        const std::string filter = "a symmetric filter of " + std::to_string(segments) +
                                   " segments and degree " + std::to_string(degree);
        if (extra.empty()) {
            reject("constraint", "'" + constraint + "'", "possible for " + filter);
        }
        throw std::invalid_argument(
            "the " + std::to_string(extra.size()) +
            " conditions contradict each other or the constraint '" + constraint +
            "', or are not linear, or are beyond " + filter);
    };
    band_problem problem(grid, basis);
    if (!problem.constrain(equalities.of(rows), as_vector(equalities.values)) ||
        !problem.bound(bounds.of(rows), as_vector(bounds.values))) {
        impossible();
    }
    auto filter = basis.filter(by_minimax ? problem.minimax({ 0, HUGE_VAL, 0.002 })
                                          : problem.least_squares(),
                               stretch);
    for (const auto& wanted : conditions) {
        if (!holds(wanted, filter)) {
            impossible();
        }
    }
    return filter;
}

} // namespace

condition gain_at(double freq, double gain)
{
    require_between("freq", freq, 0, 1e6);
    return { [=](const poly_filter& h) {
                return h.frequency_response(freq * h.stretch()).real();
            },
             gain };
}

condition value_at(double t, double value)
{
    require_between("t", t, -1e6, 1e6);
    return { [=](const poly_filter& h) {
                return h.impulse_response(t / h.stretch()) / h.stretch();
            },
             value };
}

poly_filter minimax(int segments,
                    int degree,
                    const std::vector<band>& bands,
                    const std::string& constraint,
                    const std::vector<condition>& conditions,
                    int stretch)
{
    return optimise(true, segments, degree, bands, constraint, conditions, stretch);
}

poly_filter least_squares(int segments,
                          int degree,
                          const std::vector<band>& bands,
                          const std::string& constraint,
                          const std::vector<condition>& conditions,
                          int stretch)
{
    return optimise(false, segments, degree, bands, constraint, conditions, stretch);
}

} // namespace gr::farrow::design
