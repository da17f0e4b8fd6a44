// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/merging/merge_block.h"

#include "blocks/scheduler/buffer_fitting.h"
#include "blocks/scheduler/guard.h"

namespace gr::farrow::detail {

namespace {

rates fastest_of(const merger& kernel)
{
    rates fastest = kernel.rates_of(0);
    for (size_t port = 1; port < kernel.inputs(); ++port) {
        fastest.input = std::max(fastest.input, kernel.rates_of(port).input);
    }
    return fastest;
}

} // namespace

merge_block::merge_block(std::unique_ptr<merger> kernel, stream_options options)
    : d_kernel(std::move(kernel)), d_options(std::move(options)),
      d_fastest(fastest_of(*d_kernel)),
      d_commands(*this, *d_kernel, *d_logger, [] { return false; }), d_gate(*this),
      d_buffers(*this, *d_logger, d_options.buffer_time, d_fastest.ratio()),
      d_lineup(*d_kernel, d_ports, d_gate, d_options, *d_logger),
      d_given(d_kernel->inputs()), d_arrays(d_given.size()), d_clear(d_given),
      d_taken(d_given)
{
    require_between("batch_time", d_options.batch_time, 0, 10);
    const merge_port::surroundings around{
        *d_kernel,
        d_commands,
        d_options,
        *d_logger,
        [this](std::vector<gr::tag_t>& found, size_t port, uint64_t begin, uint64_t end) {
            get_tags_in_range(found, port, begin, end);
        },
        [this](size_t port, const carried_tag& tag, int64_t output) {
            gr::tag_t made;
            made.key = tag.key;
            made.value = tag.value;
            made.srcid = tag.source;
            d_outgoing.push_back({ output, d_outgoing.size(), port, made });
        },
        d_last_output
    };
    for (size_t port = 0; port < d_kernel->inputs(); ++port) {
        d_ports.emplace_back(port, around);
    }
    d_kernel->encoder().meter()->warning.send_to(warner());
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_in(pmt::intern("cmd"));
    set_msg_handler(pmt::intern("cmd"), [this](const pmt::pmt_t& message) {
        d_commands.take_message(message, false);
    });
}

bool merge_block::check_topology(int inputs, int outputs)
{
    const bool guesses = !d_ports[0].mapper.knows_rate();
    const double ratio = d_fastest.ratio();
    d_buffers.ask(
        guesses ? buffer_sizer::assumed_rate / std::max(ratio, 1.0)
                : d_lineup.output_rate() / ratio,
        guesses, ratio, [ratio](int /*port*/) { return ratio; }, inputs, outputs);
    connected_inputs = inputs;
    is_fitted = false;
    return true;
}

bool merge_block::start()
{
    d_buffers.buffers_are_made();
    fit_buffers(*this, *d_logger);
    d_gate.attach();
    // GNU Radio has emptied the other path, so what the kernel holds would come too late.
    if (rejoins && d_lineup.is_open()) {
        close();
    }
    for (size_t p = 0; p < d_ports.size(); ++p) {
        merge_port& port = d_ports[p];
        port.tags.attach(1, 1, port.consumed, nitems_read(p));
        port.bursts.doubt();
        port.seen.reset();
    }
    d_written = nitems_written(0);
    if (std::exchange(d_ended, false)) {
        d_zero = {};
        d_has_rx_time = false;
    }
    return true;
}

bool merge_block::stop()
{
    d_commands.stop();
    return true;
}

int merge_block::general_work(int capacity,
                              gr_vector_int& available,
                              gr_vector_const_void_star& in,
                              gr_vector_void_star& out)
{
    return guarded(*d_logger, [&] {
        d_gate.begin_call(available);
        for (size_t p = 0; p < d_ports.size(); ++p) {
            d_given[p] = 0;
            d_ports[p].arrived =
                d_ports[p].consumed + (d_gate.is_over(p) ? 0 : available[p]);
            d_ports[p].tags.fetch(d_ports[p].arrived);
        }
        auto* y = static_cast<float*>(out[0]);
        output_space::level level{ 0, static_cast<size_t>(capacity) };
        const output_space space{ &y, &level, d_kernel->encoder().width() };
        while (level.room() > 0 && step(in, space)) {
        }

        std::optional<size_t> awaited;
        d_ended = d_lineup.is_exhausted();
        for (size_t p = 0; p < d_ports.size(); ++p) {
            consume(static_cast<int>(p), static_cast<int>(d_given[p]));
            const bool is_empty = d_ports[p].waiting() == 0;
            // Of the open ports that are empty, the one that is furthest behind holds the
            // others up.
            if (is_empty && d_kernel->is_open(p) &&
                (!awaited || d_kernel->time_of(p) < d_kernel->time_of(*awaited))) {
                awaited = p;
            }
        }
        const bool holds_up =
            awaited && !is_before(d_kernel->now(), d_kernel->time_of(*awaited));
        d_gate.end_call(d_given.data(), level.room() > 0,
                        holds_up ? awaited : std::nullopt);
        return d_ended && level.filled == 0 ? int{ WORK_DONE }
                                            : static_cast<int>(level.filled);
    });
}

} // namespace gr::farrow::detail
