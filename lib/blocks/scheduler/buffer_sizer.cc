// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/buffer_sizer.h"

#include "blocks/scheduler/releases.h"
#include "support/arguments.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::detail {

namespace {

constexpr double usual_bytes = 65536; // GNU Radio's own
// A faster stream counts as this fast: larger buffers only fall out of the cache.
constexpr double most_bytes_a_second = 200e6;
constexpr double most_bytes_a_side = 1 << 27; // for all the inputs, or all the outputs

/// One of so many ports on a side of the block.
struct buffer_side {
    double rate;
    int item_size;
    int ports;

    double usual_seconds() const { return usual_bytes / (rate * item_size); }

    /// 0 if GNU Radio's own size is enough.
    double items_for(double seconds) const
    {
        const double bytes =
            std::min(seconds * std::min(rate * item_size, most_bytes_a_second),
                     most_bytes_a_side / ports);
        return bytes > usual_bytes ? std::ceil(bytes / item_size) : 0;
    }
};

/// The nearest fraction whose terms are at most 1000.
std::pair<uint64_t, uint64_t> small_fraction_near(double ratio)
{
    const double part = std::clamp(std::min(ratio, 1 / ratio), 1e-3, 1.0);
    const auto error = [&](double below) {
        return std::abs(std::round(part * below) / below - part);
    };
    double best = 1000;
    for (int below = 1000; below > 0; --below) {
        best = error(below) <= error(best) + 1e-15 ? below : best;
    }
    const auto lesser = static_cast<uint64_t>(std::lround(part * best));
    const auto greater = static_cast<uint64_t>(best);
    return ratio < 1 ? std::pair(lesser, greater) : std::pair(greater, lesser);
}

} // namespace

buffer_sizer::buffer_sizer(gr::block& block,
                           gr::logger& log,
                           double seconds,
                           double ratio)
    : d_block(block), d_log(log),
      d_seconds(require_between("buffer_time", seconds, 0, 10)), d_ratio(ratio),
      d_ports(block.output_signature()->max_streams())
{
    tell_true_ratio();
}

/// Custom buffers take its terms for granularities, so they must be small.
void buffer_sizer::tell_true_ratio()
{
    const auto [above, below] = small_fraction_near(d_ratio);
    d_block.set_relative_rate(above, below);
}

void buffer_sizer::ask(double input_rate,
                       bool is_a_guess,
                       double ratio,
                       const std::function<double(int)>& ratio_of_port,
                       int inputs,
                       int outputs)
{
    d_ratio = ratio;
    d_is_a_guess = is_a_guess;
    const auto output_side = [&](int port) {
        return buffer_side{ input_rate * ratio_of_port(port),
                            d_block.output_signature()->sizeof_stream_item(port),
                            outputs };
    };
    const buffer_side input{ input_rate, d_block.input_signature()->sizeof_stream_item(0),
                             inputs };
    // A sink has no item size to ask for.
    const buffer_side fastest{ input_rate * ratio,
                               outputs > 0 ? output_side(0).item_size : input.item_size,
                               outputs };
    // When both are full they add no more than d_seconds to GNU Radio's own.
    double seconds = std::min(
        d_seconds, (d_seconds + input.usual_seconds() + fastest.usual_seconds()) / 2);
    // Large buffers are safe only where they can be metered.
    if (input.items_for(seconds) + fastest.items_for(seconds) > 0 &&
        !(may_use(internal::false_rate, d_log) && is_known_here(internal::buffer_swap))) {
        seconds = 0;
    }
    // The only say that a block has in its input buffers: each gets 2 / relative_rate
    // items.
    const double before = input.items_for(seconds);
    if (before > 0) {
        const double grain =
            before > 8000 ? 1000 : 1; // keeps common multiples with other readers small
        d_block.set_relative_rate(
            1, static_cast<uint64_t>(grain * std::floor(before / 2 / grain)));
    }
    for (int port = 0; port < outputs; ++port) {
        marks& ours = d_ports[port];
        if (const long least = d_block.min_output_buffer(port); least != ours.least) {
            ours.users_least = least;
        }
        const double after = output_side(port).items_for(seconds);
        ours.least =
            std::max(ours.users_least, after > 0 ? static_cast<long>(after) : -1);
        d_block.set_min_output_buffer(port, ours.least);
        // Some releases of GNU Radio leave each buffer's size here, and at the next start
        // a maximum overrules any minimum.
        if (d_block.max_output_buffer(port) == ours.most) {
            d_block.set_max_output_buffer(port, -1);
        }
        ours.users_most = d_block.max_output_buffer(port) > 0;
    }
}

void buffer_sizer::buffers_are_made()
{
    tell_true_ratio();
    for (size_t port = 0; port < d_ports.size(); ++port) {
        d_ports[port].most =
            d_ports[port].users_most ? -1 : d_block.max_output_buffer(port);
    }
}

} // namespace gr::farrow::detail
