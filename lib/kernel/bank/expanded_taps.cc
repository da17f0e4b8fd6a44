// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/polyphase.h"

#include "kernel/stream/delay_lines.h"
#include "support/legendre.h"

#include <array>

namespace gr::farrow::detail {

namespace {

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
                const simd::tap_rows all = rows(power);
                // One running sum over thousands of rows would round too badly for 130
                // dB.
                const auto block =
                    static_cast<size_t>(std::max(64.0, std::sqrt(all.rows)));
                for (size_t row = 0; row < all.rows; row += block) {
                    for (size_t f = 0; f < together; ++f) {
                        const frame& one = frames[first + f];
                        const double keep = row > 0                       ? 1
                                            : power + 1 < d_tables.size() ? 2 * one.mu - 1
                                                                          : 0;
                        folds[f] = { one.window + row * all.floats, one.folded,
                                     static_cast<float>(keep) };
                    }
                    d_loops.fold({ all.data + row * all.stride,
                                   std::min(block, all.rows - row), all.floats,
                                   all.stride },
                                 folds.data(), together);
                }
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
        for (size_t i = 0; i < d_length; ++i) {
            set(0, i, window_tap(d_plan, mu, i, d_length));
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

} // namespace

std::unique_ptr<polyphase> make_expanded_taps(const bank_plan& plan,
                                              std::optional<double> steady_mu,
                                              simd::loops& loops)
{
    return std::make_unique<expanded_taps>(plan, steady_mu, loops);
}

} // namespace gr::farrow::detail
