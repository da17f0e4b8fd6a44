// SPDX-License-Identifier: GPL-3.0-or-later
// Time after more samples than a test could filter, against exact integer arithmetic.
#include "kernel/mixing/phase_track.h"
#include "kernel/time/schedule.h"
#include "random.h"

#include <boost/multiprecision/cpp_int.hpp>
#include <boost/test/unit_test.hpp>

#include <numeric>

namespace {

using namespace gr::farrow::detail;
using big = boost::multiprecision::int128_t;

class follower final : public timeline::listener
{
public:
    explicit follower(const timeline& time) { outputs.begin(time.now()); }
    void on_knot(const knot& next) override { outputs.add(next); }
    void on_knots(const brief_knot* next, size_t count) override
    {
        outputs.add(next, count);
    }

    schedule outputs{ {} };
};

double error(const fixed& value, const big& above, int64_t below)
{
    return std::abs((value - fixed{ static_cast<int64_t>(above / below) }).value() -
                    static_cast<double>(above % below) / static_cast<double>(below));
}

} // namespace

BOOST_AUTO_TEST_CASE(no_drift_in_a_million_million_samples)
{
    dice random(1);
    for (int trial = 0; trial < 200; ++trial) {
        const auto in = static_cast<int64_t>(random.log_real(1e3, 1e9));
        const auto out = static_cast<int64_t>(random.log_real(1e3, 1e9));
        timeline time(slope::of_rates(static_cast<double>(in), static_cast<double>(out)));
        follower places(time);
        while (time.inputs() < 1'000'000'000'000) {
            time.advance(random.whole(1, 4'000'000'000), places);
        }
        const big exact = big{ time.inputs() } * out;
        BOOST_TEST(error(time.now().output, exact, in) < 1e-9);
        const auto last = static_cast<int64_t>(exact / in);
        BOOST_TEST(error(places.outputs.position_of(last), big{ last } * in, out) < 1e-9);
    }
}

BOOST_AUTO_TEST_CASE(no_drift_over_many_changes_of_rate)
{
    constexpr int64_t in = 2'400'000'000;
    dice random(2);
    timeline time(slope::of_rates(in, 48e6));
    follower places(time);
    big exact = 0;
    for (int change = 0; change < 100'000; ++change) {
        const size_t out = random.whole(47'990'000, 48'010'000);
        const size_t count = random.whole(1, 20'000'000);
        time.steer(slope::of_rates(in, static_cast<double>(out)), 0, { 0, 1 });
        time.advance(count, places);
        places.outputs.forget_before(time.outputs());
        exact += big{ count } * out;
    }
    BOOST_TEST(time.inputs() > 900'000'000'000);
    BOOST_TEST(error(time.now().output, exact, in) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_carrier_keeps_its_phase_for_a_million_million_samples)
{
    constexpr int64_t rate = 2'400'000;
    const tuner band(gr::farrow::filter_spec(), true, false, {}, { 2, 2 });
    dice random(3);
    phase_track track(band.tune({ rate, 48e3 }, 0, nullptr));
    big exact = 0; // cycles, times the rate
    int64_t input = 0;
    while (input < 1'000'000'000'000) {
        const auto freq = static_cast<int64_t>(random.real(-5e7, 5e7));
        track.steer(input, band.tune({ rate, 48e3 }, static_cast<double>(freq), nullptr),
                    0);
        const auto count = static_cast<int64_t>(random.log_real(1, 3e10));
        input += count;
        exact += big{ count } * freq;
        const auto expected =
            std::polar(1.0, 2 * M_PI * static_cast<double>(exact % rate) / rate);
        BOOST_TEST(std::abs(phasor(track.find(input).first.phase_at(fixed{ input })) -
                            expected) < 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(a_short_fraction_is_found_from_its_double_and_from_no_neighbour)
{
    dice random(1);
    for (int trial = 0; trial < 2000; ++trial) {
        const size_t p = random.whole(1, 1000);
        const size_t q = random.whole(1, 1000);
        const double rate = random.log_real(1, 1e9);
        const double ratio =
            rate * (static_cast<double>(p) / static_cast<double>(q)) / rate;
        const auto found = short_fraction::close_to(ratio);
        BOOST_REQUIRE(found);
        BOOST_TEST(found->outputs == p / std::gcd(p, q));
        BOOST_TEST(found->inputs == q / std::gcd(p, q));
        BOOST_TEST(!short_fraction::close_to(ratio * (1 + 1e-14)));
    }
}
