// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/kernel/bandpass.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

/// Empty for None.
std::string path_from(const py::object& given)
{
    return given.is_none()
               ? ""
               : py::module_::import("os").attr("fsencode")(given).cast<std::string>();
}

py::tuple doppler_columns(const py::object& path)
{
    const auto [times, range_rates] = read_doppler(path_from(path));
    return py::make_tuple(py::array(py::cast(times)), py::array(py::cast(range_rates)));
}

template <class Class>
void bind_live_tuning(Class& type)
{
    const auto set_doppler = [](typename Class::type& self, const py::object& times,
                                const py::object& range_rates, double carrier_freq) {
        designing<typename Class::type> (&live_tuning::set_doppler)(
            self, list_of(times, "times"), list_of(range_rates, "range_rates"),
            carrier_freq);
    };
    with_help(type, "live_tuning")
        .def("set_center_freq",
             designing<typename Class::type>(&live_tuning::set_center_freq),
             "center_freq"_a)
        .def("center_freq", &live_tuning::center_freq)
        .def("set_phase", &live_tuning::set_phase, "phase"_a)
        .def("set_doppler", set_doppler, "times"_a, "range_rates"_a,
             "carrier_freq"_a = 0);
}

template <class In, class Out>
void bind_bandpass(py::module_& module, const char* name)
{
    auto [block, arrays] = bind_rate_changer<bandpass<In, Out>, kernel::bandpass<In, Out>,
                                             In, Out, modulator_options>(
        module, name, "bandpass",
        leading<double, double, double, filter_argument, bool, bool>(
            "input_rate"_a, "output_rate"_a, "center_freq"_a, "filter"_a = py::none(),
            "translate"_a = false, "from_baseband"_a = false),
        std::tuple_cat(keyword("modulator", &modulator_options::modulator),
                       keyword("modulator_degree", &modulator_options::modulator_degree),
                       keyword("modulator_fit", &modulator_options::modulator_fit),
                       read_keyword<read_by<std::string, path_from>>(
                           "doppler_file", &modulator_options::doppler_file),
                       keyword("carrier_freq", &modulator_options::carrier_freq),
                       keyword("doppler_start", &modulator_options::doppler_start)));
    bind_live_tuning(block);
    bind_live_tuning(arrays);
}

const family bandpasses([](py::module_& module) {
    with_help(module, "").def("read_doppler", doppler_columns, "path"_a);
    bind_bandpass<gr_complex, gr_complex>(module, "bandpass_cc");
    bind_bandpass<gr_complex, float>(module, "bandpass_cf");
    bind_bandpass<float, gr_complex>(module, "bandpass_fc");
    bind_bandpass<float, float>(module, "bandpass_ff");
});

} // namespace

} // namespace gr::farrow::bindings
