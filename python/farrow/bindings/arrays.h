// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <string>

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

/// The numbers in `given` as T, copied only if they are not so already. NumPy's own cast
/// would drop an imaginary part, and read strings.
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
    return packed<T>(array);
}

} // namespace gr::farrow::bindings
