// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/output_encoder.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::farrow::detail {

output_encoder::output_encoder(sample_format stored,
                               format samples,
                               std::shared_ptr<clip_meter> meter)
    : d_stored(stored), d_format(samples), d_meter(std::move(meter))
{
    if (gives_floats()) {
        return;
    }
    d_piece = piece_for(samples);
    d_floats.resize(d_piece * samples.width * samples.streams);
    d_shorts.resize(stored.bytes() == 1 ? d_piece * samples.width : 0);
    for (size_t s = 0; s < samples.streams; ++s) {
        d_arrays.push_back(&d_floats[s * d_piece * samples.width]);
    }
    // A 12-bit radio would wrap round, so the range is the fewest bits that hold the
    // scale.
    const float range = std::exp2(std::ceil(std::log2(stored.full_scale)));
    d_lowest = (-range - 0.49F) / stored.full_scale;
    d_highest = (range - 0.51F) / stored.full_scale;
}

std::vector<int> output_encoder::item_sizes() const
{
    return std::vector<int>(d_format.streams,
                            static_cast<int>(d_format.width * d_stored.bytes()));
}

void output_encoder::store(size_t count, const output_space& out)
{
    const size_t item = d_format.width * d_stored.bytes();
    for (size_t s = 0; s < d_format.streams; ++s) {
        convert(d_arrays[s], count * d_format.width,
                reinterpret_cast<char*>(out.arrays[s]) + out.levels->filled * item);
    }
    out.levels->filled += count;
    d_stopped_short = count == d_piece && out.levels->room() > 0;
}

/// Returns how many it changed. NaN becomes zero.
size_t output_encoder::saturate(float* x, size_t values) const
{
    const float low = d_lowest;
    const float high = d_highest;
    unsigned within = 0;
    for (size_t i = 0; i < values; ++i) {
        within +=
            static_cast<unsigned>(x[i] >= low) & static_cast<unsigned>(x[i] <= high);
    }
    for (size_t i = 0; within < values && i < values; ++i) {
        x[i] = std::isnan(x[i]) ? 0 : std::clamp(x[i], low, high);
    }
    return values - within;
}

void output_encoder::convert(float* x, size_t values, void* to)
{
    const bool is_unsigned = d_stored.kind == sample_format::type::uint8;
    if (is_unsigned) { // its zero is 127.5
        const float half = 0.5F / d_stored.full_scale;
        std::transform(x, x + values, x, [half](float value) { return value - half; });
    }
    if (const size_t clipped = saturate(x, values); clipped > 0) {
        d_meter->values += static_cast<int64_t>(clipped);
        d_meter->warning.give([] {
            return "the output is too strong for its output_format, and is clipped: "
                   "lower the gain. clipped() has the count. This is said only once.";
        });
    }
    // VOLK's converter to 8 bits does not round on every processor.
    auto* shorts = d_shorts.empty() ? static_cast<int16_t*>(to) : d_shorts.data();
    volk_32f_s32f_convert_16i(shorts, x, d_stored.full_scale, values);
    if (!d_shorts.empty()) {
        const int zero = is_unsigned ? 128 : 0;
        std::transform(
            shorts, shorts + values, static_cast<uint8_t*>(to),
            [zero](int16_t value) { return static_cast<uint8_t>(value + zero); });
    }
}

} // namespace gr::farrow::detail
