// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/polyphase.h"

#include "design/legendre.h"
#include "kernel/delay_lines.h"

#include <array>

namespace gr::farrow::detail {

namespace {

std::string cost_text(size_t coefficients, size_t multiplications)
{
    return ": " + std::to_string(coefficients) + " coefficients, " +
           std::to_string(multiplications) + " multiplications a frame";
}

/// Polyphase taps, expanded from the polynomials. If the joints keep their place among
/// the samples, each tap is itself a short polynomial in mu. If not, taps are made for
/// each new mu.
class expanded_taps final : public polyphase
{
public:
    expanded_taps(const bank_plan& plan,
                  std::optional<double> steady_mu,
                  simd::loops& loops)
        : d_plan(plan), d_loops(loops), d_length(plan.length()), d_period(plan.folded()),
          d_stride(delay_lines::stride_for(2 * d_period)),
          d_in_powers(!steady_mu && plan.whole && plan.segment == plan.bins),
          d_steady(steady_mu.has_value())
    {
        d_in_powers ? expand_in_powers() : evaluate(steady_mu.value_or(0));
    }

    void analyse(const frame* frames, size_t count) override
    {
        const size_t together = d_in_powers || d_steady ? count : 1;
        std::array<simd::fold_frame, max_frames> folds;
        for (size_t first = 0; first < count; first += together) {
            follow(frames[first].mu);
            for (size_t power = d_tables.size(); power-- > 0;) {
                for (size_t f = 0; f < together; ++f) {
                    const frame& one = frames[first + f];
                    folds[f] = { one.window, one.folded,
                                 power + 1 < d_tables.size()
                                     ? static_cast<float>(2 * one.mu - 1)
                                     : 0 };
                }
                d_loops.fold(rows(power), folds.data(), together);
            }
        }
    }

    void synthesise(const frame& one) override
    {
        follow(one.mu);
        double gain = 1;
        for (size_t power = 0; power < d_tables.size(); ++power, gain *= 2 * one.mu - 1) {
            d_loops.spread(rows(power), one.folded, static_cast<float>(gain), one.window);
        }
    }

    std::string describe() const override
    {
        const bool afresh = !d_in_powers && !d_steady;
        const size_t taps = d_length * d_tables.size();
        return std::string("expanded taps") +
               (d_in_powers
                    ? ", of degree " + std::to_string(d_tables.size() - 1) + " in time"
                : afresh ? ", made for each frame"
                         : "") +
               cost_text(taps, afresh ? taps * (d_plan.taps.degree() + 1) : taps) + "; " +
               d_loops.describe(simd::loop::fold);
    }

private:
    simd::tap_rows rows(size_t power) const
    {
        return { d_tables[power].data(), d_length / d_period, 2 * d_period, d_stride };
    }

    void set(size_t power, size_t i, double tap)
    {
        while (d_tables.size() <= power) {
            d_tables.emplace_back(d_length / d_period * d_stride);
        }
        std::fill_n(&d_tables[power][i / d_period * d_stride + i % d_period * 2], 2,
                    static_cast<float>(tap));
    }

    void follow(double mu)
    {
        if (!d_in_powers && !d_steady && mu != d_mu) {
            evaluate(mu);
        }
    }

    void evaluate(double mu)
    {
        d_mu = mu;
        // Far from the window's centre, rounding would swallow the nudge that mu has off
        // a joint.
        const double newest = static_cast<double>(d_length) / 2 - 1 + mu;
        const double nudge = (mu < 0.5 ? 1 : -1) * 1e-12 * d_plan.taps.segments() *
                             (std::abs(mu - 0.5) > 0.49 ? 1 : 0);
        for (size_t i = 0; i < d_length; ++i) {
            set(0, i,
                d_plan.taps.impulse_response(
                    (newest - static_cast<double>(i)) / d_plan.segment + nudge));
        }
    }

    void expand_in_powers()
    {
        const auto& coefficients = d_plan.taps.coefficients();
        const auto about = [&](size_t r) {
            return design::substituted(coefficients,
                                       (2 * static_cast<double>(r) + 1) / d_plan.bins - 1,
                                       1 / d_plan.bins);
        };
        // The terms fall as bins^-power, so few matter.
        std::vector<double> sizes(coefficients.size());
        for (const size_t r : { size_t{ 0 }, d_period / 4, d_period / 2, d_period - 1 }) {
            const auto terms = about(r);
            for (size_t power = 0; power < sizes.size(); ++power) {
                for (const double term : terms[power]) {
                    sizes[power] = std::max(sizes[power], std::abs(term));
                }
            }
        }
        while (sizes.size() > 1 && sizes.back() < d_plan.tolerance * sizes.front()) {
            sizes.pop_back();
        }
        for (size_t r = 0; r < d_period; ++r) {
            const auto terms = about(r);
            for (size_t power = 0; power < sizes.size(); ++power) {
                for (size_t j = 0; j < terms[power].size(); ++j) {
                    set(power, d_length - 1 - j * d_period - r, terms[power][j]);
                }
            }
        }
    }

