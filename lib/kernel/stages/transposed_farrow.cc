// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/transposed_farrow.h"

#include "simd/volk_steps.h"
#include "support/integers.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr size_t max_inputs = simd::loops::max_summed;
constexpr size_t max_segments_at_once = max_inputs * 3 / 2;
constexpr size_t spare_segments = 8;

simd::fir_terms terms_of(const poly_filter& filter, size_t width, size_t stride)
{
    simd::fir_terms terms;
    const auto segments = static_cast<size_t>(filter.segments());
    const bool symmetric = filter.symmetric();
    for (size_t m = 0; m < filter.coefficients().size(); ++m) {
        const auto offset = [&](size_t j) {
            return static_cast<uint32_t>(m * stride + (segments - 1 - j) * width);
        };
        for (size_t j = 0; j < (symmetric ? (segments + 1) / 2 : segments); ++j) {
            const size_t mirror = segments - 1 - j;
            const auto c = static_cast<float>(filter.coefficients()[m][j]);
            const int parity = m % 2 == 0 ? 1 : -1;
            terms.terms.push_back({ offset(j), offset(mirror),
                                    static_cast<float>(parity) * c,
                                    symmetric && j != mirror ? parity : 0 });
        }
    }
    return terms;
}

} // namespace

transposed_farrow::transposed_farrow(const poly_filter& filter,
                                     limits most,
                                     format samples,
                                     simd::loops& loops,
                                     schedule& inputs)
    : d_format(samples), d_loops(loops), d_schedule(inputs),
      d_segments(filter.segments()), d_branches(filter.coefficients().size()),
      d_batch(batch_floats / 2 / samples.width),
      d_most_inputs(std::min<double>(max_inputs, max_segments_at_once / most.step)),
      d_sums(samples,
             d_branches,
             delay_lines::capacity_for(d_segments + spare_segments,
                                       std::max(max_segments_at_once, most.lead) +
                                           spare_segments)),
      d_terms(terms_of(filter, samples.width, d_sums.stride())),
      d_open(samples.streams * d_branches * samples.width)
{
    loops.prepare(d_terms);
}

int64_t transposed_farrow::start(int64_t first_output)
{
    d_next_output = first_output;
    const int64_t segment = first_output - d_segments;
    d_next_input = d_schedule.nearest(segment) - 1;
    // There is no signal before input 0, where a long filter would read millions of
    // zeros.
    if (!d_schedule.began_before_zero()) {
        d_next_input = std::max<int64_t>(0, d_next_input);
    }
    const auto& run = d_schedule.seek(d_next_input);
    const int64_t reached = run.at(d_next_input).whole;
    d_last_step = d_next_input == 0 ? 0 : run.step.value();
    d_sums.reset(std::min(segment, reached));
    std::fill(d_open.begin(), d_open.end(), 0);
    close_before(reached);
    return d_next_input;
}

size_t transposed_farrow::wanted(size_t outputs)
{
    d_sums.keep_from(d_next_output - d_segments);
    const auto& run = d_schedule.seek(d_next_input);
    const auto tile = static_cast<int64_t>(std::min(outputs, d_batch));
    const fixed gap = fixed{ d_next_output + tile - 1 } - run.at(d_next_input);
    return static_cast<size_t>(
        std::clamp(gap.value() / d_schedule.last().step.value() + 1, 1.0, d_most_inputs));
}

void transposed_farrow::push(in_ports x, size_t count)
{
    const int64_t end = d_next_input + static_cast<int64_t>(count);
    for (;;) {
        const auto& run = d_schedule.seek(d_next_input);
        const fixed position = run.at(d_next_input);
        close_before(position.whole);
        if (d_next_input == end) {
            return;
        }
        const double step = run.step.value();
        const double before = d_last_step = d_last_step > 0 ? d_last_step : step;
        size_t taken = add_listed(x, end - d_next_input);
        if (taken == 0) {
            taken =
                static_cast<size_t>(std::min(end, d_schedule.run_end()) - d_next_input);
            if (step != before || step > 1 || taken < 3) {
                add_one(x, fixed{ 0, position.fraction }.value(), (before + step) / 2);
                taken = 1;
            } else {
                add_run(x, position, run.step, taken);
            }
            d_last_step = step;
        }
        d_next_input += static_cast<int64_t>(taken);
        x = x.after(taken * d_format.width);
    }
}

