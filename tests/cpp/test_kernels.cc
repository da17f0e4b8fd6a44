// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels as a C++ program uses them.
#include "random.h"

#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/resample.h>

#include <boost/test/unit_test.hpp>

#include <cfenv>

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
