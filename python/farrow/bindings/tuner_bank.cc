// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"
#include "value_list.h"

#include <gnuradio/farrow/kernel/tuner_bank.h>
#include <gnuradio/farrow/tuner_bank.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

std::vector<channel> tuners_from(const py::object& given)
{
    return values_from<channel>(given, "channel", "center_freq, output_rate");
}

template <class In>
class array_tuners final : public array_kernel<kernel::tuner_bank<In>, In, gr_complex>
{
public:
    using array_kernel<kernel::tuner_bank<In>, In, gr_complex>::array_kernel;

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        return { static_cast<size_t>(this->input_streams()),
                 static_cast<size_t>(this->output_streams()),
                 array_stream::shapes::axes::list };
    }
    kernel::progress run(const call& c) override
    {
        return { this->process_streams(c.in.data(), c.count,
                                       c.outputs<gr_complex>().data(), c.capacities,
                                       c.produced),
                 *c.produced };
    }
    size_t run_tail(const call& c) override
    {
        this->flush(c.outputs<gr_complex>().data(), c.capacities, c.produced);
        return *c.produced;
    }
};

template <class Class>
void bind_live_tuners(Class& type)
{
    const auto retune = [](typename Class::type& bank, int index, double center_freq) {
        bank.set_center_freq(index, center_freq);
        pass_warning(&bank);
    };
    const auto latency = [](const typename Class::type& bank, std::optional<int> index) {
        return index ? bank.latency(*index) : bank.latency();
    };
    const auto response = [](const typename Class::type& bank, const py::object& freq,
                             std::optional<int> index) {
        const auto of = [&](int one) {
            return respond(freq, "freq", [&](const auto& at) {
                return bank.frequency_response(one, at);
            });
        };
        if (index) {
            return of(*index);
        }
        py::list rows;
        for (size_t c = 0, count = bank.channels().size(); c < count; ++c) {
            rows.append(of(static_cast<int>(c)));
        }
        return py::object(py::array(rows));
    };
    const auto mask = [](const typename Class::type& bank, int index) {
        return list_of(bank.mask(index));
    };
    with_help(type, "live_tuners")
        .def("set_bandwidth", &live_tuners::set_bandwidth, "index"_a, "bandwidth"_a,
             "transition"_a = py::none(), py::call_guard<released_gil>())
        .def("frequency_response", response, "freq"_a, "index"_a = py::none())
        .def("mask", mask, "index"_a)
        .def("set_center_freq", retune, "index"_a, "center_freq"_a)
        .def("set_enabled", &live_tuners::set_enabled, "index"_a, "enabled"_a)
        .def("set_phase", &live_tuners::set_phase, "index"_a, "phase"_a)
        .def("start_call", &live_tuners::start_call, "index"_a, "center_freq"_a,
             "seconds_ago"_a = 0)
        .def("set_rx_freq", &live_tuners::set_rx_freq, "rx_freq"_a)
        .def("rx_freq", &live_tuners::rx_freq)
        .def("in_band", &live_tuners::in_band, "index"_a)
        .def("center_freq", &live_tuners::center_freq, "index"_a)
        .def("enabled", &live_tuners::enabled, "index"_a)
        .def("channels", &live_tuners::channels)
        .def("latency", latency, "index"_a = py::none())
        .def("describe", &live_tuners::describe);
}

template <class In>
void bind_tuner_bank(py::module_& module, const char* name)
{
    using bound = array_tuners<In>;
    const auto first =
        leading<double, read_by<std::vector<channel>, tuners_from>, double, double>(
            "input_rate"_a, "channels"_a, "attenuation_db"_a = 80, "ripple_db"_a = 0.1);
    const auto keywords =
        std::tuple_cat(keyword("structure", &tuner_options::structure),
                       keyword("input_format", &tuner_options::input_format),
                       keyword("full_scale", &tuner_options::full_scale),
                       keyword("streams", &tuner_options::streams),
                       keyword("follow_rx_freq", &tuner_options::follow_rx_freq),
                       keyword("rx_freq", &tuner_options::rx_freq),
                       keyword("history", &tuner_options::history),
                       keyword("backend", &tuner_options::backend));
    auto block = bind_block<tuner_bank<In>, tuner_options>(
        module, name, "tuner_bank", first, keywords,
        tuner_bank<In>::usual_stream_options());
    auto arrays =
        bind_kernel<bound, tuner_options>(module, name, "tuner_bank", first, keywords);
    const auto process = [](bound& self, const py::object& x) {
        return self.process_array(x, py::none());
    };
    arrays.def("process", process, "x"_a,
               "Takes the next samples, and returns a list with an array of outputs for "
               "each channel of each stream.\n\nx: the next samples, shaped (samples,) "
               "or (streams, samples)");
    bind_seek(arrays, "tuner_bank");
    bind_live_tuners(block);
    bind_live_tuners(arrays);
}

py::tuple arguments_of(const channel& one)
{
    return py::make_tuple(one.center_freq, one.output_rate, one.bandwidth, one.transition,
                          one.enabled);
}

void bind_channel(py::module_& module)
{
    py::class_<channel> type(module, "channel",
                             help("channel", { "center_freq", "output_rate", "bandwidth",
                                               "transition", "enabled" })
                                 .c_str());
    type.def(py::init<double, double, std::optional<double>, std::optional<double>,
                      bool>(),
             "center_freq"_a, "output_rate"_a, "bandwidth"_a = py::none(),
             "transition"_a = py::none(), "enabled"_a = true)
        .def_readonly("center_freq", &channel::center_freq)
        .def_readonly("output_rate", &channel::output_rate)
        .def_readonly("bandwidth", &channel::bandwidth)
        .def_readonly("transition", &channel::transition)
        .def_readonly("enabled", &channel::enabled);
    act_as_arguments(type, arguments_of,
                     "channel(center_freq={}, output_rate={}, bandwidth={}, "
                     "transition={}, enabled={})");
}

const family tuner_banks([](py::module_& module) {
    bind_channel(module);
    bind_tuner_bank<gr_complex>(module, "tuner_bank_cc");
    bind_tuner_bank<float>(module, "tuner_bank_fc");
});

} // namespace

} // namespace gr::farrow::bindings
