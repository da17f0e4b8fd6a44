// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"

#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/kernel/filter_bank.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const bank_help = R"(

channels: signed numbers; channel c is centred on c * channel_spacing + grid_offset
filter: a filter_spec, with edges as fractions of the lower of the spacing and the channels'
    rate, or a filter whose segments last 1 / channel_spacing
structure: "auto", "expanded", "prolonged" or "transposed"
keep_ringing: adds the filter's ring-in and ring-out to each burst)";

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

template <class Kernel, class In>
class array_bank final : public array_kernel<Kernel, In, gr_complex>
{
public:
    using array_kernel<Kernel, In, gr_complex>::array_kernel;

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        using axes = array_stream::shapes::axes;
        return { static_cast<size_t>(this->input_streams()),
                 static_cast<size_t>(this->output_streams()),
                 std::is_same_v<Kernel, kernel::synthesizer_cc> ? axes::one : axes::two,
                 "ratios" };
    }
    kernel::progress run(const call& c) override
    {
        if (c.control != nullptr) {
            throw py::value_error("ratios is given, but a filter bank has no ratio port");
        }
        return this->process_raw(c.in.data(), c.count, c.outputs<gr_complex>().data(),
                                 c.capacity);
    }
    size_t run_tail(const call& c) override
    {
        return this->flush(c.outputs<gr_complex>().data(), c.capacity);
    }
};

template <class Class>
void bind_live_bank(Class& type)
{
    const auto set_channels = [](typename Class::type& bank,
                                 const channel_list& channels) {
        bank.set_channels(channels.value);
    };
    type.def("set_channels", set_channels, "channels"_a,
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
    using bound = array_bank<Kernel, In>;
    const auto first = leading<double, double, double, channel_list, filter_argument>(
        "input_rate"_a, "channel_spacing"_a, "output_rate"_a, "channels"_a,
        "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("grid_offset", &bank_options::grid_offset),
                       keyword("structure", &bank_options::structure),
                       keyword("keep_ringing", &bank_options::keep_ringing),
                       keyword("input_format", &bank_options::input_format));
    auto block = bind_block<Block, bank_options>(
        module, name,
        summary + bank_help + "\nvector_port: one port for all the channels", first,
        std::tuple_cat(keywords, keyword("vector_port", &bank_options::vector_port)));
    auto arrays = bind_kernel<bound, bank_options>(module, name, summary + bank_help,
                                                   first, keywords);
    arrays.def(
        "process", &bound::process_array, "x"_a, "ratios"_a = py::none(),
        "Takes the next samples, and returns the outputs that they complete. The "
        "channels' side has the shape (channels, samples), and ratios must be None.");
    bind_live_bank(block);
    bind_live_bank(arrays);
}

const family banks([](py::module_& module) {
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
});

} // namespace

} // namespace gr::farrow::bindings
