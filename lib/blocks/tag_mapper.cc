// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tag_mapper.h"

#include "blocks/messages.h"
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
bool is_ratio(const stream_kernel& kernel)
{
    const rates given = kernel.applied_rates();
    return !kernel.has_rates() || given.input == 1 || given.output == 1;
}

/// Lower rates may be in Hz, but are as likely a ratio such as 160 to 147, or in kHz.
bool is_surely_hz(const stream_kernel& kernel)
{
    const rates given = kernel.applied_rates();
    return !is_ratio(kernel) && std::max(given.input, given.output) >= 1000;
}

} // namespace

tag_mapper::tag_mapper(const stream_kernel& kernel,
                       std::optional<double> sample_rate,
                       gr::logger& log,
                       outlet out)
    : d_kernel(kernel), d_log(log), d_out(std::move(out)), d_true_rate(sample_rate),
      d_given_ratio(is_ratio(kernel)), d_given_hz(is_surely_hz(kernel))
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

void tag_mapper::announce_rate(int64_t input, size_t port, const pmt::pmt_t& source)
{
    hold({ input, port, d_keys.rx_rate, pmt::from_double(true_rate()), source });
}

void tag_mapper::announce_freq(int64_t input, size_t port, const pmt::pmt_t& source)
{
    hold({ input, port, d_keys.rx_freq, pmt::from_double(d_input_freq[port]), source });
}

void tag_mapper::hold(carried_tag tag)
{
    if (const auto moved =
            tag.key == d_keys.rx_freq ? d_kernel.translation(tag.port) : std::nullopt) {
        if (const auto freq = real_number(tag.value); freq && std::isfinite(*freq)) {
            d_input_freq[tag.port] = *freq;
            tag.value = pmt::from_double(
                *freq + *moved * (true_rate() / d_kernel.applied_rates().input));
        } else {
            warn_once(tag, "a number");
        }
    }
    if (const auto rate = tag.key == d_keys.rx_rate ? rate_in(tag) : std::nullopt) {
        const rates now = d_kernel.applied_rates();
        tag.value = pmt::from_double(*rate / now.input * now.output);
    }
    tag.true_rate = d_true_rate || !d_given_ratio ? true_rate() : 0;
    tag.serial = d_serial++;
    if (tag.input == 0 && (tag.key == d_keys.rx_rate || tag.key == d_keys.rx_freq)) {
        tag.place = carried_tag::anchor::first_output; // it describes the ring-in too
    }
    switch (tag.place) {
    case carried_tag::anchor::first_output:
        return d_first.add(std::move(tag));
    case carried_tag::anchor::last_output:
        return d_last.add(std::move(tag));
    default:
        return d_nearest.add(std::move(tag));
    }
}

void tag_mapper::release(int64_t first)
{
    const int64_t end = d_kernel.next_output();
    if (end == first) {
        return;
    }
    const bool finished = d_kernel.finished();
    // Anchored tags go out ahead of those on a later output, and of later ones on their
    // own.
    const auto send_locked_deviationed = [&](int64_t output, uint64_t serial) {
        const auto drain = [&](tag_queue& tags, int64_t anchor) {
            for (; !tags.empty() &&
                   std::pair(anchor, tags.front().serial) < std::pair(output, serial);
                 tags.pop_front()) {
                send(tags.front(), anchor);
            }
        };
        drain(d_first, first);
        drain(d_last, finished ? end - 1 : end + 1);
    };
    for (; !d_nearest.empty(); d_nearest.pop_front()) {
        const int64_t nearest = d_kernel.nearest_output(d_nearest.front().input);
        if (nearest >= end && !finished) {
            break;
        }
        const int64_t output = std::clamp(nearest, first, end - 1);
        send_locked_deviationed(output, d_nearest.front().serial);
        send(d_nearest.front(), output);
    }
    send_locked_deviationed(end, 0);
}

void tag_mapper::send(carried_tag& tag, int64_t output)
{
    if (tag.key == d_keys.rx_time || tag.key == d_keys.tx_time) {
        if (tag.true_rate == 0) {
            if (!std::exchange(d_lacks_rate, true)) {
                d_log.warn("time tags pass unchanged until the sample rate is known: "
                           "give sample_rate, or an rx_rate tag");
            }
        } else if (const auto time = later_time(
                       tag.value, d_kernel.lead(output, tag.input) / tag.true_rate)) {
            tag.value = *time;
        } else {
            warn_once(tag, "a tuple of whole and fractional seconds");
        }
    }
    d_out(tag, output);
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
