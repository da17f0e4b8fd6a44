// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/commands/control_panel.h"

#include <gnuradio/farrow/rate_options.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr std::array<std::pair<const char*, const char*>, 3> edge_pairs{ {
    { "passband", "stopband" },
    { "passband_fraction", "stopband_fraction" },
    { "bandwidth", "transition" },
} };

/// An edge in Hz is kept as a fraction of the rate, and comes back rounded.
bool same_places(const std::vector<double>& a, const std::vector<double>& b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) {
        return x == y || std::abs(x - y) < 0x1p-51 * std::abs(x);
    });
}

} // namespace

control_panel::control_panel(const command& first)
{
    for (const auto& entry : first.entries()) {
        d_accepted[entry.key].assign(first.values(entry).begin(),
                                     first.values(entry).end());
    }
    d_given = d_accepted;
}

/// Where a block's lists have a value for each channel, one that moves must not undo what
/// a message did to the others.
command control_panel::for_moved_channels(const command& change)
{
    const auto channels = d_accepted.find("channel");
    const auto is_whole_list = [&](const command::entry& entry) {
        return entry.key != "channel" && entry.is_list &&
               entry.count == channels->second.size() &&
               entry.count == d_accepted[entry.key].size();
    };
    // Such as rx_freq, which is the whole bank's.
    const auto suits = [&](const command::entry& entry) {
        return is_whole_list(entry) || (!entry.is_list && entry.key != "channel");
    };
    const auto& entries = change.entries();
    if (channels == d_accepted.end() ||
        !std::all_of(entries.begin(), entries.end(), suits)) {
        return change;
    }
    command part;
    part.add_key("channel", true);
    std::vector<size_t> moved;
    for (size_t c = 0; c < channels->second.size(); ++c) {
        if (std::any_of(entries.begin(), entries.end(), [&](const auto& entry) {
                return is_whole_list(entry) &&
                       change.values(entry).first[c] != d_accepted[entry.key][c];
            })) {
            moved.push_back(c);
            part.add_value(static_cast<double>(c));
        }
    }
    for (const auto& entry : entries) {
        if (!is_whole_list(entry)) {
            part.add(change, entry);
            continue;
        }
        part.add_key(entry.key, true);
        for (const size_t c : moved) {
            part.add_value(change.values(entry).first[c]);
        }
    }
    return part;
}

bool control_panel::apply(const std::vector<control_value>& values, command_runner& to)
{
    const std::lock_guard lock(d_mutex);
    command unaccepted;
    command moved;
    for (const auto& control : values) {
        d_controls.insert(control.key);
        const bool has_moved = !same_places(
            std::exchange(d_given[control.key], control.values), control.values);
        if (!same_places(d_accepted[control.key], control.values) ||
            control.values.empty()) {
            unaccepted.add_key(control.key,
                               control.is_list || control.values.size() != 1);
            for (const double value : control.values) {
                unaccepted.add_value(value);
            }
            if (has_moved) {
                moved.add(unaccepted, unaccepted.entries().back());
            }
        }
    }
    // A value that was refused may suit the new ones. If not, it must not hold them back.
    if (attempt(unaccepted, to)) {
        return (unaccepted.find("input_rate") == nullptr &&
                unaccepted.find("output_rate") == nullptr) ||
               keep_edges_in_hz(to);
    }
    if (moved.entries().size() < unaccepted.entries().size()) {
        attempt(moved, to);
    }
    return false;
}

void control_panel::add_given(command& change, const std::string& key)
{
    if (d_controls.count(key) != 0 && change.find(key) == nullptr &&
        same_places(d_accepted[key], d_given[key])) {
        change.add_key(key, d_given[key].size() != 1);
        for (const double value : d_given[key]) {
            change.add_value(value);
        }
    }
}

bool control_panel::attempt(command change, command_runner& to)
{
    // An edge that is left out may follow the other, so the two go together.
    for (const auto& [one, other] : edge_pairs) {
        if (change.find(one) != nullptr || change.find(other) != nullptr) {
            add_given(change, one);
            add_given(change, other);
        }
    }
    if (!change.entries().empty() && !to.run(for_moved_channels(change))) {
        return false;
    }
    for (const auto& entry : change.entries()) {
        d_accepted[entry.key] = d_given[entry.key];
    }
    return true;
}

/// A specification's edges move with the lower rate, but a field in Hz does not. Within
/// the default `rate_range` they may, so that trimming a clock keeps the optimised
/// filter.
bool control_panel::keep_edges_in_hz(command_runner& to)
{
    command now;
    to.list_settings(now);
    const auto* edge = now.find("passband");
    if (edge == nullptr || d_controls.count("passband") == 0) {
        return true;
    }
    const double field = d_given["passband"].at(0);
    if (std::abs(*now.values(*edge).begin() - field) <=
        rate_options().rate_range * field) {
        return true;
    }
    command edges;
    add_given(edges, "passband");
    return attempt(edges, to);
}

} // namespace gr::farrow::detail
