// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/merger.h"

#include "simd/flush_denormals.h"
#include "support/integers.h"

namespace gr::farrow::detail {

merger::merger(const std::vector<double>& input_rates,
               double output_rate,
               input_decoder decoder,
               output_encoder encoder)
    : d_decoder(std::move(decoder)), d_encoder(std::move(encoder))
{
    for (const double rate : input_rates) {
        d_ports.push_back(
            { { rate, output_rate }, slope::of_rates(rate, output_rate).ratio });
    }
}

void merger::reset()
{
    for (cursor& port : d_ports) {
        port = { port.rate, port.ratio };
    }
    d_now = {};
    restart();
    d_made = -ringing();
}

void merger::begin(size_t port, const fixed& start)
{
    cursor& at = d_ports[port];
    at = { at.rate, at.ratio, start, 0, true };
    open(port);
}

void merger::advance(const fixed& until, const input_space& in, const output_space& out)
{
    const simd::flush_denormals guard;
    while (true) {
        give(d_now, never.whole, out);
        fixed target = std::min(until, next_step());
        for (size_t p = 0; p < inputs(); ++p) {
            if (is_open(p)) {
                const auto left = static_cast<int64_t>(in.count[p] - in.consumed[p]);
                target = std::min(target, time_of(p, left));
            }
        }
        if (out.levels->room() == 0 || !(d_now < target)) {
            return;
        }
        for (size_t p = 0; p < inputs(); ++p) {
            if (is_open(p)) {
                const double due = ((target - time_of(p)).value() - same_instant) /
                                   d_ports[p].ratio.value();
                take_some(p, static_cast<size_t>(std::max(std::ceil(due), 0.0)), in);
            }
        }
        d_now = target;
    }
}

void merger::take_rest(size_t port, const input_space& in)
{
    const simd::flush_denormals guard;
    take_some(port, SIZE_MAX, in);
}

void merger::take_some(size_t port, size_t count, const input_space& in)
{
    count = std::min(count, in.count[port] - in.consumed[port]);
    while (count > 0) {
        const size_t some =
            d_decoder.decode(&in.arrays[port], 1, in.consumed[port], count);
        take(port, d_decoder.floats()[0], some);
        d_ports[port].taken += static_cast<int64_t>(some);
        in.consumed[port] += some;
        count -= some;
    }
}

void merger::finish(int64_t end, const output_space& out)
{
    const simd::flush_denormals guard;
    give(never, end, out);
}

void merger::give(const fixed& complete, int64_t end, const output_space& out)
{
    do {
        d_encoder.fill(out, [&](const output_space& space) {
            output_space::level& level = *space.levels;
            const size_t made =
                make(complete, space.arrays[0] + level.filled * space.width,
                     smaller_count(level.room(), std::max<int64_t>(end - d_made, 0)));
            level.filled += made;
            d_made += static_cast<int64_t>(made);
        });
    } while (d_encoder.stopped_short());
}

} // namespace gr::farrow::detail
