// SPDX-License-Identifier: GPL-3.0-or-later
// The synchroniser's parts, each alone.
#include "design/pulses.h"
#include "kernel/sync/level_meter.h"
#include "kernel/sync/timing_detector.h"
#include "kernel/sync/timing_loop.h"
#include "random.h"

#include <boost/test/unit_test.hpp>

using namespace gr::farrow::detail;
using gr::farrow::pi;

BOOST_AUTO_TEST_CASE(detector_gains_match_their_closed_forms)
{
    for (const double a : { 0.2, 0.35, 0.8 }) {
        const auto gain = [&](const char* name) {
            const auto pulse = [&](double t) {
                return gr::farrow::design::raised_cosine_at(t, a);
            };
            return timing_detector::make(name, { -1, 1 }, pulse, 100, 4)->gain();
        };
        const auto within = boost::test_tools::tolerance(0.02);
        BOOST_TEST(gain("gardner") == 2 * std::sin(pi * a / 2) / (1 - a * a / 4), within);
        BOOST_TEST(gain("mueller_muller") == 2 * std::cos(pi * a) / (1 - 4 * a * a),
                   within);
        BOOST_TEST(gain("signal_times_slope") == pi * pi * a / 2, within);
        BOOST_TEST(gain("sign_times_slope") == pi * pi / 3 + a * a * (pi * pi - 8),
                   within);
    }
}

BOOST_AUTO_TEST_CASE(a_loop_with_a_perfect_detector_has_its_bandwidth)
{
    lock_detector lock(0.2, 0.2, false);
    lock.set(true);
    for (const double loop_bw : { 1e-4, 0.004, 0.01, 0.03, 0.1, 0.2 }) {
        for (const double damping : { 0.2, 0.7, 1.0, 10.0 }) {
            // For white errors of unit power, the time's variance is twice the bandwidth.
            timing_loop loop(loop_design::of(loop_bw, damping, 0.25));
            dice random(1);
            const auto symbols = static_cast<int>(2000 / loop_bw);
            double late = 0;
            double before = 0;
            double power = 0;
            for (int k = 0; k < std::min(symbols, 3'000'000); ++k) {
                const auto error =
                    static_cast<float>((late + before) / 2 + 0.01 * random.real(-1, 1));
                loop.add(&error, 1);
                before = late;
                late += loop.deviation();
                late += loop.room() == 0 ? loop.correct(lock) : 0;
                power += (late * late * 3e4 - power) / (k + 1);
            }
            BOOST_TEST_INFO(loop_bw << ", damping " << damping);
            BOOST_TEST(power / 2 == loop_bw, boost::test_tools::tolerance(0.15));
        }
    }
}

BOOST_AUTO_TEST_CASE(the_level_follows_any_jump_within_a_hundred_symbols)
{
    level_meter meter;
    dice random(2);
    for (int jump = 0; jump < 300; ++jump) {
        const auto amplitude =
            static_cast<float>(random.log_real(jump < 150 ? 1e-12 : 0.1, 10));
        const size_t symbols = random.whole(100, 3000);
        for (size_t k = 0; k < symbols; ++k) {
            const float gain = meter.gain_for(amplitude * amplitude);
            BOOST_REQUIRE(gain * amplitude < 5.01);
            BOOST_REQUIRE(k < 100 ||
                          std::abs(std::log(gain * amplitude)) < (k < 500 ? 0.4 : 0.1));
        }
        BOOST_TEST(meter.gain_for(jump % 2 == 0 ? NAN : 0) == 0);
    }
}
