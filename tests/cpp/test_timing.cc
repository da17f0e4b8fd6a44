// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded random runs of the delay, the interpolator, the synchroniser and the bridge, on
// arrays that end exactly.
#include "random.h"

#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/kernel/clock_bridge.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/interpolator.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>

#include <boost/test/unit_test.hpp>

#include <array>
#include <atomic>
#include <thread>

using namespace gr::farrow;

namespace {

using complex = std::complex<float>;

/// Calls change(dice) at the same inputs for the same seed, however `calls` cuts the
/// stream.
template <class Kernel, class Change>
std::vector<complex> run(Kernel kernel,
                         const std::vector<complex>& x,
                         unsigned seed,
                         dice calls,
                         Change change)
{
    dice changes(seed);
    std::vector<complex> y;
    size_t next_change = changes.size(900);
    for (size_t n = 0, made = 0, room = 0; n < x.size() || made == room;) {
        for (; n == next_change && n < x.size(); next_change += 1 + changes.size(3000)) {
            change(kernel, changes);
        }
        std::vector<complex> out(room = 1 + calls.size(2000));
        const size_t end = std::min({ x.size(), next_change, n + calls.size(3000) });
        const std::vector piece(x.data() + n, x.data() + std::max(n, end));
        const auto got =
            n < x.size() ? kernel.process(piece.data(), piece.size(), out.data(), room)
                         : kernel::progress{ 0, kernel.flush(out.data(), room) };
        y.insert(y.end(), out.data(), out.data() + got.produced);
        made = n < x.size() ? room : got.produced;
        n += got.consumed;
    }
    return y;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_delay_ignores_call_sizes)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        dice random(seed);
        const double limit = random.log_real(0.1, 5000);
        const auto filter = design::lagrange(static_cast<int>(random.whole(1, 9)));
        const auto x = random.noise<complex>(1 + random.size(20'000));
        const auto change = [&](kernel::delay_cc& delay, dice& changes) {
            delay.set_ramp(static_cast<double>(changes.size(2000)));
            delay.set_delay(changes.real(-limit, limit));
        };
        const auto once = [&](unsigned calls) {
            return run(kernel::delay_cc(-limit, limit, filter, { 0, true }), x, seed,
                       dice(calls), change);
        };
        const auto y = once(1);
        BOOST_TEST_INFO("seed " << seed);
        BOOST_TEST(distance(y, once(2)) < 1e-5);
        BOOST_TEST(y.size() == x.size() + static_cast<size_t>(std::ceil(limit)));
    }
}

BOOST_AUTO_TEST_CASE(a_synchroniser_ignores_call_sizes)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        dice random(seed);
        const double period = random.log_real(1.1, 256);
        sync_options options;
        options.detector =
            std::array{ "gardner",    "mueller_muller",     "zero_crossing",
                        "early_late", "signal_times_slope", "sign_times_slope",
                        "feedforward" }[seed % 7];
        if (random.chance(0.5)) {
            options.acquisition = options.detector != "feedforward" && random.chance(0.3)
                                      ? 0
                                      : random.log_real(32, 4096);
        }
        options.outputs_per_symbol = static_cast<int>(random.whole(1, 2));
        options.normalize = random.chance(0.5);
        if (random.chance(0.4)) {
            options.filter = design::lagrange(static_cast<int>(random.whole(1, 3)));
        } else if (random.chance(0.5)) {
            options.pulse = random.chance(0.5) ? "gaussian" : "rectangular";
            options.bt = random.log_real(0.2, 2);
        }
        const auto x = random.noise<complex>(1 + random.size(40'000));
        const auto change = [&](kernel::symbol_sync_cc& sync, dice& changes) {
            sync.set_loop_bw(changes.log_real(1e-3, 0.2));
            sync.set_max_deviation(changes.real(0, 0.25));
            if (changes.chance(0.5)) {
                sync.set_timing(changes.real(-1, 1), period * changes.real(0.75, 1.25));
            }
        };
        const auto once = [&](unsigned calls) {
            return run(kernel::symbol_sync_cc(period, 0.01, 0.5, options), x, seed,
                       dice(calls), change);
        };
        BOOST_TEST_INFO("seed " << seed);
        BOOST_TEST(distance(once(1), once(2)) == 0);
    }
}

BOOST_AUTO_TEST_CASE(so_does_one_with_a_modulation)
{
    constexpr std::array names{ "bpsk",   "oqpsk",     "8psk", "gmsk",
                                "16apsk", "pi4_dqpsk", "msk" };
    for (unsigned seed = 0; seed < std::max(runs() / 4, 7U); ++seed) {
        dice random(seed);
        const double period = random.log_real(1.1, 200);
        sync_options options;
        options.modulation = names[seed % names.size()];
        options.carrier_range = random.chance(0.7) ? random.real(0, 0.55) : 0;
        options.outputs_per_symbol =
            random.chance(0.5) ? 1 : 2 * static_cast<int>(random.whole(1, 8));
        if (random.chance(0.5)) {
            options.acquisition = random.log_real(32, 300);
        }
        const auto x = random.noise<complex>(1 + random.size(20'000));
        const auto change = [&](kernel::symbol_sync_cc& sync, dice& changes) {
            sync.set_max_deviation(changes.real(0, 0.25));
            if (changes.chance(0.1)) {
                sync.set_samples_per_symbol(changes.log_real(1.1, 20));
            }
            if (changes.chance(0.5)) {
                sync.set_timing(changes.real(-1, 1));
            }
        };
        const auto once = [&](unsigned calls) {
            return run(kernel::symbol_sync_cc(period, {}, 0.5, options), x, seed,
                       dice(calls), change);
        };
        BOOST_TEST_INFO("seed " << seed);
        BOOST_TEST(distance(once(1), once(2)) == 0);
    }
}

// The threads race, so the ring overflows and runs dry at random.
BOOST_AUTO_TEST_CASE(a_bridge_between_two_threads_gives_its_input_or_a_fade)
{
    for (unsigned seed = 0; seed < std::max(runs() / 10, 2U); ++seed) {
        kernel::clock_bridge_ff bridge(48000, 44100, 0.05);
        std::atomic<double> now{ 0 };
        std::thread source([&] {
            dice random(seed);
            for (size_t pushed = 0; now < 20; std::this_thread::yield()) {
                const std::vector<float> x(
                    1 + random.size(random.chance(0.002) ? 300'000 : 600), 1);
                if (static_cast<double>(pushed) / 48000 < now || x.size() > 600) {
                    bridge.push(x.data(), x.size(), now);
                    pushed += std::min<size_t>(x.size(), 600);
                }
            }
        });
        dice random(seed + 1);
        float largest = 0;
        for (; now < 20; std::this_thread::yield()) {
            std::vector<float> y(1 + random.size(600));
            bridge.pull(y.data(), y.size(), now);
            now = now + static_cast<double>(y.size()) / 44100;
            for (const float value : y) {
                largest = value > -0.1F ? std::max(largest, value) : HUGE_VALF;
            }
        }
        source.join();
        BOOST_TEST(largest < 1.2, "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(the_interpolator_reproduces_a_cubic)
{
    const auto cubic = [](double t) { return 1e-6 * t * (t - 70) * (t - 160); };
    std::vector<float> x(200);
    for (size_t n = 0; n < x.size(); ++n) {
        x[n] = static_cast<float>(cubic(static_cast<double>(n)));
    }
    kernel::interpolator_ff between(design::lagrange(3));
    for (int step = 0; step < 530; ++step) {
        const double t = 1 + 0.37 * step;
        BOOST_TEST(std::abs(between.value(x.data(), x.size(), t) - cubic(t)) < 1e-6);
        BOOST_TEST(std::abs(between.derivative(x.data(), x.size(), t) -
                            (cubic(t + 1e-3) - cubic(t - 1e-3)) / 2e-3) < 1e-6);
    }
    BOOST_TEST(between.value(x.data(), x.size(), HUGE_VAL) == 0);
    BOOST_TEST(between.value(nullptr, 0, 0.5) == 0);
    BOOST_TEST(std::isnan(between.value(x.data(), x.size(), NAN)));
}
