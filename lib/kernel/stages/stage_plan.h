// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/time/schedule.h"

#include <memory>
#include <string>

namespace gr::farrow::detail {

struct plan;

/// One filter of a plan: designed, and not yet running. Each `ratio` here is the stage's
/// own output rate over its own input rate.
class stage_plan
{
public:
    /// What a running stage shares with the rest of its chain.
    struct surroundings {
        const plan& whole;
        format samples;
        simd::loops& loops;
        schedule& times;
    };

    /// A fixed change of rate. The Farrow stage has none, and takes up what the others
    /// leave.
    struct factors {
        int up = 1;
        int down = 1;
        double late = 0; ///< how far its centre is after time zero, at its higher rate
    };

    virtual ~stage_plan() = default;

    virtual factors fixed_change() const { return {}; }
    /// How far it looks ahead, in its inputs.
    virtual double look_ahead(double ratio) const = 0;
    /// For each input.
    virtual double multiplications(double ratio) const = 0;
    virtual std::string describe(double ratio, const simd::loops& loops) const = 0;
    virtual std::unique_ptr<stage> make(const surroundings& chain) const = 0;
};

} // namespace gr::farrow::detail
