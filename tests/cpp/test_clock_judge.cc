// SPDX-License-Identifier: GPL-3.0-or-later
// The judge of a sink, on simulated time. Python's tests have the source's side.
#include "kernel/bridge/clock_judge.h"
#include "random.h"

#include <boost/test/unit_test.hpp>

namespace {

struct judged_sink {
    /// It takes lumps at so many times its rate, each up to `jitter` late.
    void take(double seconds, double speed, double jitter = 0)
    {
        for (const double end = time + seconds; time < end;) {
            time += lump / 48000.0 / speed;
            count += lump;
            judge.observe(count, lump, time + random.real(0, jitter));
            was_free = was_free || judge.verdict().is_free();
            was_clocked = was_clocked || judge.verdict().is_clocked();
        }
    }

    dice random;
    int lump = static_cast<int>(random.whole(64, 1024));
    gr::farrow::detail::clock_judge judge{ 48000, 0.1, std::nullopt };
    double time = 1000;
    int64_t count = 0;
    bool was_free = false;
    bool was_clocked = false;
};

} // namespace

BOOST_AUTO_TEST_CASE(a_card_has_a_clock_through_its_rushes_and_stalls)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        judged_sink card{ dice(seed) };
        const double speed = 1 + card.random.real(-0.0025, 0.0025);
        for (int round = 0; round < 5; ++round) {
            card.take(card.random.real(0, 0.009), 100); // it fills its buffer
            card.take(round == 0 ? 1 : 60, speed, 0.008);
            BOOST_TEST(card.judge.verdict().is_clocked(), "seed " << seed);
            card.time += card.random.real(0, 3);
            card.take(2, speed, 0.008);
        }
        BOOST_TEST(!card.was_free, "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(a_decoder_has_none_at_any_speed_and_whenever_it_starts_to_run)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        judged_sink decoder{ dice(seed) };
        decoder.take(seed % 2 * 100, 1);
        const double speed = 1 + decoder.random.log_real(0.02, 100);
        decoder.take(10 / speed, speed);
        BOOST_TEST(decoder.judge.verdict().is_free(), "seed " << seed);
        decoder.was_clocked = false;
        decoder.take(30 / speed, speed);
        BOOST_TEST(!decoder.was_clocked, "seed " << seed);
        decoder.take(15, 1);
        BOOST_TEST(decoder.judge.verdict().is_clocked(), "seed " << seed);
    }
}
