// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/sample_format.h"

#include <volk/volk_alloc.hh>

#include <cstdint>
#include <vector>

namespace gr::farrow::detail {

/// Gives a kernel its input as floats. Integers are converted a piece at a time, so that
/// the floats never leave the L1 cache.
class input_decoder
{
public:
    /// \param samples of the signal. One port of floats, a control port, may follow its
    ///     streams
    /// \param piece the fewest samples that the kernel should get at once
    input_decoder(sample_format stored, format samples, size_t piece = 0);

    bool takes_floats() const { return d_stored.is_float(); }

    /// The same for so many times the streams.
    input_decoder times(size_t count) const
    {
        input_decoder more(d_stored, { d_format.width, d_format.streams * count },
                           d_piece);
        more.d_control_width = d_control_width;
        return more;
    }

    /// 2 for a control port of doubles.
    void set_control_width(size_t floats) { d_control_width = floats; }
    /// The bytes in an item of each of the signal's ports.
    std::vector<int> item_sizes() const;
    size_t item_size() const { return d_item; }

    /// Makes inputs ready from `first` on, and returns how many of `count` are. `in` has
    /// a pointer for each of `ports`.
    size_t decode(const void* const* in, size_t ports, size_t first, size_t count);
    /// A pointer for each of the signal's ports, and one for the control port, or null.
    const float* const* floats() const { return d_floats.data(); }

private:
    void convert(const void* from, size_t values, float* to);

    sample_format d_stored;
    size_t d_control_width = 1;
    format d_format;
    size_t d_item; // bytes
    size_t d_piece = 0;
    volk::vector<float> d_converted;
    volk::vector<int16_t> d_widened;
    std::vector<const float*> d_floats;
};

} // namespace gr::farrow::detail
