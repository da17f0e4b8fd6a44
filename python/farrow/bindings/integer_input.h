// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <limits>
#include <optional>

// The arrays that a kernel with an input_format takes.
namespace gr::farrow::bindings {

/// The integers in `given` as T, copied only if they are not so already.
template <class T>
py::array integers(const py::object& given, const std::string& format)
{
    const py::array array = py::array::ensure(given);
    const auto refuse = [&](const std::string& fault) {
        throw py::value_error("x " + fault + ", but input_format '" + format +
                              "' takes an array of " +
                              std::string(py::str(py::dtype::of<T>())));
    };
    if (!array) {
        refuse("is ragged");
    }
    if (has_gaps(given)) {
        refuse("has masked values");
    }
    if (array.size() > 0 && !array.dtype().is(py::dtype::of<T>())) {
        if (array.dtype().kind() != 'i' && array.dtype().kind() != 'u') {
            refuse("is of type " + std::string(py::str(array.dtype())));
        }
        for (const char* which : { "min", "max" }) {
            const py::object end = array.attr(which)().attr("item")();
            if (end < py::int_(std::numeric_limits<T>::min()) ||
                end > py::int_(std::numeric_limits<T>::max())) {
                refuse("holds " + std::string(py::str(end)));
            }
        }
    }
    return packed<T>(array);
}

inline py::array integers_in(const py::object& given, const std::string& format)
{
    return format == "cu8"   ? integers<uint8_t>(given, format)
           : format == "cs8" ? integers<int8_t>(given, format)
                             : integers<int16_t>(given, format);
}

inline py::dtype integer_type(const std::string& format)
{
    return py::dtype(format == "cu8" ? "uint8" : format == "cs8" ? "int8" : "int16");
}

/// The values of an array that make one sample.
inline size_t parts_of(const std::optional<std::string>& format)
{
    return format && format != "s16" ? 2 : 1;
}

/// How many of the `length` values along x's last axis make one sample.
inline size_t
parts_in(const py::array& x, size_t length, const std::optional<std::string>& format)
{
    const size_t parts = parts_of(format);
    if (length % parts != 0) {
        throw py::value_error("x has shape " + shape_of(x) +
                              ", but must hold whole pairs of I and Q");
    }
    return parts;
}

} // namespace gr::farrow::bindings
