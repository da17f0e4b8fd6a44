// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/input_decoder.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::farrow::detail {

input_decoder::input_decoder(sample_format stored, format samples, size_t piece)
    : d_stored(stored), d_format(samples), d_item(samples.width * stored.bytes()),
      d_floats(samples.streams + 1)
{
    if (!takes_floats()) {
        d_piece = std::max(piece, piece_for(samples));
        d_converted.resize(d_piece * samples.width * samples.streams);
        d_widened.resize(
            d_stored.kind == sample_format::type::uint8 ? d_piece * samples.width : 0);
    }
}

std::vector<int> input_decoder::item_sizes() const
{
    return std::vector<int>(d_format.streams, static_cast<int>(d_item));
}

size_t
input_decoder::decode(const void* const* in, size_t ports, size_t first, size_t count)
{
    const size_t streams = d_format.streams;
    count = takes_floats() ? count : std::min(count, d_piece);
    for (size_t s = 0; s < streams; ++s) {
        const void* from = static_cast<const char*>(in[s]) + first * d_item;
        if (takes_floats()) {
            d_floats[s] = static_cast<const float*>(from);
        } else {
            float* to = &d_converted[s * d_piece * d_format.width];
            convert(from, count * d_format.width, to);
            d_floats[s] = to;
        }
    }
    const auto* control =
        ports > streams ? static_cast<const float*>(in[streams]) : nullptr;
    d_floats[streams] = control != nullptr ? control + first * d_control_width : nullptr;
    return count;
}

void input_decoder::convert(const void* from, size_t values, float* to)
{
    const auto count = static_cast<unsigned>(values);
    if (d_stored.kind == sample_format::type::int8) {
        return volk_8i_s32f_convert_32f(to, static_cast<const int8_t*>(from),
                                        d_stored.full_scale, count);
    }
    float scale = d_stored.full_scale;
    // VOLK has none for these, but 256 (v - 127.5) is a whole number of 16 bits.
    if (d_stored.kind == sample_format::type::uint8) {
        scale *= 256;
        const auto* bytes = static_cast<const uint8_t*>(from);
        std::transform(bytes, bytes + count, d_widened.begin(),
                       [](uint8_t v) { return static_cast<int16_t>(256 * v - 32640); });
        from = d_widened.data();
    }
    volk_16i_s32f_convert_32f(to, static_cast<const int16_t*>(from), scale, count);
}

} // namespace gr::farrow::detail
