// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/fixed_rate_stream.h"

#include "simd/flush_denormals.h"
#include "support/integers.h"

namespace gr::farrow::detail {

fixed_rate_stream::fixed_rate_stream(input_decoder decoder,
                                     output_encoder encoder,
                                     const shape& given)
    : stream_kernel(std::move(decoder), std::move(encoder)), d_shape(given),
      d_time(slope::of_rates(given.rate.input, given.rate.output)), d_outputs({}),
      d_ringing(given.keep_ringing ? static_cast<int64_t>(std::ceil(
                                         given.latency * given.rate.ratio() - 1e-9))
                                   : 0),
      d_silence(given.input, 0)
{
    if (given.for_block) {
        d_held.emplace(given.output);
    }
    d_outputs.begin(d_time.now());
}

void fixed_rate_stream::reset()
{
    if (d_held) {
        d_held->reset();
    }
    d_consumed = 0;
    d_made = -d_ringing;
    d_ending = false;
    start(d_made);
}

int64_t fixed_rate_stream::outputs_for(int64_t count) const
{
    const int64_t inputs = d_consumed + (d_ending ? 0 : count);
    return inputs == 0 && d_made == -d_ringing
               ? 0
               : d_time.outputs_after(inputs) + d_ringing - next_output();
}

progress
fixed_rate_stream::process(const float* const* in, size_t count, out_ports y, size_t most)
{
    if (d_consumed == 0 && count == 0) {
        return { 0, 0 };
    }
    d_input = { in };
    d_input_begin = d_consumed;
    d_input_end = d_consumed + static_cast<int64_t>(count);
    const size_t produced = pull_and_hold(y, most);
    return { static_cast<size_t>(d_consumed - d_input_begin), produced };
}

size_t fixed_rate_stream::finish(out_ports y, size_t most)
{
    d_ending = true;
    return pull_and_hold(y, smaller_count(most, outputs_for(0)));
}

size_t fixed_rate_stream::pull_and_hold(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    const auto make = [&](out_ports to, size_t count) {
        const size_t made = pull(d_made, to, count);
        d_made += static_cast<int64_t>(made);
        return made;
    };
    return d_held ? d_held->pull(y, most, make,
                                 [&] { return d_ending || d_made < outputs_due(); })
                  : make(y, most);
}

size_t fixed_rate_stream::read(int64_t first, size_t most, in_ports& x)
{
    if (first < 0 || d_ending) {
        return d_silence.read(first, most, x);
    }
    x = d_input.after((first - d_input_begin) * d_shape.input.width);
    d_consumed = std::min(first + static_cast<int64_t>(most), d_input_end);
    return static_cast<size_t>(d_consumed - first);
}

} // namespace gr::farrow::detail
