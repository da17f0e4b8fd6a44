// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/resampler.h>

#include <pybind11/stl.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const keywords = R"(

filter: a filter_spec to meet, or a poly_filter or cascade to run as given
rate_range: how far, as a fraction, the ratio may move with no new plan
ramp: the input samples over which a change of rate is spread
streams: how many signals share the time base
ratio_port: adds a last, float input with output_rate / input_rate for each sample,
    the reciprocal of mmse_resampler's
length_tag_key: converts each packet with this length tag alone
burst_tags: converts each burst from tx_sob to tx_eob alone
keep_ringing: adds the filter's ring-in and ring-out to each burst
sample_rate: the input's true rate in Hz, for time tags, if input_rate is not
follow_rx_rate: takes input_rate from rx_rate tags)";

template <class Block>
void bind_rate_block(py::module_& module, const char* name, const std::string& help)
{
    const rate_options usual;
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> type(
        module, name, (help + keywords).c_str());
    type.def(
        py::init([](double input_rate, double output_rate, const py::object& filter,
                    double rate_range, double ramp, int streams, bool ratio_port,
                    const std::string& length_tag_key, bool burst_tags, bool keep_ringing,
                    std::optional<double> sample_rate, bool follow_rx_rate) {
            const any_filter chosen = filter_from(filter);
            const py::gil_scoped_release unlocked;
            return Block::make(
                input_rate, output_rate, chosen,
                { rate_range, ramp, streams, ratio_port, keep_ringing },
                { length_tag_key, burst_tags, sample_rate, follow_rx_rate });
        }),
        "input_rate"_a, "output_rate"_a, "filter"_a = py::none(), py::kw_only(),
        "rate_range"_a = usual.rate_range, "ramp"_a = usual.ramp,
        "streams"_a = usual.streams, "ratio_port"_a = usual.ratio_port,
        "length_tag_key"_a = "", "burst_tags"_a = false,
        "keep_ringing"_a = usual.keep_ringing, "sample_rate"_a = py::none(),
        "follow_rx_rate"_a = false);
    bind_live_rate(type);
}

} // namespace

void bind_blocks(py::module_& module)
{
    const std::string resampler = "Changes the rate by any ratio from 1e-6 to 1e6.";
    const std::string decimator = "Lowers the rate by any ratio from 1 to 1e-6, in the "
                                  "transposed Farrow structure.";
    bind_rate_block<resampler_cc>(module, "resampler_cc", resampler);
    bind_rate_block<resampler_ff>(module, "resampler_ff", resampler);
    bind_rate_block<decimator_cc>(module, "decimator_cc", decimator);
    bind_rate_block<decimator_ff>(module, "decimator_ff", decimator);
}

} // namespace gr::farrow::bindings
