// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/commands/command_desk.h"
#include "support/arguments.h"

namespace gr::farrow {

bool apply_controls(const gr::block_sptr& block, const std::vector<control_value>& values)
{
    auto* ours = dynamic_cast<detail::commanded_block*>(block.get());
    if (ours == nullptr) {
        reject("block", block ? block->name() : "null", "one of this module's");
    }
    return ours->commands().apply_controls(values);
}

} // namespace gr::farrow
