// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <string>
#include <vector>

// Small immutable classes that stand in lists, as farrow.channel and farrow.carrier do.

namespace gr::farrow::bindings {

namespace py = pybind11;

/// Each item is a Value, or a tuple of its arguments.
/// \param name  of the class. The list is called by its plural
/// \param example  the first of those arguments
template <class Value>
std::vector<Value>
values_from(const py::object& given, const std::string& name, const char* example)
{
    if (!py::isinstance<py::iterable>(given) || py::isinstance<py::str>(given) ||
        py::isinstance<Value>(given)) {
        throw py::value_error(name + "s is " + std::string(py::repr(given)) +
                              ", but must be a list of farrow." + name);
    }
    std::vector<Value> values;
    for (const py::handle item : given) {
        try {
            values.push_back(py::isinstance<Value>(item)
                                 ? item.cast<Value>()
                                 : py::type::of<Value>()(*item).template cast<Value>());
        } catch (const py::error_already_set&) {
            std::string text = name + "s[" + std::to_string(values.size()) + "] is ";
            text += py::repr(item);
            text += ", but must be a farrow." + name +
                    ", or a tuple of its arguments: (" + example + ", ...)";
            throw py::value_error(text);
        }
    }
    return values;
}

/// Has it compare, hash, unpack, pickle and print as the tuple of its arguments.
/// \param form  of its repr, with {} for each
template <class Value>
void act_as_arguments(py::class_<Value>& type,
                      py::tuple (*arguments_of)(const Value&),
                      const char* form)
{
    type.def(
            "__eq__",
            [=](const Value& a, const Value& b) {
                return arguments_of(a).equal(arguments_of(b));
            },
            py::is_operator())
        .def("__iter__", [=](const Value& one) { return py::iter(arguments_of(one)); })
        .def("__hash__", [=](const Value& one) { return py::hash(arguments_of(one)); })
        .def("__reduce__",
             [=](const Value& one) {
                 return py::make_tuple(py::type::of<Value>(), arguments_of(one));
             })
        .def("__repr__", [=](const Value& one) {
            return py::str(form).attr("format")(*arguments_of(one));
        });
}

} // namespace gr::farrow::bindings
