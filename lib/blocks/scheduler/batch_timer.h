// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace gr::farrow::detail {

/// Says how long a block may leave its input in the buffer, so as to take more at once.
/// It takes a batch at most so long after the last, so no sample waits longer than that.
class batch_timer
{
public:
    explicit batch_timer(double seconds) : d_period(seconds) {}

    /// A source that is faster than the clock says need not wait for the clock.
    void set_size(double input_rate, size_t buffer_items)
    {
        d_items = static_cast<int>(std::min(d_period.count() * input_rate,
                                            static_cast<double>(buffer_items) / 2 - 1));
        d_input_rate = input_rate;
        d_is_open = true;
    }
    /// The inputs that make a batch, whatever the time.
    int items() const { return d_items; }
    double seconds() const { return d_period.count(); }

    /// Whole milliseconds, which is what the scheduler's timer counts. 0 if the input
    /// must go now.
    unsigned patience() const
    {
        if (d_items <= 1 || d_is_open) {
            return 0;
        }
        const std::chrono::duration<double, std::milli> left =
            d_last + d_period - clock::now();
        return static_cast<unsigned>(std::max(left.count(), 0.0));
    }

    /// The scheduler wakes a block for every piece from a radio, and looks at all its
    /// ports each time. So sleep through a few pieces, unless the source outruns the
    /// clock.
    void nap(int waiting_items) const
    {
        constexpr std::chrono::milliseconds length(2);
        const std::chrono::duration<double> waited = clock::now() - d_last;
        if (waited + 2 * length < d_period &&
            waiting_items < 4 * waited.count() * d_input_rate) {
            std::this_thread::sleep_for(length);
        }
    }

    /// Lets the waiting input go, until a call has taken all that it was offered.
    void open() { d_is_open = true; }
    void begin_call()
    {
        if (d_items > 1) {
            d_last = clock::now();
        }
    }
    void end_call(bool took_all) { d_is_open = !took_all; }

private:
    using clock = std::chrono::steady_clock;

    std::chrono::duration<double> d_period;
    double d_input_rate = 0;
    int d_items = 0;
    bool d_is_open = true;
    clock::time_point d_last;
};

} // namespace gr::farrow::detail
