// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stages/repeating_taps.h"
#include "kernel/stages/stage_list.h"
#include "kernel/stream/delay_lines.h"

namespace gr::farrow::detail {

/// Makes a chain's outputs with repeating taps where they serve, and by its stages
/// elsewhere: while the rate is steered. It keeps the inputs that the
/// next output needs, so the stages can start again from them.
class shortcut final : private input_source
{
public:
    shortcut(const stage_plan::surroundings& chain,
             simd::loops& loops,
             stage_list& stages);

    /// The schedule has just begun, at `input`.
    void start(int64_t input, int64_t first_output);
    int64_t next_input() const { return d_next_input; }
    size_t pull(input_source& from, out_ports y, size_t most);

private:
    bool taps_serve() const;
    size_t pull_by_taps(out_ports y, size_t most);
    size_t pull_by_stages(out_ports y, size_t most);
    void run_past_bad_samples(const float* x, size_t count, float* y);
    bool fetch(size_t outputs);
    void start_keeping();
    size_t make_room(int64_t needed);
    void keep(in_ports x, size_t count);

    // For the stages.
    size_t read(int64_t first, size_t most, in_ports& x) override;
    bool may_have(int64_t first) const override
    {
        return first < d_next_input || d_from->may_have(first);
    }

    format d_format;
    schedule& d_schedule;
    stage_list& d_stages;
    repeating_taps d_taps;
    double d_step; // inputs for each output
    int64_t d_margin;
    delay_lines d_inputs;
    std::vector<const float*> d_arrays;
    std::vector<float> d_zeros;
    std::unique_ptr<float[]> d_cleaned; // not touched until there is a NaN

    input_source* d_from = nullptr;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
    int64_t d_origin = 0;     // the input at which the schedule began
    bool d_keeping = false;   // whether d_inputs goes up to the next input
    int64_t d_kept_from = 0;  // before this it has only a margin of zeros
    bool d_by_stages = false; // whether they are at the next output
};

} // namespace gr::farrow::detail
