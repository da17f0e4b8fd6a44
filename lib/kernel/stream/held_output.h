// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <algorithm>
#include <vector>

namespace gr::farrow::detail {

/// Holds a block's latest output back until the next one is due: that is, until the input
/// has passed the next one's time. By then every tag that may land on it has been read.
/// Only a filter shorter than two output periods ever runs that far ahead.
class held_output
{
public:
    explicit held_output(format samples)
        : d_format(samples), d_floats(2 * samples.width * samples.streams)
    {
        for (size_t s = 0; s < samples.streams; ++s) {
            d_arrays.push_back(&d_floats[2 * samples.width * s]);
        }
    }

    /// 0 or 1.
    int count() const { return d_holding ? 1 : 0; }
    void reset() { d_holding = false; }

    /// Writes up to `most` outputs, and returns how many. make(y, most) does the same
    /// with no holding, and next_is_due() is about the first output that it has not made.
    template <class Make, class Due>
    size_t pull(out_ports y, size_t most, const Make& make, const Due& next_is_due)
    {
        const out_ports held{ d_arrays.data() };
        const out_ports spare = held.after(d_format.width);
        size_t done = 0;
        while (d_holding && done < most) {
            // Only making outputs takes input, and only more input makes the next one
            // due.
            const bool another = !next_is_due() && make(spare, 1) > 0;
            if (!another && !next_is_due()) {
                return done;
            }
            copy(held, y.after(done++ * d_format.width));
            copy(spare, held);
            d_holding = another;
        }
        const size_t more = make(y.after(done * d_format.width), most - done);
        done += more;
        if (more > 0 && !next_is_due()) {
            copy(y.after(--done * d_format.width), held);
            d_holding = true;
        }
        return done;
    }

private:
    void copy(out_ports from, out_ports to) const
    {
        for (size_t s = 0; s < d_format.streams; ++s) {
            std::copy_n(from[s], d_format.width, to[s]);
        }
    }

    format d_format;
    std::vector<float> d_floats; // for each stream, the output held and room for the next
    std::vector<float*> d_arrays;
    bool d_holding = false;
};

} // namespace gr::farrow::detail
