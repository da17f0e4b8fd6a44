// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/one_warning.h"
#include "kernel/stream/sample_format.h"

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <memory>
#include <vector>

namespace gr::farrow::detail {

/// What an output_format has saturated. Safe from any thread.
struct clip_meter {
    std::atomic<int64_t> values = 0;
    one_warning warning;
};

/// Stores a kernel's output as integers, a piece at a time.
class output_encoder
{
public:
    output_encoder(sample_format stored,
                   format samples,
                   std::shared_ptr<clip_meter> meter);

    bool gives_floats() const { return d_stored.is_float(); }

    /// The same for so many times the streams.
    output_encoder times(size_t count) const
    {
        return { d_stored, { d_format.width, d_format.streams * count }, d_meter };
    }

    /// The bytes in an item of each port.
    std::vector<int> item_sizes() const;

    size_t width() const { return d_format.width; }
    const std::shared_ptr<clip_meter>& meter() const { return d_meter; }

    /// Calls make(space) once, and adds its outputs to `out`, which has one grid.
    template <class Make>
    void fill(const output_space& out, const Make& make)
    {
        if (gives_floats()) {
            return make(out);
        }
        output_space::level piece{ 0, std::min(d_piece, out.levels->room()) };
        make(output_space{ d_arrays.data(), &piece, d_format.width });
        store(piece.filled, out);
    }

    /// Whether that call may have had more to give, and `out` more room.
    bool stopped_short() const { return d_stopped_short; }

private:
    void store(size_t count, const output_space& out);
    size_t saturate(float* x, size_t values) const;
    void convert(float* x, size_t values, void* to);

    sample_format d_stored;
    format d_format;
    std::shared_ptr<clip_meter> d_meter;
    size_t d_piece = 0;
    float d_lowest = 0; // of the floats that round to an integer within the range
    float d_highest = 0;
    volk::vector<float> d_floats;
    volk::vector<int16_t> d_shorts;
    std::vector<float*> d_arrays;
    bool d_stopped_short = false;
};

} // namespace gr::farrow::detail
