// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tag_carrier.h"

#include "blocks/messages.h"
#include "design/arguments.h"

#include <cmath>

namespace gr::farrow::detail {

namespace {

std::optional<double> rate_in(const carried_tag& tag)
{
    const auto rate = real_number(tag.value);
    return rate && *rate > 0 && std::isfinite(*rate) ? rate : std::nullopt;
}

} // namespace

tag_carrier::tag_carrier(const stream_kernel& kernel,
                         std::optional<double> sample_rate,
                         gr::logger& log,
                         outlet out)
    : d_kernel(kernel), d_log(log), d_out(std::move(out)), d_true_rate(sample_rate)
{
    if (sample_rate) {
        require_positive("sample_rate", *sample_rate);
    }
}

std::optional<double> tag_carrier::learn_rate(const carried_tag& tag)
{
    const auto rate = rate_in(tag);
    if (rate) {
        d_true_rate = rate;
    } else {
        warn_once(tag, "a positive number");
    }
    return rate;
}

void tag_carrier::announce_rate(int64_t input, size_t port, const pmt::pmt_t& source)
{
    hold({ input, port, d_keys.rx_rate, pmt::from_double(true_rate()), source });
}

void tag_carrier::hold(carried_tag tag)
{
    if (const auto rate = tag.key == d_keys.rx_rate ? rate_in(tag) : std::nullopt) {
        const rates now = d_kernel.applied_rates();
        tag.value = pmt::from_double(*rate / now.input * now.output);
    }
    tag.true_rate = true_rate();
    switch (tag.place) {
    case carried_tag::anchor::first_output:
        return d_first.add(std::move(tag));
    case carried_tag::anchor::last_output:
        return d_last.add(std::move(tag));
    default:
        return d_nearest.add(std::move(tag));
    }
}

void tag_carrier::release(int64_t first)
{
    const int64_t end = d_kernel.next_output();
    if (end == first) {
        return;
    }
    for (; !d_first.empty(); d_first.pop_front()) {
        send(d_first.front(), first);
    }
    const bool finished = d_kernel.finished();
    for (; !d_nearest.empty(); d_nearest.pop_front()) {
        const int64_t output = d_kernel.nearest_output(d_nearest.front().input);
        if (output >= end && !finished) {
            break;
        }
        send(d_nearest.front(), std::clamp(output, first, end - 1));
    }
    for (; finished && !d_last.empty(); d_last.pop_front()) {
        send(d_last.front(), end - 1);
    }
}

void tag_carrier::send(carried_tag& tag, int64_t output)
{
    if (tag.key == d_keys.rx_time || tag.key == d_keys.tx_time) {
        if (const auto time =
                later_time(tag.value, d_kernel.lead(output, tag.input) / tag.true_rate)) {
            tag.value = *time;
        } else {
            warn_once(tag, "a tuple of whole and fractional seconds");
        }
    }
    d_out(tag, output);
}

void tag_carrier::warn_once(const carried_tag& tag, const char* expected)
{
    if (std::find(d_warned.begin(), d_warned.end(), tag.key) == d_warned.end()) {
        d_warned.push_back(tag.key);
        d_log.warn("the {} tag is {}, not {}; such tags pass unchanged", brief(tag.key),
                   brief(tag.value), expected);
    }
}

} // namespace gr::farrow::detail
