// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/commands/control_panel.h"
#include "blocks/commands/messages.h"
#include "kernel/stream/queue.h"

#include <gnuradio/block.h>

#include <functional>

namespace gr::farrow::detail {

/// Where all of a block's commands arrive: messages, tags and GRC's callbacks. Those with
/// a `time` wait here. All but `apply_controls` is for the block's own thread.
class command_desk
{
public:
    /// The commands that may wait for their time.
    static constexpr size_t most_waiting = 16384;

    /// \param has_work  whether waiting for a design would hold any output up
    command_desk(gr::block& block,
                 command_target& kernel,
                 gr::logger& log,
                 std::function<bool()> has_work);

    /// For the block's message handlers.
    void take_message(const pmt::pmt_t& message, bool on_freq_port);

    /// Whether the value of a farrow_cmd tag is for this block. If not, the tag goes on.
    bool is_addressed(const pmt::pmt_t& tag) const;

    /// Such a value, just before its sample is consumed.
    void take_tag(const pmt::pmt_t& tag, size_t port);

    bool apply_controls(const std::vector<control_value>& values)
    {
        return d_controls.apply(values, d_runner);
    }

    bool has_waiting() const { return !d_waiting.empty(); }

    /// The clock is about to jump from there to the next burst. The commands that wait
    /// for a time in between are not late.
    void pass_gap(std::optional<clock_time> from)
    {
        d_gap = has_waiting() ? from : std::nullopt;
    }

    /// Runs the commands whose nearest sample is the one at `now`, or is past.
    /// \param now  nothing if the stream's clock is not known
    /// \param rate  samples a second
    void run_due(std::optional<clock_time> now, double rate);

    /// After that: the samples before the next is due, at least 1.
    int64_t samples_to_next(clock_time now, double rate) const;

    /// A design that takes longer goes on, and applies at the next start.
    void stop() { d_runner.wait_for(std::chrono::milliseconds(700)); }

private:
    struct timed {
        clock_time time;
        pmt::pmt_t message;
        std::optional<size_t> port;
    };

    bool is_us(const pmt::pmt_t& alias) const;
    bool read_untimed(const pmt::pmt_t& message, std::optional<size_t> port = {});
    void keep(const timed& order);

    gr::block& d_block;
    command_target& d_kernel;
    gr::logger& d_log;
    std::function<bool()> d_has_work;
    std::vector<std::string> d_keys;
    message_reader d_reader;
    command d_command; // the latest, kept for its memory
    command_runner d_runner;
    control_panel d_controls;
    std::optional<clock_time> d_gap;
    queue<timed> d_waiting; // by time, and then as they came
};

/// A block with a desk.
class commanded_block
{
public:
    virtual command_desk& commands() = 0;

protected:
    ~commanded_block() = default;
};

} // namespace gr::farrow::detail
