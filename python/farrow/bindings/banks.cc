// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/kernel/filter_bank.h>

#include <pybind11/stl.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const keywords = R"(

channels: signed numbers; channel c is centred on c * channel_spacing + grid_offset
filter: a filter_spec, with edges as fractions of the lower of the spacing and the channels'
    rate, or a filter whose segments last 1 / channel_spacing
structure: "auto", "expanded", "prolonged" or "transposed"
vector_port: for a block, one port for all the channels

The other keywords are the resampler's.)";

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

/// Adds a constructor with the arguments that blocks and kernels share, then those of
/// type More, and the live parameters.
template <class... More, class Class, class Make, class... Keywords>
void bind_shared(Class& type, Make make, const Keywords&... more_keywords)
{
    type.def(py::init([make](double input_rate, double spacing, double output_rate,
                             const py::object& channels, const py::object& filter,
                             double grid_offset, const std::string& structure,
                             bool keep_ringing, More... more) {
                 const auto list = channels_from(channels);
                 const any_filter chosen = filter_from(filter);
                 const py::gil_scoped_release unlocked;
                 return make(more...,
                             bank_options{ grid_offset, structure, false, keep_ringing },
                             input_rate, spacing, output_rate, list, chosen);
             }),
             "input_rate"_a, "channel_spacing"_a, "output_rate"_a, "channels"_a,
             "filter"_a = py::none(), py::kw_only(), "grid_offset"_a = 0.0,
             "structure"_a = "auto", "keep_ringing"_a = false, more_keywords...)
        .def(
            "set_channels",
            [](typename Class::type& bank, const py::object& channels) {
                bank.set_channels(channels_from(channels));
            },
            "channels"_a,
            "Changes the list, keeping its length, from the next input sample on. Safe "
            "from any thread.")
        .def("channels", &live_bank::channels)
        .def("latency", &live_bank::latency, "The look-ahead, in input samples.")
        .def("describe", &live_bank::describe,
             "The structure, its cost, and the route to the channels.");
}

template <class Block, class Kernel, class In>
void bind_bank(py::module_& module, const char* name, const std::string& summary)
{
    const std::string help = summary + keywords;
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> block_type(
        module, name, help.c_str());
    bind_shared<bool, std::string, bool, std::optional<double>>(
        block_type,
        [](bool vector_port, const std::string& length_tag_key, bool burst_tags,
           std::optional<double> sample_rate, bank_options options, const auto&... rest) {
            options.vector_port = vector_port;
            return Block::make(rest..., options,
                               { length_tag_key, burst_tags, sample_rate, false });
        },
        "vector_port"_a = false, "length_tag_key"_a = "", "burst_tags"_a = false,
        "sample_rate"_a = py::none());

    constexpr shape rows = std::is_same_v<Kernel, kernel::synthesizer_cc>
                               ? shape::one_axis
                               : shape::two_axes;
    using bound = array_kernel<Kernel, In, gr_complex, rows>;
    py::class_<bound> kernel_type(module.attr("kernel"), name, help.c_str());
    bind_shared(kernel_type, [](const bank_options& options, const auto&... rest) {
        return std::make_unique<bound>(rest..., options);
    });
    bind_array_kernel(kernel_type);
}

} // namespace

void bind_banks(py::module_& module)
{
    const char* analysis =
        "Takes the listed channels out of a wide signal, each at 0 Hz and at any rate.";
    bind_bank<channelizer_cc, kernel::channelizer_cc, gr_complex>(
        module, "channelizer_cc", analysis);
    bind_bank<channelizer_fc, kernel::channelizer_fc, float>(module, "channelizer_fc",
                                                             analysis);
    bind_bank<synthesizer_cc, kernel::synthesizer_cc, gr_complex>(
        module, "synthesizer_cc",
        "Puts signals on the listed channels of a wide one. input_rate is that of one "
        "channel.");
}

} // namespace gr::farrow::bindings
