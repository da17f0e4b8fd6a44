// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

/// Reads the lists of a command to a bank. They have a value for each of the members that
/// it names, or if it names none, for all.
class list_request
{
public:
    using values = std::optional<command::list>;

    /// \param member  the key that names them, such as "channel"
    list_request(const char* member, const values& named, size_t members)
        : d_member(member), d_named(named), d_members(members)
    {
    }

    size_t count() const { return d_named ? d_named->count : d_members; }

    /// \throws std::invalid_argument if there is no such member
    size_t index(size_t i) const
    {
        return d_named ? static_cast<size_t>(
                             require_whole(d_member, d_named->first[i], 0,
                                           static_cast<double>(d_members - 1)))
                       : i;
    }

    /// \param one_for_all  whether a single value may stand for every member, if none is named
    void check(const char* key, const values& given, bool one_for_all = true) const
    {
        if (given && given->count != count() &&
            !(given->count == 1 && (one_for_all || d_named))) {
            reject(std::string("the length of ") + key, static_cast<double>(given->count),
                   std::to_string(count()) +
                       (d_named
                            ? std::string(", as that of ") + d_member + " is"
                            : std::string(", or the command must name a ") + d_member));
        }
    }

    static std::optional<double> value(const values& given, size_t i)
    {
        return given ? std::optional(given->first[given->count == 1 ? 0 : i])
                     : std::nullopt;
    }

private:
    const char* d_member;
    values d_named;
    size_t d_members;
};

} // namespace gr::farrow::detail
