// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/fir_stages.h"

#include "kernel/stages/phases.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

int64_t length_of(const fir_stage& filter)
{
    return static_cast<int64_t>(filter.taps.size());
}

/// Taps in time order, each with the offset of the floats that it reads.
using placed_taps = std::vector<std::pair<int64_t, double>>;

/// Equal taps from the two ends share a multiplication.
simd::fir_terms terms_of(const placed_taps& taps, const simd::loops& loops)
{
    simd::fir_terms terms;
    for (size_t i = 0; 2 * i < taps.size(); ++i) {
        const auto [a, early] = taps[i];
        const auto [b, late] = taps[taps.size() - 1 - i];
        const auto add = [&](int64_t first, int64_t second, double gain, int sign) {
            if (gain != 0) {
                terms.terms.push_back({ static_cast<uint32_t>(first),
                                        static_cast<uint32_t>(second),
                                        static_cast<float>(gain), sign });
            }
        };
        if (a != b && early == late) {
            add(a, b, early, 1);
        } else {
            add(a, a, early, 0);
            add(b, b, a != b ? late : 0, 0);
        }
    }
    loops.prepare(terms);
    return terms;
}

size_t at_most(int64_t needed, size_t room)
{
    return smaller_count(std::max<int64_t>(needed, 1), room);
}

} // namespace

fir_decimator::fir_decimator(const fir_stage& filter,
                             format samples,
                             simd::loops& loops,
                             const simd::light_loops& shuffles)
    : d_format(samples), d_loops(loops), d_shuffles(shuffles), d_factor(filter.factor),
      d_ahead((length_of(filter) - 1) / 2),
      d_groups_back(-floor_div(d_ahead + 1 - length_of(filter), d_factor)),
      d_batch(std::max<size_t>(2 * batch_floats / samples.width / filter.factor, 16)),
      d_groups(
          samples,
          filter.factor,
          delay_lines::capacity_for(filter.taps.size() / filter.factor + 3, d_batch + 1))
{
    placed_taps taps;
    for (int64_t i = 0; i < length_of(filter); ++i) {
        const int64_t input = d_groups_back * d_factor + d_ahead - i;
        taps.emplace_back(input % d_factor * d_groups.stride() +
                              input / d_factor * samples.width,
                          filter.taps[i]);
    }
    d_terms = terms_of(taps, loops);
}

int64_t fir_decimator::start(int64_t first_output)
{
    d_next_output = first_output;
    d_groups.reset(first_output - d_groups_back);
    d_next_input = d_factor * d_groups.begin();
    return d_next_input;
}

size_t fir_decimator::wanted(size_t outputs)
{
    d_groups.keep_from(
        std::min(d_next_output - d_groups_back, floor_div(d_next_input, d_factor)));
    const int64_t last =
        d_next_output + static_cast<int64_t>(std::min(outputs, d_batch)) - 1;
    // A whole number of groups keeps the next push on the quick path.
    return at_most(d_factor * (last + floor_div(d_ahead, d_factor) + 1) - d_next_input,
                   d_factor * d_batch);
}

void fir_decimator::push(in_ports x, size_t count)
{
    const int64_t end = d_next_input + static_cast<int64_t>(count);
    // The last group may be partly filled, and its missing phases come first.
    const int64_t group = floor_div(d_next_input, d_factor);
    const auto phase = static_cast<size_t>(d_next_input - group * d_factor);
    const size_t head = phase == 0 ? 0 : std::min<size_t>(count, d_factor - phase);
    const size_t stride = d_groups.stride();
    for (size_t s = 0; s < d_format.streams; ++s) {
        float* first = d_groups.at(s, group);
        if (head > 0) {
            split_phases(d_shuffles, d_format.width, x[s], head,
                         { first + phase * stride, stride, head });
            first += d_format.width;
        }
        split_phases(d_shuffles, d_format.width, x[s] + head * d_format.width,
                     count - head, { first, stride, static_cast<size_t>(d_factor) });
    }
    d_groups.grow(floor_div(end - 1, d_factor) + 1 - d_groups.end());
    d_next_input = end;
}

