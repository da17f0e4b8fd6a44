// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/input_history.h"

#include <algorithm>

namespace gr::farrow::detail {

input_history::input_history(format samples, size_t length)
    : d_format(samples), d_length(static_cast<int64_t>(length)),
      d_silence(std::max<size_t>(4096, samples.width)),
      d_zeros(samples.streams, d_silence.data())
{
    allocate(length);
}

void input_history::allocate(size_t length)
{
    for (d_capacity = 1; d_capacity < length;) {
        d_capacity *= 2;
    }
    d_data.assign(d_format.streams * d_capacity * d_format.width, 0);
    d_arrays.clear();
    for (size_t s = 0; s < d_format.streams; ++s) {
        d_arrays.push_back(&d_data[s * d_capacity * d_format.width]);
    }
}

void input_history::append(in_ports x, size_t count, int64_t needed)
{
    const int64_t end = d_end + static_cast<int64_t>(count);
    const int64_t begin = std::max(d_begin, std::min(needed, end - d_length));
    if (static_cast<size_t>(end - begin) > d_capacity) {
        input_history larger(d_format, end - begin);
        for (int64_t index = begin; index < d_end;) {
            in_ports old;
            const auto taken = static_cast<int64_t>(read(index, d_end - index, old));
            larger.store(old, index, index + taken);
            index += taken;
        }
        d_capacity = larger.d_capacity;
        d_data.swap(larger.d_data);
        d_arrays.swap(larger.d_arrays);
    }
    const int64_t first = std::max(begin, d_end);
    store(x.after((first - d_end) * d_format.width), first, end);
    d_begin = begin;
    d_end = end;
}

void input_history::store(in_ports x, int64_t first, int64_t end)
{
    while (first < end) {
        const size_t count = std::min<size_t>(end - first, d_capacity - slot(first));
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
    return first < d_begin ? std::min<size_t>(most, d_begin - first) : most;
}

} // namespace gr::farrow::detail
