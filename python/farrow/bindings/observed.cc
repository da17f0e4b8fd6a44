// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

namespace gr::farrow::bindings {

namespace {

namespace py = pybind11;

/// A method that then calls observer(arguments, keywords). One that is wrapped in Python
/// would have its warnings point at the wrapper, and not at the user's line.
py::object observed(const py::function& method, const py::function& observer)
{
    py::options options;
    options.disable_function_signatures();
    const std::string help = py::str(method.attr("__doc__"));
    const py::cpp_function both(
        [method, observer](const py::args& arguments, const py::kwargs& keywords) {
            py::object result = method(*arguments, **keywords);
            observer(arguments, keywords);
            return result;
        },
        help.c_str());
    return py::reinterpret_steal<py::object>(PyInstanceMethod_New(both.ptr()));
}

const family observing([](py::module_& module) { module.def("_observed", &observed); });

} // namespace

} // namespace gr::farrow::bindings
