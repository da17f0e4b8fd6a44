// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tags/tag_mapper.h"

#include "blocks/tags/pmt_values.h"
#include "support/arguments.h"

#include <cmath>

namespace gr::farrow::detail {

namespace {

std::optional<double> rate_in(const carried_tag& tag)
{
    const auto rate = real_number(tag.value);
    return rate && *rate > 0 && std::isfinite(*rate) ? rate : std::nullopt;
}

/// A rate of exactly 1 is taken for one side of a ratio.
bool is_ratio(const port_map& kernel)
{
    const rates given = kernel.applied_rates();
    return !kernel.has_rates() || given.input == 1 || given.output == 1;
}

/// Lower rates may be in Hz, but are as likely a ratio such as 160 to 147, or in kHz.
bool is_surely_hz(const port_map& kernel)
{
    const rates given = kernel.applied_rates();
    return !is_ratio(kernel) && std::max(given.input, given.output) >= 1000;
}

} // namespace

tag_mapper::tag_mapper(port_map& kernel,
                       std::optional<double> sample_rate,
                       gr::logger& log,
                       outlet out)
    : d_kernel(kernel), d_grids(kernel.grids()), d_log(log), d_out(std::move(out)),
      d_true_rate(sample_rate), d_given_ratio(is_ratio(kernel)),
      d_given_hz(is_surely_hz(kernel)), d_clock(true_rate()), d_waiting(d_grids.size())
{
    if (sample_rate) {
        require_positive("sample_rate", *sample_rate);
    }
}

std::optional<double> tag_mapper::learn_rate(const carried_tag& tag)
{
    const auto rate = rate_in(tag);
    if (rate) {
        d_true_rate = rate;
    } else {
        warn_once(tag, "a positive number");
    }
    return rate;
}

void tag_mapper::learn_time(const carried_tag& tag, int64_t input)
{
    d_has_rx_time = d_has_rx_time || tag.key == d_keys.rx_time;
    if (tag.key == (d_has_rx_time ? d_keys.rx_time : d_keys.tx_time)) {
        d_clock.set(input, tag.value);
    }
}

std::optional<clock_time> tag_mapper::read_clock(int64_t input)
{
    d_clock.set_rate(input, true_rate());
    return counts_seconds() ? d_clock.time_at(input) : std::nullopt;
}

void tag_mapper::announce_rate(carried_tag where)
{
    where.key = d_keys.rx_rate;
    where.value = pmt::from_double(true_rate());
    hold(std::move(where));
}

void tag_mapper::announce_freq(carried_tag where)
{
    where.key = d_keys.rx_freq;
    where.value = pmt::from_double(d_input_freq[where.port]);
    hold(std::move(where));
}

void tag_mapper::announce_time(carried_tag where)
{
    if (const auto time = counts_seconds() ? d_clock.at(where.input) : std::nullopt) {
        where.key = d_keys.rx_time;
        where.value = *time;
        hold(std::move(where));
    }
}

/// Makes a frequency or a rate that of the tag's port, and keeps the clock.
void tag_mapper::correct(carried_tag& tag)
{
    if (const auto moved =
            tag.key == d_keys.rx_freq ? d_kernel.translation(tag.port) : std::nullopt) {
        if (const auto freq = real_number(tag.value); freq && std::isfinite(*freq)) {
            d_input_freq[tag.port] = *freq;
            tag.value = pmt::from_double(
                d_kernel.translates_radio_freq()
                    ? *moved
                    : *freq + *moved * (true_rate() / d_kernel.applied_rates().input));
        } else {
            warn_once(tag, "a number");
        }
    } else if (const auto rate =
                   tag.key == d_keys.rx_rate ? rate_in(tag) : std::nullopt) {
        const rates now = grid_of(tag.port).applied_rates();
        tag.value = pmt::from_double(*rate / now.input * now.output);
        d_clock.set_rate(tag.input, *rate);
    } else if (tag.key == d_keys.rx_time) {
        d_clock.set(tag.input, tag.value);
    }
}

void tag_mapper::hold(carried_tag tag)
{
    correct(tag);
    if (!grid_of(tag.port).is_sending()) {
        return;
    }
    tag.true_rate = counts_seconds() ? true_rate() : 0;
    tag.serial = d_serial++;
    if (tag.input == 0 && (tag.key == d_keys.rx_rate || tag.key == d_keys.rx_freq)) {
        tag.place = carried_tag::anchor::first_output; // it describes the ring-in too
    }
    waiting& tags = d_waiting[grid_number(tag.port)];
    ++d_held;
    switch (tag.place) {
    case carried_tag::anchor::first_output:
        return tags.first.add(std::move(tag));
    case carried_tag::anchor::last_output:
        return tags.last.add(std::move(tag));
    default:
        return tags.nearest.add(std::move(tag));
    }
}

void tag_mapper::release(size_t grid_number, size_t made)
{
    if (made == 0) {
        return;
    }
    waiting& tags = d_waiting[grid_number];
    const output_grid& grid = *d_grids[grid_number];
    const int64_t end = grid.next_output();
    const int64_t first = end - static_cast<int64_t>(made);
    const bool finished = grid.finished();
    // Anchored tags go out ahead of those on a later output, and of later ones on their
    // own.
    const auto send_anchored = [&](int64_t output, uint64_t serial) {
        const auto drain = [&](tag_queue& anchored, int64_t anchor) {
            for (; !anchored.empty() &&
                   std::pair(anchor, anchored.front().serial) < std::pair(output, serial);
                 anchored.pop_front()) {
                send(anchored.front(), anchor);
            }
        };
        drain(tags.first, first);
        drain(tags.last, finished ? end - 1 : end + 1);
    };
    for (; !tags.nearest.empty(); tags.nearest.pop_front()) {
        const carried_tag& next = tags.nearest.front();
        const int64_t nearest =
            next.output ? *next.output : grid.nearest_output(next.input);
        if (nearest >= end && !finished) {
            break;
        }
        const int64_t output = std::clamp(nearest, first, end - 1);
        send_anchored(output, tags.nearest.front().serial);
        send(tags.nearest.front(), output);
    }
    send_anchored(end, 0);
}

void tag_mapper::renumber(int64_t inputs)
{
    d_clock.renumber(inputs);
    // A tag is left only if no output came after it.
    for (size_t g = 0; g < d_waiting.size() && holds_any(); ++g) {
        for (tag_queue* tags :
             { &d_waiting[g].first, &d_waiting[g].nearest, &d_waiting[g].last }) {
            for (carried_tag& tag : *tags) {
                tag.input -= inputs;
                tag.output.reset();
            }
        }
    }
}

void tag_mapper::send(carried_tag& tag, int64_t output)
{
    if (tag.key == d_keys.rx_time || tag.key == d_keys.tx_time) {
        if (tag.true_rate == 0) {
            if (!std::exchange(d_lacks_rate, true)) {
                d_log.warn("time tags pass unchanged until the sample rate is known: "
                           "give sample_rate, or an rx_rate tag");
            }
        } else if (const auto time =
                       later_time(tag.value, grid_of(tag.port).lead(output, tag.input) /
                                                 tag.true_rate)) {
            tag.value = *time;
        } else {
            warn_once(tag, "a tuple of whole and fractional seconds");
        }
    }
    d_out(tag, output);
    --d_held;
}

void tag_mapper::warn_once(const carried_tag& tag, const char* expected)
{
    if (std::find(d_warned.begin(), d_warned.end(), tag.key) == d_warned.end()) {
        d_warned.push_back(tag.key);
        d_log.warn("the {} tag is {}, not {}; such tags pass unchanged", brief(tag.key),
                   brief(tag.value), expected);
    }
}

} // namespace gr::farrow::detail
