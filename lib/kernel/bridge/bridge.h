// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/bridge/bridge_input.h"
#include "kernel/bridge/fader.h"
#include "kernel/rate/converter.h"

#include <gnuradio/farrow/live_bridge.h>

namespace gr::farrow::detail {

/// Plays each input a fixed time after it came, by the two clocks' lines. It steers a
/// resampler to stay on that place. It skips input only where both sides are known to
/// have clocks: until then, and after a pause, it plays on from where it stopped. But for
/// `input` and `figures`, its members are for the thread that pulls.
class bridge
{
public:
    static constexpr double widest_error = 0.0025; ///< between the clocks
    static constexpr double longest_latency = 10;

    bridge(rates nominal,
           double latency,
           const any_filter& filter,
           const bridge_options& options,
           size_t width);

    struct measures {
        std::atomic<double> clock_error{ 0 };
        std::atomic<double> delay{ 0 };
        std::atomic<double> safe_latency{ 0 };
        std::atomic<int64_t> underruns{ 0 };
        std::atomic<int64_t> overruns{ 0 };
        std::atomic<std::optional<bool>> input_has_clock{ std::nullopt };
        std::atomic<std::optional<bool>> output_has_clock{ std::nullopt };
    };
    const measures& figures() const { return d_figures; }
    rates nominal() const { return d_nominal; }
    double latency() const { return d_latency; }
    format samples() const { return d_format; }
    const converter& resampler() const { return d_resampler; }
    const std::string& description() const { return d_description; }
    bridge_input& input() { return d_input; }

    /// What a block keeps ready for its sink: a share of the latency and so many seconds
    /// more, but at least `least` seconds.
    struct reserve {
        double share;
        double more;
        double least;
    };
    /// For a block. It needs each piece's `lead` for its tags, and can `drain`.
    void serve_block(const reserve& for_sink) { d_reserve = for_sink; }
    /// Empties it, and keeps the clocks' periods. Neither thread may be at work.
    void restart();

    int64_t made() const { return d_made; }
    /// The sink has taken this many outputs.
    void observe(int64_t count, double time);
    const clock_verdict& sink() const { return d_judge.verdict(); }
    /// The sink has taken all that there was, which says nothing of its own pace.
    void on_starved_sink() { d_judge.discount(); }
    /// Samples reach a sink that had none. It gets a new trial if it is switched in, or
    /// if one had a clock before. A decoder's rare output is no reason for more silence.
    void on_new_sink(bool is_switched);

    /// How a block should give its next outputs.
    enum class mode { idle, pull, drain };
    /// `waited` is the time since the start.
    mode mode_at(double time, double waited);

    enum class dropout { none, underrun, overrun };
    /// Outputs that are all signal, or all silence.
    struct piece {
        size_t count = 0;
        bool has_signal = false;
        bool resumes = false;
        dropout event = dropout::none; ///< at its start
        int64_t input = 0;             ///< The first lies `lead` samples after this.
        double lead = 0;
        double step = 1; ///< inputs for each
    };
    /// Writes one output or more, and at most `most`.
    piece pull(out_ports y, size_t most);
    void pull_silence(out_ports y, size_t count);
    /// Where one side has no clock: writes only what the input gives, and skips nothing.
    /// With `is_last`, the tail follows.
    piece drain(out_ports y, size_t most, bool is_last);

    /// Each once: clocks too far apart, and for a block, a side with no clock. Also a
    /// latency that is too small, again if the advice turns out too small as well.
    std::optional<std::string> take_warning();

private:
    using input_state = bridge_input::state;

    /// Where the next output should lie by that line, in inputs after `d_read`.
    double wanted(const clock_line& input) const;
    double inputs_for(size_t outputs) const;
    bool may_skip(const input_state& in) const;
    bool waits_for_verdict(const input_state& in, double overdue) const;
    bool sink_runs_free() const;
    void doubt_sink();
    void follow_clocks();
    double safe_latency(const input_state& in) const;
    double lead() const;
    dropout steer(const input_state& in, size_t most);
    void set_stretch(double stretch, double ramp = 0);
    size_t wait(const input_state& in, size_t most);
    void start();
    dropout stop(dropout why);
    piece play(const input_state& in, out_ports y, size_t most);
    void measure(const input_state& in);

    rates d_nominal;
    double d_latency;
    converter d_resampler;
    std::string d_description; // kept, since asking the resampler takes a lock
    format d_format;
    bridge_input d_input;
    clock_tracker d_clock;
    clock_judge d_judge;
    fader d_fader;
    measures d_figures;
    double d_look_ahead;

    int64_t d_made = 0;
    int64_t d_observed = 0;
    int64_t d_lump = 0; // the most that it has been ahead of the sink
    int64_t d_measured_at = 0;
    std::optional<reserve> d_reserve;
    bool d_sink_had_clock = false;
    bool d_is_last = false;
    bool d_has_held = false; // the delay, with both clocks known
    double d_clocks_doubt = 0;
    std::array<bool, 3> d_has_warned{};
    double d_advised = 0; // latency

    bool d_playing = false;
    bool d_resumes = false;
    int64_t d_origin = 0; // the resampler's first input
    int64_t d_read = 0;   // and its next
    std::optional<int64_t> d_stopped_at;
    int64_t d_steered_at = 0;
    double d_age = 0;     // in seconds, by which the steering slows
    double d_stretch = 0; // of the inputs for each output, as a fraction
    std::vector<const void*> d_pointers;
};

} // namespace gr::farrow::detail
