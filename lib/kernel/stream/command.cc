// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/command.h"

#include "support/arguments.h"

namespace gr::farrow::detail {

void reject_entry(const command::entry& bad, const std::vector<std::string>& allowed)
{
    std::string keys;
    for (const auto& key : allowed) {
        if (key == bad.key) {
            reject(key, "a list", "one number");
        }
        keys += (keys.empty() ? "" : &key == &allowed.back() ? " or " : ", ") + key;
    }
    reject("its key", "'" + bad.key + "'", keys);
}

} // namespace gr::farrow::detail
