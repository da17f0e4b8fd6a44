// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "blocks/bridge/bridge_inlet.h"
#include "blocks/bridge/bridge_outlet.h"

#include <gnuradio/farrow/clock_bridge.h>

namespace gr::farrow {

namespace {

template <class T>
class bridge_block final : public clock_bridge<T>
{
public:
    bridge_block(const std::string& name,
                 const std::shared_ptr<detail::bridge>& engine,
                 const gr::block_sptr& inlet,
                 const gr::block_sptr& outlet)
        : gr::hier_block2(name, inlet->input_signature(), outlet->output_signature()),
          clock_bridge<T>(engine), d_halves{ inlet, outlet }
    {
        for (int port = 0; port < this->streams(); ++port) {
            this->connect(this->self(), port, inlet, port);
            this->connect(outlet, port, this->self(), port);
        }
        this->message_port_register_hier_out(pmt::intern("status"));
        // GNU Radio keeps both ends of a message edge, so this one must not own the
        // block.
        const gr::basic_block_sptr unowned(gr::basic_block_sptr(), this);
        this->msg_connect(outlet, "status", unowned, "status");
    }

    // That edge also makes the block one of its own parts, so GNU Radio's versions of
    // these would call themselves without end.
    void set_log_level(const std::string& level) override
    {
        for (const auto& half : d_halves) {
            half->set_log_level(level);
        }
    }
    std::string log_level() override { return d_halves[0]->log_level(); }
    void set_processor_affinity(const std::vector<int>& mask) override
    {
        for (const auto& half : d_halves) {
            half->set_processor_affinity(mask);
        }
    }
    void unset_processor_affinity() override
    {
        for (const auto& half : d_halves) {
            half->unset_processor_affinity();
        }
    }
    std::vector<int> processor_affinity() override
    {
        return d_halves[0]->processor_affinity();
    }

private:
    std::array<gr::block_sptr, 2> d_halves;
};

} // namespace

template <class T>
typename clock_bridge<T>::sptr clock_bridge<T>::make(double input_rate,
                                                     double output_rate,
                                                     double latency,
                                                     const any_filter& filter,
                                                     const bridge_options& options,
                                                     const stream_options& buffers)
{
    detail::refuse_follow_rx_rate(buffers, "clock_bridge, which measures the rate");
    if (!buffers.length_tag_key.empty() || buffers.burst_tags || buffers.sample_rate) {
        reject("length_tag_key, burst_tags or sample_rate", "set",
               "left alone in clock_bridge, which carries an unbroken stream");
    }
    constexpr auto samples = detail::widths::of<T, T>();
    const std::string name = detail::block_name("clock_bridge", samples);
    auto link = std::make_shared<detail::bridge_link>(std::make_shared<detail::bridge>(
        detail::rates{ input_rate, output_rate }, latency, filter, options, samples.in));
    return gnuradio::make_block_sptr<bridge_block<T>>(
        name, link->engine,
        gnuradio::make_block_sptr<detail::bridge_inlet>(name + "_in", link,
                                                        buffers.buffer_time),
        gnuradio::make_block_sptr<detail::bridge_outlet>(name + "_out", link,
                                                         buffers.batch_time));
}

template class clock_bridge<float>;
template class clock_bridge<gr_complex>;

} // namespace gr::farrow
