// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/polyphase.h"

namespace gr::farrow::detail {

namespace {

/// Babic and Goeckler's two decompositions, which keep the polynomials' own coefficients.
/// With s for each of the L phases, the prolonged one runs the branch filters C_m(z^L)
/// and then Horner's rule; the transposed one multiplies by the powers of s first. Each
/// is the other's transpose.
class farrow_phases final : public polyphase
{
public:
    farrow_phases(const bank_plan& plan, simd::loops& loops)
        : d_plan(plan), d_loops(loops), d_floats(2 * plan.folded()),
          d_segments(plan.taps.segments()), d_s(d_floats + simd::padding)
    {
        for (size_t i = 0; i < d_floats; ++i) {
            const size_t phase = (d_floats - 1 - i) / 2;
            d_s[i] = static_cast<float>(2 * static_cast<double>(phase) / plan.bins - 1);
        }
        for (size_t j = d_segments;
             j-- > 0;) { // the oldest samples meet the last segment
            for (const auto& row : plan.taps.coefficients()) {
                d_coefficients.push_back(static_cast<float>(row[j]));
            }
        }
    }

    void analyse(const frame* frames, size_t count) override
    {
        for (const frame* one = frames; one != frames + count; ++one) {
            d_loops.fold(rows_at(one->mu), one->window, one->folded);
        }
    }

    void synthesise(const frame& one) override
    {
        d_loops.spread(rows_at(one.mu), one.folded, one.window);
    }

    std::string describe() const override
    {
        // Equations 21 and 22, and what it takes to compute each frame afresh.
        const size_t phases = d_floats / 2;
        const size_t degree = d_plan.taps.degree();
        const size_t branches = d_segments * (degree + 1);
        const std::string cost =
            prolonged()
                ? "prolonged Farrow" +
                      cost_text(branches + phases * degree, phases * (branches + degree))
                : "transposed Farrow" +
                      cost_text(phases * (branches + degree),
                                phases * (branches + degree)) +
                      ", and " + std::to_string(phases * (d_segments - 1) * degree) +
                      " for powers that it does not keep";
        return cost + "; " + d_loops.describe(simd::loop::fold);
    }

private:
    bool prolonged() const { return d_plan.structure == bank_structure::prolonged; }
    simd::polynomial_rows rows_at(double mu) const
    {
        return { d_coefficients.data(),
                 d_segments,
                 d_coefficients.size() / d_segments,
                 d_floats,
                 d_s.data(),
                 static_cast<float>(2 * mu / d_plan.bins),
                 prolonged() };
    }

    const bank_plan& d_plan;
    simd::loops& d_loops;
    size_t d_floats;
    size_t d_segments;
    volk::vector<float> d_s; // at a mu of 0
    std::vector<float> d_coefficients;
};

} // namespace

std::unique_ptr<polyphase> make_farrow_phases(const bank_plan& plan, simd::loops& loops)
{
    return std::make_unique<farrow_phases>(plan, loops);
}

} // namespace gr::farrow::detail
