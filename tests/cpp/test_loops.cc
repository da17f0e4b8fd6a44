// SPDX-License-Identifier: GPL-3.0-or-later
// Every inner loop against a plain reference in double precision, on every back end.
// Arrays start unaligned and end exactly, so the sanitizer sees a loop that overruns its
// padding.
#include "random.h"
#include "simd/back_ends.h"
#include "simd/volk_steps.h"

#include <gnuradio/farrow/backend.h>

#include <boost/test/unit_test.hpp>
#include <volk/volk_alloc.hh>

#include <utility>

namespace {

using namespace gr::farrow::simd;

constexpr size_t plane_floats = branch_planes<float>::floats;
constexpr size_t plane_stride = branch_planes<float>::stride;

position rounded_position(double value)
{
    return position{ static_cast<uint64_t>(value * 0x1p40) } << 24;
}

double centred(position p)
{
    return 2 * static_cast<double>(static_cast<uint64_t>(p)) * 0x1p-64 - 1;
}

/// Calls check(loops, width, dice) many times for each back end and sample width.
template <class Check>
void for_all_loops(const Check& check)
{
    auto sets = gr::farrow::instruction_sets();
    sets.emplace_back();
    for (const auto& set : sets) {
        BOOST_TEST_MESSAGE("on " << (set.empty() ? "volk" : set));
        for (const size_t width : { 1, 2 }) {
            const auto tested = back_end{ set }.make_loops(width);
            for (unsigned seed = 0; seed < 60; ++seed) {
                BOOST_TEST_CONTEXT("set '" << set << "', width " << width << ", seed "
                                           << seed)
                {
                    dice random(seed);
                    check(*tested, width, random);
                }
            }
        }
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(steps_in_a_length)
{
    dice random(1);
    for (int trial = 0; trial < 3000; ++trial) {
        const position step =
            rounded_position(random.log_real(1e-7, 1e6)) + random.whole(0, 1 << 24);
        const position length =
            step * (1 + random.size(1 << 30)) + random.whole(0, 2) - 1;
        BOOST_TEST(steps_in(length, step) == static_cast<size_t>(length / step));
    }
}

BOOST_AUTO_TEST_CASE(single_instants)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        tap_polynomials taps{ {}, 1 + random.size(300), random.whole(1, 7) };
        taps.stride = (taps.taps + 7) / 8 * 8;
        const size_t bits = random.whole(0, 3);
        const size_t pieces = size_t{ 1 } << bits;
        taps.even = random.chance(0.5);
        std::vector<float> rows(pieces * taps.rows * taps.stride + padding);
        for (size_t i = 0; i < rows.size() - padding; ++i) {
            rows[i] =
                i % taps.stride < taps.taps ? static_cast<float>(random.real(-1, 1)) : 0;
        }
        for (uint64_t p = 0; p < pieces; ++p) {
            taps.pieces.push_back({ static_cast<uint32_t>(p << 32 >> bits),
                                    static_cast<uint32_t>((2 * p + 1) << 31 >> bits),
                                    0x1p-31F * static_cast<float>(pieces),
                                    &rows[p * taps.rows * taps.stride] });
        }
        std::vector<std::vector<float>> windows(random.whole(1, 40));
        std::vector<instant> at;
        std::vector<double> expected(windows.size() * width);
        for (auto& x : windows) {
            x = random.noise(1 + taps.taps * width);
            x.resize(x.size() + padding, NAN);
            const auto mu = static_cast<uint32_t>(random.whole(0, UINT32_MAX));
            const double place = mu * 0x1p-32 * static_cast<double>(pieces);
            const float* table = taps.pieces[static_cast<size_t>(place)].rows;
            for (size_t m = 0; m < taps.rows; ++m) {
                const double power = std::pow(2 * std::fmod(place, 1) - 1, m);
                for (size_t i = 0; i < taps.taps * width; ++i) {
                    expected[at.size() * width + i % width] +=
                        x[1 + i] * table[m * taps.stride + i / width] * power;
                }
            }
            at.push_back({ &x[1], mu });
        }
        std::vector<float> y(expected.size());
        tested.sample(taps, at.data(), at.size(), y.data());
        BOOST_TEST(distance(y, expected) < 2e-5);
    });
}

