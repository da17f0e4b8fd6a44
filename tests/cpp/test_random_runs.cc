// SPDX-License-Identifier: GPL-3.0-or-later
// Seeded runs of everything at once, meant for the sanitizers. FARROW_RANDOM_RUNS sets
// how many.
#include "random.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/top_block.h>

#include <boost/test/unit_test.hpp>

#include <array>
#include <atomic>
#include <stdexcept>
#include <thread>

namespace {

using namespace gr::farrow;

/// A rate change, and the changes that may be made to it.
struct scenario {
    explicit scenario(dice& random)
        : decimates(random.chance(0.3)), ratio(random.log_real(0.002, decimates ? 1 : 20))
    {
        if (random.chance(0.3)) {
            std::vector rows(random.whole(1, 6), std::vector<double>(random.whole(1, 9)));
            for (auto& row : rows) {
                std::generate(row.begin(), row.end(),
                              [&] { return random.real(-0.2, 0.2); });
            }
            filter = poly_filter(rows, static_cast<double>(random.whole(1, 2)));
        } else if (!decimates && random.chance(0.5)) {
            filter = filter_spec(0.46, {}, 35, 1); // a cascade that is quick to design
        }
        if (!decimates && random.chance(0.3)) { // at which mu repeats
            ratio = static_cast<double>(random.whole(1, 4)) /
                    static_cast<double>(random.whole(1, 7));
        }
        options.rate_range = random.chance(0.5) ? 1e-3 : 0.2;
        options.ramp = static_cast<double>(random.chance(0.5) ? 0 : random.size(3000));
        options.streams = static_cast<int>(random.whole(1, 2));
        options.ratio_port = random.chance(0.2);
        options.keep_ringing = random.chance(0.3);
        tunes = !decimates && random.chance(0.5);
        translate = random.chance(0.5);
        from_baseband = random.chance(0.3);
        carrier.modulator = random.chance(0.4) ? "polynomial" : "exact";
        carrier.modulator_degree =
            carrier.modulator == "exact" ? std::nullopt : std::optional(24);
    }

    std::pair<std::string, double> next_change(dice& random) const
    {
        if (random.chance(0.25)) {
            return { "shift_time", random.real(-3, 3) };
        }
        if (tunes && random.chance(0.4)) {
            return { "center_freq", random.real(-0.004, 0.004) };
        }
        const double rate = random.chance(0.85) ? ratio * random.real(0.999, 1)
                                                : random.log_real(0.002, 20);
        return { "output_rate", decimates ? std::min(rate, 1.0) : rate };
    }

    template <class Target>
    void change(Target& target, dice& random) const
    {
        const auto [name, value] = next_change(random);
        if (name == "center_freq") {
            dynamic_cast<live_tuning&>(target).set_center_freq(value);
        } else {
            name == "shift_time" ? target.shift_time(value)
                                 : target.set_output_rate(value);
        }
    }

    std::unique_ptr<kernel::rate_changer<gr_complex>> make_kernel() const
    {
        if (tunes) {
            return std::make_unique<kernel::bandpass_cc>(
                1, ratio, 0.003, filter, translate, from_baseband, carrier, options);
        }
        if (decimates) {
            return std::make_unique<kernel::decimator_cc>(1, ratio, filter, options);
        }
        return std::make_unique<kernel::resampler_cc>(1, ratio, filter, options);
    }

    template <class Block>
    typename Block::sptr make_block(const stream_options& modes) const
    {
        if constexpr (std::is_same_v<Block, bandpass_cc>) {
            return Block::make(1, ratio, 0.003, filter, translate, from_baseband, carrier,
                               options, modes);
        } else {
            return Block::make(1, ratio, filter, options, modes);
        }
    }

    std::vector<float> ratios(dice& random, size_t count) const
    {
        auto values = random.noise(count);
        for (auto& value : values) {
            value = value > 0.9F ? NAN : static_cast<float>(ratio) * (1 + value / 4);
        }
        return values;
    }

