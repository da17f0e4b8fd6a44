// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/commands/command_desk.h"
#include "blocks/tags/burst_framer.h"
#include "blocks/tags/input_tags.h"
#include "blocks/tags/tag_mapper.h"
#include "kernel/combiner/merger.h"

namespace gr::farrow::detail {

/// One input of a `merge_block`: its tags, its bursts, and where those lie in the output.
class merge_port final : public port_map, private output_grid
{
public:
    /// What the ports of a block share.
    struct surroundings {
        merger& kernel;
        command_desk& commands;
        const stream_options& options;
        gr::logger& log;
        std::function<void(
            std::vector<gr::tag_t>&, size_t port, uint64_t begin, uint64_t end)>
            read_tags;
        std::function<void(size_t port, const carried_tag&, int64_t output)> send_tag;
        /// One past the last output of the transmission, once that is known.
        const std::optional<int64_t>& last_output;
    };

    merge_port(size_t index, const surroundings& around);

    /// What the tags on a burst's first input say.
    struct heading {
        std::optional<clock_time> time;
        std::optional<int64_t> length;
    };

    heading heading_at(int64_t input) const;

    /// The inputs that have come and are not consumed.
    int64_t waiting() const { return arrived - consumed; }

    /// How many of those the kernel may take, before a tag must be read or the burst
    /// ends.
    size_t clear_inputs() const;

    /// Whether tags on the next input must be read now.
    bool is_at_stop() const
    {
        return !tags.stops.empty() && tags.stops.front() == consumed;
    }

    /// How many tags the next input has.
    size_t tags_on_next() const;

    /// Opens a burst in the kernel.
    void begin(const fixed& start);

    /// Whether that one started the transmission.
    bool leads() const { return d_runs.back().time == fixed{}; }

    /// Gives the mapper a tag, numbered from the port's first burst in this transmission.
    void hold(carried_tag tag);

    /// Sends the tags of so many latest outputs.
    void release(size_t made);

    /// The kernel is back at time zero.
    void renumber();

    std::vector<output_grid*> grids() override { return { this }; }
    rates applied_rates() const override { return d_kernel.rates_of(d_index); }
    std::optional<double> translation(size_t /*port*/) const override
    {
        return -d_kernel.center_freq(d_index);
    }

private:
    /// From this input on, as the mapper numbers them.
    struct run {
        int64_t input;
        fixed time;
    };

    fixed time_of(int64_t input) const;

    // The mapper asks for neither of the zeros: `burst_lineup` works those out.
    double look_ahead() const override { return 0; }
    bool finished() const override { return d_last_output == d_kernel.next_output(); }
    int64_t outputs_for(int64_t /*count*/) const override { return 0; }
    int64_t next_output() const override { return d_kernel.next_output(); }
    int64_t nearest_output(int64_t input) const override
    {
        return (time_of(input) + fixed::of(0.5 + 1e-9)).whole;
    }
    double lead(int64_t output, int64_t input) const override
    {
        return (fixed{ output } - time_of(input)).value() / applied_rates().ratio();
    }

    size_t d_index;
    merger& d_kernel;
    const std::optional<int64_t>& d_last_output;
    tag_keys d_keys;
    fixed d_ratio;
    queue<run> d_runs;
    int64_t d_origin = 0; // the input that the mapper numbers 0

public:
    burst_framer bursts;
    input_tags tags;
    tag_mapper mapper;
    int64_t consumed = 0;
    int64_t arrived = 0;

    /// Where its latest burst ended, if that was in this transmission.
    std::optional<fixed> ended;

    /// Whether a tag that frames a burst, or times one, has ever come.
    bool has_own_tags = false;

    /// Whether its burst was opened by the tags of other ports.
    bool is_led = false;

    /// Whether it had a burst at the start of the latest transmission, and not alone.
    bool is_in_step = true;

    /// When the burst that waits was first seen.
    std::optional<std::chrono::steady_clock::time_point> seen;
};

} // namespace gr::farrow::detail
