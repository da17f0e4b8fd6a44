// SPDX-License-Identifier: GPL-3.0-or-later
// The filters that the build designs.
#include "design/spec/searches.h"

#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/resampler.h>

#include <boost/test/unit_test.hpp>

using namespace gr::farrow;

BOOST_AUTO_TEST_CASE(common_rates_need_no_search)
{
    const auto before = design::searches().made();
    rate_options steady;
    steady.rate_range = 0;
    for (const auto& [from, to] : { std::pair(44100.0, 48000.0),
                                    { 48000, 8000 },
                                    { 2.4e6, 48000 },
                                    { 48000, 2e6 },
                                    { 2.048e6, 2e6 } }) {
        const kernel::resampler_cc of_a_block(from, to);
        const kernel::resampler_ff of_the_command(
            from, to, filter_spec(0.45, 0.5, 100, 0.01), steady);
    }
    const kernel::resampler_cc from_a_table(2e6, 1.234567e6);
    const kernel::bandpass_cc tuner(2.4e6, 48000, 1e5);
    BOOST_TEST((design::searches().made() == before));

    const kernel::resampler_ff other(44100, 48000, filter_spec(0.3737));
    BOOST_TEST((design::searches().made() != before));
}
