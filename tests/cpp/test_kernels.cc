// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels as a C++ program uses them.
#include "random.h"

#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/resample.h>

#include <boost/test/unit_test.hpp>

#include <cfenv>
#include <stdexcept>

using namespace gr::farrow;
using complex = std::complex<float>;

BOOST_AUTO_TEST_CASE(a_tone_comes_out_on_time)
{
    const auto tone = [](double t) { return complex(std::polar(1.0, 0.9 * t)); };
    std::vector<complex> x(1000);
    std::generate(x.begin(), x.end(), [&, n = 0]() mutable { return tone(n++); });
    const auto y = resample(x, 44100, 48000, filter_spec(0.2, {}, 100, 0.001));
    BOOST_REQUIRE(y.size() == 1089);
    for (int k = 50; k < 1030; ++k) {
        BOOST_TEST(std::abs(y[k] - tone(k * 44100.0 / 48000)) < 1e-4);
    }
}

BOOST_AUTO_TEST_CASE(one_output_for_each_call)
{
    const auto x = dice(1).noise(2000);
    for (const double ratio : { 0.02, 0.3, 1.0, 7.7 }) {
        kernel::resampler_ff kernel(1, ratio);
        std::vector<float> y;
        float sample = 0;
        for (size_t n = 0; n < x.size();) {
            const auto made = kernel.process(&x[n], x.size() - n, &sample, 1);
            BOOST_REQUIRE(made.consumed + made.produced > 0);
            n += made.consumed;
            y.insert(y.end(), made.produced, sample);
        }
        while (kernel.flush(&sample, 1) == 1) {
            y.push_back(sample);
        }
        BOOST_TEST(distance(y, resample(x, 1, ratio)) < 1e-5);
    }
}

BOOST_AUTO_TEST_CASE(a_tail_left_unfinished_comes_before_the_next_stream)
{
    const auto x = dice(2).noise(300);
    kernel::decimator_ff kernel(3, 1);
    auto once = kernel.process(x);
    const auto tail = kernel.flush();
    once.insert(once.end(), tail.begin(), tail.end());

    auto y = kernel.process(x);
    BOOST_TEST(kernel.flush(&y.emplace_back(), 1) == 1);
    for (const auto& part : { kernel.process(x), kernel.flush() }) {
        y.insert(y.end(), part.begin(), part.end());
    }
    auto twice = once;
    twice.insert(twice.end(), once.begin(), once.end());
    BOOST_TEST(distance(y, twice) < 1e-5);
}

BOOST_AUTO_TEST_CASE(the_floating_point_mode_is_left_as_it_was)
{
    const volatile float tiny = 1e-40F;
    const auto y = resample(std::vector<float>(100, +tiny), 1, 2);
    BOOST_TEST(y[100] == 0);
    BOOST_TEST(tiny / 2 > 0);
    BOOST_TEST(std::fegetround() == FE_TONEAREST);
}

BOOST_AUTO_TEST_CASE(bad_arguments_throw)
{
    BOOST_CHECK_THROW(kernel::resampler_cc(0, 1), std::invalid_argument);
    BOOST_CHECK_THROW(kernel::decimator_cc(1, 2), std::invalid_argument);
    BOOST_CHECK_THROW(poly_filter({ { 1, 2 }, { 3 } }), std::invalid_argument);
    BOOST_CHECK_THROW(poly_filter(std::vector<std::vector<double>>()),
                      std::invalid_argument);
    rate_options stereo;
    stereo.streams = 2;
    BOOST_CHECK_THROW(kernel::resampler_ff(1, 2, filter_spec(), stereo).process({ 1 }),
                      std::invalid_argument);
}

// On a 32-bit system, a count that is cut to a size_t goes wrong there: half an hour into
// a stream at 2.4 MS/s.
BOOST_AUTO_TEST_CASE(a_tone_goes_on_past_sample_two_to_the_32)
{
    for (const double output_rate : { 0.013, 0.25, 0.7317, 1.0, 2.5 }) {
        for (const double boundary : { 0x1p31, 0x1p32, 0x1p32 / output_rate }) {
            kernel::bandpass_cc tuner(1, output_rate, 0.125, filter_spec(), true);
            const auto reach = static_cast<int64_t>(tuner.latency()) + 100;
            const auto first = static_cast<int64_t>(boundary) - 2 * reach;
            int64_t output = tuner.seek(first);
            int checked = 0;
            for (int64_t n = first; n < first + 4 * reach; ++n) {
                const auto x = std::polar(1.0F, static_cast<float>(n % 8) * 0.785398163F);
                for (const auto y : tuner.process({ x })) {
                    if (static_cast<double>(output++) / output_rate >
                        static_cast<double>(first + reach)) {
                        BOOST_REQUIRE_SMALL(std::abs(y - 1.0F), 0.007F);
                        ++checked;
                    }
                }
            }
            BOOST_TEST(checked >= 1.9 * static_cast<double>(reach) * output_rate);
        }
    }
}

BOOST_AUTO_TEST_CASE(resample_holds_or_reflects_the_edges)
{
    const filter_spec fine(0.4, 0.6, 100, 0.001);
    for (const double ratio : { 0.07, 0.9, 3.3 }) {
        const auto held =
            resample(std::vector<float>(300, 100), 1, ratio, fine, {}, "hold");
        BOOST_TEST(held.size() == std::ceil(300 * ratio - 1e-9));
        for (const float y : held) {
            BOOST_REQUIRE_SMALL(y - 100, 0.01F);
        }
        // This cosine is its own mirror image at both ends.
        const auto cosine = [](double time) {
            return static_cast<float>(std::cos(time * std::acos(-1) / 100));
        };
        std::vector<float> x;
        x.reserve(301);
        for (int n = 0; n <= 300; ++n) {
            x.push_back(cosine(n));
        }
        double k = 0;
        for (const float y : resample(x, 1, ratio, fine, {}, "reflect")) {
            BOOST_REQUIRE_SMALL(y - cosine(k++ / ratio), 1e-4F);
        }
    }
    BOOST_CHECK_THROW(resample(std::vector<float>(3), 1, 2, fine, {}, "mean"),
                      std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(parts_of_a_signal_join_with_no_seam)
{
    dice random(3);
    const auto x = random.noise(3000);
    const auto length = static_cast<int64_t>(x.size());
    for (const double ratio : { 0.031, 0.7317, 1.0, 2.5 }) {
        for (const char* edges : { "zeros", "hold", "reflect" }) {
            kernel::resampler_ff kernel(1, ratio);
            const auto overlap = static_cast<int64_t>(kernel.overlap());
            std::vector<float> y;
            int64_t begin = 0;
            for (const int64_t end : { 0, 1, 17, 1500, 1500, 2999, 3000 }) {
                const signal_part part{ length, std::exchange(begin, end), end, edges };
                // A copy, so that the sanitizer sees any read beyond the overlap.
                const std::vector<float> given(
                    x.begin() + std::max<int64_t>(part.begin - overlap, 0),
                    x.begin() + std::min(end + overlap, length));
                std::vector<float> made(outputs_of(kernel, part));
                convert_part(kernel, part, given.data(), made.data());
                y.insert(y.end(), made.begin(), made.end());
            }
            BOOST_TEST(distance(y, resample(x, 1, ratio, filter_spec(), {}, edges)) <
                       1e-5);
        }
    }
    kernel::resampler_ff kernel(1, 2);
    BOOST_CHECK_THROW(outputs_of(kernel, { 10, 5, 11 }), std::invalid_argument);
}
