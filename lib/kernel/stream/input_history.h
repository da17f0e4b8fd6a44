// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::farrow::detail {

/// The latest inputs, in a ring, for a new plan to start from. All else reads as zero.
class input_history
{
public:
    /// What to keep for a filter that may be changed while it runs: enough for one with
    /// half its transition, and for 80 dB down to a transition of 4e-4. More would only
    /// leave the cache.
    static size_t length_for(double look_ahead)
    {
        return static_cast<size_t>(std::clamp(2 * look_ahead, 0x1p13, 0x1p20));
    }

    /// It can grow to hold `longest` inputs without allocating.
    input_history(format samples, size_t length, size_t longest = 0);

    void reset(int64_t first = 0) { d_origin = d_whole_from = d_begin = d_end = first; }
    /// From now on it keeps at least so many.
    void lengthen(size_t length)
    {
        d_whole_from = std::max(d_whole_from, d_end - d_length);
        d_length = std::max(d_length, static_cast<int64_t>(length));
    }
    /// How many inputs from `first` on it may have forgotten. That hangs on its lengths
    /// alone, and not on how the stream was cut into calls.
    int64_t lacks(int64_t first) const
    {
        const int64_t sure = std::max(d_whole_from, d_end - d_length);
        return sure > d_origin ? std::max<int64_t>(sure - first, 0) : 0;
    }
    int64_t begin() const { return d_begin; }
    int64_t end() const { return d_end; }

    /// Adds inputs, and keeps the last `length`. Grows if it must to keep those from
    /// `needed` on.
    void append(in_ports x, size_t count, int64_t needed);

    /// Points x at up to `most` inputs from `first` on, and returns how many.
    size_t read(int64_t first, size_t most, in_ports& x) const;

private:
    void allocate(size_t room);
    void grow();
    void store(in_ports x, int64_t first, int64_t end);
    size_t slot(int64_t index) const
    {
        return static_cast<size_t>(index) & (d_capacity - 1);
    }

    format d_format;
    int64_t d_length;
    size_t d_capacity = 0; // a power of two
    size_t d_room = 0;     // for each stream. What is past the capacity is not touched
    std::unique_ptr<float[]> d_data;
    std::vector<float*> d_arrays;
    std::vector<float> d_silence;
    std::vector<const float*> d_zeros;
    int64_t d_origin = 0;     // before this, the signal is zero
    int64_t d_whole_from = 0; // as of the last lengthening
    int64_t d_begin = 0;
    int64_t d_end = 0;
};

} // namespace gr::farrow::detail
