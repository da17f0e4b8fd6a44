// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <cstring>
#include <mutex>
#include <optional>

namespace gr::farrow::bindings {

/// Waits without the GIL, which the thread that has the kernel needs to finish.
inline std::unique_lock<std::mutex> take_turn(std::mutex& kernel)
{
    std::unique_lock lock(kernel, std::try_to_lock);
    if (!lock) {
        const py::gil_scoped_release unlocked;
        lock.lock();
    }
    return lock;
}

/// A control port's value for each of `count` samples, or none.
inline std::optional<packed<float>>
control_values(const py::object& given, const std::string& name, size_t count)
{
    if (given.is_none()) {
        return std::nullopt;
    }
    auto values = numbers<float>(given, name);
    if (values.ndim() != 1 || static_cast<size_t>(values.size()) != count) {
        throw py::value_error(name + " has shape " + shape_of(values) +
                              ", but must have one value for each of the " +
                              std::to_string(count) + " samples");
    }
    return values;
}

/// Of a kernel's results.
enum class shape { as_input, one_axis, two_axes };

/// A kernel that works on NumPy arrays, with the GIL released.
template <class Kernel, class In, class Out, shape Results = shape::as_input>
class array_kernel : public Kernel
{
public:
    using Kernel::Kernel;

    py::array process_array(const py::object& given, const py::object& given_ratios)
    {
        const auto x = numbers<In>(given, "x");
        const size_t count = samples_in(x);
        const auto ratios = control_values(given_ratios, "ratios", count);
        const float* ratio = ratios ? ratios->data() : nullptr;

        const auto lock = take_turn(d_mutex);
        d_two_axes = Results == shape::as_input ? x.ndim() == 2 : d_two_axes;
        py::list parts;
        size_t done = 0;
        bool filled = true;
        while (filled) { // again only if a setter raises the rate meanwhile
            parts.append(outputs(this->outputs_for(count - done) + 1,
                                 [&](Out* const* out, size_t capacity) {
                                     const auto in =
                                         rows(x.data() + done, streams_in(), count);
                                     const auto made =
                                         run(in.data(), count - done, out, capacity,
                                             ratio != nullptr ? ratio + done : nullptr);
                                     done += made.consumed;
                                     filled = made.produced == capacity;
                                     return made.produced;
                                 }));
        }
        return parts.size() == 1
                   ? py::object(parts[0])
                   : py::module_::import("numpy").attr("concatenate")(parts, -1);
    }

    py::array flush_array()
    {
        const auto lock = take_turn(d_mutex);
        return outputs(this->outputs_for(0), [&](Out* const* out, size_t capacity) {
            return this->flush(out, capacity);
        });
    }

    void restart()
    {
        const auto lock = take_turn(d_mutex);
        this->reset();
    }

private:
    static constexpr bool is_bank = Results != shape::as_input;

    int streams_in() const
    {
        if constexpr (is_bank) {
            return this->input_streams();
        } else {
            return this->streams();
        }
    }
    int streams_out() const
    {
        if constexpr (is_bank) {
            return this->output_streams();
        } else {
            return this->streams();
        }
    }

    auto run(const In* const* in,
             size_t count,
             Out* const* out,
             size_t capacity,
             const float* ratios)
    {
        if constexpr (is_bank) {
            if (ratios != nullptr) {
                throw py::value_error(
                    "ratios is given, but a filter bank has no ratio port");
            }
            return this->process(in, count, out, capacity);
        } else {
            return this->process(in, count, out, capacity, ratios);
        }
    }

    size_t samples_in(const py::array& x) const
    {
        const int streams = streams_in();
        if (!(x.ndim() == 1 && streams == 1) &&
            !(x.ndim() == 2 && x.shape(0) == streams)) {
            throw py::value_error(
                "x has shape " + shape_of(x) + ", but must have shape (" +
                (streams == 1 ? "samples," : std::to_string(streams) + ", samples") +
                ")");
        }
        return x.shape(x.ndim() - 1);
    }

    template <class Sample>
    static std::vector<Sample*> rows(Sample* first, size_t streams, size_t length)
    {
        std::vector<Sample*> starts(streams);
        for (size_t s = 0; s < starts.size(); ++s) {
            starts[s] = first + s * length;
        }
        return starts;
    }

    /// A new array of what write(rows, capacity) makes.
    template <class Write>
    py::array outputs(size_t capacity, const Write& write)
    {
        const size_t streams = streams_out();
        py::array_t<Out> y({ streams, capacity });
        const auto out = rows(y.mutable_data(), streams, capacity);
        size_t count = 0;
        {
            const py::gil_scoped_release unlocked;
            count = write(out.data(), capacity);
            for (size_t s = 1; s < streams; ++s) {
                std::memmove(out[0] + s * count, out[s], count * sizeof(Out));
            }
        }
        y.resize(d_two_axes || streams > 1 ? std::vector{ streams, count }
                                           : std::vector{ count },
                 false);
        return std::move(y);
    }

    std::mutex d_mutex;
    bool d_two_axes = Results == shape::two_axes;
};

/// Adds the members of an array_kernel to its class.
template <class Bound>
void bind_array_kernel(py::class_<Bound>& type)
{
    using namespace py::literals;
    type.def("process", &Bound::process_array, "x"_a, "ratios"_a = py::none(),
             "Takes the next samples, shaped (samples,) or (streams, samples), and "
             "returns the outputs that they complete.\n"
             "With ratio_port, ratios gives output_rate / input_rate for each sample.")
        .def("flush", &Bound::flush_array,
             "Returns the tail, and goes back to time zero.")
        .def("reset", &Bound::restart, "Goes back to time zero, without the tail.");
}

} // namespace gr::farrow::bindings
