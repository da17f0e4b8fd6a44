// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/level_follower.h"

#include "kernel/sync/dc_meter.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

// An error rate of 1% closes the eye to 0.17, and noise to 0.33 +- 0.035 over a window.
constexpr float open_eye = 0.22F;
// Two numbers from 128 symbols add 1% to the noise.
constexpr float longest_memory = 8;

} // namespace

level_follower::level_follower(const symbol_plan& plan)
    : d_slicer(plan.constellation), d_reach(HUGE_VALF), d_removes_dc(plan.remove_dc),
      d_is_manchester(plan.strobes == 2)
{
    const auto points = at_unit_power(plan.constellation);
    for (const auto a : points) {
        d_mean_size += std::abs(a) / static_cast<float>(points.size());
        for (const auto b : points) {
            d_reach = a != b ? std::min(d_reach, std::abs(a - b) / 2) : d_reach;
        }
    }
}

level_follower::misses
level_follower::misses_of(levels fit, const float* y, int64_t count) const
{
    if (!(fit.amplitude > 0) || count <= 0) {
        return {};
    }
    misses sum{ 0, 0, 0 };
    const float gain = 1 / fit.amplitude;
    for (int64_t k = 0; k < count; ++k) {
        const float u = (y[k] - fit.offset) * gain;
        const float level = d_slicer(u);
        // Limited, so that an impulse counts for no more than a wrong decision.
        const float miss = std::clamp(u - level, -d_reach, d_reach);
        sum.plain += miss;
        sum.by_level += miss * level;
        sum.closure += miss * miss;
    }
    const auto n = static_cast<float>(count);
    return { sum.plain / n, sum.by_level / n, sum.closure / (n * d_reach * d_reach) };
}

/// While one level is sent, this leaves the opposite one where it is.
void level_follower::correct(levels& fit, const misses& by, float share)
{
    fit.offset += share * by.plain * fit.amplitude;
    fit.amplitude *= 1 + share * by.by_level;
}

level_follower::levels level_follower::fit_to(const float* y, int64_t count) const
{
    step_middle middle;
    for (int64_t k = 1; k < count; ++k) {
        middle.add(y[k - 1], y[k]);
    }
    levels fit{ static_cast<float>(middle.offset()), 0 };
    for (int64_t k = 0; k < count; ++k) {
        fit.amplitude +=
            std::abs(y[k] - fit.offset) / (d_mean_size * static_cast<float>(count));
    }
    fit.amplitude = fit.amplitude > 1e-18F ? fit.amplitude : 0;
    for (int pass = 0; pass < 3; ++pass) {
        correct(fit, misses_of(fit, y, count), 1);
    }
    return fit;
}

/// y has this hop, and then the window ahead.
void level_follower::look_for_signal(const float* y, int64_t count)
{
    const auto closure_here = [&](levels fit) {
        return misses_of(fit, y, std::min(hop, count)).closure;
    };
    const float closure = closure_here(d_now.fit);
    const int bad_before = d_now.bad_hops;
    d_now.bad_hops = closure > open_eye ? std::min(bad_before + 1, 3) : 0;
    // A fit to noise is no signal's, and a new one may stand on some of the noise before
    // its signal.
    const bool is_loose = bad_before > 1 || d_now.closure > open_eye || d_now.new_for > 0;
    d_now.new_for = std::max<int64_t>(d_now.new_for - hop, 0);
    if (!is_loose && closure < std::min(2.5F * d_now.closure + 1e-4F, open_eye)) {
        return;
    }
    // The window leaves this hop out, since a signal may start anywhere in it.
    const int64_t skip = count > 2 * hop ? hop : 0;
    const levels fresh = fit_to(y + skip, count - skip);
    const float better = misses_of(fresh, y + skip, count - skip).closure;
    const float held = misses_of(d_now.fit, y + skip, count - skip).closure;
    // The last symbols of the signal before must be out first. Noise fits itself, so a
    // closed eye waits longer.
    const bool is_due = better < open_eye
                            ? is_loose || closure_here(fresh) < closure - 0.1F
                            : d_now.bad_hops > 2;
    // Beside OOK's last level, a far weaker burst is as good as silence. It shows in what
    // is left over, if its own eye is wide open.
    const float shrunk = std::pow(fresh.amplitude / d_now.fit.amplitude, 2.0F);
    const bool is_weaker = shrunk < 0.25F && better < open_eye * 2 / 3 &&
                           2 * better * shrunk < held &&
                           closure_here(fresh) * shrunk < closure;
    // It must be better by a few times what fitting two numbers gains, or by three
    // standard deviations if it may be noise.
    if (is_weaker ||
        (better < held - std::min(held / 2, better < open_eye ? 0.025F : 0.1F) &&
         (is_due || d_now.fit.amplitude == 0))) {
        d_now.fit = fresh;
        d_now.age = static_cast<float>(window) / hop;
        d_now.closure = better;
        d_now.new_for = window;
    }
}

/// The two halves of a Manchester symbol always differ, and others half of the time.
void level_follower::pair_up(const float* y, int64_t count)
{
    float here = 0;
    float later = 0;
    const float gain = d_now.fit.amplitude > 0 ? 1 / d_now.fit.amplitude : 0;
    for (int64_t k = 0; k + 1 < count; ++k) {
        const float alike = std::clamp((y[k] - d_now.fit.offset) * gain *
                                           (y[k + 1] - d_now.fit.offset) * gain,
                                       -1.0F, 1.0F);
        (k < hop ? here : later) += k % 2 == 0 ? alike : -alike;
    }
    // For the wrong pairs, these come to 32 +- 6 ahead, and 16 +- 4 over the last two
    // hops.
    const float sign = d_now.pairs_late ? -1 : 1;
    const float past = here + std::exchange(d_now.last_pairing, here);
    if (sign * later > 8 && sign * past > -4) {
        d_now.pairs_late = !d_now.pairs_late;
    }
}

void level_follower::follow(strobe_ring& strobes, int64_t first, int64_t end)
{
    std::array<float, hop + window> y{};
    const int64_t count = std::min(hop + window, end - first);
    for (int64_t k = 0; k < count; ++k) {
        const float value = strobes[first + k].value.real();
        y[k] = std::abs(value) < 1e18F ? value : 0; // NaN too
    }
    look_for_signal(y.data(), count);
    if (d_is_manchester) {
        pair_up(y.data(), count);
    }
    const levels& fit = d_now.fit;
    const float power =
        std::pow(fit.amplitude, 2.0F) +
        (d_removes_dc || d_is_manchester ? 0 : std::pow(fit.offset, 2.0F));
    for (int64_t k = first; k < first + hop; ++k) {
        strobes[k].gain = power > 0 ? 1 / std::sqrt(power) : 0;
        strobes[k].offset = d_removes_dc ? fit.offset : 0;
        strobes[k].pairs_late = d_now.pairs_late;
    }
    // A new fit stands on the symbols ahead, so this hop adds to it only if it belongs.
    const misses here = misses_of(fit, y.data(), std::min(hop, count));
    if (here.closure < 2 * d_now.closure + 0.1F) {
        d_now.age = std::min(d_now.age + 1, longest_memory);
        d_now.closure += (here.closure - d_now.closure) / d_now.age;
        correct(d_now.fit, here, 1 / d_now.age);
    }
}

} // namespace gr::farrow::detail
