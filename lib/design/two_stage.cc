// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/band_problem.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/optimise.h>

#include <algorithm>
#include <stdexcept>

namespace gr::farrow::design {

namespace {

/// A response that is the product of its stages', each linear in its own unknowns.
class product_design
{
public:
    using point = std::vector<Eigen::VectorXd>; // the unknowns of each stage

    /// \param given the response of a last stage that has no unknowns
    product_design(const band_grid& grid,
                   std::vector<stage_basis> bases,
                   Eigen::VectorXd given)
        : d_grid(grid), d_bases(std::move(bases)), d_given(std::move(given))
    {
    }

    /// Each stage in turn, on what those before it leave, up to its own highest
    /// frequency.
    point in_turn(const std::vector<double>& highest) const
    {
        point x;
        Eigen::VectorXd before = d_given;
        for (size_t s = 0; s < d_bases.size(); ++s) {
            band_problem problem(d_grid, { { &d_bases[s], before } });
            problem.weight =
                (as_vector(d_grid.freq).array() <= highest[s]).select(problem.weight, 0);
            problem.damping *= 1000;
            x.push_back(problem.minimax());
            before.array() *= d_bases[s].response(x.back()).array();
        }
        return x;
    }

    /// Sequential linear programming: every stage moves at once, along the best step for
    /// the product's tangent, which is damped more whenever the product itself does not
    /// follow.
    point jointly(point x) const
    {
        double error = error_of(x);
        double reach = 0.05; // about how far a coefficient may move in a step
        for (int round = 0, idle = 0; round < max_rounds && idle < 8 && reach > 1e-7;
             ++round) {
            const Eigen::VectorXd step = best_step(x, error / reach);
            const double before = error;
            const point from = x;
            double best_share = 0;
            for (const double share : { 1.0, 0.5, 0.2 }) {
                // The tangent misses the product of the stages' steps. Short ones mend
                // that.
                point tried = moved(from, share * step);
                double reached = error_of(tried);
                if (reached > error && share == 1) {
                    tried = moved(tried, best_step(tried, 30 * reached / reach));
                    reached = error_of(tried);
                }
                if (reached < error) {
                    x = std::move(tried);
                    error = reached;
                    best_share = share;
                    break;
                }
            }
            reach *= best_share == 1 ? 1.5 : std::max(best_share, 0.1);
            idle = error > 0.999 * before ? idle + 1 : 0;
        }
        return x;
    }

private:
    static constexpr int max_rounds = 100;

    /// Of every stage but one.
    Eigen::VectorXd product(const point& x, size_t left_out) const
    {
        Eigen::VectorXd total = d_given;
        for (size_t s = 0; s < x.size(); ++s) {
            if (s != left_out) {
                total.array() *= d_bases[s].response(x[s]).array();
            }
        }
        return total;
    }

    double error_of(const point& x) const
    {
        return (product(x, x.size()) - as_vector(d_grid.gain))
            .cwiseProduct(as_vector(d_grid.weight))
            .cwiseAbs()
            .maxCoeff();
    }

    Eigen::VectorXd best_step(const point& x, double damping) const
    {
        std::vector<band_problem::part> parts;
        parts.reserve(x.size());
        for (size_t s = 0; s < x.size(); ++s) {
            parts.push_back({ &d_bases[s], product(x, s) });
        }
        band_problem tangent(d_grid, std::move(parts));
        tangent.fixed = product(x, x.size());
        tangent.damping = std::max(damping, tangent.damping);
        return tangent.minimax({ 0, HUGE_VAL, 0.001 });
    }

    static point moved(point x, const Eigen::VectorXd& step)
    {
        Eigen::Index first = 0;
        for (auto& stage : x) {
            stage += step.segment(first, stage.size());
            first += stage.size();
        }
        return x;
    }

    const band_grid& d_grid;
    std::vector<stage_basis> d_bases;
    Eigen::VectorXd d_given;
};

/// Of a symmetric cascade that runs at so many times the rate.
Eigen::VectorXd response_of(const cascade& given, std::vector<double> freq, double factor)
{
    for (double& one : freq) {
        one /= factor;
    }
    const auto response = given.frequency_response(freq);
    return Eigen::Map<const Eigen::VectorXcd>(response.data(),
                                              static_cast<Eigen::Index>(response.size()))
        .real();
}

/// With their taps still zero.
std::vector<fir_stage> blank_stages(const std::vector<int>& factors,
                                    const std::vector<int>& lengths,
                                    int segments,
                                    int degree)
{
    if (factors.empty()) {
        reject("factors", "empty", "a list such as [2]");
    }
    if (lengths.size() != factors.size()) {
        reject("lengths", std::to_string(lengths.size()) + " long", "as long as factors");
    }
    std::vector<fir_stage> stages;
    int unknowns = 0;
    for (size_t s = 0; s < factors.size(); ++s) {
        require_whole("a stage's length", lengths[s], 1, 1024);
        stages.push_back({ factors[s], std::vector<double>(lengths[s]) });
        unknowns += (lengths[s] + 1) / 2;
    }
    check_farrow_size(segments, degree, unknowns);
    return stages;
}

/// The stages that are to be designed, from the first on.
struct free_stages {
    std::vector<stage_basis> bases;
    std::vector<double> highest; ///< frequency that each is first designed up to
    double rate = 1;             ///< after the FIR stages

