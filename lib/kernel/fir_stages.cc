// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/fir_stages.h"

namespace gr::farrow::detail {

namespace {

/// Adds the taps at +-d, which read the floats at offsets a and b.
void add_term(simd::fir_terms& terms, int64_t a, int64_t b, double gain)
{
    if (gain != 0) {
        (a == b ? terms.singles : terms.sums)
            .push_back({ static_cast<uint32_t>(a), static_cast<uint32_t>(b),
                         static_cast<float>(gain) });
    }
}

size_t at_most(int64_t needed, size_t room)
{
    return std::min<size_t>(std::max<int64_t>(needed, 1), room);
}

} // namespace

fir_halver::fir_halver(const std::vector<double>& taps,
                       format samples,
                       simd::loops& loops)
    : d_format(samples), d_loops(loops), d_reach(static_cast<int64_t>(taps.size() / 2)),
      d_pairs_back((d_reach + 1) / 2), d_batch(2 * batch_floats / samples.width),
      d_pairs(samples, 2, delay_lines::capacity_for(d_reach + 2, d_batch / 2 + 1))
{
    const auto offset = [&](int64_t d) {
        return static_cast<int64_t>((d & 1) * d_pairs.stride() +
                                    ((d >> 1) + d_pairs_back) * samples.width);
    };
    for (int64_t d = d_reach; d >= 0; --d) { // small terms first
        add_term(d_terms, offset(-d), offset(d), taps[d_reach + d]);
    }
    loops.prepare(d_terms);
}

int64_t fir_halver::start(int64_t first_output)
{
    d_next_output = first_output;
    d_pairs.reset(first_output - d_pairs_back);
    d_next_input = 2 * d_pairs.begin();
    return d_next_input;
}

size_t fir_halver::wanted(size_t outputs)
{
    d_pairs.keep_from(d_next_output - d_pairs_back);
    const int64_t last =
        d_next_output + static_cast<int64_t>(std::min(outputs, d_batch / 2)) - 1;
    // A whole number of pairs keeps the next push on the quick path.
    return at_most(((2 * last + d_reach) | 1) + 1 - d_next_input, d_batch);
}

void fir_halver::push(in_ports x, size_t count)
{
    const size_t width = d_format.width;
    const size_t lone = d_next_input & 1;
    const size_t pairs = (count - lone) / 2;
    const size_t left = (count - lone) % 2;
    for (size_t s = 0; s < d_format.streams; ++s) {
        float* even = d_pairs.at(s, d_pairs.end());
        float* odd = even + d_pairs.stride();
        if (lone > 0) {
            std::copy_n(x[s], width, odd - width);
        }
        d_loops.split(x[s] + lone * width, pairs, even, odd);
        if (left > 0) {
            std::copy_n(x[s] + (count - 1) * width, width, even + pairs * width);
        }
    }
    d_pairs.grow(pairs + left);
    d_next_input += static_cast<int64_t>(count);
}

size_t fir_halver::pull(out_ports y, size_t most)
{
    const int64_t ready = ((d_next_input - 1 - d_reach) >> 1) + 1 - d_next_output;
    if (ready <= 0) {
        return 0;
    }
    const size_t count = std::min<size_t>(most, ready);
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_loops.fir(d_terms, d_pairs.at(s, d_next_output - d_pairs_back), count, y[s]);
    }
    d_next_output += static_cast<int64_t>(count);
    return count;
}

fir_doubler::fir_doubler(const std::vector<double>& taps,
                         format samples,
                         simd::loops& loops)
    : d_format(samples), d_loops(loops), d_reach(static_cast<int64_t>(taps.size() / 2)),
      d_batch(batch_floats / samples.width),
      d_inputs(samples, 1, delay_lines::capacity_for(d_reach + 2, d_batch)),
      d_scratch(2 * batch_floats)
{
    const auto width = static_cast<int64_t>(samples.width);
    for (int64_t d = d_reach; d >= 0; --d) {
        const int64_t phase = d & 1;
        add_term(d_phases[phase], ((phase - d) / 2 + d_reach / 2) * width,
                 ((phase + d) / 2 + d_reach / 2) * width, 2 * taps[d_reach + d]);
    }
    for (auto& terms : d_phases) {
        loops.prepare(terms);
    }
}

int64_t fir_doubler::start(int64_t first_output)
{
    d_next_output = first_output;
    d_inputs.reset(oldest_input());
    return d_inputs.begin();
}

size_t fir_doubler::wanted(size_t outputs)
{
    d_inputs.keep_from(oldest_input());
    const int64_t last =
        d_next_output + static_cast<int64_t>(std::min(outputs, 2 * d_batch)) - 1;
    return at_most(((last + d_reach) >> 1) + 1 - d_inputs.end(), d_batch);
}

size_t fir_doubler::pull(out_ports y, size_t most)
{
    const int64_t ready = 2 * d_inputs.end() - d_reach - d_next_output;
    const size_t count = std::min<size_t>(most, std::max<int64_t>(ready, 0));
    for (size_t done = 0; done < count;) {
        const size_t phase = d_next_output & 1;
        const size_t pairs = phase == 0 ? std::min((count - done) / 2, d_batch) : 0;
        for (size_t s = 0; s < d_format.streams; ++s) {
            const float* x = d_inputs.at(s, oldest_input());
            float* out = y[s] + done * d_format.width;
            if (pairs == 0) {
                d_loops.fir(d_phases[phase], x, 1, out);
                continue;
            }
            float* even = d_scratch.data();
            float* odd = even + batch_floats;
            d_loops.fir(d_phases[0], x, pairs, even);
            d_loops.fir(d_phases[1], x, pairs, odd);
            d_loops.merge(even, odd, pairs, out);
        }
        const size_t made = std::max<size_t>(2 * pairs, 1);
        done += made;
        d_next_output += static_cast<int64_t>(made);
    }
    return count;
}

} // namespace gr::farrow::detail
