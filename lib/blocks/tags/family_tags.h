// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/tag_queue.h"

#include <functional>

namespace gr::farrow::detail {

/// The tags that one family of blocks reads or writes, beside those that all do.
class family_tags
{
public:
    /// Tags an output, as the kernel numbers it.
    using writer = std::function<void(
        size_t port, int64_t output, const pmt::pmt_t& key, const pmt::pmt_t& value)>;

    virtual ~family_tags() = default;

    /// Whether `read` must see the tags with this key, just before their sample is
    /// consumed.
    virtual bool reads(const pmt::pmt_t& key) const = 0;
    /// \throws std::invalid_argument to have the tag ignored with a warning
    virtual void read(const carried_tag& tag) = 0;
    /// Adds tags to the outputs that the kernel has just given.
    virtual void write(const writer& add) = 0;
};

} // namespace gr::farrow::detail
