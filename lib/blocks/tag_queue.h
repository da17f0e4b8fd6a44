// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <boost/circular_buffer.hpp>

#include <algorithm>

namespace gr::farrow::detail {

/// A tag on its way through a block.
struct carried_tag {
    enum class anchor { nearest, first_output, last_output };

    int64_t input; ///< its sample, counted by whoever holds it
    size_t port;
    pmt::pmt_t key;
    pmt::pmt_t value;
    pmt::pmt_t source;
    anchor place = anchor::nearest;
    double true_rate = 0; ///< of the input when it arrived, in Hz
};

/// First in, first out, and unlike a deque it stops allocating once it is large enough.
template <class T>
class queue : public boost::circular_buffer<T>
{
public:
    void add(T item)
    {
        if (this->full()) {
            this->set_capacity(std::max<size_t>(64, 2 * this->size()));
        }
        this->push_back(std::move(item));
    }
};

using tag_queue = queue<carried_tag>;

} // namespace gr::farrow::detail
