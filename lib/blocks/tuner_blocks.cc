// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "kernel/stream/stream_array.h"
#include "kernel/tuners/tuner_stream.h"

#include <gnuradio/farrow/tuner_bank.h>

namespace gr::farrow {

namespace {

/// Marks each call's first and last sample: tx_sob and tx_eob for blocks that work in
/// bursts, and `burst` for the Tagged File Sink.
class call_tags final : public detail::family_tags
{
public:
    void add_port(detail::channel_port& port)
    {
        d_ports.emplace_back(&port, &port.keep_marks());
    }

    bool reads(const pmt::pmt_t& /*key*/) const override { return false; }
    void read(const detail::carried_tag& /*tag*/) override {}

    void write(const writer& add) override
    {
        for (size_t p = 0; p < d_ports.size(); ++p) {
            const auto [port, marks] = d_ports[p];
            for (; !marks->empty() && marks->front().output < port->next_output();
                 marks->pop_front()) {
                const auto [output, is_first] = marks->front();
                add(p, output, is_first ? d_keys.tx_sob : d_keys.tx_eob, pmt::PMT_T);
                add(p, output, d_burst, pmt::from_bool(is_first));
            }
        }
    }

private:
    using port_type = detail::channel_port;

    std::vector<std::pair<const port_type*, detail::queue<port_type::mark>*>> d_ports;
    detail::tag_keys d_keys;
    pmt::pmt_t d_burst = pmt::intern("burst");
};

std::unique_ptr<detail::block_kernel>
tuners_for(const std::shared_ptr<detail::tuner_control>& control, call_tags* calls)
{
    const detail::tuner_job& job = control->job;
    return detail::stream_array::of(
        detail::checked_streams(job.options.streams), [&](bool leads) {
            auto copy = std::make_unique<detail::tuner_stream>(control, leads);
            for (size_t c = 0; calls != nullptr && c < job.channels.size(); ++c) {
                calls->add_port(copy->port(c));
            }
            return copy;
        });
}

} // namespace

template <class In>
stream_options tuner_bank<In>::usual_stream_options()
{
    stream_options usual;
    usual.batch_time = 0.01;
    return usual;
}

template <class In>
typename tuner_bank<In>::sptr tuner_bank<In>::make(double input_rate,
                                                   const std::vector<channel>& channels,
                                                   double attenuation_db,
                                                   double ripple_db,
                                                   const tuner_options& options,
                                                   const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "a tuner bank, whose rates are fixed");
    constexpr auto samples = detail::widths::of<In, gr_complex>();
    const auto control = std::make_shared<detail::tuner_control>(detail::tuner_job{
        samples.in, input_rate, channels, attenuation_db, ripple_db, options });
    // Bursts have their own first and last samples.
    auto calls = tags.burst_tags || !tags.length_tag_key.empty()
                     ? nullptr
                     : std::make_unique<call_tags>();
    auto kernel = tuners_for(control, calls.get());
    auto block = detail::make_block<tuner_bank>(detail::block_name("tuner_bank", samples),
                                                control, std::move(kernel), tags);
    block->add_freq_port();
    block->set_family_tags(std::move(calls));
    control->warning.send_to(block->warner());
    return block;
}

template class tuner_bank<float>;
template class tuner_bank<gr_complex>;

} // namespace gr::farrow