BOOST_AUTO_TEST_CASE(branch_filters)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        branch_bank bank{
            random.whole(1, 20), random.whole(1, 13), random.chance(0.5), {}
        };
        bank.coefficients = random.noise(bank.stored_taps() * bank.branches);
        const size_t count = 1 + random.size(plane_floats / width - 1);
        const size_t floats = count * width;
        const size_t stride = plane_stride;
        const auto x = random.noise(1 + (count + bank.taps - 1) * width + padding);
        std::vector<float> v(bank.branches * stride);
        tested.branches(bank, &x[1], count, { v.data(), bank.branches });
        for (size_t m = 0; m < bank.branches; ++m) {
            std::vector<double> expected(floats);
            const double mirror = !bank.symmetric ? 0 : std::pow(-1, m);
            for (size_t i = 0; i < floats; ++i) {
                for (size_t j = 0; j < bank.stored_taps(); ++j) {
                    expected[i] += bank.coefficients[j * bank.branches + m] *
                                   (x[1 + i + j * width] +
                                    mirror * x[1 + i + (bank.taps - 1 - j) * width]);
                }
            }
            BOOST_TEST(distance(std::vector(&v[m * stride], &v[m * stride + floats]),
                                expected) < 1e-5);
        }
    });
}

BOOST_AUTO_TEST_CASE(taps_that_repeat)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        periodic_taps filter{
            1 + random.size(200), 1 + random.size(200), random.whole(1, 40), {}, {}, {}
        };
        filter.taps = random.noise(filter.outputs * filter.length);
        for (size_t j = 0; j < filter.outputs; ++j) {
            filter.starts.push_back(j * filter.inputs / filter.outputs);
        }
        tested.prepare(filter);
        const size_t first = random.whole(0, 999);
        const size_t count =
            1 +
            random.size(std::min<size_t>(4000, 9000 * filter.outputs / filter.inputs));
        const auto place = [&](size_t k) {
            return (filter.margin() + filter.start_of(first + k) -
                    filter.start_of(first)) *
                   width;
        };
        auto x =
            random.noise(place(count - 1) + (filter.length + filter.margin()) * width);
        std::vector<double> expected(count * width);
        for (size_t n = 0; n < expected.size(); ++n) {
            const float* taps =
                &filter.taps[(first + n / width) % filter.outputs * filter.length];
            for (size_t i = 0; i < filter.length; ++i) {
                expected[n] += taps[i] * x[place(n / width) + i * width + n % width];
            }
        }
        std::vector<float> y(expected.size());
        tested.repeat(filter, &x[place(0)], first, count, y.data());
        BOOST_TEST(distance(y, expected) < 1e-5);
    });
}

BOOST_AUTO_TEST_CASE(a_float_that_is_not_finite_is_found_anywhere)
{
    dice random(1);
    for (size_t floats = 1; floats < 300; floats += 1 + floats / 20) {
        auto x = random.noise(floats);
        std::fill_n(x.begin(), floats / 2, 0.0F); // a zero must not hide its partner
        BOOST_TEST(surely_finite(x.data(), floats));
        for (float& value : x) {
            const float good = std::exchange(value, random.chance(0.5) ? NAN : -INFINITY);
            BOOST_TEST(!surely_finite(x.data(), floats));
            value = good;
        }
    }
}

BOOST_AUTO_TEST_CASE(an_output_in_each_lane)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        if (tested.planar() == nullptr) {
            return;
        }
        branch_bank bank{ 2 * random.whole(1, 12),
                          random.whole(2, planar_loops::most_branches),
                          true,
                          {} };
        bank.coefficients = random.noise(bank.stored_taps() * bank.branches);
        const position first = rounded_position(random.real(0, 3));
        // Near 1, a group may end where an input is skipped or used twice.
        const position step =
            rounded_position(random.chance(0.5) ? random.log_real(0.05, 40)
                                                : 1 + random.log_real(1e-4, 0.1) *
                                                          (random.chance(0.5) ? 1 : -1));
        const position room = (position{ planar_loops::longest } << 64) - first - 1;
        const size_t count =
            1 + random.size(static_cast<size_t>(std::min<position>(700, room / step)));
        const bool even = random.chance(0.5);
        std::vector<place> at(count + padding);
        size_t span = 0;
        for (size_t k = 0; k < count; ++k) { // a list may stand still, or go back
            at[k] = place_of(
                first + (even || random.chance(0.9) ? k : random.whole(0, k)) * step);
            span = std::max(span, static_cast<size_t>(at[k] >> 32) + bank.taps);
        }
        const size_t stride = span + padding;
        auto x = random.noise(width * stride);
        std::vector<double> expected(count * width);
        for (size_t n = 0; n < expected.size(); ++n) {
            std::fill_n(&x[n % width * stride + span], padding, NAN);
            const float* window = &x[n % width * stride + (at[n / width] >> 32)];
            const double s = centred(static_cast<position>(at[n / width]) << 32);
            for (size_t i = 0; i < bank.coefficients.size(); ++i) {
                const auto [j, m] = std::pair(i / bank.branches, i % bank.branches);
                expected[n] +=
                    bank.coefficients[i] * (std::pow(s, m) * window[j] +
                                            std::pow(-s, m) * window[bank.taps - 1 - j]);
            }
        }
        std::vector<float> y(expected.size());
        even ? tested.planar()->evenly(bank, { x.data(), stride, width }, first, step,
                                       count, y.data())
             : tested.planar()->listed(bank, { &x[at[0] >> 32], stride, width },
                                       at.data(), count, y.data());
        BOOST_TEST(distance(y, expected) < 1e-5);
    });
}

