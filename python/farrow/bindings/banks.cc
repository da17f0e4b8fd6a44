// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_bank.h"
#include "bindings.h"

#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/kernel/filter_bank.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

std::vector<int> channels_from(const py::object& given)
{
    std::vector<int> channels;
    for (const double value : list_of(given, "channels")) {
        if (!(std::abs(value) < 1e9) || value != std::floor(value)) {
            throw py::value_error("channels[" + std::to_string(channels.size()) +
                                  "] is " + std::string(py::str(py::cast(value))) +
                                  ", but must be a channel's whole number");
        }
        channels.push_back(static_cast<int>(value));
    }
    return channels;
}

using channel_list = read_by<std::vector<int>, channels_from>;

template <class Class>
void bind_live_bank(Class& type)
{
    const auto set_channels = [](typename Class::type& bank,
                                 const channel_list& channels) {
        bank.set_channels(channels.value);
    };
    with_help(type, "live_bank")
        .def("set_channels", set_channels, "channels"_a)
        .def("channels", &live_bank::channels)
        .def("clipped", &live_bank::clipped)
        .def("latency", &live_bank::latency)
        .def("describe", &live_bank::describe);
}

template <class Block>
auto burst_keywords()
{
    if constexpr (std::is_same_v<Block, synthesizer_cc>) {
        return keyword("gather_time", &stream_options::gather_time);
    } else {
        return std::tuple();
    }
}

template <class Block, class Kernel, class In>
void bind_bank(py::module_& module, const char* name, const std::string& declaration)
{
    using bound = array_bank<Kernel, In, gr_complex,
                             std::is_same_v<Kernel, kernel::synthesizer_cc>>;
    const auto first = leading<double, double, double, channel_list, filter_argument>(
        "input_rate"_a, "channel_spacing"_a, "output_rate"_a, "channels"_a,
        "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("grid_offset", &bank_options::grid_offset),
                       keyword("structure", &bank_options::structure),
                       keyword("keep_ringing", &bank_options::keep_ringing),
                       keyword("input_format", &bank_options::input_format),
                       keyword("output_format", &bank_options::output_format),
                       keyword("full_scale", &bank_options::full_scale),
                       keyword("streams", &bank_options::streams),
                       keyword("backend", &bank_options::backend));
    auto block = bind_block<Block, bank_options>(
        module, name, declaration, first,
        std::tuple_cat(keywords, keyword("vector_port", &bank_options::vector_port),
                       burst_keywords<Block>()));
    auto arrays =
        bind_kernel<bound, bank_options>(module, name, declaration, first, keywords);
    arrays.def("process", &bound::process_array, "x"_a, "ratios"_a = py::none(),
               "Takes the next samples, and returns the outputs that they complete. The "
               "channels' side has the shape (channels, samples).\n\n"
               "x: the next samples\nratios: must be None, since the rates are fixed");
    bind_live_bank(block);
    bind_live_bank(arrays);
}

const family banks([](py::module_& module) {
    bind_bank<channelizer_cc, kernel::channelizer_cc, gr_complex>(
        module, "channelizer_cc", "channelizer");
    bind_bank<channelizer_fc, kernel::channelizer_fc, float>(module, "channelizer_fc",
                                                             "channelizer");
    bind_bank<synthesizer_cc, kernel::synthesizer_cc, gr_complex>(
        module, "synthesizer_cc", "synthesizer_cc");
});

} // namespace

} // namespace gr::farrow::bindings
