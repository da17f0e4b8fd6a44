// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/kernel/bandpass.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <class Class>
void bind_live_tuning(Class& type)
{
    with_help(type, "live_tuning")
        .def("set_center_freq",
             designing<typename Class::type>(&live_tuning::set_center_freq),
             "center_freq"_a)
        .def("center_freq", &live_tuning::center_freq);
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
                       keyword("modulator_fit", &modulator_options::modulator_fit)));
    bind_live_tuning(block);
    bind_live_tuning(arrays);
}

const family bandpasses([](py::module_& module) {
    bind_bandpass<gr_complex, gr_complex>(module, "bandpass_cc");
    bind_bandpass<gr_complex, float>(module, "bandpass_cf");
    bind_bandpass<float, gr_complex>(module, "bandpass_fc");
    bind_bandpass<float, float>(module, "bandpass_ff");
});

} // namespace

} // namespace gr::farrow::bindings