    bool decimates;
    double ratio;
    any_filter filter = filter_spec(0.3, {}, 40, 1);
    rate_options options;
    bool tunes;
    bool translate;
    bool from_baseband;
    modulator_options carrier;
};

/// Runs x through a kernel, with the changes of one seed and the call sizes of another.
/// Every array is exactly as long as the call says.
std::vector<gr_complex> run_kernel(const scenario& plot,
                                   const std::vector<gr_complex>& x,
                                   unsigned seed,
                                   unsigned cuts_seed)
{
    const auto owner = plot.make_kernel();
    auto& kernel = *owner;
    dice random(seed);
    dice cuts(cuts_seed);
    const auto ratios = plot.ratios(random, x.size());
    std::vector<gr_complex> y;
    const auto call = [&](const auto& write) {
        std::vector<gr_complex> first(1 + cuts.size(5000));
        std::vector<gr_complex> second(first.size());
        const std::array out{ first.data(), second.data() };
        const size_t made = write(out.data(), first.size());
        y.insert(y.end(), first.data(), first.data() + made);
        return made == first.size();
    };
    for (size_t n = 0; n < x.size(); plot.change(kernel, random)) {
        for (const size_t end = std::min(x.size(), n + 1 + random.size(2000)); n < end;) {
            const size_t count = std::min(end - n, cuts.size(5000));
            const std::vector piece(&x[n], &x[n] + count);
            const std::vector port(&ratios[n], &ratios[n] + count);
            const std::array in{ piece.data(), piece.data() };
            call([&](gr_complex* const* out, size_t capacity) {
                const auto made =
                    kernel.process(in.data(), count, out, capacity,
                                   plot.options.ratio_port ? port.data() : nullptr);
                n += made.consumed;
                return made.produced;
            });
        }
    }
    while (call([&](gr_complex* const* out, size_t capacity) {
        return kernel.flush(out, capacity);
    })) {
    }
    return y;
}

std::vector<gr::tag_t>
random_tags(const scenario& plot, dice& random, size_t count, long& marks)
{
    std::vector<gr::tag_t> tags;
    for (size_t n = random.size(300); n < count; n += random.size(300)) {
        const auto [name, value] = plot.next_change(random);
        const std::vector<std::pair<std::string, pmt::pmt_t>> choices{
            { "mark", pmt::from_long(marks) },
            { "farrow_cmd", pmt::cons(pmt::intern(name), pmt::from_double(value)) },
            { "len", pmt::from_long(static_cast<long>(random.size(900))) },
            { "tx_sob", pmt::PMT_T },
            { "tx_eob", pmt::PMT_T },
            { "rx_rate", pmt::from_double(random.real(1, 1.001)) },
            { "rx_time",
              pmt::make_tuple(pmt::from_uint64(random.size(9)), pmt::from_double(0.5)) },
        };
        const size_t choice =
            random.chance(0.5) ? 0 : random.whole(1, choices.size() - 1);
        gr::tag_t& tag = tags.emplace_back();
        tag.offset = n;
        tag.key = pmt::intern(choices[choice].first);
        tag.value = choice > 0 && random.chance(0.1) ? choices[random.whole(0, 6)].second
                                                     : choices[choice].second;
        marks += choice == 0 ? 1 : 0;
    }
    return tags;
}

template <class Block>
void run_block(const scenario& plot, dice& random)
{
    stream_options modes;
    modes.length_tag_key = !plot.options.ratio_port && random.chance(0.3) ? "len" : "";
    modes.burst_tags = random.chance(0.3);
    modes.follow_rx_rate = random.chance(0.3);
    const auto block = plot.make_block<Block>(modes);
    block->set_log_level("error");
    block->set_max_noutput_items(static_cast<int>(1 + random.size(5000)));

    const size_t count = 1 + random.size(8000);
    const auto top = gr::make_top_block("random run");
    std::vector<long> marks(plot.options.streams);
    std::vector<gr::blocks::vector_sink_c::sptr> sinks;
    for (int port = 0; port < plot.options.streams; ++port) {
        const auto tags = random_tags(plot, random, count, marks[port]);
        top->connect(gr::blocks::vector_source_c::make(random.noise<gr_complex>(count),
                                                       false, 1, tags),
                     0, block, port);
        top->connect(block, port, sinks.emplace_back(gr::blocks::vector_sink_c::make()),
                     0);
    }
    if (plot.options.ratio_port) {
        top->connect(gr::blocks::vector_source_f::make(plot.ratios(random, count)), 0,
                     block, plot.options.streams);
    }

    std::atomic<bool> running = true;
    std::thread setter([&] {
        for (; running; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
            try {
                plot.change(*block, random);
            } catch (
                const std::invalid_argument&) { // a tag may have moved the input rate
            }
        }
    });
    top->run();
    running = false;
    setter.join();

    BOOST_TEST(block->nitems_read(0) == count);
    for (size_t port = 0; port < sinks.size(); ++port) {
        const auto y = sinks[port]->data();
        BOOST_TEST(y.size() == block->nitems_written(0));
        BOOST_TEST(distance(y, std::vector<gr_complex>(y.size())) < 100);
        long next = 0;
        for (const auto& tag : sinks[port]->tags()) {
            if (tag.key == pmt::intern("mark")) {
                BOOST_TEST(pmt::to_long(tag.value) == next++);
            }
        }
        BOOST_TEST(next == marks[port]);
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(kernels_ignore_call_sizes_through_any_changes)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        dice random(seed);
        const scenario plot(random);
        const auto x = random.noise<gr_complex>(1 + random.size(8000));
        BOOST_TEST_INFO("seed " << seed);
        BOOST_TEST(distance(run_kernel(plot, x, seed, 1), run_kernel(plot, x, seed, 2)) <
                   1e-5);
    }
}

BOOST_AUTO_TEST_CASE(filter_banks_ignore_call_sizes)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        dice random(seed);
        const scenario plot(random);
        const double bins = random.chance(0.6) ? static_cast<double>(random.whole(2, 70))
                                               : random.real(2, 20);
        const double rate = random.chance(0.3) ? 1 : random.log_real(0.03, 9);
        const bool synthesis = random.chance(0.5);
        const bank_options options{ random.chance(0.5) ? 0 : 0.4,
                                    std::array{ "auto", "prolonged",
                                                "transposed" }[seed % 3],
                                    true, plot.options.keep_ringing };
        using base = kernel::filter_bank<gr_complex>;
        base bank = synthesis ? base(kernel::synthesizer_cc(rate, 1, bins, { 0, -1 },
                                                            plot.filter, options))
                              : base(kernel::channelizer_cc(bins, 1, rate, { 0, -1 },
                                                            plot.filter, options));
        const size_t in_width = synthesis ? 2 : 1;
        const size_t count = 1 + random.size(synthesis ? 100 : 20'000);
        const auto x = random.noise<gr_complex>(count * in_width);
        const size_t change = random.whole(0, count);
        const auto run = [&] {
            std::vector<gr_complex> y;
            bank.set_channels({ 0, -1 });
            for (size_t n = 0, made = 0, room = 0; n < count || made == room;) {
                std::vector<gr_complex> out((room = 1 + random.size(3000)) *
                                            (3 - in_width));
                const size_t length =
                    std::min((n < change ? change : count) - n, random.size(3000));
                const std::vector piece(x.data() + n * in_width,
                                        x.data() + (n + length) * in_width);
                const gr_complex* from = piece.data();
                gr_complex* to = out.data();
                if (n >= change) {
                    bank.set_channels({ -1, -1 });
                }
                const auto got = n < count ? bank.process(&from, length, &to, room)
                                           : kernel::progress{ 0, bank.flush(&to, room) };
                y.insert(y.end(), to, to + got.produced * (3 - in_width));
                made = n < count ? room : got.produced;
                n += got.consumed;
            }
            return y;
        };
        const auto first = run();
        BOOST_TEST_INFO("seed " << seed);
        BOOST_TEST(
            distance(first, run()) <
            1e-5 * std::max(1.0, distance(first, std::vector<gr_complex>(first.size()))));
    }
}

BOOST_AUTO_TEST_CASE(blocks_keep_every_tag_with_setters_on_another_thread)
{
    for (unsigned seed = 0; seed < runs(); ++seed) {
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            dice random(seed);
            const scenario plot(random);
            (plot.tunes       ? run_block<bandpass_cc>
             : plot.decimates ? run_block<decimator_cc>
                              : run_block<resampler_cc>)(plot, random);
        }
    }
}
