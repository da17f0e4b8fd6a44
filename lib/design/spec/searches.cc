// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/searches.h"

namespace gr::farrow::design {

namespace {

search_cache::table unpacked(const numbers& packed)
{
    auto next = packed.begin();
    const auto take = [&] {
        const auto first = next + 1;
        next = first + static_cast<ptrdiff_t>(*next);
        return numbers(first, next);
    };
    search_cache::table all;
    while (next != packed.end()) {
        numbers key = take();
        all.emplace(std::move(key), take());
    }
    return all;
}

} // namespace

search_cache& searches()
{
    static auto& all = search_cache::lasting(unpacked(prebuilt_searches()));
    return all;
}

} // namespace gr::farrow::design
