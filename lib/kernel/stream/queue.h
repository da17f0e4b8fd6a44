// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/circular_buffer.hpp>

#include <algorithm>

namespace gr::farrow::detail {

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

} // namespace gr::farrow::detail
