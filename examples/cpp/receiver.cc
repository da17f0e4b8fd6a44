// SPDX-License-Identifier: GPL-3.0-or-later
// Puts BPSK on a carrier with kernels, and receives it with blocks.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/top_block.h>

#include <algorithm>
#include <iostream>
#include <random>

int main()
{
    using namespace gr::farrow;
    constexpr double symbol_rate = 9600;
    constexpr double sample_rate = 250e3;
    constexpr double carrier = 61.3e3;

    std::vector<gr_complex> symbols(3000);
    std::minstd_rand random;
    for (auto& symbol : symbols) {
        symbol = std::bernoulli_distribution()(random) ? 1 : -1;
    }
    const auto pulse = design::root_raised_cosine(12, 5, 0.35);
    kernel::bandpass_cc sender(symbol_rate, sample_rate, carrier, pulse, false, true);

    const auto top = gr::make_top_block("receiver");
    const auto source = gr::blocks::vector_source_c::make(sender.process(symbols));
    const auto tuner = bandpass_cc::make(sample_rate, 24e3, carrier, filter_spec(), true);
    const auto sync = symbol_sync_cc::make(24e3 / symbol_rate);
    const auto sink = gr::blocks::vector_sink_c::make();
    top->connect(source, 0, tuner, 0);
    top->connect(tuner, 0, sync, 0);
    top->connect(sync, 0, sink, 0);
    top->run();

    // Nothing on the way adds a delay, so symbol k comes out as symbol k.
    const auto received = sink->data();
    int errors = 0;
    for (size_t k = 0; k < std::min(symbols.size(), received.size()); ++k) {
        errors += received[k].real() * symbols[k].real() > 0 ? 0 : 1;
    }
    std::cout << received.size() << " symbols, " << errors << " errors\n";
    return errors == 0 ? 0 : 1;
}