    free_stages(const std::vector<fir_stage>& firs, const band_grid& grid)
    {
        for (const auto& [factor, taps] : firs) {
            rate *= factor;
            bases.push_back(
                stage_basis::fir(grid.freq, 1 / rate, static_cast<int>(taps.size())));
            highest.push_back(rate / 2);
        }
    }

    /// Fills in the taps of all but the last, and returns that one's unknowns.
    Eigen::VectorXd solve(const band_grid& grid,
                          const Eigen::VectorXd& given,
                          bool joint,
                          std::vector<fir_stage>& stages)
    {
        highest.back() = HUGE_VAL;
        const product_design design(grid, bases, given);
        auto x = design.in_turn(highest);
        if (joint && bases.size() > 1) {
            x = design.jointly(std::move(x));
        }
        for (size_t s = 0; s + 1 < bases.size(); ++s) {
            // Gain drifts freely between stages, so give it all to the last, unless 0 Hz
            // is stopped.
            const Eigen::VectorXd taps = as_vector(bases[s].taps(x[s]));
            const double gain = std::abs(taps.sum()) > 0.1 * taps.norm() ? taps.sum() : 1;
            x.back() *= gain;
            stages[s].taps = bases[s].taps(x[s] / gain);
        }
        return x.back();
    }
};

band_grid grid_for(const cascade& outline, int degree, const std::vector<band>& bands)
{
    const double segment = 1.0 * outline.filter().stretch() / outline.factor();
    return band_grid::for_peaks(bands, { outline.length(), segment, degree / 2 });
}

} // namespace

cascade two_stage(const std::vector<int>& factors,
                  const std::vector<int>& lengths,
                  int segments,
                  int degree,
                  const std::vector<band>& bands,
                  bool joint)
{
    auto stages = blank_stages(factors, lengths, segments, degree);
    const auto grid = grid_for({ stages, poly_filter({ std::vector<double>(segments) }) },
                               degree, bands);
    free_stages unknown(stages, grid);
    unknown.bases.push_back(
        stage_basis::farrow(grid.freq, 1 / unknown.rate, segments, degree));
    unknown.highest.emplace_back();
    const auto last =
        unknown.solve(grid, Eigen::VectorXd::Ones(static_cast<Eigen::Index>(grid.size())),
                      joint, stages);
    return { std::move(stages), unknown.bases.back().filter(last, 1) };
}

cascade two_stage(const std::vector<int>& factors,
                  const std::vector<int>& lengths,
                  int segments,
                  int degree,
                  const std::vector<band>& bands,
                  bool joint,
                  const cascade& farrow)
{
    const poly_filter& table = farrow.filter();
    if (segments != table.segments() || degree != table.degree()) {
        reject("the size",
               std::to_string(segments) + " segments of degree " + std::to_string(degree),
               "that of farrow, " + std::to_string(table.segments()) + " of degree " +
                   std::to_string(table.degree()));
    }
    const auto is_mirrored = [](const fir_stage& stage) {
        return std::equal(
            stage.taps.begin(), stage.taps.end(), stage.taps.rbegin(),
            [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); });
    };
    if (!table.symmetric() ||
        !std::all_of(farrow.stages().begin(), farrow.stages().end(), is_mirrored)) {
        throw std::invalid_argument(
            "farrow is not symmetric, and symmetric stages cannot mend its phase");
    }
    const auto ahead = blank_stages(factors, lengths, 1, 0);
    auto stages = ahead;
    stages.insert(stages.end(), farrow.stages().begin(), farrow.stages().end());
    const auto grid = grid_for({ stages, table }, degree, bands);
    free_stages unknown(ahead, grid);
    const auto last =
        unknown.solve(grid, response_of(farrow, grid.freq, unknown.rate), joint, stages);
    stages[ahead.size() - 1].taps = unknown.bases.back().taps(last);
    return { std::move(stages), table };
}

} // namespace gr::farrow::design
