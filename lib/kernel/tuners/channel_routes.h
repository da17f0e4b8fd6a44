// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/fade.h"
#include "kernel/tuners/channel_port.h"

#include <list>

namespace gr::farrow::detail {

/// The routes that feed one channel's port. Mostly there is one, which writes straight to
/// it. After a change of width the old and the new each keep their outputs, until those
/// can be faded from one to the other.
class channel_routes
{
public:
    channel_routes(channel_port& port, phase_track& track) : d_port(port), d_track(track)
    {
    }

    const route_plan* latest() const { return d_routes.back().plan.get(); }
    bool is_changing() const { return d_is_changing; }

    /// Fades to a route from the time of that input on. Call it between steps, as the
    /// others.
    void add(std::shared_ptr<const route_plan> plan, tuner_set& set, int64_t input);
    /// Gives the port what all the routes have made, and removes those that are done.
    void blend();
    /// Takes the latest for all time.
    void restart();

    /// The same, and it forgets the signal for a call that starts at that input.
    void start_call(int64_t input)
    {
        restart();
        d_routes.back().restart(input);
    }

private:
    struct route final : tuner_sink {
        route(channel_routes& of, std::shared_ptr<const route_plan> made_by)
            : owner(of), plan(std::move(made_by))
        {
        }

        span wanted(int64_t end) const override;
        float* room_for(size_t count) override;
        void take(size_t count) override;

        channel_routes& owner;
        std::shared_ptr<const route_plan> plan;
        std::function<void()> remove;
        std::function<void(int64_t)> restart;
        fade when;
        // While the channel is changing: its outputs from `first` up to `next`.
        std::vector<float> held;
        int64_t first = 0;
        int64_t next = 0;

        float* at(int64_t output) { return held.data() + 2 * (output - first); }
    };

    void remove_before(std::list<route>::iterator kept);
    bool blend_some();

    channel_port& d_port;
    phase_track& d_track;
    std::list<route> d_routes;
    bool d_is_changing = false;
    int64_t d_next = 0; // the first output that is not blended
};

} // namespace gr::farrow::detail
