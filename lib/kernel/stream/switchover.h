// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/integers.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::farrow::detail {

/// A setting that changes at given outputs. A change is asked for at an input, and a
/// filter looks ahead, so the outputs before that input's time are still to be made the
/// old way.
template <class Value>
class switchover
{
public:
    /// It allocates only when more than `room` values wait at once.
    switchover(const Value& first, size_t room) : d_ring(room, { always, first })
    {
        for (size_t i = 1; i < room; ++i) {
            d_ring[i].value = d_blank;
        }
    }

    /// From `output` on. It replaces a change at the same output.
    void add(int64_t output, const Value& value)
    {
        if (output != latest_output()) {
            if (d_size == d_ring.size()) {
                std::rotate(d_ring.begin(), d_ring.begin() + d_front, d_ring.end());
                d_front = 0;
                d_ring.resize(2 * d_size, { always, d_blank });
            }
            ++d_size;
        }
        d_ring[slot(d_size - 1)].output = output;
        d_ring[slot(d_size - 1)].value = value;
        d_is_new = d_is_new || d_size == 1;
    }

    /// Takes the latest value for all time.
    void restart()
    {
        while (d_size > 1) {
            drop_front();
        }
        d_ring[d_front].output = always;
    }

    /// The one in force, and those that wait.
    size_t size() const { return d_size; }
    const Value& operator[](size_t i) const { return d_ring[slot(i)].value; }
    const Value& latest() const { return (*this)[d_size - 1]; }
    int64_t latest_output() const { return d_ring[slot(d_size - 1)].output; }

    /// The value at an output. Outputs must not fall.
    const Value& at(int64_t output)
    {
        while (d_size > 1 && d_ring[slot(1)].output <= output) {
            drop_front();
        }
        return d_ring[d_front].value;
    }

    /// Makes up to `most` outputs from `first` on, and returns how many. For each stretch
    /// with one value it calls make(value, is_new, done, wanted), which returns how many
    /// it made, and stops when that falls short.
    template <class Make>
    size_t run(int64_t first, size_t most, const Make& make)
    {
        size_t done = 0;
        for (bool more = most > 0; more;) {
            const int64_t output = first + static_cast<int64_t>(done);
            const Value& value = at(output);
            const size_t wanted =
                d_size > 1 ? smaller_count(most - done, d_ring[slot(1)].output - output)
                           : most - done;
            const size_t made = make(value, std::exchange(d_is_new, false), done, wanted);
            done += made;
            more = made == wanted && done < most;
        }
        return done;
    }

private:
    static constexpr int64_t always = INT64_MIN;

    struct change {
        int64_t output;
        Value value;
    };

    void drop_front()
    {
        d_ring[d_front].value = d_blank; // a copy, so that a vector keeps its memory
        d_front = slot(1);
        --d_size;
        d_is_new = true;
    }

    size_t slot(size_t i) const
    {
        return d_front + i < d_ring.size() ? d_front + i : d_front + i - d_ring.size();
    }

    const Value d_blank{};
    std::vector<change> d_ring;
    size_t d_front = 0;
    size_t d_size = 1;
    bool d_is_new = true;
};

} // namespace gr::farrow::detail