BOOST_AUTO_TEST_CASE(taps_from_a_table)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        if (tested.planar() == nullptr) {
            return;
        }
        tap_polynomials table{ {}, random.whole(1, planar_loops::most_table_taps), 2 };
        table.stride = (table.taps + 7) / 8 * 8;
        table.even = true;
        const size_t pieces = random.whole(1, 500);
        const auto rows = random.noise(pieces * 2 * table.stride + padding);
        table.pieces.resize(pieces, { 0, 0, 0, rows.data() });
        BOOST_REQUIRE(planar_loops::takes(table));
        const position first = rounded_position(random.real(0, 1));
        const position step = rounded_position(random.log_real(0.05, 3));
        const size_t count = 1 + random.size(300);
        const size_t span = whole_part(first + (count - 1) * step) + table.taps;
        const size_t stride = span + padding;
        auto x = random.noise(width * stride);
        std::vector<place> at(count + padding);
        std::vector<double> expected(count * width);
        for (size_t n = 0; n < expected.size(); ++n) {
            std::fill_n(&x[n % width * stride + span], padding, NAN);
            const place here = at[n / width] = place_of(first + n / width * step);
            const double piece =
                static_cast<uint32_t>(here) * 0x1p-32 * static_cast<double>(pieces);
            const float* row = &rows[static_cast<size_t>(piece) * 2 * table.stride];
            for (size_t j = 0; j < table.taps; ++j) {
                expected[n] +=
                    x[n % width * stride + (here >> 32) + j] *
                    (row[j] + row[table.stride + j] * (2 * std::fmod(piece, 1) - 1));
            }
        }
        std::vector<float> y(expected.size());
        const planes<const float> parts{ x.data(), stride, width };
        random.chance(0.5)
            ? tested.planar()->evenly(table, parts, first, step, count, y.data())
            : tested.planar()->listed(table, parts, at.data(), count, y.data());
        BOOST_TEST(distance(y, expected) < 1e-5);
    });
}

BOOST_AUTO_TEST_CASE(horner)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        const size_t branches = random.whole(1, 13);
        const position first = rounded_position(random.real(0, 3));
        const position step = rounded_position(random.log_real(0.002, 20));
        const position room = (position{ plane_floats / width - 1 } << 64) - first;
        const size_t count =
            1 + random.size(static_cast<size_t>(std::min<position>(1500, room / step)));
        const size_t stride = plane_stride;
        auto v = random.noise(branches * stride);
        const size_t used = (whole_part(first + (count - 1) * step) + 1) * width;
        for (size_t m = 0; m < branches; ++m) {
            std::fill_n(&v[m * stride + used], stride - used, NAN);
        }
        std::vector<float> y(count * width);
        tested.horner({ v.data(), branches }, first, step, count, y.data());
        std::vector<double> expected(y.size());
        for (size_t i = 0; i < y.size(); ++i) {
            const position p = first + i / width * step;
            for (size_t m = 0; m < branches; ++m) {
                expected[i] += v[m * stride + whole_part(p) * width + i % width] *
                               std::pow(centred(p), m);
            }
        }
        BOOST_TEST(distance(y, expected) < 1e-5);
    });
}

BOOST_AUTO_TEST_CASE(power_sums)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        const size_t branches = random.whole(1, 13);
        const size_t count = 1 + random.size(loops::max_summed - 1);
        const double spacing = std::min(1.0, random.log_real(1e-4, 2));
        const position first = rounded_position(random.real(0, 1));
        const position step = rounded_position(spacing);
        const size_t floats = (whole_part(first + (count - 1) * step) + 1) * width;
        const size_t stride = floats + padding;
        const auto x = random.noise(1 + count * width);
        std::vector<float> v(branches * stride, NAN);
        tested.power_sums(&x[1], first, step, count, { v.data(), stride, branches });
        for (size_t m = 0; m < branches; ++m) {
            std::vector<double> expected(floats);
            for (size_t i = 0; i < count * width; ++i) {
                const position p = first + i / width * step;
                expected[whole_part(p) * width + i % width] +=
                    x[1 + i] * std::pow(centred(p), m);
            }
            BOOST_TEST(distance(std::vector(&v[m * stride], &v[m * stride + floats]),
                                expected) < 3e-6 / spacing);
        }
    });
}

