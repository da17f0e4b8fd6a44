// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of the synchroniser's clock, each by itself.
#include "kernel/sync/gain_guard.h"
#include "kernel/sync/signal_finder.h"
#include "kernel/sync/steady_line.h"
#include "kernel/sync/timing_loop.h"
#include "support/pi.h"

#include <boost/test/unit_test.hpp>

#include <random>

using namespace gr::farrow;
using namespace gr::farrow::detail;

namespace {

constexpr double slot_noise = 0.15;
constexpr double slot_length = 10;

class readings
{
public:
    explicit readings(unsigned seed) : d_random(seed) {}

    /// A line of that size and phase, in noise.
    edge_reading next(double size, double cycles)
    {
        std::normal_distribution<double> normal(
            0, std::sqrt(slot_noise / 2 * (1 - size * size)));
        const double real = normal(d_random);
        return { std::complex<float>(std::polar(size, 2 * pi * cycles) +
                                     std::complex(real, normal(d_random))) };
    }

private:
    std::mt19937 d_random;
};

/// The weight that the guard gives the last of 20 batches, whose strobes `level` gives.
template <class Level>
float last_weight(const Level& level)
{
    gain_guard guard(6);
    const std::vector<float> gains(8, 1);
    std::vector<float> samples(18);
    float weight = 0;
    for (int batch = 0; batch < 20; ++batch) {
        for (int k = -1; k < 8; ++k) {
            samples[2 * k + 2] = level(8 * batch + k);
            samples[2 * k + 3] = (level(8 * batch + k) + level(8 * batch + k + 1)) / 2;
        }
        guard.add(strobes<float>{ &samples[2], nullptr, gains.data(), 8 });
        weight = guard.end_batch(8);
    }
    return weight;
}

/// How late the strobes are, batch by batch, behind a clock with that offset and
/// deviation.
std::vector<double> lateness(timing_loop& loop, double late, double deviation)
{
    lock_detector lock(0.2, 0.2, false);
    lock.set(true);
    std::vector<double> all;
    for (int strobes = 0; strobes < 3000;) {
        std::vector<float> errors(loop.room());
        for (float& error : errors) {
            error = static_cast<float>(late);
            late += loop.deviation() - deviation;
            ++strobes;
        }
        loop.add(errors.data(), errors.size());
        late += loop.correct(lock);
        all.push_back(late);
    }
    return all;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_finder_tells_two_signals_from_each_other_and_from_noise)
{
    for (unsigned seed = 0; seed < 20; ++seed) {
        readings heard(seed);
        signal_finder finder(slot_noise, slot_length, 64);
        finder.reset(0.2);
        for (int k = 0; k < 100; ++k) {
            finder.add(k < 30 || k >= 80 ? heard.next(0, 0)
                       : k < 55          ? heard.next(0.95, 0.1 * k)
                                         : heard.next(0.95, 0.7 - 0.05 * k));
        }
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            const auto first = finder.signal_near(40).value_or(signal_finder::signal{});
            const auto second = finder.signal_near(70).value_or(signal_finder::signal{});
            BOOST_TEST(
                (std::abs(first.first - 30) <= 4 && std::abs(first.last - 54) <= 2));
            BOOST_TEST(
                (std::abs(second.first - 55) <= 2 && std::abs(second.last - 79) <= 4));
            BOOST_TEST(std::abs(first.clock.drift - 0.1) < 0.005);
            BOOST_TEST(std::abs(second.clock.drift + 0.05) < 0.005);
            BOOST_TEST(std::abs(std::remainder(finder.line(first, 42, 0, 8).phase, 1) -
                                0.2) < 0.02);
        }
    }
}

BOOST_AUTO_TEST_CASE(noise_is_no_likelier_a_signal_than_its_proof_says)
{
    readings heard(1);
    signal_finder finder(slot_noise, slot_length, 16);
    finder.reset(0.2);
    int likely = 0;
    for (int k = 0; k < 30'000; ++k) {
        finder.add(heard.next(0, 0));
        const auto found = finder.signal_near(k - 16);
        likely += found && found->clock.proof > 8 ? 1 : 0;
        BOOST_REQUIRE(!found || found->clock.proof < 24);
    }
    BOOST_TEST(likely < 3000); // a hundred false signals, of under 30 slots each
}

BOOST_AUTO_TEST_CASE(a_line_too_weak_for_the_finder_shows_over_time)
{
    for (unsigned seed = 0; seed < 20; ++seed) {
        readings heard(seed);
        steady_line line(slot_noise, slot_length);
        line.reset(0.2);
        for (int k = 0; k < 1024; ++k) {
            line.add(heard.next(0.11, 0.3 + 0.0123 * k), 0);
        }
        const clock_fit fit = line.fit().value_or(clock_fit{});
        BOOST_TEST(std::abs(fit.drift - 0.0123) < 5e-4, "seed " << seed);
        BOOST_TEST(std::abs(std::remainder(line.phase_at(1000) - 12.6, 1)) < 0.12,
                   "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(the_guard_weighs_down_impulses_and_preambles_alone)
{
    const auto data = [](int k) { return (k + 8) * (k + 9) / 2 % 2 == 0 ? 1.0F : -1.0F; };
    BOOST_TEST(last_weight(data) == 1);
    BOOST_TEST(last_weight([&](int k) { return k == 155 ? 30 : data(k); }) < 1e-3);
    BOOST_TEST(last_weight([&](int k) { return k == 100 ? 30 : data(k); }) == 1);
    // Six times the gain is held to twice.
    BOOST_TEST(std::abs(last_weight([](int k) { return k % 2 == 0 ? 1.0F : -1.0F; }) -
                        1.0 / 3) < 0.01);
}

BOOST_AUTO_TEST_CASE(the_loop_settles_on_a_clock_within_its_range)
{
    for (const double loop_bw : { 0.005, 0.03, 0.2 }) {
        timing_loop loop(loop_design::of(loop_bw, 1, 0.002));
        const auto late = lateness(loop, 0.2, 0.001);
        BOOST_TEST(std::abs(late.back()) < 1e-4);
        BOOST_TEST(*std::min_element(late.begin(), late.end()) > -0.1);
        BOOST_TEST(std::abs(loop.deviation() - 0.001) < 1e-6);
        lateness(loop, 0, 0.003);
        BOOST_TEST(loop.deviation() == 0.002);
    }
}

BOOST_AUTO_TEST_CASE(
    out_of_lock_the_loop_goes_back_to_its_last_period_and_then_forgets_it)
{
    timing_loop loop(loop_design::of(0.01, 1, 0.02));
    lateness(loop, 0, 0.002);
    const lock_detector lost(0.2, 0.2, false);
    const std::vector<float> errors(loop.room());
    loop.follow(0.01, false);
    for (size_t done = errors.size(); done < 1600; done += errors.size()) {
        loop.add(errors.data(), errors.size());
        loop.correct(lost);
        BOOST_TEST(std::abs(loop.deviation() - (done <= 1000 ? 0.002 : 0)) < 1e-4);
    }
}
