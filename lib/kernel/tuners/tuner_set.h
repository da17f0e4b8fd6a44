// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/phase_track.h"

#include <string>

namespace gr::farrow::detail {

/// Where a tuner's outputs go. They are numbered by their times, from time zero.
class tuner_sink
{
public:
    struct span {
        int64_t first;
        int64_t end;

        bool empty() const { return end <= first; }
    };

    /// The next outputs that it takes, among those before `end`.
    virtual span wanted(int64_t end) const = 0;
    /// Where to write the first `count` of them, or fewer.
    virtual float* room_for(size_t count) = 0;
    /// This many have been written there.
    virtual void take(size_t count) = 0;

protected:
    ~tuner_sink() = default;
};

/// A channel's two ends: its carrier, and where its outputs go.
struct tuner_ends {
    phase_track* track;
    tuner_sink* sink;
};

/// A structure that makes every channel of a bank. It works in steps, in which no channel
/// gets more than `most_outputs`.
class tuner_set
{
public:
    virtual ~tuner_set() = default;

    /// Takes inputs up to the end of a step, and returns how many.
    virtual size_t push(const float* x, size_t count) = 0;
    /// A step of the silence after the input.
    virtual void push_silence() = 0;
    /// Starts afresh at that input, with silence before it.
    virtual void start_at(int64_t input) = 0;
};

/// A structure that is designed, and not yet running.
class tuner_plan
{
public:
    virtual ~tuner_plan() = default;

    /// In inputs.
    virtual double latency(size_t channel) const = 0;
    virtual size_t most_outputs(size_t channel) const = 0;
    virtual std::string describe() const = 0;
    /// The plan must outlive the result.
    virtual std::unique_ptr<tuner_set>
    make(const std::vector<tuner_ends>& channels) const = 0;
};

} // namespace gr::farrow::detail
