// SPDX-License-Identifier: GPL-3.0-or-later
// The tuner bank's C++ kernel, with little room and frequent changes.
#include "random.h"

#include <gnuradio/farrow/kernel/tuner_bank.h>

#include <boost/test/unit_test.hpp>

using namespace gr::farrow;

namespace {

using tuned_outputs = kernel::tuner_bank_cc::outputs;

/// Calls write(out, capacity, produced) with arrays of any size, until it is done.
template <class Write>
void in_small_rooms(dice& random, tuned_outputs& all, const Write& write)
{
    for (bool done = false; !done;) {
        tuned_outputs rooms;
        std::vector<std::complex<float>*> out;
        std::vector<size_t> capacity;
        std::vector<size_t> produced(all.size());
        for (size_t c = 0; c < all.size(); ++c) {
            capacity.push_back(random.size(2000));
            out.push_back(rooms.emplace_back(capacity[c]).data());
        }
        done = write(out.data(), capacity.data(), produced.data());
        for (size_t c = 0; c < all.size(); ++c) {
            all[c].insert(all[c].end(), out[c], out[c] + produced[c]);
        }
    }
}

void append_to(tuned_outputs& all, const tuned_outputs& more)
{
    for (size_t c = 0; c < all.size(); ++c) {
        all[c].insert(all[c].end(), more[c].begin(), more[c].end());
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(a_tuner_bank_gives_the_same_with_any_room)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        dice random(seed);
        const bool by_fft = seed % 4 != 0;
        std::vector<channel> channels;
        for (size_t left = random.whole(1, 4); left > 0; --left) {
            const double rate =
                by_fft && random.chance(0.6) ? random.log_real(0.05, 3) : 0.25;
            const double lower = std::min(rate, 1.0);
            channels.emplace_back(random.real(-1, 1), rate,
                                  lower * (by_fft ? random.log_real(0.01, 0.5) : 0.5),
                                  lower * (by_fft ? random.log_real(0.03, 0.5) : 0.5),
                                  random.chance(0.8));
        }
        const tuner_options options{ by_fft ? "fft" : "bandpass" };
        const double db = by_fft ? random.real(20, 130) : 20;
        kernel::tuner_bank_cc roomy(1, channels, db, 3, options);
        kernel::tuner_bank_cc cramped(1, channels, db, 3, options);
        tuned_outputs expected(channels.size());
        tuned_outputs actual(channels.size());
        for (int piece = 0; piece < 20; ++piece) {
            const auto index = static_cast<int>(random.whole(0, channels.size() - 1));
            const double center_freq = random.chance(0.3) ? 0.5 : random.real(-3, 3);
            const bool enabled = random.chance(0.7);
            for (auto* bank : { &roomy, &cramped }) {
                bank->set_center_freq(index, center_freq);
                bank->set_enabled(index, enabled);
            }
            const auto x = random.noise<std::complex<float>>(random.size(5000));
            append_to(expected, roomy.process(x));
            size_t done = 0;
            in_small_rooms(random, actual, [&](const auto&... arrays) {
                return (done += cramped.process(x.data() + done, x.size() - done,
                                                arrays...)) == x.size();
            });
        }
        append_to(expected, roomy.flush());
        in_small_rooms(random, actual,
                       [&](const auto&... arrays) { return cramped.flush(arrays...); });
        for (size_t c = 0; c < channels.size(); ++c) {
            BOOST_TEST(distance(actual[c], expected[c]) < 1e-5, "seed "
                                                                    << seed << '\n'
                                                                    << roomy.describe());
        }
    }
}
