// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/slicer.h"
#include "kernel/sync/strobe_ring.h"
#include "kernel/sync/symbol_plan.h"

namespace gr::farrow::detail {

/// Follows the offset and the amplitude of real symbols by its own decisions, so that
/// neither hangs on the data. A new signal is fitted from the symbols ahead.
class level_follower final : public strobe_follower
{
public:
    explicit level_follower(const symbol_plan& plan);

    int64_t ahead() const override { return window; }
    void reset() override { d_now = {}; }
    void follow(strobe_ring& strobes, int64_t first, int64_t end) override;

private:
    static constexpr int64_t window = 64;

    struct levels {
        float offset = 0;
        float amplitude = 0; // 0 until there is a signal
    };
    /// Means over some symbols, of how far each is from its level, as a share of the
    /// amplitude.
    struct misses {
        float plain = 0;
        float by_level = 0;
        float closure = 1; // of the eye: 0 if it is clean, and about 1/3 in noise
    };
    misses misses_of(levels fit, const float* y, int64_t count) const;
    static void correct(levels& fit, const misses& by, float share);
    levels fit_to(const float* y, int64_t count) const;
    void look_for_signal(const float* y, int64_t count);
    void pair_up(const float* y, int64_t count);

    slicer d_slicer;
    float d_reach = 0; // half way between two levels
    float d_mean_size = 0;
    bool d_removes_dc;
    bool d_is_manchester;

    struct memory {
        levels fit;
        float age = 0;       // hops
        float closure = 1;   // the usual one
        int bad_hops = 0;    // in a row
        int64_t new_for = 0; // strobes
        bool pairs_late = false;
        float last_pairing = 0;
    } d_now;
};

} // namespace gr::farrow::detail
