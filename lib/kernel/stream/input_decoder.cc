// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/input_decoder.h"

#include "support/arguments.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::farrow::detail {

namespace {

constexpr size_t floats_in_a_piece = 4096;

} // namespace

input_decoder::type input_decoder::type_of(const std::optional<std::string>& name,
                                           bool is_real)
{
    if (!name) {
        return type::float32;
    }
    if (*name == (is_real ? "s16" : "cs16")) {
        return type::int16;
    }
    if (!is_real && (*name == "cs8" || *name == "cu8")) {
        return *name == "cs8" ? type::int8 : type::uint8;
    }
    reject("input_format", "'" + *name + "'",
           is_real ? "'s16' or None for a real input"
                   : "'cs16', 'cs8', 'cu8' or None for a complex input");
}

input_decoder::input_decoder(const std::optional<std::string>& name,
                             format samples,
                             size_t piece)
    : d_type(type_of(name, samples.width == 1)), d_format(samples),
      d_item(samples.width * (takes_floats()          ? 4
                              : d_type == type::int16 ? 2
                                                      : 1)),
      d_floats(samples.streams + 1)
{
    if (!takes_floats()) {
        d_piece = std::max(
            piece, (floats_in_a_piece / samples.width / samples.streams + 15) / 16 * 16);
        d_piece = std::max<size_t>(d_piece, 16);
        d_converted.resize(d_piece * samples.width * samples.streams);
        d_widened.resize(d_type == type::uint8 ? d_piece * samples.width : 0);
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
    d_floats[streams] = control != nullptr ? control + first : nullptr;
    return count;
}

void input_decoder::convert(const void* from, size_t values, float* to)
{
    const auto count = static_cast<unsigned>(values);
    if (d_type == type::int8) {
        return volk_8i_s32f_convert_32f(to, static_cast<const int8_t*>(from), 128, count);
    }
    if (d_type ==
        type::uint8) { // VOLK has none, but 256 (v - 127.5) is a whole number of 16 bits
        const auto* bytes = static_cast<const uint8_t*>(from);
        std::transform(bytes, bytes + count, d_widened.begin(),
                       [](uint8_t v) { return static_cast<int16_t>(256 * v - 32640); });
        from = d_widened.data();
    }
    volk_16i_s32f_convert_32f(to, static_cast<const int16_t*>(from), 32768, count);
}

} // namespace gr::farrow::detail
