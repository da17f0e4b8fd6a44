// SPDX-License-Identifier: GPL-3.0-or-later
// Nothing allocates in steady state. The count is of every allocator, on the thread at
// hand.
#include "random.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/combiner.h>
#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/clock_bridge.h>
#include <gnuradio/farrow/kernel/combiner.h>
#include <gnuradio/farrow/kernel/cosine_bank.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/interpolator.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/kernel/tunable_filter.h>
#include <gnuradio/farrow/kernel/tuner_bank.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/farrow/tuner_bank.h>

#include <volk/volk_alloc.hh>

#include <boost/test/unit_test.hpp>

#include <array>
#include <numeric>

namespace {

// Volatile, since the compiler takes it that malloc changes nothing else.
thread_local volatile size_t allocations = 0;

} // namespace

// operator new, VOLK and FFTW all end in one of these. The names with underscores are
// glibc's own.
#pragma GCC visibility push(default)
extern "C" {
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* memory, size_t size);
void* __libc_memalign(size_t alignment, size_t size);

void* malloc(size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(size_t nmemb, size_t size) noexcept
{
    return ++allocations, __libc_calloc(nmemb, size);
}
void* realloc(void* ptr, size_t size) noexcept
{
    return ++allocations, __libc_realloc(ptr, size);
}
void* memalign(size_t alignment, size_t size) noexcept
{
    return ++allocations, __libc_memalign(alignment, size);
}
void* aligned_alloc(size_t alignment, size_t size) noexcept
{
    return memalign(alignment, size);
}
int posix_memalign(void** memptr, size_t alignment, size_t size) noexcept
{
    *memptr = memalign(alignment, size);
    return *memptr != nullptr ? 0 : ENOMEM;
}
}
#pragma GCC visibility pop

using namespace gr::farrow;

