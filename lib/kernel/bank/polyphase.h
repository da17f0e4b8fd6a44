// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bank/bank_plan.h"
#include "simd/loops.h"

#include <cmath>
#include <memory>

namespace gr::farrow::detail {

/// Weights a window of the wide signal with the prototype, and folds it to one period of
/// the spacing; or the transpose of that. With W samples in a window, the oldest first,
///
///     u[r] = sum over the i that fold to r of x[i] h((W/2 - 1 - i + mu) / segment)
class polyphase
{
public:
    struct frame {
        float* window; ///< padded
        double mu;
        float* folded; ///< padded
    };
    static constexpr size_t max_frames = 32;

    virtual ~polyphase() = default;

    /// Writes each frame's folded samples.
    virtual void analyse(const frame* frames, size_t count) = 0;
    /// Adds to the frame's window.
    virtual void synthesise(const frame& one) = 0;

    /// Its name, its coefficients, and its multiplications for each frame.
    virtual std::string describe() const = 0;

    static std::string cost_text(size_t coefficients, size_t multiplications)
    {
        return ": " + std::to_string(coefficients) + " coefficients, " +
               std::to_string(multiplications) + " multiplications a frame";
    }
};

/// The weight of sample i in a window of that length, in the sum above.
inline double window_tap(const bank_plan& plan, double mu, size_t i, size_t length)
{
    // Far from the window's centre, rounding would swallow the nudge that mu has off a
    // joint.
    const double newest = static_cast<double>(length) / 2 - 1 + mu;
    const double nudge = (mu < 0.5 ? 1 : -1) * 1e-12 * plan.taps.segments() *
                         (std::abs(mu - 0.5) > 0.49 ? 1 : 0);
    return plan.taps.impulse_response((newest - static_cast<double>(i)) / plan.segment +
                                      nudge);
}

/// `steady_mu` is that of every frame, if the hop is whole.
std::unique_ptr<polyphase> make_expanded_taps(const bank_plan& plan,
                                              std::optional<double> steady_mu,
                                              simd::loops& loops);
/// For a plan whose segments are whole periods.
std::unique_ptr<polyphase> make_farrow_phases(const bank_plan& plan, simd::loops& loops);

} // namespace gr::farrow::detail
