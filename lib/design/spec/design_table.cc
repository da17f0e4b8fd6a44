// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/design_table.h"

#include <map>
#include <mutex>
#include <optional>

namespace gr::farrow::design {

namespace {

struct design_table {
    std::mutex mutex;
    std::map<numbers, numbers> designs;
    bool grows = false;
};

/// It is never destroyed, since a thread may still be designing at exit.
design_table& the_table()
{
    static auto& table = *new design_table;
    return table;
}

} // namespace

numbers from_table(const numbers& key, const std::function<numbers()>& make)
{
    design_table& table = the_table();
    std::unique_lock lock(table.mutex);
    if (const auto found = table.designs.find(key); found != table.designs.end()) {
        return found->second;
    }
    lock.unlock();
    numbers made = make();
    lock.lock();
    if (table.grows) {
        table.designs.emplace(key, made);
    }
    return made;
}

void start_table()
{
    const std::lock_guard lock(the_table().mutex);
    the_table().grows = true;
}

/// Each key and each design follows its length.
numbers saved_table()
{
    const std::lock_guard lock(the_table().mutex);
    numbers saved;
    for (const auto& [key, design] : the_table().designs) {
        for (const numbers* part : { &key, &design }) {
            saved.push_back(static_cast<double>(part->size()));
            saved.insert(saved.end(), part->begin(), part->end());
        }
    }
    return saved;
}

void load_table(const double* saved, size_t size)
{
    const double* end = saved + size;
    const auto next = [&]() -> std::optional<numbers> {
        if (saved == end || !(*saved >= 0 && *saved < static_cast<double>(end - saved))) {
            return std::nullopt;
        }
        const double* first = saved + 1;
        saved = first + static_cast<size_t>(*saved);
        return numbers(first, saved);
    };
    const std::lock_guard lock(the_table().mutex);
    for (auto key = next(), design = next(); key && design;
         key = next(), design = next()) {
        the_table().designs.emplace(std::move(*key), std::move(*design));
    }
}

} // namespace gr::farrow::design
