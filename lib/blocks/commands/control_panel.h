// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/commands/command_runner.h"

#include <gnuradio/farrow/controls.h>

#include <map>
#include <set>

namespace gr::farrow::detail {

/// Remembers where a user interface's controls stood, to pass on only those that move.
class control_panel
{
public:
    /// \param first  the settings that the block was made with
    explicit control_panel(const command& first);

    bool apply(const std::vector<control_value>& values, command_runner& to);

private:
    using positions = std::map<std::string, std::vector<double>>;

    bool attempt(command change, command_runner& to);
    bool keep_edges_in_hz(command_runner& to);
    void add_given(command& change, const std::string& key);
    command for_moved_channels(const command& change);

    std::mutex d_mutex;
    positions d_accepted;
    positions d_given;
    std::set<std::string> d_controls; // the keys that it has been given
};

} // namespace gr::farrow::detail
