// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/repeating_taps.h"

#include "support/integers.h"

#include <numeric>
#include <utility>

namespace gr::farrow::detail {

namespace {

// Taps serve again after a change of rate that moves mu by no more than its own rounding.
constexpr double most_error = 0x1p-26;
// A filter jumps at its joints, and this near one the schedule's rounding picks the side.
constexpr double near_a_joint = 0x1p-37;

} // namespace

repeating_taps::repeating_taps(const plan& filters, simd::loops& loops)
    : d_plan(filters), d_loops(loops), d_ends(filters.period->outputs)
{
    const auto [outputs, inputs] = *filters.period;
    const schedule::grids grids = filters.grids();
    d_index_period = static_cast<int64_t>(outputs) * grids.output_factor;
    d_position_period =
        static_cast<int64_t>(inputs) * grids.input_factor >> -grids.input_octaves;
    if (grids.of_inputs) {
        std::swap(d_index_period, d_position_period);
    }
    d_longest = static_cast<size_t>(2 * filters.latency(filters.period->ratio())) + 2;
    d_filter = { outputs,
                 inputs,
                 d_longest,
                 std::vector<uint32_t>(outputs),
                 std::vector<float>(outputs * d_longest),
                 {} };

    schedule from_zero(grids);
    from_zero.begin(
        { 0,
          {},
          slope::of_rates(static_cast<double>(inputs), static_cast<double>(outputs)) });
    make_taps(from_zero.last(), 0);
    for (weights& each : d_weights) { // another phase may take a few more
        each.values.reserve(
            2 * std::max(d_weights[0].values.capacity(), d_weights[1].values.capacity()) +
            16);
    }
}

void repeating_taps::look_again(const schedule& times, int64_t output)
{
    const bool is_new = std::exchange(d_version, times.version()) != times.version();
    const fixed slip = times.last().step * d_index_period - fixed{ d_position_period };
    d_repeats = std::abs(slip.value()) < 0x1p-100;
    d_serves = d_repeats && take_up(times, output);
    if (d_repeats && !d_serves && !is_new) {
        make_taps(times.last(), output);
        d_repeats = d_serves = take_up(times, output); // or else no taps will ever do
    }
    if (!d_serves) { // new taps cost about as much as this many outputs of the stages
        d_begin = output + static_cast<int64_t>(32 * d_filter.outputs + 256);
    }
}

/// Whether the present taps suit the last run. If so, finds the first output that they
/// serve.
bool repeating_taps::take_up(const schedule& times, int64_t output)
{
    const schedule::run& run = times.last();
    const auto outputs = static_cast<int64_t>(d_filter.outputs);
    int64_t period = floor_div(output - d_output, outputs);
    if (!times.is_steady()) {
        period = std::max(period, floor_div(run.first - d_index, d_index_period) + 1);
    }
    // The positions of a period are evenly spread between two joints.
    const int64_t phases = d_index_period / std::gcd(d_index_period, d_position_period);
    const fixed place = fixed{ 0, d_position.fraction } * phases;
    const double above_joint =
        fixed{ 0, place.fraction }.value() / static_cast<double>(phases);
    const double lowest = std::max(-most_error, near_a_joint - above_joint);
    const double highest = std::min(most_error, 1 / static_cast<double>(phases) -
                                                    above_joint - near_a_joint);

    const double error = (run.at(d_index + period * d_index_period) - d_position -
                          fixed{ period * d_position_period })
                             .value();
    d_begin = d_output + period * outputs;
    return error >= lowest && error <= highest;
}

const weights& repeating_taps::weights_of(int64_t output, const schedule::run& times)
{
    d_weights[0].span(output, output);
    d_weights[0][output] = 1;
    for (auto stage = d_plan.stages.rbegin(); stage != d_plan.stages.rend(); ++stage) {
        (*stage)->pull_back(d_weights[0], times, d_weights[1]);
        if (output == d_output && stage->get() == d_plan.farrow()) {
            d_index = d_weights[d_plan.is_transposed() ? 1 : 0].first;
        }
        std::swap(d_weights[0], d_weights[1]);
    }
    return d_weights[0];
}

void repeating_taps::make_taps(const schedule::run& times, int64_t output)
{
    d_output = output;
    std::fill(d_filter.taps.begin(), d_filter.taps.end(), 0.0F);
    for (size_t j = 0; j < d_filter.outputs; ++j) {
        const weights& inputs = weights_of(output + static_cast<int64_t>(j), times);
        d_input = j == 0 ? inputs.first : d_input;
        d_filter.starts[j] = inputs.first - d_input;
        d_ends[j] = inputs.end() - d_input;
        std::copy_n(inputs.values.begin(), std::min(inputs.values.size(), d_longest),
                    &d_filter.taps[j * d_longest]);
    }
    d_position = times.at(d_index);
    d_loops.prepare(d_filter);
}

int64_t repeating_taps::first_input(int64_t output) const
{
    const auto outputs = static_cast<int64_t>(d_filter.outputs);
    const int64_t period = floor_div(output - d_output, outputs);
    return d_input + period * static_cast<int64_t>(d_filter.inputs) +
           d_filter.starts[output - d_output - period * outputs];
}

int64_t repeating_taps::output_needing(int64_t input) const
{
    const auto inputs = static_cast<int64_t>(d_filter.inputs);
    const int64_t period = floor_div(input - d_input - d_ends[0], inputs);
    const auto after =
        std::upper_bound(d_ends.begin(), d_ends.end(), input - d_input - period * inputs);
    return d_output + period * static_cast<int64_t>(d_filter.outputs) +
           (after - d_ends.begin());
}

void repeating_taps::run(const float* x, int64_t output, size_t count, float* y) const
{
    d_loops.repeat(d_filter, x,
                   modulo(output - d_output, d_filter.groups.periods * d_filter.outputs),
                   count, y);
}

} // namespace gr::farrow::detail
