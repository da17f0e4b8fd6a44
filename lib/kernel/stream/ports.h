// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <type_traits>

namespace gr::farrow::detail {

/// One array of floats for each stream, from a common offset on.
template <class Float>
struct ports {
    Float* const* arrays = nullptr;
    size_t offset = 0;

    Float* operator[](size_t stream) const { return arrays[stream] + offset; }
    ports after(size_t floats) const { return { arrays, offset + floats }; }
};

using in_ports = ports<const float>;
using out_ports = ports<float>;

/// The caller's output arrays, and how full they are.
struct output_space {
    struct level {
        size_t filled = 0;
        size_t capacity = 0;

        size_t room() const { return capacity - filled; }
    };

    float* const* arrays; ///< for each port; null if it is not connected
    level* levels;        ///< for each grid
    size_t width;         ///< floats in a sample of the first port
};

constexpr int max_streams = 256;

/// What every sample of a rate change is made of.
struct format {
    size_t width; ///< floats in a sample
    size_t streams;
};

/// Floats in a sample, on each side.
struct widths {
    size_t in;
    size_t out;

    template <class In, class Out>
    static constexpr widths of()
    {
        return { std::is_same_v<In, float> ? 1 : 2, std::is_same_v<Out, float> ? 1 : 2 };
    }
};

} // namespace gr::farrow::detail
