// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::farrow::detail {

/// The latest inputs, in a ring, for a new plan to start from. All else reads as zero.
class input_history
{
public:
    /// It can grow to hold `longest` inputs without allocating.
    input_history(format samples, size_t length, size_t longest = 0);

    void reset(int64_t first = 0) { d_begin = d_end = first; }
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
    int64_t d_begin = 0;
    int64_t d_end = 0;
};

} // namespace gr::farrow::detail
