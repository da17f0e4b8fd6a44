// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/mixing/doppler_course.h"
#include "support/arguments.h"

#include <boost/algorithm/string.hpp>
#include <boost/date_time/gregorian/gregorian_types.hpp>

#include <algorithm>
#include <array>
#include <fstream>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace gr::farrow {

namespace {

/// Reads all of the text into the values, whatever the locale.
template <class... Values>
bool scan(const std::string& text, Values&... values)
{
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    return (stream >> ... >> values) && stream.peek() == EOF;
}

std::optional<double> number_in(const std::string& text)
{
    double value = 0;
    return scan(text, value) ? std::optional(value) : std::nullopt;
}

std::optional<double> unix_time_in(std::string text)
{
    for (const char* utc : { "Z", "+00:00" }) {
        if (boost::ends_with(text, utc)) {
            boost::erase_last(text, utc);
        }
    }
    std::array<unsigned short, 5> part{};
    std::string marks(5, ' ');
    double second = 0;
    if (!scan(text, part[0], marks[0], part[1], marks[1], part[2], marks[2], part[3],
              marks[3], part[4], marks[4], second) ||
        marks != "--T::" || part[3] > 23 || part[4] > 59 ||
        !(second >= 0 && second < 61)) {
        return std::nullopt;
    }
    try {
        using boost::gregorian::date;
        const auto days = (date(part[0], part[1], part[2]) - date(1970, 1, 1)).days();
        return ((static_cast<double>(days) * 24 + part[3]) * 60 + part[4]) * 60 + second;
    } catch (const std::out_of_range&) {
        return std::nullopt;
    }
}

std::vector<std::string> fields_in(std::string line)
{
    line = line.substr(0, line.find('#'));
    boost::erase_all(line, "\xEF\xBB\xBF"); // Windows may start a file so
    const auto is_gap = boost::is_any_of(" \t\r,;\"");
    boost::trim_if(line, is_gap);
    std::vector<std::string> fields;
    if (!line.empty()) {
        boost::split(fields, line, is_gap, boost::token_compress_on);
    }
    if (fields.size() == 3 && unix_time_in(fields[0] + 'T' + fields[1])) {
        return { fields[0] + 'T' + fields[1], fields[2] };
    }
    return fields;
}

/// For an error, with no control characters.
std::string quoted(const std::string& text)
{
    std::string shown = boost::trim_copy(text).substr(0, 60);
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return "'" + shown + "'";
}

void add_line(const std::string& line, doppler_table& table)
{
    const auto fields = fields_in(line);
    const bool is_heading =
        table.times.empty() && std::none_of(fields.begin(), fields.end(), number_in);
    if (is_heading && !fields.empty() &&
        (boost::icontains(line, "km") || boost::icontains(line, "Hz"))) {
        reject("the heading", quoted(line), "that of a range rate in m/s");
    }
    if (is_heading || fields.empty()) {
        return;
    }
    if (fields.size() != 2) {
        reject("it", quoted(line), "a time and a range rate, with points for decimals");
    }
    const auto seconds = number_in(fields[0]);
    const auto time = seconds ? seconds : unix_time_in(fields[0]);
    const auto range_rate = number_in(fields[1]);
    if (!time) {
        reject("the time", quoted(fields[0]),
               "seconds, or a UTC date such as 2024-05-31T12:00:00Z");
    }
    if (!range_rate) {
        reject("the range rate", quoted(fields[1]), "a number, in m/s");
    }
    table.times.push_back(*time);
    table.range_rates.push_back(*range_rate);
    detail::check_doppler_row(table, table.times.size() - 1, "the time",
                              "the range rate");
}

} // namespace

doppler_table read_doppler(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::invalid_argument("cannot open the Doppler file '" + path + "'");
    }
    doppler_table table;
    std::string line;
    for (size_t number = 1; std::getline(file, line); ++number) {
        try {
            add_line(line, table);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(path + ", line " + std::to_string(number) + ": " +
                                        error.what());
        }
    }
    if (table.times.empty()) {
        throw std::invalid_argument(
            path + " has no line with a time and a range rate, in ASCII or UTF-8");
    }
    return table;
}

} // namespace gr::farrow
