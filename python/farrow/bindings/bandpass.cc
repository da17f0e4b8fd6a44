// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/kernel/bandpass.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const bandpass_help = R"(Picks a band and changes the rate.

center_freq: of either sign, and it may lie far above either rate
filter: the lowpass prototype, with edges as fractions of the lower rate
translate: moves the band to 0 Hz in a complex output
from_baseband: moves 0 Hz of a complex input to center_freq
modulator: "auto", "exact" or "polynomial"
modulator_degree, modulator_fit: of the polynomial, "chebyshev" or "taylor")";

template <class Class>
void bind_live_tuning(Class& type)
{
    type.def("set_center_freq", &live_tuning::set_center_freq, "center_freq"_a,
             py::call_guard<released_gil>(),
             "Retunes from the next input sample on, with continuous phase. Safe from "
             "any thread.")
        .def("center_freq", &live_tuning::center_freq);
}

template <class In, class Out>
void bind_bandpass(py::module_& module, const char* name)
{
    auto [block, arrays] = bind_rate_changer<bandpass<In, Out>, kernel::bandpass<In, Out>,
                                             In, Out, modulator_options>(
        module, name, bandpass_help,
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
