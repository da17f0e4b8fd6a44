// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"

#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/symbol_sync.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

struct result_options {
    bool details = false;
};

template <class T>
class array_sync final : public array_kernel<kernel::symbol_sync<T>, T, T>
{
public:
    array_sync(double samples_per_symbol,
               std::optional<double> loop_bw,
               std::optional<double> rolloff,
               const sync_options& options,
               result_options wanted)
        : array_kernel<kernel::symbol_sync<T>, T, T>(
              samples_per_symbol, loop_bw, rolloff, options),
          d_details(wanted.details)
    {
    }

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        array_stream::shapes form;
        if (d_details) {
            form.fields = { { "symbol", std::is_same_v<T, float> ? "f4" : "c8" },
                            { "error", "f4" },
                            { "period", "f4" },
                            { "time", "f8" } };
        }
        return form;
    }
    kernel::symbol_details details(const call& c) const
    {
        return d_details
                   ? kernel::symbol_details{ c.outputs<float>()[1], c.outputs<float>()[2],
                                             c.outputs<double>()[3] }
                   : kernel::symbol_details();
    }
    kernel::progress run(const call& c) override
    {
        return this->process_raw(c.in[0], c.count, c.outputs<T>()[0], c.capacity,
                                 details(c));
    }
    size_t run_tail(const call& c) override
    {
        return this->flush(c.outputs<T>()[0], c.capacity, details(c));
    }

    bool d_details;
};

template <class Class>
void bind_live_sync(Class& type)
{
    with_help(type, "live_sync")
        .def("set_loop_bw", &live_sync::set_loop_bw, "loop_bw"_a)
        .def("set_damping", &live_sync::set_damping, "damping"_a)
        .def("set_max_deviation", &live_sync::set_max_deviation, "max_deviation"_a)
        .def("set_samples_per_symbol", &live_sync::set_samples_per_symbol,
             "samples_per_symbol"_a)
        .def("carrier_offset", &live_sync::carrier_offset)
        .def("loop_bw", &live_sync::loop_bw)
        .def("damping", &live_sync::damping)
        .def("max_deviation", &live_sync::max_deviation)
        .def("samples_per_symbol", &live_sync::samples_per_symbol)
        .def("period", &live_sync::period)
        .def("locked", &live_sync::locked)
        .def("detector_gain", &live_sync::detector_gain)
        .def("latency", &live_sync::latency)
        .def("describe", &live_sync::describe);
}

std::vector<gr_complex> points_of(const py::object& constellation)
{
    if (constellation.is_none()) {
        return {};
    }
    const bool is_stock = py::hasattr(constellation, "points");
    if (is_stock && constellation.attr("dimensionality")().cast<int>() != 1) {
        throw py::value_error("constellation has several dimensions, but must have one");
    }
    const auto points = numbers<gr_complex>(
        is_stock ? constellation.attr("points")() : constellation, "constellation");
    if (points.size() == 0) {
        throw py::value_error("constellation is empty, but must have points, or be None");
    }
    return { points.data(), points.data() + points.size() };
}

auto sync_keywords()
{
    return std::tuple_cat(
        keyword("detector", &sync_options::given_detector),
        read_keyword<read_by<std::vector<gr_complex>, points_of>>(
            "constellation", &sync_options::constellation),
        keyword("damping", &sync_options::damping),
        keyword("max_deviation", &sync_options::max_deviation),
        keyword("outputs_per_symbol", &sync_options::outputs_per_symbol),
        keyword("normalize", &sync_options::normalize),
        read_keyword<read_by<std::optional<any_filter>, filter_if_any>>(
            "filter", &sync_options::filter),
        keyword("pulse_rolloff", &sync_options::pulse_rolloff),
        keyword("input_format", &sync_options::input_format),
        keyword("full_scale", &sync_options::full_scale),
        keyword("pulse", &sync_options::given_pulse), keyword("bt", &sync_options::bt),
        keyword("acquisition", &sync_options::acquisition),
        keyword("backend", &sync_options::backend),
        keyword("modulation", &sync_options::modulation),
        keyword("carrier_range", &sync_options::carrier_range),
        keyword("remove_dc", &sync_options::remove_dc));
}

template <class T>
void bind_sync(py::module_& module, const char* name)
{
    const auto first = leading<double, std::optional<double>, std::optional<double>>(
        "samples_per_symbol"_a, "loop_bw"_a = py::none(), "rolloff"_a = py::none());
    auto block = bind_block<symbol_sync<T>, sync_options>(module, name, "symbol_sync",
                                                          first, sync_keywords());
    auto arrays = bind_kernel<array_sync<T>, sync_options, result_options>(
        module, name, "symbol_sync", first, sync_keywords(),
        keyword("details", &result_options::details),
        "\ndetails: whether results are records of symbol, error, period and time");
    const auto process = [](array_sync<T>& self, const py::object& x) {
        return self.process_array(x, py::none());
    };
    const auto set_timing = [](array_sync<T>& self, double offset,
                               std::optional<double> period) {
        const auto held = self.lock();
        self.set_timing(offset, period);
    };
    arrays.def("process", process, "x"_a,
               "Takes the next samples, and returns the symbols that they "
               "complete.\n\nx: the next samples");
    with_help(arrays, "kernel::symbol_sync")
        .def("set_timing", set_timing, "offset"_a, "period"_a = py::none());
    bind_live_sync(block);
    bind_live_sync(arrays);
}

const family synchronisers([](py::module_& module) {
    bind_sync<gr_complex>(module, "symbol_sync_cc");
    bind_sync<float>(module, "symbol_sync_ff");
});

} // namespace

} // namespace gr::farrow::bindings
