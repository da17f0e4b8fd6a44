// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/kernel/bandpass.h>

#include <pybind11/stl.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const help = R"(Picks a band and changes the rate.

center_freq: of either sign, and it may lie far above either rate
filter: the lowpass prototype, with edges as fractions of the lower rate
translate: moves the band to 0 Hz in a complex output
from_baseband: moves 0 Hz of a complex input to center_freq
modulator: "auto", "exact" or "polynomial"
modulator_degree, modulator_fit: of the polynomial, "chebyshev" or "taylor"

The other keywords are the resampler's.)";

/// Adds a constructor with the arguments that blocks and kernels share, then those of
/// type More, and the live parameters.
template <class... More, class Class, class Make, class... Keywords>
void bind_shared(Class& type, Make make, const Keywords&... more_keywords)
{
    const rate_options usual;
    const modulator_options exact;
    type.def(py::init([make](double input_rate, double output_rate, double center_freq,
                             const py::object& filter, bool translate, bool from_baseband,
                             const std::string& modulator, std::optional<int> degree,
                             const std::string& fit, double rate_range, double ramp,
                             int streams, bool ratio_port, bool keep_ringing,
                             More... more) {
                 const any_filter chosen = filter_from(filter);
                 const py::gil_scoped_release unlocked;
                 return make(
                     stream_options{ more... }, input_rate, output_rate, center_freq,
                     chosen, translate, from_baseband,
                     modulator_options{ modulator, degree, fit },
                     rate_options{ rate_range, ramp, streams, ratio_port, keep_ringing });
             }),
             "input_rate"_a, "output_rate"_a, "center_freq"_a, "filter"_a = py::none(),
             "translate"_a = false, "from_baseband"_a = false, py::kw_only(),
             "modulator"_a = exact.modulator, "modulator_degree"_a = py::none(),
             "modulator_fit"_a = exact.modulator_fit, "rate_range"_a = usual.rate_range,
             "ramp"_a = usual.ramp, "streams"_a = usual.streams,
             "ratio_port"_a = usual.ratio_port, "keep_ringing"_a = usual.keep_ringing,
             more_keywords...)
        .def("set_center_freq", &live_tuning::set_center_freq, "center_freq"_a,
             py::call_guard<py::gil_scoped_release>(),
             "Retunes from the next input sample on, with continuous phase. Safe from "
             "any thread.")
        .def("center_freq", &live_tuning::center_freq);
    bind_live_rate(type);
}

template <class In, class Out>
void bind_types(py::module_& module, const char* name)
{
    using block = bandpass<In, Out>;
    py::class_<block, gr::block, gr::basic_block, std::shared_ptr<block>> block_type(
        module, name, help);
    bind_shared<std::string, bool, std::optional<double>, bool>(
        block_type,
        [](const stream_options& tags, const auto&... rest) {
            return block::make(rest..., tags);
        },
        "length_tag_key"_a = "", "burst_tags"_a = false, "sample_rate"_a = py::none(),
        "follow_rx_rate"_a = false);

    using bound = array_kernel<kernel::bandpass<In, Out>, In, Out>;
    py::class_<bound> kernel_type(module.attr("kernel"), name, help);
    bind_shared(kernel_type, [](const stream_options& /*none*/, const auto&... all) {
        return std::make_unique<bound>(all...);
    });
    bind_array_kernel(kernel_type);
}

} // namespace

void bind_bandpass(py::module_& module)
{
    bind_types<gr_complex, gr_complex>(module, "bandpass_cc");
    bind_types<gr_complex, float>(module, "bandpass_cf");
    bind_types<float, gr_complex>(module, "bandpass_fc");
    bind_types<float, float>(module, "bandpass_ff");
}

} // namespace gr::farrow::bindings
