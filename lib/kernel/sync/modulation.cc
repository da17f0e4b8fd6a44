// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/modulation.h"

#include "support/arguments.h"
#include "support/pi.h"

#include <cmath>

namespace gr::farrow::detail {

namespace {

using point_list = std::vector<std::complex<float>>;
using family = modulation::family;

struct circle {
    int points;
    double radius = 1;
    double first = 0.5; // its angle, in steps between points
};

point_list rings(std::initializer_list<circle> all)
{
    point_list points;
    for (const circle& each : all) {
        for (int k = 0; k < each.points; ++k) {
            points.emplace_back(
                std::polar(each.radius, 2 * pi * (k + each.first) / each.points));
        }
    }
    return points;
}

point_list grid(int columns, int rows)
{
    point_list points;
    for (int i = 1 - columns; i < columns; i += 2) {
        for (int q = 1 - rows; q < rows; q += 2) {
            points.emplace_back(i, q);
        }
    }
    return points;
}

std::vector<modulation> complex_kinds()
{
    // The APSK radii lie amid those of DVB-S2's code rates.
    return { { "bpsk", family::linear, grid(2, 1), 4.3, 2 },
             { "qpsk", family::linear, grid(2, 2), 8.2, 4 },
             { "8psk", family::linear, rings({ { 8, 1, 0 } }), 13.6, 8 },
             { "pi4_dqpsk", family::linear, grid(2, 2), 8.2, 4, 0.125 },
             { "oqpsk", family::offset, grid(2, 1), 5.2, 2, 0.25 },
             { "16qam", family::linear, grid(4, 4), 15.7, 4 },
             { "64qam", family::linear, grid(8, 8), 22.1, 4 },
             { "256qam", family::linear, grid(16, 16), 28.3, 4 },
             { "16apsk", family::linear, rings({ { 4 }, { 12, 2.8 } }), 16.0, 4 },
             { "32apsk", family::linear, rings({ { 4 }, { 12, 2.75 }, { 16, 5, 0 } }),
               19.5, 4 },
             { "msk", family::msk, grid(2, 1), 4.3, 2, 0.25 },
             { "gmsk", family::msk, grid(2, 1), 4.5, 2, 0.25 } };
}

std::vector<modulation> real_kinds()
{
    return { { "2fsk", family::levels, grid(2, 1), 4.3, 2 },
             { "4fsk", family::levels, grid(4, 1), 11.9, 2 },
             { "ook", family::levels, grid(2, 1), 4.3, 2 },
             { "manchester", family::manchester, grid(2, 1), 1.3, 2 } };
}

} // namespace

modulation modulation::named(const std::string& name, bool real)
{
    std::string allowed;
    for (modulation& each : real ? real_kinds() : complex_kinds()) {
        if (each.name == name) {
            each.points = at_unit_power(each.points);
            return each;
        }
        allowed += (allowed.empty() ? "one of '" : ", '") + each.name + "'";
    }
    reject("modulation", "'" + name + "'",
           allowed + (real ? " for real samples" : " for complex samples"));
}

double modulation::usual_snr() const { return std::pow(10, usual_snr_db / 10); }

double modulation::spread() const
{
    double sum = 0;
    for (const auto point : points) {
        sum += std::pow(std::norm(point) - 1, 2);
    }
    return sum / static_cast<double>(points.size());
}

point_list at_unit_power(point_list points)
{
    require_between("the number of points in constellation",
                    static_cast<double>(points.size()), 2, 4096);
    double power = 0;
    for (const auto point : points) {
        power +=
            std::norm(std::complex<double>(point)) / static_cast<double>(points.size());
    }
    require_positive("the constellation's power", power);
    for (auto& point : points) {
        point = std::complex<float>(std::complex<double>(point) / std::sqrt(power));
    }
    return points;
}

} // namespace gr::farrow::detail
