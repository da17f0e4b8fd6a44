// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_rate.h>

#include <pybind11/pybind11.h>

namespace gr::farrow::bindings {

namespace py = pybind11;

/// A `filter` argument, where None stands for the default specification.
inline any_filter filter_from(const py::object& filter)
{
    if (filter.is_none()) {
        return filter_spec();
    }
    if (py::isinstance<filter_spec>(filter)) {
        return filter.cast<filter_spec>();
    }
    if (py::isinstance<poly_filter>(filter)) {
        return filter.cast<poly_filter>();
    }
    if (py::isinstance<cascade>(filter)) {
        return filter.cast<cascade>();
    }
    throw py::value_error("filter is of type " +
                          std::string(py::str(filter.get_type().attr("__name__"))) +
                          ", but must be a filter_spec, a poly_filter or a cascade");
}

/// Adds live_rate's members to a class that derives from it.
template <class Class>
void bind_live_rate(Class& type)
{
    using namespace py::literals;
    const py::call_guard<py::gil_scoped_release> unlocked; // a setter may design filters
    type.def("set_input_rate", &live_rate::set_input_rate, "input_rate"_a, unlocked,
             "Changes the rate from the next input sample on. Safe from any thread.")
        .def("set_output_rate", &live_rate::set_output_rate, "output_rate"_a, unlocked,
             "Changes the rate from the next input sample on. Safe from any thread.")
        .def("set_rates", &live_rate::set_rates, "input_rate"_a, "output_rate"_a,
             unlocked, "Changes both rates at once.")
        .def("set_ramp", &live_rate::set_ramp, "ramp"_a, unlocked,
             "Spreads later changes over this many input samples.")
        .def("shift_time", &live_rate::shift_time, "samples"_a, unlocked,
             "Makes all later outputs sample the input this many input samples later.")
        .def("input_rate", &live_rate::input_rate)
        .def("output_rate", &live_rate::output_rate)
        .def("ramp", &live_rate::ramp)
        .def("latency", &live_rate::latency, "The look-ahead, in input samples.")
        .def("describe", &live_rate::describe,
             "The stages, their sizes and back ends, the cost, the latency and the "
             "attenuation.");
}

} // namespace gr::farrow::bindings