BOOST_AUTO_TEST_CASE(fir)
{
    for_all_loops([](loops& tested, size_t width, dice& random) {
        const size_t reach = 1 + random.size(300);
        const size_t count = 1 + random.size(1500);
        const auto x = random.noise(reach + count * width + padding);
        std::vector<double> expected(count * width);
        fir_terms terms;
        for (const int sign : { 1, -1, 0 }) {
            // Twins side by side, as in a symmetric filter, or anywhere.
            const bool in_order = random.chance(0.5);
            size_t next = random.whole(0, reach);
            for (const float gain : random.noise(random.size(200))) {
                const size_t a =
                    in_order ? (next += width) % reach : random.whole(0, reach);
                const size_t b = in_order ? reach - a : random.whole(0, reach);
                terms.terms.push_back(
                    { static_cast<uint32_t>(a), static_cast<uint32_t>(b), gain, sign });
                for (size_t i = 0; i < expected.size(); ++i) {
                    expected[i] += gain * (x[i + a] + sign * double{ x[i + b] });
                }
            }
        }
        std::vector<float> y(expected.size());
        tested.prepare(terms);
        tested.fir(terms, x.data(), count, y.data());
        BOOST_TEST(distance(y, expected) < 1e-4);
    });
}

BOOST_AUTO_TEST_CASE(mix)
{
    for_all_loops([](loops& tested, size_t /*width*/, dice& random) {
        using complex = std::complex<float>;
        auto y = random.noise<complex>(1 + random.size(2000));
        const auto wave = random.noise<complex>(y.size() + padding / 2);
        const complex rotation = wave.back();
        std::vector<complex> expected;
        expected.reserve(y.size());
        for (size_t i = 0; i < y.size(); ++i) {
            expected.emplace_back(std::complex<double>(y[i]) *
                                  std::complex<double>(wave[i]) *
                                  std::complex<double>(rotation));
        }
        auto* floats = reinterpret_cast<float*>(y.data());
        tested.mix(floats, reinterpret_cast<const float*>(wave.data()), rotation,
                   y.size(), floats);
        BOOST_TEST(distance(y, expected) < 1e-6);
    });
}

BOOST_AUTO_TEST_CASE(fold_and_spread)
{
    for_all_loops([](loops& tested, size_t /*width*/, dice& random) {
        const size_t floats = 2 + 2 * random.size(700);
        const size_t rows = random.whole(1, 9);
        const auto table = random.noise(rows * (floats + padding));
        const tap_rows taps{ table.data(), rows, floats, floats + padding };
        const auto x = random.noise(12 + rows * floats + padding);
        const auto before = random.noise(floats + padding);
        std::vector sums(random.whole(1, 12), before);
        std::vector<fold_frame> frames;
        frames.reserve(sums.size());
        for (size_t f = 0; f < sums.size(); ++f) {
            frames.push_back({ &x[f], sums[f].data(), static_cast<float>(f % 3) });
        }
        tested.fold(taps, frames.data(), frames.size());
        auto window = x;
        tested.spread(taps, before.data(), 0.5, window.data());

        std::vector<double> spread(x.begin(), x.end());
        for (size_t f = 0; f < sums.size(); ++f) {
            std::vector<double> folded(floats);
            for (size_t i = 0; i < rows * floats; ++i) {
                const double tap = table[i / floats * taps.stride + i % floats];
                folded[i % floats] +=
                    tap * x[f + i] + (i < floats ? frames[f].keep * before[i] : 0);
                spread[i] += f == 0 ? 0.5 * tap * before[i % floats] : 0;
            }
            sums[f].resize(floats);
            BOOST_TEST(distance(sums[f], folded) < 1e-5);
        }
        BOOST_TEST(distance(window, spread) < 1e-6);
    });
}

BOOST_AUTO_TEST_CASE(split_and_merge)
{
    for_all_loops([](loops& tested, size_t /*width*/, dice& random) {
        constexpr size_t width = 2;
        const size_t pairs = random.size(700);
        const auto x = random.noise(2 * pairs * width);
        std::vector<float> even(pairs * width);
        std::vector<float> odd(even.size());
        tested.split(x.data(), pairs, even.data(), odd.data());
        std::vector<float> expected;
        expected.reserve(odd.size());
        for (size_t i = 0; i < odd.size(); ++i) {
            expected.push_back(x[(i / width * 2 + 1) * width + i % width]);
        }
        BOOST_TEST(odd == expected);
        std::vector<float> y(x.size());
        tested.merge(even.data(), odd.data(), pairs, y.data());
        BOOST_TEST(y == x);
    });
}
