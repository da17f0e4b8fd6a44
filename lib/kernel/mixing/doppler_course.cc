// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/doppler_course.h"

#include "support/arguments.h"

#include <algorithm>

namespace gr::farrow::detail {

void check_doppler_row(const doppler_table& table,
                       size_t row,
                       const std::string& time_name,
                       const std::string& rate_name)
{
    const double time = require_between(time_name.c_str(), table.times[row], -1e15, 1e15);
    if (row > 0 && time <= table.times[row - 1]) {
        reject(time_name, time,
               "later than the one before, " + number_text(table.times[row - 1]));
    }
    if (!(std::abs(table.range_rates[row]) <= doppler_course::fastest)) {
        reject(rate_name, table.range_rates[row], "from -100000 to 100000 m/s");
    }
}

std::shared_ptr<const doppler_table> doppler_course::checked(doppler_table table)
{
    const size_t rows = table.times.size();
    if (table.range_rates.size() != rows) {
        reject("the length of range_rates", static_cast<double>(table.range_rates.size()),
               std::to_string(rows) + ", as that of times is");
    }
    for (size_t row = 0; row < rows; ++row) {
        const std::string index = '[' + std::to_string(row) + ']';
        check_doppler_row(table, row, "times" + index, "range_rates" + index);
    }
    return rows > 0 ? std::make_shared<const doppler_table>(std::move(table)) : nullptr;
}

/// Times count from the first row here, which leaves a double enough digits.
double doppler_course::seconds_at(int64_t input) const
{
    return time_of(input) - clock_time::of(table->times[0]);
}

size_t doppler_course::row_after(double seconds) const
{
    const auto& times = table->times;
    return std::partition_point(times.begin(), times.end(),
                                [&](double t) { return t - times[0] <= seconds; }) -
           times.begin();
}

double doppler_course::beta_at(double seconds) const
{
    const auto& [times, speeds] = *table;
    const size_t next = row_after(seconds);
    if (next == 0 || next == times.size()) {
        return (next == 0 ? speeds.front() : speeds.back()) / speed_of_light;
    }
    const double part =
        (seconds - (times[next - 1] - times[0])) / (times[next] - times[next - 1]);
    return (speeds[next - 1] + part * (speeds[next] - speeds[next - 1])) / speed_of_light;
}

double doppler_course::lag(int64_t input, int64_t count) const
{
    const auto& times = table->times;
    const double start = seconds_at(input);
    const double length = static_cast<double>(count) / d_rate;
    double sum = 0;
    double done = 0;
    for (size_t row = row_after(start); done < length; ++row) {
        const double next =
            row < times.size() ? std::min(times[row] - times[0] - start, length) : length;
        sum += beta_at(start + (done + next) / 2) * (next - done);
        done = next;
    }
    return sum * d_rate;
}

void doppler_course::watch_clock(int64_t input, one_warning& warning) const
{
    // Less than the nearest time zone is off, and as long as one waits for a pass.
    constexpr double furthest = 600;
    const double now = time_of(input) - clock_time{};
    if (table && table->times.size() > 1 &&
        std::abs(now - std::clamp(now, table->times.front(), table->times.back())) >
            furthest) {
        warning.give([&] {
            return "the Doppler table starts at " + number_text(table->times.front()) +
                   " s, but the stream's clock is at " + number_text(now) +
                   " s. Dates are in UTC. The clock follows time tags. With none it "
                   "starts at 0, "
                   "and doppler_start is the first sample's time; with them, leave that "
                   "at 0.";
        });
    }
}

doppler_course::leg doppler_course::leg_from(int64_t input) const
{
    constexpr double longest = 0x1p50;
    if (!table) {
        return { static_cast<int64_t>(longest), 0, 0 };
    }
    const auto& times = table->times;
    const double start = seconds_at(input);
    const size_t row = row_after(start);
    const double to_row =
        row < times.size() ? (times[row] - times[0] - start) * d_rate : longest;
    const double inputs = std::floor(std::clamp(to_row, 1.0, longest));
    const auto length = static_cast<int64_t>(inputs);
    const double slope = (beta_at(start + inputs / d_rate) - beta_at(start)) / inputs;
    return { length, lag(input, length) / inputs - slope * inputs / 2, slope };
}

} // namespace gr::farrow::detail