    const bank_plan& d_plan;
    simd::loops& d_loops;
    size_t d_length;
    size_t d_period;
    size_t d_stride;
    bool d_in_powers;
    bool d_steady;
    double d_mu = 0;
    std::vector<volk::vector<float>> d_tables; // by power of 2 mu - 1
};

/// Babic and Goeckler's two decompositions, which keep the polynomials' own coefficients.
/// With s for each of the L phases, the prolonged one runs the branch filters C_m(z^L)
/// and then Horner's rule; the transposed one multiplies by the powers of s first. Each
/// is the other's transpose.
class farrow_phases final : public polyphase
{
public:
    explicit farrow_phases(const bank_plan& plan)
        : d_plan(plan), d_floats(2 * plan.folded()), d_segments(plan.taps.segments()),
          d_s(d_floats), d_work(d_floats)
    {
    }

    void analyse(const frame* frames, size_t count) override
    {
        for (const frame* one = frames; one != frames + count; ++one) {
            place(one->mu);
            std::fill_n(one->folded, d_floats, 0.0F);
            for (size_t j = 0; !prolonged() && j < d_segments; ++j) {
                powers_first(row(*one, j),
                             [&](size_t m) { add(one->folded, c(m, j), d_work.data()); });
            }
            if (prolonged()) {
                horner(
                    [&](size_t m) {
                        for (size_t j = 0; j < d_segments; ++j) {
                            add(d_work.data(), c(m, j), row(*one, j));
                        }
                    },
                    one->folded);
            }
        }
    }

    void synthesise(const frame& one) override
    {
        place(one.mu);
        for (size_t j = 0; !prolonged() && j < d_segments; ++j) {
            horner([&](size_t m) { add(d_work.data(), c(m, j), one.folded); },
                   row(one, j));
        }
        if (prolonged()) {
            powers_first(one.folded, [&](size_t m) {
                for (size_t j = 0; j < d_segments; ++j) {
                    add(row(one, j), c(m, j), d_work.data());
                }
            });
        }
    }

    std::string describe() const override
    {
        // Equations 21 and 22, and what it takes to compute each frame afresh.
        const size_t phases = d_floats / 2;
        const size_t degree = d_plan.taps.degree();
        const size_t branches = d_segments * (degree + 1);
        return prolonged()
                   ? "prolonged Farrow" + cost_text(branches + phases * degree,
                                                    phases * (branches + degree))
                   : "transposed Farrow" +
                         cost_text(phases * (branches + degree),
                                   phases * (branches + degree)) +
                         ", and " + std::to_string(phases * (d_segments - 1) * degree) +
                         " for powers that it does not keep";
    }

private:
    bool prolonged() const { return d_plan.structure == bank_structure::prolonged; }
    float c(size_t m, size_t j) const
    {
        return static_cast<float>(d_plan.taps.coefficients()[m][j]);
    }
    float* row(const frame& one, size_t j) const
    {
        return one.window + (d_segments - 1 - j) * d_floats;
    }

    void place(double mu)
    {
        for (size_t i = 0; mu != d_mu && i < d_floats; ++i) {
            const size_t r = (d_floats - 1 - i) / 2;
            d_s[i] =
                static_cast<float>(2 * (static_cast<double>(r) + mu) / d_plan.bins - 1);
        }
        d_mu = mu;
    }

    void add(float* sum, float gain, const float* x) const
    {
        std::transform(x, x + d_floats, sum, sum, [gain](float value, float so_far) {
            return so_far + gain * value;
        });
    }

    void times_s()
    {
        std::transform(d_s.begin(), d_s.end(), d_work.begin(), d_work.begin(),
                       std::multiplies());
    }

    /// Calls use(m) with x s^m in the work array.
    template <class Use>
    void powers_first(const float* x, const Use& use)
    {
        std::copy_n(x, d_floats, d_work.begin());
        use(0);
        for (int m = 1; m <= d_plan.taps.degree(); ++m) {
            times_s();
            use(m);
        }
    }

    /// Adds to `sum` the polynomial whose terms add_term(m) adds to the work array.
    template <class AddTerm>
    void horner(const AddTerm& add_term, float* sum)
    {
        std::fill(d_work.begin(), d_work.end(), 0.0F);
        for (int m = d_plan.taps.degree(); m > 0; --m) {
            add_term(m);
            times_s();
        }
        add_term(0);
        add(sum, 1, d_work.data());
    }

    const bank_plan& d_plan;
    size_t d_floats;
    size_t d_segments;
    double d_mu = -1;
    std::vector<float> d_s;
    std::vector<float> d_work;
};

} // namespace

std::unique_ptr<polyphase> polyphase::make(const bank_plan& plan,
                                           std::optional<double> steady_mu,
                                           simd::loops& loops)
{
    // There are no phases to decompose unless a segment is one whole period.
    if (plan.structure != bank_structure::expanded && plan.whole &&
        plan.segment == plan.bins) {
        return std::make_unique<farrow_phases>(plan);
    }
    return std::make_unique<expanded_taps>(plan, steady_mu, loops);
}

} // namespace gr::farrow::detail