/// VOLK picks each kernel's code at its first call in a process. On ARM that allocates.
struct first_calls {
    first_calls()
    {
        const auto x = dice(0).noise(30'000);
        kernel::resampler_ff(1, 1e-4).process(x);
        for (const double centre : { 0.1, 0.1234567 }) {
            for (const double ratio : { 0.02, 2.7 }) {
                kernel::bandpass_fc(1, ratio, centre).process(x);
            }
        }
    }
};
BOOST_TEST_GLOBAL_FIXTURE(first_calls);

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

BOOST_AUTO_TEST_CASE(tunable_filters_once_their_edges_have_settled)
{
    auto x = dice(0).noise(5000);
    x[99] = NAN;
    std::vector<std::complex<float>> y(20'000);
    for (const double ratio : { 0.1, 1.0, 1.37 }) {
        for (const auto& [kind, cutoff] :
             { std::pair("lowpass", cutoffs(0.004)),
               std::pair("highpass", cutoffs(0.002)),
               std::pair("bandstop", cutoffs(0.03, 0.031)),
               std::pair("complex_bandpass", cutoffs(-0.3, -0.21)) }) {
            kernel::tunable_filter_fc kernel(1, kind, cutoff, 0.002, ratio);
            const auto allocations_in = [&](int calls) {
                const size_t before = allocations;
                for (int call = 0; call < calls; ++call) {
                    kernel.set_gain(1 + call % 2);
                    kernel.process(x.data(), x.size() - 400 * (call % 10), y.data(),
                                   y.size());
                }
                return allocations - before;
            };
            allocations_in(1); // VOLK picks its kernels
            const size_t at_first = allocations_in(20);
            kernel.set_transition(0.0005);
            allocations_in(20);
            const size_t later = allocations_in(20);
            BOOST_TEST(at_first + later == 0, kind << " at " << ratio);
        }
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

BOOST_AUTO_TEST_CASE(cosine_banks)
{
    const auto x = dice(0).noise(3000);
    std::vector<float> y(4000);
    const float* in = x.data();
    float* out = y.data();
    for (const int bands : { 5, 32, 100 }) {
        kernel::cosine_analyzer_ff analysis(bands, {}, { true });
        kernel::cosine_synthesizer_ff synthesis(bands, {}, { true });
        const size_t before = allocations;
        for (int call = 0; call < 20; ++call) {
            analysis.process(&in, x.size(), &out, y.size() / bands);
            synthesis.process(&in, x.size() / bands, &out, y.size());
        }
        const size_t after = allocations;
        BOOST_TEST(after == before, bands << " bands");
    }
}

BOOST_AUTO_TEST_CASE(tuner_banks)
{
    const auto x = dice(0).noise<gr_complex>(30'000);
    std::vector<gr_complex> y(300);
    const std::array<gr_complex*, 3> out{ y.data(), y.data(), y.data() };
    const std::array<size_t, 3> capacity{ 300, 7, 50 };
    std::array<size_t, 3> produced{};
    const std::vector<std::vector<channel>> lists{
        { { 1e5, 24e3 }, { 0, 44'101 } },
        { { 1e5, 24e3 }, { 0, 44'101 }, { 9e3, 2000, 200, 200 } },
        std::vector<channel>(3, { 0, 24e3 })
    };
    for (const auto& list : lists) {
        kernel::tuner_bank_cc bank(10e6, list, 80, 0.1,
                                   { list.size() == 2 ? "bandpass" : "fft" });
        size_t count = 0;
        for (int call = 0; call < 400; ++call) {
            const size_t before = allocations;
            bank.set_center_freq(0, 1e6 * std::cos(call / 4));
            bank.set_enabled(1, call % 20 < 15);
            bank.process(x.data(), x.size(), out.data(), capacity.data(),
                         produced.data());
            count += call > 50 ? allocations - before : 0;
        }
        BOOST_TEST(count == 0, bank.describe());
    }
}

BOOST_AUTO_TEST_CASE(calls_in_the_past)
{
    const auto x = dice(0).noise<gr_complex>(10'000);
    std::vector<gr_complex> y(3000);
    const std::array<gr_complex*, 1> out{ y.data() };
    for (const char* structure : { "bandpass", "fft" }) {
        tuner_options options{ structure };
        options.history = 0.02;
        kernel::tuner_bank_cc bank(1e6, { { 1e5, 24e3 } }, 80, 0.1, options);
        size_t count = 0;
        for (int call = 0; call < 100; ++call) {
            const size_t before = allocations;
            call % 3 == 0 ? bank.set_enabled(0, false)
                          : bank.start_call(0, 1e5 * std::cos(call), 0.015);
            const size_t capacity = y.size();
            size_t produced = 0;
            bank.process(x.data(), x.size(), out.data(), &capacity, &produced);
            count += call > 10 ? allocations - before : 0;
        }
        BOOST_TEST(count == 0, structure);
    }
}

BOOST_AUTO_TEST_CASE(a_doppler_table)
{
    const auto x = dice(0).noise<gr_complex>(3000);
    std::vector<gr_complex> y(3000);
    kernel::bandpass_cc kernel(3e4, 1e4, 100, filter_spec(), true);
    std::vector<double> times(300);
    std::vector<double> range_rates(300);
    std::iota(times.begin(), times.end(), 0);
    std::transform(times.begin(), times.end(), range_rates.begin(),
                   [](double t) { return 7000 * std::sin(t / 50); });
    kernel.set_doppler(times, range_rates, 437e6);
    const size_t before = allocations;
    for (int call = 0; call < 2000; ++call) {
        kernel.process(x.data(), x.size(), y.data(), y.size());
    }
    const size_t after = allocations;
    BOOST_TEST(after == before);
}

BOOST_AUTO_TEST_CASE(combiners)
{
    const auto x = dice(0).noise<gr_complex>(3000);
    std::vector<int16_t> y(100'000);
    const std::array<const void*, 3> in{ x.data(), x.data(), x.data() };
    const std::array<size_t, 3> samples{ 240, 441, 20 };
    std::array<size_t, 3> consumed{};
    combiner_options options;
    options.output_format = "cs16";
    kernel::combiner_cc combiner(
        1e6,
        { { 1e5, 24e3, {}, {}, 0.01 },
          { 0, 44'100, {}, {}, 0.01, design::root_raised_cosine(8, 4, 0.3) },
          { 9e3, 2000, 200, 200, 0.01 } },
        80, 0.1, options);
    size_t count = 0;
    for (int call = 0; call < 400; ++call) {
        const size_t before = allocations;
        combiner.set_center_freq(call % 3, 1e5 * std::cos(call / 4));
        combiner.set_enabled(1, call % 20 < 15);
        combiner.process_to_raw(in.data(), samples.data(), consumed.data(), y.data(),
                                y.size() / 2);
        count += call > 100 ? allocations - before : 0;
    }
    BOOST_TEST(count == 0);
    BOOST_TEST((consumed == samples));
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

BOOST_AUTO_TEST_CASE(a_synchroniser_with_a_decimator_and_a_carrier)
{
    const auto x = dice(0).noise<std::complex<float>>(3000);
    std::vector<std::complex<float>> y(x.size());
    sync_options options;
    options.modulation = "oqpsk";
    options.carrier_range = 0.2;
    kernel::symbol_sync_cc sync(130.3, {}, {}, options);
    const size_t before = allocations;
    for (int call = 0; call < 200; ++call) {
        sync.process(x.data(), x.size(), y.data(), y.size());
    }
    const size_t after = allocations;
    BOOST_TEST(after == before);
}

BOOST_AUTO_TEST_CASE(a_bridge_through_stalls)
{
    const auto x = dice(0).noise(480);
    std::vector<float> y(441);
    kernel::clock_bridge_ff bridge(48000, 44100);
    const size_t before = allocations;
    for (int call = 0; call < 6000; ++call) {
        if (call / 200 != 10) {
            bridge.push(x.data(), x.size(), call / 100.03 + 1e-3 * std::cos(call));
        }
        if (call / 200 != 20) {
            bridge.pull(y.data(), y.size(), call / 100.0);
        }
    }
    const size_t after = allocations;
    BOOST_TEST(after == before);
    BOOST_TEST((bridge.underruns() == 1 && bridge.overruns() == 1));
}

BOOST_AUTO_TEST_CASE(the_count_sees_volk)
{
    const size_t before = allocations;
    const volk::vector<float> memory(1000);
    BOOST_TEST(allocations > before);
}

BOOST_AUTO_TEST_CASE(a_kernel_takes_up_new_plans_and_lists)
{
    const auto x = dice(0).noise<gr_complex>(3000);
    std::vector<gr_complex> y(100'000);
    const gr_complex* in = x.data();
    gr_complex* out = y.data();
    kernel::resampler_cc resampler(1, 0.03);
    kernel::channelizer_cc bank(64, 1, 2, { 3 });
    size_t count = 0;
    for (int call = 0; call < 300; ++call) {
        resampler.set_output_rate(std::array{ 0.03, 2.5, 0.001, 0.7, 0.02 }[call % 5]);
        bank.set_channels({ call % 7 });
        const size_t before = allocations;
        resampler.process(&in, 1 + call * call % 3000, &out, y.size());
        bank.process(&in, 1 + call, &out, y.size());
        count +=
            call > 0 ? allocations - before : 0; // VOLK sets itself up at its first call
    }
    BOOST_TEST(count == 0);
}

namespace {

/// Stands in for the scheduler, which allocates for itself, and counts what `work` does
/// after its first calls. `change` is a setter, called between them.
size_t allocations_in_work(const gr::block_sptr& block,
                           const std::function<void(int)>& change)
{
    const auto buffer = [](const gr::io_signature::sptr& ports) {
        return gr::buffer_double_mapped::make_buffer(16384, ports->sizeof_stream_item(0),
                                                     1, 1);
    };
    const auto input = buffer(block->input_signature());
    const auto detail = gr::make_block_detail(1, 1);
    detail->set_input(0, gr::buffer_add_reader(input, 0));
    detail->set_output(0, buffer(block->output_signature()));
    block->set_detail(detail);
    block->start();
    gr_vector_int counts{ 0 };
    gr_vector_const_void_star in{ nullptr };
    gr_vector_void_star out{ detail->output(0)->write_pointer() };
    size_t count = 0;
    int produced = 0;
    for (int call = 0; call < 50; ++call) {
        change(call);
        input->update_write_pointer(1000);
        const size_t before = allocations;
        block->forecast(1, counts);
        counts[0] = detail->input(0)->items_available();
        in[0] = detail->input(0)->read_pointer();
        produced += block->general_work(8192, counts, in, out);
        count += call > 2 ? allocations - before : 0;
    }
    BOOST_TEST(produced > 48'000 * block->relative_rate());
    return count;
}

} // namespace

// A change that is announced by a tag allocates that tag, so these are the others.
BOOST_AUTO_TEST_CASE(work)
{
    for (const double ratio : { 0.02, 0.2113, 1.0884 }) {
        const auto block = resampler_ff::make(1, ratio);
        BOOST_TEST(allocations_in_work(block, [&](int call) {
                       block->set_output_rate(ratio * (1 + call % 2));
                   }) == 0);
    }
    const auto decimator = decimator_cc::make(1, 0.1);
    BOOST_TEST(allocations_in_work(decimator, [&](int) { decimator->shift_time(0.1); }) ==
               0);
    const auto band = bandpass_fc::make(1, 0.1, 0.2);
    BOOST_TEST(allocations_in_work(
                   band, [&](int call) { band->set_center_freq(0.01 * call); }) == 0);
    const auto delay = delay_cc::make(0, 60);
    BOOST_TEST(allocations_in_work(delay, [&](int call) { delay->set_delay(call); }) ==
               0);
    const auto sync = symbol_sync_ff::make(4);
    BOOST_TEST(allocations_in_work(
                   sync, [&](int call) { sync->set_loop_bw(1e-3 * call); }) == 0);
    for (const double bins : { 8.0, 64.0, 67.0, 12.8 }) {
        const bank_options one_port{ 0, "auto", true };
        const auto analysis =
            channelizer_cc::make(bins, 1, 2, { 0, 1, 2, 3 }, filter_spec(), one_port);
        BOOST_TEST(allocations_in_work(analysis, [&](int call) {
                       analysis->set_channels({ call % 3, 1, 2, 3 });
                   }) == 0);
    }
    const auto tuners =
        tuner_bank_fc::make(1, { { 0.1, 0.3, 0.1, 0.2 } }, 80, 0.1, { "fft" }, {});
    BOOST_TEST(allocations_in_work(tuners, [](int) {}) == 0);
    const auto combiner = combiner_cc::make(4, { { 0.1, 1, 0.5, 0.5 } });
    BOOST_TEST(allocations_in_work(combiner, [&](int call) {
                   combiner->set_center_freq(0, 0.01 * call);
               }) == 0);
    const auto synthesis = synthesizer_cc::make(1, 1, 4, { 0 });
    BOOST_TEST(allocations_in_work(synthesis, [&](int call) {
                   synthesis->set_channels({ call % 2 });
               }) == 0);
}
