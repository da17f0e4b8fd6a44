// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/commands/command_desk.h"

#include "support/arguments.h"

#include <boost/thread/thread_only.hpp>

#include <stdexcept>
#include <utility>

namespace gr::farrow::detail {

namespace {

command settings_of(const command_target& kernel)
{
    command values;
    kernel.list_settings(values);
    return values;
}

/// From the sample at `now` to the one nearest to `time`.
double samples_until(clock_time time, clock_time now, double rate)
{
    return std::floor((time - now) * rate + 0.5);
}

} // namespace

command_desk::command_desk(gr::block& block,
                           command_target& kernel,
                           gr::logger& log,
                           std::function<bool()> has_work)
    : d_block(block), d_kernel(kernel), d_log(log), d_has_work(std::move(has_work)),
      d_keys(kernel.command_keys()), d_reader(d_keys), d_runner(kernel, log),
      d_controls(settings_of(kernel))
{
}

bool command_desk::is_us(const pmt::pmt_t& alias) const
{
    return alias == d_block.alias_pmt();
}

bool command_desk::is_addressed(const pmt::pmt_t& tag) const
{
    const auto address = d_reader.address_of(tag);
    return address.target ? is_us(address.target) : address.has_our_key;
}

/// Into d_command. False if it is bad, or is kept for its time.
bool command_desk::read_untimed(const pmt::pmt_t& message, std::optional<size_t> port)
{
    try {
        const auto time = d_reader.read(message, d_command);
        d_command.port = port;
        if (time) {
            keep({ *time, message, port });
        }
        return !time;
    } catch (const std::exception& error) {
        d_runner.warn(error);
        return false;
    }
}

void command_desk::keep(const timed& order)
{
    // Its values may suit the settings of that time, but a wrong key is wrong now.
    for (const auto& entry : d_command.entries()) {
        if (std::find(d_keys.begin(), d_keys.end(), entry.key) == d_keys.end()) {
            reject_entry(entry, d_keys);
        }
    }
    if (d_waiting.size() == most_waiting) {
        throw std::length_error(std::to_string(most_waiting) +
                                " others wait for their time, and no more may");
    }
    d_waiting.add(order);
    const auto last = std::prev(d_waiting.end());
    const auto is_sooner = [](const timed& a, const timed& b) {
        return a.time - b.time < 0;
    };
    std::rotate(std::upper_bound(d_waiting.begin(), last, order, is_sooner), last,
                d_waiting.end());
}

void command_desk::take_tag(const pmt::pmt_t& tag, size_t port)
{
    if (read_untimed(tag, port)) {
        d_runner.run(d_command);
    }
}

void command_desk::take_message(const pmt::pmt_t& message, bool on_freq_port)
{
    const pmt::pmt_t given = on_freq_port ? d_reader.from_freq_port(message) : message;
    if (const auto target = d_reader.address_of(given).target;
        (!target || is_us(target)) && read_untimed(given)) {
        d_runner.post(d_command);
    }
    // While waiting holds no output up, a design is ready for the very next sample.
    // But messages that pile up replace each other, and stop() must not wait.
    const pmt::pmt_t port = pmt::intern(on_freq_port ? "freq" : "cmd");
    std::chrono::milliseconds patience(0);
    while (!d_runner.wait_for(patience) && !d_has_work() && d_block.nmsgs(port) < 2 &&
           !boost::this_thread::interruption_requested()) {
        patience = std::chrono::milliseconds(1);
    }
}

void command_desk::run_due(std::optional<clock_time> now, double rate)
{
    const auto gap = std::exchange(d_gap, std::nullopt);
    for (; has_waiting(); d_waiting.pop_front()) {
        const timed& next = d_waiting.front();
        if (now && samples_until(next.time, *now, rate) > 0) {
            return;
        }
        d_reader.read(next.message, d_command);
        d_command.port = next.port;
        if (!now) {
            d_log.warn(
                "a command applies at once, and not at its time, since the "
                "stream's clock is not known: give sample_rate, or an rx_rate tag");
        } else {
            d_command.since = *now - next.time;
            if (samples_until(next.time + d_kernel.history(), *now, rate) < 0 &&
                !(gap && samples_until(next.time, *gap, rate) >= 0)) {
                d_log.warn("a command came {} s after its time, and applies {}. The "
                           "stream's clock is at {} s",
                           number_text(d_command.since, 6),
                           d_kernel.history() > 0 ? "as early as the history allows"
                                                  : "at once",
                           number_text(now->whole + now->rest));
            }
        }
        d_runner.run(d_command);
    }
}

int64_t command_desk::samples_to_next(clock_time now, double rate) const
{
    return static_cast<int64_t>(
        std::clamp(samples_until(d_waiting.front().time, now, rate), 1.0, 1e15));
}

} // namespace gr::farrow::detail
