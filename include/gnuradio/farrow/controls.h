// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/api.h>

#include <string>
#include <vector>

namespace gr::farrow {

/// Where one of a user interface's controls stands.
struct control_value {
    control_value(std::string command_key, double value)
        : key(std::move(command_key)), values{ value }
    {
    }
    template <class Number>
    control_value(std::string command_key, const std::vector<Number>& list)
        : key(std::move(command_key)), values(list.begin(), list.end()), is_list(true)
    {
    }

    std::string key;
    std::vector<double> values;
    bool is_list = false;
};

/// Sets a block's live parameters from a user interface, as GRC's callbacks do. Give it
/// all of them each time. Those that have moved are applied as one change, and the others
/// are left alone, so what a tag or a message has set stays. Safe from any thread.
///
/// \param block   any block of this module
/// \param values  by their command keys
/// \return false if the block refused them. It then logs a warning, and keeps its old
/// values \throws std::invalid_argument if the block is not one of this module's
FARROW_API bool apply_controls(const gr::block_sptr& block,
                               const std::vector<control_value>& values);

} // namespace gr::farrow
