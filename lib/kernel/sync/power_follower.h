// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/strobe_ring.h"
#include "kernel/sync/symbol_plan.h"

namespace gr::farrow::detail {

/// Takes complex symbols to a mean power of 1. It sees a change of level coming, so a
/// burst has its gain from its first symbol to its last.
class power_follower final : public strobe_follower
{
public:
    power_follower(const modulation& waveform, int64_t ahead);

    int64_t ahead() const override { return d_ahead; }
    void reset() override;
    void follow(strobe_ring& strobes, int64_t first, int64_t end) override;

private:
    struct mean {
        double power = 0;
        double hops = 0;

        void add(double more) { power += (more - power) / ++hops; }
    };
    mean level_from(int64_t first, int64_t end) const;
    bool differ(const mean& a, const mean& b) const;

    int64_t d_ahead;
    double d_variance; // of a hop's power, at a mean of 1
    double d_memory;   // hops
    ring<float> d_powers;
    int64_t d_measured = 0;
    mean d_past;
};

} // namespace gr::farrow::detail
