// SPDX-License-Identifier: GPL-3.0-or-later
#include "random_graph.h"

#include <gnuradio/blocks/add_blk.h>
#include <gnuradio/blocks/copy.h>
#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/keep_one_in_n.h>
#include <gnuradio/blocks/multiply_const.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/null_source.h>
#include <gnuradio/blocks/selector.h>
#include <gnuradio/blocks/tag_gate.h>
#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/clock_bridge.h>
#include <gnuradio/farrow/combiner.h>
#include <gnuradio/farrow/controls.h>
#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/farrow/tunable_filter.h>
#include <gnuradio/farrow/tuner_bank.h>
#include <gnuradio/sync_block.h>

#include <array>
#include <atomic>
#include <cstring>
#include <numeric>
#include <thread>

using namespace gr::farrow;

namespace {

constexpr size_t most_samples = 30'000;
constexpr double rate = 48'000; // of every block's input, as far as the block knows

void pause_for(dice& random, size_t most_microseconds)
{
    std::this_thread::sleep_for(
        std::chrono::microseconds(random.size(most_microseconds)));
}

/// Sends noise in pieces of any size. The stock vector source sends all at once if it has
/// tags.
class piecemeal_source : public gr::sync_block
{
public:
    piecemeal_source(size_t count, std::vector<gr::tag_t> tags, unsigned seed)
        : gr::sync_block("piecemeal_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_random(seed), d_noise(d_random.noise<gr_complex>(251)), d_count(count),
          d_tags(std::move(tags))
    {
    }

    int
    work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        const size_t count = std::min({ d_count - d_sent, static_cast<size_t>(room),
                                        1 + d_random.size(100) * d_random.size(3000) });
        for (gr::tag_t tag : d_tags) {
            if (tag.offset - d_sent < count) {
                tag.offset += nitems_written(0) - d_sent;
                add_item_tag(0, tag);
            }
        }
        std::generate_n(static_cast<gr_complex*>(out[0]), count,
                        [&] { return d_noise[d_sent++ % d_noise.size()]; });
        return count > 0 ? static_cast<int>(count) : WORK_DONE;
    }

private:
    dice d_random;
    std::vector<gr_complex> d_noise;
    size_t d_count;
    std::vector<gr::tag_t> d_tags;
    size_t d_sent = 0;
};

/// Passes its input on, no faster than a sound card at this rate would take it.
class paced_copy : public gr::sync_block
{
public:
    explicit paced_copy(double pace)
        : gr::sync_block("paced_copy",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_pace(pace)
    {
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        std::this_thread::sleep_for(std::chrono::duration<double>(count / d_pace));
        std::memcpy(out[0], in[0], count * sizeof(gr_complex));
        return count;
    }

private:
    double d_pace;
};

} // namespace

random_graph::random_graph(unsigned seed)
    : d_random(seed), d_upset(static_cast<upset>(d_random.whole(0, 5) % 4))
{
    d_options.burst_tags = d_random.chance(0.2);
    d_options.length_tag_key = d_random.chance(0.2) ? "length" : "";
    d_options.buffer_time =
        d_random.chance(0.5) ? 0.04 : 0.5 * static_cast<double>(d_random.whole(0, 1));
    d_options.batch_time = d_random.chance(0.3) ? d_random.log_real(1e-4, 0.02) : 0;
    d_options.gather_time = 10; // so that a busy machine cannot part two paths
    add_source();
    for (size_t parts = d_random.whole(1, 4); parts > 0; --parts) {
        constexpr std::array choices{
            &random_graph::add_stock,       &random_graph::add_rate_change,
            &random_graph::add_rate_change, &random_graph::add_delay,
            &random_graph::add_banks,       &random_graph::add_rejoining_paths,
            &random_graph::add_tuner_bank,  &random_graph::add_bridge,
            &random_graph::add_display,     &random_graph::add_card,
            &random_graph::add_combiner
        };
        (this->*choices[d_random.whole(0, choices.size() - 1)])();
        if (d_random.chance(0.15)) {
            add_probe(total(), total());
        }
    }
    if (d_random.chance(0.1)) {
        add_head();
    }
    d_random.chance(0.25) ? add_synchroniser() : add_probe(total(), total());
}

size_t random_graph::total() const
{
    return std::accumulate(d_bursts.begin(), d_bursts.end(), size_t{ 0 });
}

any_filter random_graph::any_filter()
{
    return d_random.chance(0.5)
               ? gr::farrow::any_filter(filter_spec(0.3, {}, 40, 1))
               : design::lagrange(static_cast<int>(d_random.whole(0, 3)));
}

void random_graph::append(const gr::block_sptr& block)
{
    block->set_log_level(
        "error"); // a restart cuts packets short, and some commands are bad
    if (d_random.chance(0.2)) {
        block->set_max_noutput_items(static_cast<int>(20 + d_random.size(3000)));
    }
    d_top->connect(d_end.block, d_end.port, block, 0);
    d_end = { block };
}

void random_graph::scale(int up, int down)
{
    for (size_t& length : d_bursts) {
        length = (length * up + down - 1) / down;
    }
}

void random_graph::add_optional(const endpoint& from, const endpoint& to)
{
    d_optional.push_back({ from, to, d_random.chance(0.5) });
    if (d_optional.back().connected) {
        d_top->connect(from.block, from.port, to.block, to.port);
    }
}

/// By message, or as a user interface would.
void random_graph::add_command(const gr::block_sptr& block,
                               const std::string& key,
                               double low,
                               double high)
{
    d_commands.emplace_back([=](dice& random) {
        const double value =
            low + (high - low) * static_cast<double>(random.whole(0, 4)) / 4;
        if (random.chance(0.5)) {
            const std::lock_guard lock(d_starting);
            block->_post(pmt::intern("cmd"),
                         pmt::cons(pmt::intern(key), pmt::from_double(value)));
        } else {
            apply_controls(block, { { key, value } });
        }
    });
}

void random_graph::add_source()
{
    const bool in_bursts = d_options.burst_tags || !d_options.length_tag_key.empty();
    std::vector<gr::tag_t> tags;
    const auto tag = [&](size_t offset, const char* key, const pmt::pmt_t& value) {
        tags.emplace_back();
        tags.back().offset = offset;
        tags.back().key = pmt::intern(key);
        tags.back().value = value;
    };
    for (size_t bursts = in_bursts ? d_random.whole(1, 4) : 1; bursts > 0; --bursts) {
        const size_t first = total();
        const size_t length =
            d_bursts.emplace_back(1 + d_random.size(in_bursts ? 3000 : most_samples));
        if (in_bursts) {
            tag(first, "length", pmt::from_long(static_cast<long>(length)));
            tag(first, "tx_sob", pmt::PMT_T);
            tag(first + length - 1, "tx_eob", pmt::PMT_T);
        }
        tag(first, "rx_time",
            pmt::make_tuple(pmt::from_uint64(first), pmt::from_double(0.5)));
        for (size_t n = d_random.size(length - 1); n < length;
             n += d_random.size(length) + length / 16) {
            tag(first + n, "mark", pmt::from_long(d_marks++));
        }
    }
    d_end = { gnuradio::make_block_sptr<piecemeal_source>(total(), tags,
                                                          d_random.whole(0, 999)) };
}

void random_graph::add_stock()
{
    const std::array<gr::block_sptr, 3> choices{
        gr::blocks::copy::make(sizeof(gr_complex)),
        gr::blocks::multiply_const_cc::make(0.5),
        gr::blocks::selector::make(sizeof(gr_complex), 0, 0)
    };
    append(choices[d_random.whole(0, 2)]);
}

/// At a rate so high that the graph's few samples take a tenth of a second.
void random_graph::add_bridge()
{
    const std::array<std::optional<bool>, 3> words{ std::nullopt, false, true };
    const bridge_options options{
        1, {}, words[d_random.whole(0, 2)], words[d_random.whole(0, 2)]
    };
    stream_options buffers;
    buffers.buffer_time = d_options.buffer_time;
    const auto bridge =
        clock_bridge_cc::make(10 * rate, 10 * rate, d_random.log_real(0.001, 0.1),
                              filter_spec(0.3, {}, 40, 1), options, buffers);
    bridge->set_log_level("error");
    d_top->connect(d_end.block, d_end.port, bridge, 0);
    d_end = { bridge };
    // With no clock on one side it is a plain resampler. Otherwise the threads' timing
    // counts.
    const bool is_plain =
        options.input_has_clock == false || options.output_has_clock == false;
    d_may_gain = d_may_gain || !is_plain;
    d_may_lose = d_may_lose || !is_plain;
}

/// A reader of large pieces, beside the rest.
void random_graph::add_display()
{
    const auto display = gr::blocks::null_sink::make(sizeof(gr_complex));
    display->set_output_multiple(static_cast<int>(d_random.log_real(2, 32768)));
    d_top->connect(d_end.block, d_end.port, display, 0);
}

void random_graph::add_card()
{
    append(gnuradio::make_block_sptr<paced_copy>(10 * rate * d_random.log_real(0.9, 10)));
}

void random_graph::add_head()
{
    append(gr::blocks::head::make(sizeof(gr_complex), 1 + d_random.size(2 * total())));
    d_may_lose = true;
    d_accounts.clear();
}

void random_graph::add_rate_change()
{
    const auto down = static_cast<int>(d_random.chance(0.1) ? 100 : d_random.whole(1, 6));
    const auto up =
        static_cast<int>(d_random.whole(1, total() > most_samples / 5 ? 1 : 5));
    const double input = rate * down;
    const double output = rate * up;
    rate_options options;
    options.ramp = d_random.chance(0.5) ? 0 : 100;
    if (d_random.chance(0.25)) {
        const double lower = std::min(input, output);
        append(tunable_filter_cc::make(
            input, d_random.chance(0.5) ? "lowpass" : "highpass", lower / 5, lower / 30,
            output, 60, 0.1, 1, { options.ramp }, d_options));
        add_command(last(), "cutoff", 0, lower / 2);
        add_command(last(), "gain", 0.5, 2);
    } else if (d_random.chance(0.4)) {
        append(bandpass_cc::make(input, output, 1000, any_filter(), d_random.chance(0.5),
                                 false, {}, options, d_options));
        add_command(last(), "center_freq", -5000, 5000);
    } else if (up <= down && d_random.chance(0.4)) {
        append(decimator_cc::make(input, output, any_filter(), options, d_options));
    } else {
        append(resampler_cc::make(input, output, any_filter(), options, d_options));
    }
    if (d_upset == upset::rates) {
        add_command(last(), "output_rate", 0, output * 4 / 3);
        add_command(last(), "shift_time", -2, 2);
    }
    scale(up, down);
    d_accounts.push_back({ last(), up, down });
}

void random_graph::add_delay()
{
    const double longest = d_random.log_real(1, 3000);
    append(delay_cc::make(d_random.real(-longest, longest), longest, any_filter(), {},
                          d_options));
    add_command(last(), "delay", -longest, 1.2 * longest);
    add_optional({ gr::blocks::null_source::make(sizeof(float)) }, { d_end.block, 1 });
    d_accounts.push_back({ last(), 1, 1 });
}

/// A channelizer and a synthesizer, with a delay on one of the paths between them.
void random_graph::add_banks()
{
    const auto bins = static_cast<int>(d_random.whole(2, 8));
    const double spacing = rate / 8;
    const std::vector<int> channels{ 0, 1 };
    append(channelizer_cc::make(bins * spacing, spacing, spacing, channels, any_filter(),
                                {}, d_options));
    const auto analysis = last();
    d_commands.emplace_back([=](dice& random) {
        apply_controls(analysis, { { "channels", std::vector{ random.whole(0, 2),
                                                              random.whole(0, 1) } } });
    });
    const auto synthesis = synthesizer_cc::make(spacing, spacing, bins * spacing,
                                                channels, any_filter(), {}, d_options);
    const auto gate = gr::blocks::tag_gate::make(sizeof(gr_complex));
    if (d_random.chance(0.5)) {
        const double delay = -d_random.log_real(1, 12'000);
        const auto late = delay_cc::make(delay, -delay, any_filter());
        late->set_log_level("error");
        d_top->connect(analysis, 1, late, 0);
        d_top->connect(late, 0, gate, 0);
    } else {
        d_top->connect(analysis, 1, gate, 0);
    }
    d_top->connect(gate, 0, synthesis, 1);
    append(synthesis);
    scale(1, bins);
    scale(bins, 1);
    d_accounts
        .clear(); // after a restart one path ends first, and cuts short what feeds them
}

/// The graph goes on from its first port. The others come and go.
void random_graph::add_tuner_bank()
{
    const auto down = static_cast<int>(d_random.whole(1, 5));
    const bool by_fft = d_random.chance(0.6);
    const double input = rate * down;
    const std::vector<channel> channels{ { 1000, rate, rate / 2, rate / 2 },
                                         { 0, 1.37 * input, input / 2, input / 2, false },
                                         { -7000, rate / 8, by_fft ? 120 : 3000,
                                           by_fft ? 120 : 3000 } };
    append(tuner_bank_cc::make(input, channels, 40, 1, { by_fft ? "fft" : "bandpass" },
                               d_options));
    const auto bank = std::dynamic_pointer_cast<tuner_bank_cc>(d_end.block);
    for (int port = 1; port < 3; ++port) {
        d_top->connect(bank, port, gr::blocks::null_sink::make(sizeof(gr_complex)), 0);
    }
    add_command(bank, "freq", -9000, 9000);
    add_command(bank, "bandwidth", 0, rate / 16);
    d_commands.emplace_back([=](dice& random) {
        bank->set_enabled(static_cast<int>(random.whole(1, 2)), random.chance(0.5));
    });
    scale(1, down);
    d_accounts.push_back({ bank, 1, down });
}

/// The signal on two carriers. Without bursts, the second comes at half the rate.
void random_graph::add_combiner()
{
    const auto up =
        static_cast<int>(d_random.whole(1, total() > most_samples / 5 ? 1 : 5));
    const bool is_narrow = d_random.chance(0.3);
    const bool has_bursts = d_options.burst_tags || !d_options.length_tag_key.empty();
    const double width = is_narrow ? 120 : 3000;
    const std::vector<carrier> carriers{ { 1000, rate, rate / 2, rate / 2 },
                                         { -7000, has_bursts ? rate : rate / 2, width,
                                           width } };
    const endpoint fork = d_end;
    append(combiner_cc::make(rate * up, carriers, 40, 1, {}, d_options));
    if (has_bursts) {
        d_top->connect(fork.block, fork.port, d_end.block, 1);
    } else {
        const auto gate = gr::blocks::tag_gate::make(sizeof(gr_complex));
        const auto slower = gr::blocks::keep_one_in_n::make(sizeof(gr_complex), 2);
        d_top->connect(fork.block, fork.port, gate, 0);
        d_top->connect(gate, 0, slower, 0);
        d_top->connect(slower, 0, d_end.block, 1);
    }
    add_command(last(), "gain", -1, 1);
    add_command(last(), "enabled", 0, 2);
    const auto combiner = std::dynamic_pointer_cast<combiner_cc>(d_end.block);
    d_commands.emplace_back(
        [=](dice& random) { combiner->set_center_freq(0, random.real(-9000, 9000)); });
    scale(up, 1);
    d_accounts.clear();
}

/// The signal plus itself through blocks that look far ahead. Its tags take the short
/// path.
void random_graph::add_rejoining_paths()
{
    const endpoint fork = d_end;
    if (d_random.chance(0.5)) {
        add_stock();
    }
    for (size_t parts = d_random.whole(1, 2); parts > 0; --parts) {
        if (d_random.chance(0.5)) {
            const double delay = -d_random.log_real(100, 12'000);
            append(delay_cc::make(delay, -delay, any_filter()));
        } else {
            const double low =
                rate / std::pow(10.0, static_cast<double>(d_random.whole(1, 3)));
            append(resampler_cc::make(rate, low, filter_spec(0.3, {}, 40, 1)));
            append(resampler_cc::make(low, rate, any_filter()));
        }
    }
    append(gr::blocks::tag_gate::make(sizeof(gr_complex)));
    append(gr::blocks::add_cc::make());
    last()->set_alignment(
        1); // or it drops the last few samples of inputs that differ in length
    d_top->connect(fork.block, fork.port, d_end.block, 1);
    d_accounts.clear();
}

void random_graph::add_synchroniser()
{
    const auto period = static_cast<double>(d_random.whole(2, 5));
    append(symbol_sync_cc::make(period, 0.01, 0.9, {}, d_options));
    add_command(last(), "loop_bw", 0, 0.24);
    add_optional({ d_end.block, 1 }, { gr::blocks::null_sink::make(sizeof(float)) });
    const double symbols = static_cast<double>(total()) / period;
    add_probe(static_cast<size_t>(0.7 * symbols),
              static_cast<size_t>(1.4 * symbols) + 2 * d_bursts.size());
}

void random_graph::add_probe(size_t least, size_t most)
{
    d_probes.push_back({ gr::blocks::vector_sink_c::make(), least, most });
    d_top->connect(d_end.block, d_end.port, d_probes.back().sink, 0);
}

void random_graph::reconnect()
{
    for (auto& [from, to, connected] : d_optional) {
        if (d_random.chance(0.6)) {
            connected ? d_top->disconnect(from.block, from.port, to.block, to.port)
                      : d_top->connect(from.block, from.port, to.block, to.port);
            connected = !connected;
        }
    }
}

void random_graph::add_up_counts()
{
    for (auto& counts : d_accounts) {
        counts.read += counts.block->nitems_read(0);
        counts.written += counts.block->nitems_written(0);
    }
}

std::string random_graph::run()
{
    std::atomic<bool> running = true;
    std::thread commander([&, random = dice(d_random.whole(0, 1'000'000))]() mutable {
        for (int left = 12; running && !d_commands.empty() && left > 0; --left) {
            d_commands[random.whole(0, d_commands.size() - 1)](random);
            pause_for(random, 1000);
        }
    });
    const auto alone = [&](const auto& start) {
        const std::lock_guard lock(d_starting);
        start();
    };
    alone([&] { d_top->start(); });
    for (size_t times = d_random.whole(1, 2); d_upset >= upset::restarts && times > 0;
         --times) {
        pause_for(d_random, 1500);
        if (d_upset == upset::locks) {
            d_top->lock();
            reconnect();
            alone([&] { d_top->unlock(); });
        } else {
            d_top->stop();
            d_top->wait();
            add_up_counts();
            reconnect();
            alone([&] { d_top->start(); });
        }
    }
    d_top->wait();
    add_up_counts();
    running = false;
    commander.join();
    const std::string found = faults();
    return found.empty() ? found : found + ", in\n" + d_top->edge_list();
}

std::string random_graph::faults() const
{
    // GNU Radio drops what is in its buffers at a restart, and lock() zeroes its counts
    // too.
    const bool whole = d_upset < upset::restarts && !d_may_lose;
    for (const auto& [sink, least, most] : d_probes) {
        const auto y = sink->data();
        if (d_upset == upset::none &&
            ((y.size() < least && !d_may_lose) || (y.size() > most && !d_may_gain))) {
            return std::to_string(y.size()) + " outputs, and not " +
                   std::to_string(least);
        }
        if (!(distance(y, std::vector<gr_complex>(y.size())) < 1e4)) {
            return "a wild output";
        }
        long next = 0;
        for (const auto& tag : sink->tags()) {
            const bool is_mark = pmt::eq(tag.key, pmt::intern("mark"));
            if (is_mark && (whole ? pmt::to_long(tag.value) != next
                                  : pmt::to_long(tag.value) < next)) {
                return "mark " + std::to_string(next) +
                       " is lost, or another is out of order";
            }
            next = is_mark ? pmt::to_long(tag.value) + 1 : next;
        }
        if (whole && next != d_marks) {
            return "the marks from " + std::to_string(next) + " on are lost";
        }
    }
    const bool one_burst = !d_options.burst_tags && d_options.length_tag_key.empty();
    for (const auto& [block, up, down, read, written] : d_accounts) {
        // After a graph has ended, a bridge's silence starts a stream of its own.
        if (d_upset == upset::restarts && one_burst && !d_may_gain &&
            written != (read * up + down - 1) / down) {
            return block->name() + " made " + std::to_string(written) + " of " +
                   std::to_string(read);
        }
    }
    return {};
}
