// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/phase_track.h"
#include "kernel/tuners/tuner_job.h"

#include <functional>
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

/// The way in which a structure makes one band: designed, and not yet running.
class route_plan
{
public:
    virtual ~route_plan() = default;

    /// In inputs.
    virtual double latency() const = 0;
    /// In one step.
    virtual size_t most_outputs() const = 0;
    /// At these distances from the centre, in cycles for each input, up to 1/2.
    virtual std::vector<std::complex<double>>
    response(const std::vector<double>& offsets) const = 0;
    virtual std::string describe() const = 0;
};

/// A structure that makes every channel of a bank. It works in steps.
class tuner_set
{
public:
    struct added {
        int64_t first; ///< the first output for which it has seen all that it needs
        std::function<void()> remove; ///< to be called between steps, once at most
        /// Has it forget the signal, and make at once what its sink wants from the time
        /// of that input on. For between steps too.
        std::function<void(int64_t input)> restart;
    };

    virtual ~tuner_set() = default;

    /// Adds a route between steps, for outputs from `first` on, or as soon after as it
    /// can.
    /// \param route  from the plan that made this
    virtual added add_route(std::shared_ptr<const route_plan> route,
                            tuner_ends ends,
                            int64_t first) = 0;
    /// Whether a route can restart before the present step. It keeps the job's history
    /// and the time that an old call needs to finish, if steps are `short_step`
    /// meanwhile.
    virtual bool keeps_past() const = 0;
    static constexpr size_t short_step = 256;

    /// Takes inputs up to the end of a step, and returns how many.
    virtual size_t push(const float* x, size_t count) = 0;
    /// A step of the silence after the input.
    virtual void push_silence() = 0;
    /// Starts afresh at that input, with silence before it. Call it once the first routes
    /// are added.
    virtual void start_at(int64_t input) = 0;
};

/// A structure that is designed, and not yet running.
class tuner_plan
{
public:
    virtual ~tuner_plan() = default;

    /// For the channel's band as it was first given.
    virtual std::shared_ptr<const route_plan> first_route(size_t channel) const = 0;
    /// For any other. It runs no optimiser.
    /// \throws std::invalid_argument if the filters would be too long
    virtual std::shared_ptr<const route_plan>
    route_for(const channel_band& band) const = 0;
    virtual std::string describe() const = 0;
    /// With no routes yet. The plan must outlive the result.
    virtual std::unique_ptr<tuner_set> make() const = 0;
};

} // namespace gr::farrow::detail
