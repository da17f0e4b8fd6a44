// SPDX-License-Identifier: GPL-3.0-or-later
// Nothing allocates in steady state. The count is of operator new on the thread at hand.
#include "random.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/interpolator.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/resampler.h>

#include <boost/test/unit_test.hpp>

namespace {

thread_local size_t allocations = 0;

} // namespace

__attribute__((visibility("default"), noinline)) void* operator new(size_t size)
{
    ++allocations;
    void* memory = std::malloc(size);
    return memory != nullptr ? memory : throw std::bad_alloc();
}
__attribute__((visibility("default"), noinline)) void
operator delete(void* memory) noexcept
{
    std::free(memory);
}
__attribute__((visibility("default"), noinline)) void
operator delete(void* memory, size_t /*size*/) noexcept
{
    std::free(memory);
}

using namespace gr::farrow;

BOOST_AUTO_TEST_CASE(kernels_and_setters_within_the_range)
{
    const auto x = dice(0).noise(5000);
    std::vector<float> y(100'000);
    for (const double ratio : { 1e-4, 0.02, 0.2113, 0.7317, 1.0, 12.37 }) {
        for (const bool port : { false, true }) {
            const size_t at_first = allocations;
            kernel::resampler_ff kernel(1, ratio, filter_spec(0.45),
                                        { 1e-3, 700, 1, port, false });
            const size_t before = allocations;
            BOOST_REQUIRE(before > at_first);
            const float* in = x.data();
            float* out = y.data();
            for (int call = 0; call < 60; ++call) {
                kernel.set_output_rate(ratio * (1 + 1e-3 * std::cos(call)));
                kernel.shift_time(0.1);
                kernel.process(&in, x.size(), &out, y.size(), port ? in : nullptr);
            }
            kernel.flush(out, y.size());
            const size_t after = allocations;
            BOOST_TEST(after == before, "ratio " << ratio << ", port " << port);
        }
    }
}

BOOST_AUTO_TEST_CASE(new_fixed_taps_after_each_shift)
{
    const auto x = dice(0).noise(5000);
    std::vector<float> y(20'000);
    for (const double ratio : { 0.2, 2.0 / 3, 1.0, 3.0 }) {
        kernel::resampler_ff kernel(1, ratio);
        const size_t before = allocations;
        for (int call = 0; call < 30; ++call) {
            kernel.shift_time(0.13);
            kernel.process(x.data(), x.size(), y.data(), y.size());
        }
        const size_t after = allocations;
        BOOST_TEST(after == before, "ratio " << ratio);
    }
}

BOOST_AUTO_TEST_CASE(retuning)
{
    const auto x = dice(0).noise(3000);
    std::vector<std::complex<float>> y(10'000);
    for (const double ratio : { 0.02, 2.7 }) {
        kernel::bandpass_fc kernel(1, ratio, 0.1, filter_spec(), false, false, {},
                                   { 1e-3, 700 });
        const size_t before = allocations;
        for (int call = 0; call < 3000; ++call) {
            kernel.set_center_freq(std::cos(call));
            kernel.process(x.data(), call % 300, y.data(), y.size());
        }
        const size_t after = allocations;
        BOOST_TEST(after == before);
    }
}

BOOST_AUTO_TEST_CASE(filter_banks)
{
    const auto x = dice(0).noise<gr_complex>(3000);
    std::vector<gr_complex> y(100'000);
    const gr_complex* in = x.data();
    gr_complex* out = y.data();
    for (const double bins : { 16.0, 12.8 }) {
        kernel::channelizer_cc analysis(bins, 1, 1.536, { 3 });
        kernel::synthesizer_cc synthesis(1.536, 1, bins, { 3 });
        const size_t before = allocations;
        for (int call = 0; call < 20; ++call) {
            analysis.process(&in, x.size(), &out, y.size());
            synthesis.process(&in, x.size(), &out, y.size());
        }
        const size_t after = allocations;
        BOOST_TEST(after == before);
    }
}

BOOST_AUTO_TEST_CASE(timing)
{
    const auto x = dice(0).noise(3000);
    std::vector<float> y(x.size() + 100);
    kernel::delay_ff delay(0, 50, filter_spec(), { 700 });
    kernel::symbol_sync_ff sync(2.31);
    kernel::interpolator_ff between;
    const size_t before = allocations;
    for (int call = 0; call < 200; ++call) {
        delay.set_delay(50 * std::cos(call));
        delay.process(x.data(), x.size(), y.data(), y.size(),
                      call % 3 == 0 ? x.data() : nullptr);
        sync.set_loop_bw(0.01 + 0.009 * std::cos(call));
        sync.set_timing(std::sin(call));
        sync.process(x.data(), x.size(), y.data(), y.size());
        y[0] = between.value(x.data(), x.size(), call * 15.1);
    }
    const size_t after = allocations;
    BOOST_TEST(after == before);
}

BOOST_AUTO_TEST_CASE(work)
{
    for (const double ratio : { 0.02, 0.2113, 1.0884 }) {
        // The test stands in for the scheduler, which allocates for itself.
        const auto block = resampler_ff::make(1, ratio);
        const auto input =
            gr::buffer_double_mapped::make_buffer(16384, sizeof(float), 1, 1);
        const auto detail = gr::make_block_detail(1, 1);
        detail->set_input(0, gr::buffer_add_reader(input, 0));
        detail->set_output(
            0, gr::buffer_double_mapped::make_buffer(16384, sizeof(float), 1, 1));
        block->set_detail(detail);
        gr_vector_int counts{ 0 };
        gr_vector_const_void_star in{ nullptr };
        gr_vector_void_star out{ detail->output(0)->write_pointer() };

        const size_t before = allocations;
        int produced = 0;
        for (int call = 0; call < 50; ++call) {
            input->update_write_pointer(1000);
            block->forecast(4096, counts);
            counts[0] = detail->input(0)->items_available();
            in[0] = detail->input(0)->read_pointer();
            produced += block->general_work(4096, counts, in, out);
        }
        const size_t after = allocations;
        BOOST_TEST(after == before);
        BOOST_TEST(produced > 49'000 * ratio);
    }
}
