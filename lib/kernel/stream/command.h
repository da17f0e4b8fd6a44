// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow::detail {

/// Live parameters by name, as a message or a tag gives them. One that is cleared and
/// filled again does not allocate.
class command
{
public:
    struct entry {
        std::string key;
        bool is_list;
        size_t first; ///< of its values
        size_t count;
    };

    /// The values of one entry.
    struct list {
        const double* first;
        size_t count;

        const double* begin() const { return first; }
        const double* end() const { return first + count; }
    };

    /// The seconds from the command's own `time` to the input that it applies at.
    double since = 0;

    /// The input port whose tag it came in.
    std::optional<size_t> port;

    void clear()
    {
        since = 0;
        port.reset();
        d_entries.clear();
        d_values.clear();
    }
    void add_key(std::string key, bool is_list)
    {
        d_entries.push_back({ std::move(key), is_list, d_values.size(), 0 });
    }
    /// For the latest key.
    void add_value(double value)
    {
        d_values.push_back(value);
        ++d_entries.back().count;
    }

    void add(std::string key, double value)
    {
        add_key(std::move(key), false);
        add_value(value);
    }
    /// A list of value_of(0) to value_of(count - 1).
    template <class Values>
    void add_list(std::string key, size_t count, const Values& value_of)
    {
        add_key(std::move(key), true);
        for (size_t i = 0; i < count; ++i) {
            add_value(static_cast<double>(value_of(i)));
        }
    }
    /// Copies an entry of another command.
    void add(const command& from, const entry& one)
    {
        add_key(one.key, one.is_list);
        for (const double value : from.values(one)) {
            add_value(value);
        }
    }

    /// Null if there is none.
    const entry* find(const std::string& key) const
    {
        const auto found = std::find_if(d_entries.begin(), d_entries.end(),
                                        [&](const entry& one) { return one.key == key; });
        return found != d_entries.end() ? &*found : nullptr;
    }
    const std::vector<entry>& entries() const { return d_entries; }
    list values(const entry& of) const
    {
        return { d_values.data() + of.first, of.count };
    }

private:
    std::vector<entry> d_entries;
    std::vector<double> d_values;
};

/// A row of a kernel's table of commands: a key, and the member of a Request that it
/// fills.
template <class Request>
struct command_key {
    template <class T>
    using member = std::optional<T> Request::*;

    const char* name;
    member<double> number;
    member<command::list> list = nullptr;
};

template <class Table>
std::vector<std::string> keys_in(const Table& table)
{
    std::vector<std::string> keys;
    keys.reserve(table.size());
    for (const auto& key : table) {
        keys.emplace_back(key.name);
    }
    return keys;
}

/// Throws std::invalid_argument for a key that is none of `allowed`, or that is one of
/// them and has a list where it takes a number.
[[noreturn]] void reject_entry(const command::entry& bad,
                               const std::vector<std::string>& allowed);

/// Reads a command by a table of command_keys. A list in the result points into the
/// command.
/// \throws std::invalid_argument if an entry fits no row
template <class Request, class Table>
Request request_from(const command& given, const Table& table)
{
    Request asked;
    for (const auto& entry : given.entries()) {
        const auto row = std::find_if(
            table.begin(), table.end(),
            [&](const command_key<Request>& key) { return entry.key == key.name; });
        if (row != table.end() && row->list != nullptr) {
            asked.*(row->list) = given.values(entry);
        } else if (row != table.end() && !entry.is_list) {
            asked.*(row->number) = *given.values(entry).first;
        } else {
            reject_entry(entry, keys_in(table));
        }
    }
    return asked;
}

/// What commands need of a kernel.
class command_target
{
public:
    virtual std::vector<std::string> command_keys() const = 0;

    /// Like a setter: the values wait for the thread that filters.
    /// \throws std::invalid_argument with nothing changed
    virtual void request(const command& values) = 0;

    /// The same, unless it would have to design filters: then it changes nothing, and
    /// returns false.
    virtual bool request_if_quick(const command& values)
    {
        request(values);
        return true;
    }

    /// Whether a later command with the same keys undoes all that this one does, but for
    /// its `ramp`.
    virtual bool is_replaceable(const command& /*values*/) const { return true; }

    /// Adds the live parameters as they are set now.
    virtual void list_settings(command& values) const = 0;

    /// How far back a command's `time` may lie without being late, in seconds.
    virtual double history() const { return 0; }

protected:
    ~command_target() = default;
};

} // namespace gr::farrow::detail
