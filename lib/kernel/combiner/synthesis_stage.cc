// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/synthesis_stage.h"

#include "kernel/combiner/merger.h"

#include <volk/volk.h>

namespace gr::farrow::detail {

namespace {

constexpr size_t retunes_in_a_window = 16;

} // namespace

carrier_lane::carrier_lane(const fft_layout& stage,
                           const fft_layout::cut& cut,
                           const carrier_shape& shape,
                           int depth,
                           placer_tools& tools)
    : d_pace(slope::of_rates(cut.band.rate, stage.input_rate)), d_wider{ cut.band,
                                                                         nullptr },
      d_track({}, retunes_in_a_window),
      d_placer(stage, cut, cut.next ? d_wider : shape, depth, tools)
{
    if (cut.next) {
        d_earlier = std::make_unique<synthesis_stage>(*cut.next, depth + 1, tools);
        d_earlier->add_lane(cut.next->cuts[0], shape);
        d_placer.reserve(static_cast<double>(cut.next->hop()) / cut.band.rate);
    }
}

carrier_lane::~carrier_lane() = default;

fixed carrier_lane::in_earlier(const fixed& time) const
{
    return time == merger::never ? time
                                 : d_pace.period * time.whole +
                                       d_pace.period.times_fraction(
                                           static_cast<uint64_t>(time.fraction >> 64));
}

float* carrier_lane::add(const bin_placer::run& next)
{
    return d_earlier ? d_earlier->lane(0).add(
                           { next.count, in_earlier(next.time), next.turn, next.goes_on })
                     : d_placer.add(next);
}

void carrier_lane::reserve(double seconds)
{
    d_earlier ? d_earlier->lane(0).reserve(seconds) : d_placer.reserve(seconds);
}

int64_t carrier_lane::restart()
{
    d_track.reset();
    d_placer.restart();
    d_was_silent = true;
    if (!d_earlier) {
        return 0;
    }
    d_earlier->restart(0);
    return (d_pace.ratio * d_earlier->next_output()).whole;
}

bool carrier_lane::has_inputs(int64_t end, const fixed& complete)
{
    if (!d_earlier) {
        return !is_before(complete, { end });
    }
    while (d_pace.ratio * d_earlier->next_output() < fixed{ end }) {
        if (!d_earlier->render(in_earlier(complete))) {
            return false;
        }
        const bin_placer::run next{ d_earlier->ready(),
                                    d_pace.ratio * d_earlier->next_output(), 0,
                                    !d_was_silent };
        d_was_silent = d_earlier->is_silent();
        d_earlier->read(next.count, d_was_silent ? nullptr : d_placer.add(next));
    }
    return true;
}

bool carrier_lane::place(int64_t start, int64_t end, std::complex<float>* bins)
{
    const bool placed = d_placer.place(start, end, d_track, bins);
    d_track.forget_before(end - 1);
    return placed;
}

synthesis_stage::synthesis_stage(const fft_layout& layout, int depth, placer_tools& tools)
    : d_layout(layout), d_depth(depth), d_tools(tools),
      d_inverse(tools.transform(
          layout.size * layout.input_width / 2, simd::fft::direction::inverse, depth)),
      d_tail(layout.input_width * layout.overlap)
{
}

carrier_lane& synthesis_stage::add_lane(const fft_layout::cut& cut,
                                        const carrier_shape& shape)
{
    return d_lanes.emplace_back(d_layout, cut, shape, d_depth, d_tools);
}

void synthesis_stage::restart(int64_t first)
{
    int64_t earliest = 0;
    for (carrier_lane& each : d_lanes) {
        earliest = std::min(earliest, each.restart());
    }
    d_start = std::min(first, earliest - static_cast<int64_t>(d_layout.overlap / 2));
    d_ready = 0;
    d_has_window = d_has_tail = false;
}

bool synthesis_stage::render(const fixed& complete)
{
    const int64_t end = inputs_end();
    if (!std::all_of(d_lanes.begin(), d_lanes.end(), [&](carrier_lane& each) {
            return each.has_inputs(end, complete);
        })) {
        return false;
    }
    std::fill_n(reinterpret_cast<float*>(d_inverse.input()),
                d_layout.input_width * d_layout.size, 0.0F);
    d_has_tail = std::exchange(d_has_window, false);
    for (carrier_lane& each : d_lanes) {
        d_has_window = each.place(d_start, end, d_inverse.input()) || d_has_window;
    }
    if (d_has_window) {
        d_inverse.run();
    }
    d_ready = d_layout.hop();
    d_start += static_cast<int64_t>(d_ready);
    return true;
}

void synthesis_stage::read(size_t count, float* y)
{
    const auto* window = reinterpret_cast<const float*>(d_inverse.output());
    const size_t width = d_layout.input_width;
    const size_t first = width * (d_layout.hop() - d_ready); // in floats, as are these
    const size_t floats = y != nullptr ? width * count : 0;
    const size_t overlapping =
        d_has_tail && first < d_tail.size() ? std::min(floats, d_tail.size() - first) : 0;
    if (d_has_window && floats > 0) {
        if (overlapping > 0) {
            volk_32f_x2_add_32f(y, window + first, &d_tail[first], overlapping);
        }
        std::copy(window + first + overlapping, window + first + floats, y + overlapping);
    } else if (floats > 0) {
        std::copy_n(d_tail.data() + std::min(first, d_tail.size()), overlapping, y);
        std::fill(y + overlapping, y + floats, 0.0F);
    }
    d_ready -= count;
    if (d_ready == 0 && d_has_window) {
        std::copy_n(window + width * d_layout.hop(), d_tail.size(), d_tail.begin());
    }
}

} // namespace gr::farrow::detail