size_t transposed_farrow::pull(out_ports y, size_t most)
{
    if (d_sums.end() < d_next_output) {
        return 0;
    }
    const size_t count = smaller_count(most, d_sums.end() - d_next_output + 1);
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_loops.fir(d_terms, d_sums.at(s, d_next_output - d_segments), count, y[s]);
    }
    d_next_output += static_cast<int64_t>(count);
    return count;
}

template <class Visit>
void transposed_farrow::for_each_sum(int64_t segment, const Visit& visit)
{
    auto open = d_open.begin();
    for (size_t s = 0; s < d_format.streams; ++s) {
        float* stored = d_sums.at(s, segment);
        for (size_t m = 0; m < d_branches; ++m, stored += d_sums.stride()) {
            for (size_t part = 0; part < d_format.width; ++part) {
                visit(*open++, stored[part]);
            }
        }
    }
}

inline void transposed_farrow::add_one(in_ports x, double mu, double weight)
{
    const double centred = 2 * mu - 1;
    const auto add = [&](auto* open, const auto& sample_at) {
        for (size_t s = 0; s < d_format.streams; ++s) {
            auto term = weight * sample_at(x[s]);
            for (const auto* end = open + d_branches; open != end; term *= centred) {
                *open++ += term;
            }
        }
    };
    using complex = std::complex<double>;
    d_format.width == 1
        ? add(d_open.data(), [](const float* at) { return double{ *at }; })
        : add(reinterpret_cast<complex*>(d_open.data()),
              [](const float* at) { return complex(at[0], at[1]); });
}

/// Takes up to `most` inputs while the rate changes at nearly every one, and returns how
/// many. The steps between rounded places add up to the true span, so no gain is lost.
size_t transposed_farrow::add_listed(in_ports x, size_t most)
{
    std::array<simd::place, 256> at;
    const int64_t origin = d_sums.end();
    const size_t places = d_schedule.list(d_next_input, origin, origin + INT32_MAX,
                                          std::min(most + 1, at.size()), at.data());
    size_t n = 0;
    for (; n + 1 < places; ++n, x = x.after(d_format.width)) {
        const double step =
            static_cast<double>(static_cast<int64_t>(at[n + 1] - at[n])) * 0x1p-32;
        close_before(origin + static_cast<int64_t>(at[n] >> 32));
        add_one(x, static_cast<uint32_t>(at[n]) * 0x1p-32,
                (std::exchange(d_last_step, step) + step) / 2);
    }
    return n;
}

void transposed_farrow::add_run(in_ports x,
                                const fixed& position,
                                const fixed& step,
                                size_t count)
{
    const simd::position first = position.from(position.whole);
    const simd::position spacing = step.from(0);
    const size_t crossed = simd::whole_part(first + (count - 1) * spacing);
    const auto weight = static_cast<float>(step.value());
    for (size_t s = 0; s < d_format.streams; ++s) {
        const simd::planes<float> sums{ d_sums.at(s, d_sums.end()), d_sums.stride(),
                                        d_branches };
        d_loops.power_sums(x[s], first, spacing, count, sums);
        for (size_t m = 0; m < d_branches; ++m) {
            simd::scale_floats(sums[m], weight, (crossed + 1) * d_format.width);
        }
    }
    // The run's first segment may have begun before it, and its last may go on after.
    const auto take_up = [](double& open, float stored) { open += stored; };
    for_each_sum(d_sums.end(), take_up);
    if (crossed > 0) {
        close_before(d_sums.end() + 1);
        d_sums.grow(crossed - 1);
        for_each_sum(d_sums.end(), take_up);
    }
}

inline void transposed_farrow::close_before(int64_t segment)
{
    for (; d_sums.end() < segment; d_sums.grow(1)) {
        for_each_sum(d_sums.end(), [](double& open, float& stored) {
            stored = static_cast<float>(open);
            open = 0;
        });
    }
}

} // namespace gr::farrow::detail
