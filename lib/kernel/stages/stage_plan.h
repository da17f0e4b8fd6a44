// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/stage.h"
#include "kernel/time/schedule.h"
#include "simd/back_ends.h"

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::farrow::detail {

struct plan;

/// What each of some consecutive samples adds to one output of a chain.
struct weights {
    int64_t first = 0;
    std::vector<double> values;

    int64_t end() const { return first + static_cast<int64_t>(values.size()); }
    /// Zeros from `from` to `last`, inclusive.
    void span(int64_t from, int64_t last)
    {
        first = from;
        values.assign(last + 1 - from, 0);
    }
    double& operator[](int64_t index) { return values[index - first]; }
    double operator[](int64_t index) const { return values[index - first]; }
};

/// What a stage runs on.
struct stage_loops {
    simd::loops& own;
    const simd::light_loops& shuffles; ///< to split or merge its phases
    size_t width;
    const simd::back_end& chosen; ///< for a stage that has a chain inside
};

using gain_list = std::vector<std::complex<double>>;

/// One filter of a plan: designed, and not yet running. Each `ratio` here is the stage's
/// own output rate over its own input rate.
class stage_plan
{
public:
    /// What a running stage shares with the rest of its chain.
    struct surroundings {
        const plan& whole;
        format samples;
        schedule& times;
    };

    /// A fixed change of rate. The Farrow stage has none, and takes up what the others
    /// leave.
    struct factors {
        int up = 1;
        int down = 1;
        double late = 0; ///< how far its centre is after time zero, at its higher rate

        /// Such as ", up by 2". Empty if the rate stays.
        std::string text() const
        {
            return up * down == 1
                       ? ""
                       : (up > 1 ? ", up by " : ", down by ") + std::to_string(up * down);
        }
    };

    virtual ~stage_plan() = default;

    virtual factors fixed_change() const { return {}; }
    /// How far it looks ahead, in its inputs.
    virtual double look_ahead(double ratio) const = 0;
    /// For each input.
    virtual double multiplications(double ratio) const = 0;
    virtual std::string describe(double ratio, const stage_loops& loops) const = 0;
    /// At frequencies in cycles for each of its inputs.
    virtual gain_list response(const std::vector<double>& freq, double ratio) const = 0;
    /// From the weights of its outputs to those of its inputs, where the Farrow stage has
    /// these times. Only the stages of a plan with a period need it.
    virtual void pull_back(const weights& /*outputs*/,
                           const schedule::run& /*times*/,
                           weights& /*inputs*/) const
    {
        throw std::logic_error("this stage has no repeating taps");
    }
    virtual std::unique_ptr<stage> make(const surroundings& chain,
                                        const stage_loops& loops) const = 0;
};

} // namespace gr::farrow::detail
