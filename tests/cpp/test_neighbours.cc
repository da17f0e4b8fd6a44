// SPDX-License-Identifier: GPL-3.0-or-later
// What shares a process with us: custom buffers, a host's own GLPK, and other threads.
#include <glpk.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/farrow/design.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/farrow/tuner_bank.h>
#include <gnuradio/host_buffer.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cstring>

using namespace gr::farrow;

namespace {

/// Has the kind of buffer that GPU blocks have.
class custom_copy : public gr::sync_block
{
public:
    custom_copy() : gr::sync_block("custom_copy", ports(), ports()) {}

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        std::memcpy(out[0], in[0], count * sizeof(gr_complex));
        return count;
    }

private:
    static gr::io_signature::sptr ports()
    {
        return gr::io_signature::make(1, 1, sizeof(gr_complex), gr::host_buffer::type);
    }
};

int count_output(void* lines, const char* /*text*/)
{
    ++*static_cast<int*>(lines);
    return 1;
}

} // namespace

BOOST_AUTO_TEST_CASE(beside_a_custom_buffer)
{
    for (const double ratio : { 0.1, 1e-5, 44100.0 / 48000, 0.31830988, 3.3 }) {
        for (const bool before : { false, true }) {
            const gr::block_sptr ours = resampler_cc::make(1, ratio, design::lagrange(1));
            BOOST_REQUIRE(std::max(ours->relative_rate_i(), ours->relative_rate_d()) <=
                          1000);
            const gr::block_sptr theirs = gnuradio::make_block_sptr<custom_copy>();
            const auto sink = gr::blocks::vector_sink_c::make();
            const auto top = gr::make_top_block("custom");
            top->connect(
                gr::blocks::vector_source_c::make(std::vector<gr_complex>(100'001)), 0,
                before ? theirs : ours, 0);
            top->connect(before ? theirs : ours, 0, before ? ours : theirs, 0);
            top->connect(before ? ours : theirs, 0, sink, 0);
            top->run();
            BOOST_TEST(sink->data().size() == std::ceil(100'001 * ratio));
        }
    }
    BOOST_TEST(symbol_sync_cc::make(4.3)->relative_rate_d() == 43);
    BOOST_TEST(resampler_cc::make(44100, 48000)->relative_rate_i() == 160);
}

BOOST_AUTO_TEST_CASE(a_port_that_is_done_is_asked_for_nothing_even_if_more_has_come)
{
    // The scheduler counted no input, and would end the block before its tail. Then the
    // source wrote more, as it may when it is another reader that has finished.
    const auto block = resampler_ff::make(4, 1);
    const auto input = gr::buffer_double_mapped::make_buffer(4096, sizeof(float), 1, 1);
    const auto detail = gr::make_block_detail(1, 1);
    detail->set_output(0,
                       gr::buffer_double_mapped::make_buffer(4096, sizeof(float), 1, 1));
    detail->set_input(0, gr::buffer_add_reader(input, 0));
    block->set_detail(detail);
    block->start();
    gr_vector_int required{ -1 };
    block->forecast(1, required);
    BOOST_TEST(required[0] == 1);
    input->set_done(true);
    input->update_write_pointer(100);
    block->forecast(1, required);
    BOOST_TEST(required[0] == 0);
}

BOOST_AUTO_TEST_CASE(a_host_keeps_its_glpk_hooks_and_problems)
{
    int lines = 0;
    glp_term_hook(count_output, &lines);
    glp_prob* before = glp_create_prob();
    glp_prob* meanwhile = nullptr;
    const design::progress_watch watch([&](double /*error*/, double /*bound*/) {
        meanwhile = meanwhile != nullptr ? meanwhile : glp_create_prob();
    });
    design::minimax(8, 3, design::bands(filter_spec(0.25)));
    glp_printf("the host's own\n");
    BOOST_TEST(lines == 1);
    BOOST_REQUIRE(meanwhile != nullptr);
    BOOST_TEST(glp_add_rows(before, 2) == 1);
    BOOST_TEST(glp_add_rows(meanwhile, 2) == 1);
    glp_free_env();
}

// The scheduler offers every port the room of the one that has least.
BOOST_AUTO_TEST_CASE(a_slow_port_does_not_shorten_a_fast_ports_calls_but_the_user_does)
{
    constexpr int offer = 500;
    constexpr int inputs = 200'000;
    for (const bool is_limited : { false, true }) {
        const gr::block_sptr bank =
            tuner_bank_cc::make(20e6, { channel(0, 1e5), channel(0, 5e6) });
        if (is_limited) {
            bank->set_max_noutput_items(offer);
        }
        const auto top = gr::make_top_block("two rates");
        top->connect(gr::blocks::vector_source_c::make({}), 0, bank, 0);
        for (const int port : { 0, 1 }) {
            top->connect(bank, port, gr::blocks::vector_sink_c::make(), 0);
        }
        top->run();
        top->run(); // by now GNU Radio has had its say in the limit

        bank->start();
        const std::vector<gr_complex> x(inputs);
        gr_vector_int available{ inputs };
        gr_vector_const_void_star in{ x.data() };
        gr_vector_void_star out{ bank->detail()->output(0)->write_pointer(),
                                 bank->detail()->output(1)->write_pointer() };
        bank->general_work(offer, available, in, out);
        const uint64_t made = bank->nitems_written(1);
        BOOST_TEST((is_limited ? made == offer : made > 20 * offer), made << " outputs");
    }
}
