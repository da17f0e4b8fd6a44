// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/polyphase.h"

#include <algorithm>
#include <functional>

namespace gr::farrow::detail {

namespace {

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

std::unique_ptr<polyphase> make_farrow_phases(const bank_plan& plan)
{
    return std::make_unique<farrow_phases>(plan);
}

} // namespace gr::farrow::detail
