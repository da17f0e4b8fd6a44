// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <algorithm>
#include <string>
#include <vector>

namespace gr::farrow::bindings {

namespace py = pybind11;

/// Contiguous and aligned, as the kernels need.
template <class T>
using packed = py::array_t<T,
                           py::array::c_style | py::array::forcecast |
                               py::detail::npy_api::NPY_ARRAY_ALIGNED_>;

inline std::string shape_of(const py::array& array)
{
    return py::str(array.attr("shape"));
}

/// Whether it is a masked array with gaps, or a list with one. What lies under those is
/// no data.
inline bool has_gaps(const py::handle& given)
{
    if (py::isinstance<py::list>(given) || py::isinstance<py::tuple>(given)) {
        const auto is_gappy = [](const py::handle& row) {
            return py::isinstance<py::array>(row) && has_gaps(row);
        };
        return std::any_of(given.begin(), given.end(), is_gappy);
    }
    return py::isinstance<py::array>(given) &&
           Py_TYPE(given.ptr()) != py::detail::npy_api::get().PyArray_Type_ &&
           py::module_::import("numpy.ma").attr("is_masked")(given).cast<bool>();
}

/// The numbers in `given` as T, copied only if they are not so already. NumPy's own cast
/// would drop an imaginary part, and read strings. A masked value becomes NaN.
template <class T>
packed<T> numbers(const py::handle& given, const std::string& name)
{
    constexpr bool real = std::is_floating_point_v<T>;
    const py::array array = py::array::ensure(given);
    const std::string kinds = real ? "biuf" : "biufc";
    if (!array || kinds.find(array.dtype().kind()) == std::string::npos) {
        const std::string type =
            array ? "of type " + std::string(py::str(array.dtype())) : "ragged";
        throw py::value_error(name + " is " + type + ", but must be an array of " +
                              (real ? "real numbers" : "numbers"));
    }
    if (has_gaps(given)) {
        return packed<T>(py::module_::import("numpy.ma")
                             .attr("array")(given, py::dtype::of<T>())
                             .attr("filled")(NAN));
    }
    return packed<T>(array);
}

/// response(values) for an array of any shape, or one number.
template <class Response>
py::object respond(const py::object& given, const char* name, const Response& response)
{
    const auto at = numbers<double>(given, name);
    const auto values = response(std::vector(at.data(), at.data() + at.size()));
    return py::array(std::vector(at.shape(), at.shape() + at.ndim()),
                     values.data())[py::tuple()];
}

inline std::vector<double> list_of(const py::handle& given, const std::string& name)
{
    const auto list = numbers<double>(given, name);
    if (list.ndim() != 1) {
        throw py::value_error(name + " has shape " + shape_of(list) +
                              ", but must have one axis");
    }
    return { list.data(), list.data() + list.size() };
}

inline std::vector<std::vector<double>> table_of(const py::handle& coefficients)
{
    const auto table = numbers<double>(coefficients, "coefficients");
    if (table.ndim() != 2 || table.size() == 0) {
        throw py::value_error(
            "coefficients has shape " + shape_of(table) +
            ", but must have shape (degree + 1, segments) and not be empty");
    }
    std::vector<std::vector<double>> rows;
    rows.reserve(table.shape(0));
    for (py::ssize_t m = 0; m < table.shape(0); ++m) {
        rows.emplace_back(table.data(m), table.data(m) + table.shape(1));
    }
    return rows;
}

inline py::array array_of(const std::vector<std::vector<double>>& rows)
{
    py::array_t<double> table({ rows.size(), rows.front().size() });
    for (size_t m = 0; m < rows.size(); ++m) {
        std::copy(rows[m].begin(), rows[m].end(), table.mutable_data(m));
    }
    return table;
}

} // namespace gr::farrow::bindings
