// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_stream.h"

#include "integer_input.h"
#include "released_gil.h"
#include "support/run_whole.h"

#include <pybind11/stl.h>

#include <cstring>
#include <optional>

#include <numeric>

namespace gr::farrow::bindings {

namespace {

using axes = array_stream::shapes::axes;

size_t samples_in(const py::array& x, const array_stream::shapes& form)
{
    const auto streams = static_cast<py::ssize_t>(form.input_streams);
    const bool one_axis =
        streams == 1 && (form.results == axes::one_alone || form.results == axes::list);
    if (!(x.ndim() == 1 && streams == 1) &&
        !(x.ndim() == 2 && x.shape(0) == streams && !one_axis)) {
        throw py::value_error(
            "x has shape " + shape_of(x) + ", but must have shape (" +
            (streams == 1 ? "samples," : std::to_string(streams) + ", samples") + ")");
    }
    return x.shape(x.ndim() - 1);
}

/// A control port's value for each of `count` samples, or none.
std::optional<py::array>
control_values(const py::object& given, const array_stream::shapes& form, size_t count)
{
    if (given.is_none()) {
        return std::nullopt;
    }
    const std::string name = form.control;
    py::array values = form.has_double_control ? py::array(numbers<double>(given, name))
                                               : py::array(numbers<float>(given, name));
    if (values.ndim() != 1 || static_cast<size_t>(values.size()) != count) {
        throw py::value_error(name + " has shape " + shape_of(values) +
                              ", but must have one value for each of the " +
                              std::to_string(count) + " samples");
    }
    return values;
}

} // namespace

std::unique_lock<std::mutex> array_stream::lock() { return lock_without_gil(d_mutex); }

/// A new array of the outputs that write() makes, and whose count it returns.
template <class Write>
py::array
array_stream::block_of_results(const shapes& form, call& arrays, const Write& write)
{
    const size_t streams = form.output_streams;
    const size_t capacity = arrays.capacity;
    std::vector<py::array> columns;
    for (const auto& field : form.fields) {
        columns.emplace_back(py::dtype(field.second), std::vector{ capacity });
        arrays.out.push_back(static_cast<char*>(columns.back().mutable_data()));
    }
    const size_t parts = parts_of(output_format);
    py::array y(output_format ? integer_type(*output_format) : output_type(),
                std::vector{ columns.empty() ? streams : 0, capacity * parts });
    const size_t item = y.itemsize() * parts;
    for (size_t s = 0; columns.empty() && s < streams; ++s) {
        arrays.out.push_back(static_cast<char*>(y.mutable_data()) + s * capacity * item);
    }
    size_t count = 0;
    {
        const released_gil unlocked;
        count = *arrays.produced = write();
        for (size_t s = 1; s < streams; ++s) {
            std::memmove(arrays.out[0] + s * count * item, arrays.out[s], count * item);
        }
    }
    if (!columns.empty()) {
        py::list names;
        for (size_t i = 0; i < columns.size(); ++i) {
            columns[i].resize({ count }, false);
            names.append(form.fields[i].first);
        }
        return py::module_::import("numpy").attr("rec").attr("fromarrays")(
            columns, py::arg("names") = names);
    }
    const bool two_axes = streams > 1 || form.results == axes::two ||
                          (form.results == axes::as_input && d_given_two_axes);
    y.resize(two_axes ? std::vector{ streams, count * parts }
                      : std::vector{ count * parts },
             false);
    return y;
}

/// The same with an array for each stream. They are parts of one, since a hundred
/// allocations would take as long as filtering a short call.
template <class Write>
py::list
array_stream::list_of_results(const shapes& form, call& arrays, const Write& write)
{
    const size_t streams = form.output_streams;
    const py::dtype type = output_type();
    const uint64_t room =
        std::accumulate(arrays.capacities, arrays.capacities + streams, uint64_t{ 0 });
    if (room > SIZE_MAX / 16) {
        throw std::bad_alloc();
    }
    py::array all(type, std::vector{ static_cast<size_t>(room) });
    const size_t item = all.itemsize();
    auto* next = static_cast<char*>(all.mutable_data());
    for (size_t s = 0; s < streams; next += arrays.capacities[s++] * item) {
        arrays.out.push_back(next);
    }
    size_t total = 0;
    {
        const released_gil unlocked;
        write();
        for (size_t s = 0; s < streams; total += arrays.produced[s++]) {
            std::memmove(arrays.out[0] + total * item, arrays.out[s],
                         arrays.produced[s] * item);
        }
    }
    all.resize({ total }, false);
    py::list parts(streams);
    for (size_t s = 0, first = 0; s < streams; first += arrays.produced[s++]) {
        parts[s] = py::reinterpret_steal<py::object>(
            PySequence_GetSlice(all.ptr(), static_cast<py::ssize_t>(first),
                                static_cast<py::ssize_t>(first + arrays.produced[s])));
    }
    return parts;
}

/// All the outputs of `count` inputs. run_from(done, arrays) returns its progress.
template <class Run>
py::object
array_stream::whole_results(const shapes& form, size_t count, const Run& run_from)
{
    const bool is_list = form.results == axes::list;
    py::list parts;
    const auto most = [&](size_t grid, size_t left) { return most_outputs(grid, left); };
    const auto step = [&](size_t done, const size_t* room, size_t* produced) {
        call arrays;
        arrays.capacity = *room;
        arrays.capacities = room;
        arrays.produced = produced;
        kernel::progress made{};
        const auto write = [&] { return (made = run_from(done, arrays)).produced; };
        is_list ? parts.append(list_of_results(form, arrays, write))
                : parts.append(block_of_results(form, arrays, write));
        return made.consumed;
    };
    detail::run_whole(is_list ? form.output_streams : 1, count, most, step);
    pass_warnings();
    if (parts.size() == 1) {
        return parts[0];
    }
    const auto concatenate = py::module_::import("numpy").attr("concatenate");
    const auto builtins = py::module_::import("builtins");
    return is_list
               ? py::list(builtins.attr("map")(concatenate, builtins.attr("zip")(*parts)))
               : concatenate(parts, -1);
}

py::object array_stream::process_array(const py::object& given, const py::object& control)
{
    const shapes form = array_shapes();
    const py::array x =
        input_format ? integers_in(given, *input_format) : input_array(given);
    const size_t parts_of_a_sample = parts_in(x, samples_in(x, form), input_format);
    const size_t count = samples_in(x, form) / parts_of_a_sample;
    const auto values = control_values(control, form, count);
    const auto* data = static_cast<const char*>(x.data());
    const size_t item = x.itemsize() * parts_of_a_sample;

    const size_t control_item = values ? values->itemsize() : 0;
    const auto held = lock();
    d_given_two_axes = x.ndim() == 2;
    return whole_results(form, count, [&](size_t done, call& arrays) {
        for (size_t s = 0; s < form.input_streams; ++s) {
            arrays.in.push_back(data + (s * count + done) * item);
        }
        arrays.count = count - done;
        arrays.control =
            values ? static_cast<const char*>(values->data()) + done * control_item
                   : nullptr;
        return run(arrays);
    });
}

py::object array_stream::flush_array()
{
    const auto held = lock();
    return whole_results(array_shapes(), 0, [&](size_t /*done*/, const call& arrays) {
        return kernel::progress{ 0, run_tail(arrays) };
    });
}

} // namespace gr::farrow::bindings
