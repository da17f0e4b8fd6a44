// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/api.h>

#include <string>
#include <vector>

namespace gr::farrow {

/// Where one of a user interface's controls stands.
struct control_value {
    /// For a control with one number.
    /// \param command_key the parameter's key in a command
    /// \param value its value
    control_value(std::string command_key, double value)
        : key(std::move(command_key)), values{ value }
    {
    }

    /// For a control with a list.
    /// \param command_key the parameter's key in a command
    /// \param list its values
    template <class Number>
    control_value(std::string command_key, const std::vector<Number>& list)
        : key(std::move(command_key)), values(list.begin(), list.end()), is_list(true)
    {
    }

    /// As in a command.
    std::string key;
    /// One, or the list.
    std::vector<double> values;
    /// Whether it was given as a list.
    bool is_list = false;
};

/// Sets a block's live parameters from a user interface, as GRC's callbacks do. Give it
/// all of them each time. Those that have moved are applied as one change, and the others
/// are left alone, so what a tag or a message has set stays. Safe from any thread.
///
/// It returns whether the block took them. If not, the block logs a warning and keeps its
/// old values.
/// \param block any block of this module but the clock bridge, which has no controls
/// \param values all of them, by their command keys. In Python, a dict
/// \throws std::invalid_argument if the block is not one of this module's
FARROW_API bool apply_controls(const gr::block_sptr& block,
                               const std::vector<control_value>& values);

} // namespace gr::farrow