size_t fir_decimator::pull(out_ports y, size_t most)
{
    const int64_t ready =
        floor_div(d_next_input - 1 - d_ahead, d_factor) + 1 - d_next_output;
    if (ready <= 0) {
        return 0;
    }
    const size_t count = smaller_count(most, ready);
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_loops.fir(d_terms, d_groups.at(s, d_next_output - d_groups_back), count, y[s]);
    }
    d_next_output += static_cast<int64_t>(count);
    return count;
}

fir_interpolator::fir_interpolator(const fir_stage& filter,
                                   format samples,
                                   simd::loops& loops,
                                   const simd::light_loops& shuffles)
    : d_format(samples), d_loops(loops), d_shuffles(shuffles), d_factor(filter.factor),
      d_ahead((length_of(filter) - 1) / 2),
      d_inputs_back((length_of(filter) - 1 - d_ahead) / d_factor),
      d_batch(std::max<size_t>(
          2 * batch_floats / samples.width / std::max(filter.factor, 2), 16)),
      d_inputs(
          samples,
          1,
          delay_lines::capacity_for(filter.taps.size() / filter.factor + 3, d_batch)),
      d_scratch(filter.factor * d_batch * samples.width)
{
    for (int64_t phase = 0; phase < d_factor; ++phase) {
        placed_taps taps;
        for (int64_t i = (phase + d_ahead) % d_factor; i < length_of(filter);
             i += d_factor) {
            taps.emplace_back(((phase + d_ahead - i) / d_factor + d_inputs_back) *
                                  samples.width,
                              filter.factor * filter.taps[i]);
        }
        d_phases.push_back(terms_of(taps, loops));
    }
}

int64_t fir_interpolator::oldest_input() const
{
    return floor_div(d_next_output, d_factor) - d_inputs_back;
}

int64_t fir_interpolator::start(int64_t first_output)
{
    d_next_output = first_output;
    d_inputs.reset(oldest_input());
    return d_inputs.begin();
}

size_t fir_interpolator::wanted(size_t outputs)
{
    d_inputs.keep_from(oldest_input());
    const int64_t last =
        d_next_output +
        static_cast<int64_t>(std::min<size_t>(outputs, d_factor * d_batch)) - 1;
    return at_most(floor_div(last + d_ahead, d_factor) + 1 - d_inputs.end(), d_batch);
}

size_t fir_interpolator::pull(out_ports y, size_t most)
{
    const int64_t ready = d_factor * d_inputs.end() - d_ahead - d_next_output;
    const size_t count = smaller_count(most, std::max<int64_t>(ready, 0));
    for (size_t done = 0; done < count;) {
        const int64_t phase =
            d_next_output - d_factor * floor_div(d_next_output, d_factor);
        const size_t groups =
            phase == 0
                ? std::min<size_t>(
                      floor_div(static_cast<int64_t>(count - done), d_factor), d_batch)
                : 0;
        for (size_t s = 0; s < d_format.streams; ++s) {
            const float* x = d_inputs.at(s, oldest_input());
            float* out = y[s] + done * d_format.width;
            groups > 0 ? filter_groups(x, groups, out)
                       : d_loops.fir(d_phases[phase], x, 1, out);
        }
        const size_t made = std::max<size_t>(d_factor * groups, 1);
        done += made;
        d_next_output += static_cast<int64_t>(made);
    }
    return count;
}

/// Writes F outputs for each of `groups` inputs.
void fir_interpolator::filter_groups(const float* x, size_t groups, float* y)
{
    const simd::planes<float> phases{ d_scratch.data(), d_batch * d_format.width,
                                      d_phases.size() };
    for (size_t r = 0; r < phases.count; ++r) {
        d_loops.fir(d_phases[r], x, groups, phases[r]);
    }
    merge_phases(d_shuffles, d_format.width, { phases.data, phases.stride, phases.count },
                 groups * phases.count, y);
}

} // namespace gr::farrow::detail
