// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"
#include "simd/loops.h"
#include "support/integers.h"

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cstring>

namespace gr::farrow::detail {

/// Padded windows onto signals that move in step: `planes` of them for each stream.
/// Samples go by their index in the whole signal.
class delay_lines
{
public:
    delay_lines(format samples, size_t planes, size_t capacity)
        : d_width(samples.width), d_planes(planes), d_lines(samples.streams * planes),
          d_capacity(capacity + line), d_stride(stride_for(d_capacity * d_width)),
          d_data(array_size(uint64_t{ d_lines } * d_stride))
    {
    }

    /// A stride for planes of this many floats that spreads them over the cache's sets.
    static size_t stride_for(size_t floats)
    {
        const size_t lines = (floats + simd::padding) / line + 1;
        return (lines + (11 - lines) % 16) * line;
    }

    size_t stride() const { return d_stride; }
    int64_t begin() const { return d_begin; }
    int64_t end() const { return d_end; }

    float* at(size_t stream, int64_t index)
    {
        return &d_data[stream * d_planes * d_stride + (index - d_origin) * d_width];
    }

    void reset(int64_t index) { d_origin = d_begin = d_end = index; }
    void grow(size_t count) { d_end += static_cast<int64_t>(count); }

    void append(in_ports x, size_t count)
    {
        for (size_t s = 0; s < d_lines; ++s) {
            std::memcpy(at(s, d_end), x[s], count * d_width * sizeof(float));
        }
        grow(count);
    }

    /// Writes zeros past the end, where there must be room.
    void clear_ahead(size_t count)
    {
        for (size_t l = 0; l < d_lines; ++l) {
            std::fill_n(&d_data[l * d_stride + (d_end - d_origin) * d_width],
                        count * d_width, 0.0F);
        }
    }

    /// Forgets what lies before `index`, and returns the room that leaves. What is kept
    /// moves to the front, so that the same memory stays in the cache.
    size_t keep_from(int64_t index)
    {
        d_begin = std::clamp(index, d_begin, d_end);
        const auto kept = static_cast<size_t>(d_end - d_begin);
        // The next write then starts a cache line.
        const int64_t origin = d_begin - static_cast<int64_t>((0 - kept) % line);
        if (origin - d_origin >= static_cast<int64_t>(least_move + kept / 4)) {
            for (size_t l = 0; l < d_lines; ++l) {
                float* data = &d_data[l * d_stride];
                std::memmove(data + (d_begin - origin) * d_width,
                             data + (d_begin - d_origin) * d_width,
                             kept * d_width * sizeof(float));
            }
            d_origin = origin;
        }
        return room();
    }

    size_t room() const { return d_capacity - static_cast<size_t>(d_end - d_origin); }

    /// A capacity that always leaves `room` once no more than `kept` samples are kept.
    static size_t capacity_for(size_t kept, size_t room)
    {
        return kept + kept / 4 + least_move + room;
    }

private:
    static constexpr size_t line = 16;        // floats in a cache line
    static constexpr size_t least_move = 128; // samples; short calls share one move

    size_t d_width;
    size_t d_planes;
    size_t d_lines;
    size_t d_capacity;
    size_t d_stride;
    volk::vector<float> d_data;
    int64_t d_origin = 0; // the index stored first
    int64_t d_begin = 0;
    int64_t d_end = 0;
};

} // namespace gr::farrow::detail
