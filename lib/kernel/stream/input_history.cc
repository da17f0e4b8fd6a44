// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/input_history.h"

#include "support/integers.h"

#include <algorithm>

namespace gr::farrow::detail {

input_history::input_history(format samples, size_t length, size_t longest)
    : d_format(samples), d_length(static_cast<int64_t>(length)),
      d_capacity(power_of_two_from(length)), d_arrays(samples.streams),
      d_silence(std::max<size_t>(4096, samples.width)),
      d_zeros(samples.streams, d_silence.data())
{
    allocate(power_of_two_from(std::max(length, longest)));
}

void input_history::allocate(size_t room)
{
    std::unique_ptr<float[]> data(
        new float[array_size(uint64_t{ room } * d_format.streams * d_format.width)]);
    for (size_t s = 0; s < d_format.streams; ++s) {
        float* array = &data[s * room * d_format.width];
        d_data ? std::copy_n(d_arrays[s], d_capacity * d_format.width, array)
               : std::fill_n(array, d_capacity * d_format.width, 0.0F);
        d_arrays[s] = array;
    }
    d_data = std::move(data);
    d_room = room;
}

/// In a ring twice as long, each input belongs in its old place or one ring further on.
void input_history::grow()
{
    if (d_capacity == d_room) {
        allocate(2 * d_room);
    }
    const size_t floats = d_capacity * d_format.width;
    for (float* array : d_arrays) {
        std::copy_n(array, floats, array + floats);
    }
    d_capacity *= 2;
}

void input_history::append(in_ports x, size_t count, int64_t needed)
{
    const int64_t end = d_end + static_cast<int64_t>(count);
    const int64_t begin = std::max(d_begin, std::min(needed, end - d_length));
    while (static_cast<size_t>(end - begin) > d_capacity) {
        grow();
    }
    const int64_t first = std::max(begin, d_end);
    store(x.after((first - d_end) * d_format.width), first, end);
    d_begin = begin;
    d_end = end;
}

void input_history::store(in_ports x, int64_t first, int64_t end)
{
    while (first < end) {
        const size_t count = smaller_count(end - first, d_capacity - slot(first));
        for (size_t s = 0; s < d_format.streams; ++s) {
            std::copy_n(x[s], count * d_format.width,
                        d_arrays[s] + slot(first) * d_format.width);
        }
        x = x.after(count * d_format.width);
        first += static_cast<int64_t>(count);
    }
}

size_t input_history::read(int64_t first, size_t most, in_ports& x) const
{
    if (first >= d_begin && first < d_end) {
        x = { d_arrays.data(), slot(first) * d_format.width };
        return std::min(
            { most, static_cast<size_t>(d_end - first), d_capacity - slot(first) });
    }
    x = { d_zeros.data() };
    most = std::min(most, d_silence.size() / d_format.width);
    return first < d_begin ? smaller_count(most, d_begin - first) : most;
}

} // namespace gr::farrow::detail
