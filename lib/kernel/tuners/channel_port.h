// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"
#include "kernel/stream/switchover.h"
#include "kernel/time/timeline.h"
#include "kernel/tuners/tuner_set.h"

namespace gr::farrow::detail {

class channel_port;

/// What a bank's ports share.
struct port_outlet {
    int64_t consumed = 0;
    output_space space{};
    std::vector<channel_port*> backlogged; ///< has room for all
};

/// One channel's output. It takes the outputs whose times lie where it was enabled, and
/// keeps in a backlog those that the caller has no room for.
///
/// As a grid it counts the outputs that it sends, and as a sink all that there could be.
class channel_port final : public output_grid, public tuner_sink
{
public:
    /// \param most_outputs  of a step. The backlog grows if a later route has more
    channel_port(
        port_outlet& outlet, size_t index, rates rate, size_t most_outputs, bool enabled);

    /// In inputs.
    void set_look_ahead(double latency) { d_latency = latency; }
    /// A call that cannot just go on from what its route holds, so that it waits for the
    /// route to restart.
    struct fresh_call {
        int64_t first_input;
        int64_t opened; ///< the input at which it was asked for
    };

    /// Switches it on at the next input, or for a fresh call that many before it.
    void start_call(bool is_fresh, int64_t ago);
    void switch_off();

    /// Its outputs are zeros, from the next input on.
    void set_silent(bool is_silent);

    /// Whether it has made every output of the calls that are closed.
    bool is_idle() const { return d_made >= d_closed; }

    /// The fresh call that is next to be made, if any. It waits no longer.
    std::optional<fresh_call> take_fresh_call();

    /// The input at which the calls end that are being made, if they do. A later carrier
    /// is not theirs.
    int64_t carrier_end() const;

    /// The first or the last output of a call.
    struct mark {
        int64_t output;
        bool is_first;
    };

    /// For a block, which takes them off as it tags them.
    queue<mark>& keep_marks() { return d_marks.emplace(); }
    /// The stream ends before this input.
    void end_at(int64_t input);
    /// Starts afresh at the outlet's next input.
    void reset();
    /// The first output at or after the time of that input, as a sink counts.
    int64_t output_from(int64_t input) const { return d_time.outputs_after(input); }
    /// One past the last of them, once the stream has ended.
    int64_t last_output() const
    {
        return d_ending ? output_from(d_outlet.consumed) : never;
    }
    /// Writes what there is room for, and returns whether that was all.
    bool send_backlog();

    span wanted(int64_t end) const override;
    float* room_for(size_t count) override;
    void take(size_t count) override;

    rates applied_rates() const override { return d_rate; }
    double look_ahead() const override { return d_latency; }
    bool is_sending() const override { return d_enabled; }
    call latest_call() const override { return d_call; }
    bool finished() const override { return d_ending && d_sent == d_closed; }
    int64_t outputs_for(int64_t count) const override;
    int64_t next_output() const override { return d_sent; }
    int64_t nearest_output(int64_t input) const override;
    double lead(int64_t output, int64_t input) const override;

    static constexpr int64_t never = INT64_MAX / 2;

private:
    /// A time for which it is enabled.
    struct stretch {
        int64_t end_input;
        int64_t first; ///< of its outputs, by time
        int64_t end;
        int64_t skipped; ///< outputs before it that are not sent
        std::optional<fresh_call> waits;
    };

    void open(int64_t input, std::optional<fresh_call> waits);
    void close(int64_t input);
    bool is_open() const { return d_enabled && !d_ending; }
    /// The one that holds this number among those sent, or null.
    const stretch* stretch_of(int64_t output) const;

    port_outlet& d_outlet;
    size_t d_index;
    rates d_rate;
    double d_latency = 0;
    slope d_pace;
    timeline d_time; // stays at time zero, since the rates are fixed
    bool d_enabled;
    bool d_ending = false;
    call d_call;
    std::optional<queue<mark>> d_marks;
    switchover<bool> d_silence{ false, 4 }; // by the number of the output sent
    float* d_room = nullptr;
    queue<stretch> d_stretches;
    int64_t d_closed = 0; // the outputs of all the stretches that have ended
    int64_t d_made = 0;
    int64_t d_sent = 0;

    size_t d_backlog_size;
    std::unique_ptr<float[]>
        d_backlog; // not touched, and so not resident, until it is needed
    int64_t d_backlog_first = 0;
    bool d_to_backlog = false;
};

} // namespace gr::farrow::detail
