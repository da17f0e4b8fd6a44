// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/farrow/kernel/rate_changer.h>

#include <algorithm>
#include <mutex>
#include <optional>

namespace gr::farrow::bindings {

/// Runs any kernel on NumPy arrays, with the GIL released. Threads that share one run one
/// at a time.
class array_stream
{
public:
    /// What a kernel takes and gives.
    struct shapes {
        enum class axes {
            as_input,  ///< (samples,) or (streams, samples), as it was last given
            one,       ///< (samples,)
            two,       ///< (streams, samples)
            one_alone, ///< (samples,), and so must the input be
            list       ///< the same input, and an array of its own length for each stream
        };

        size_t input_streams = 1;
        size_t output_streams = 1;
        axes results = axes::one_alone;
        const char* control = nullptr; ///< the name of the control port's values
        /// If there are any, a result is a record array with these names and NumPy types.
        /// Each takes the place of an output stream.
        std::vector<std::pair<const char*, const char*>> fields{};
        bool has_double_control = false;
    };

    virtual ~array_stream() = default;

    py::object process_array(const py::object& given, const py::object& control);
    py::object flush_array();
    /// For any other member of the kernel that is not safe from every thread.
    std::unique_lock<std::mutex> lock();

    /// The kernel's, which it has checked.
    std::optional<std::string> input_format;
    std::optional<std::string> output_format;

protected:
    /// The arguments of the kernel's `process` or `flush`.
    struct call {
        std::vector<const void*> in;
        size_t count = 0;
        const void* control = nullptr;
        std::vector<char*> out;
        size_t capacity = 0;
        // These two are for a list, and have a count for each stream.
        const size_t* capacities = nullptr;
        size_t* produced = nullptr;

        template <class T>
        std::vector<T*> outputs() const
        {
            std::vector<T*> typed(out.size());
            std::transform(out.begin(), out.end(), typed.begin(),
                           [](char* row) { return reinterpret_cast<T*>(row); });
            return typed;
        }
    };

    virtual shapes array_shapes() const = 0;
    virtual py::array input_array(const py::object& given) const = 0;
    virtual py::dtype output_type() const = 0;
    virtual size_t most_outputs(size_t stream, size_t inputs) = 0;
    virtual kernel::progress run(const call& arrays) = 0;
    virtual size_t run_tail(const call& arrays) = 0;
    virtual void pass_warnings() = 0;

private:
    template <class Write>
    py::array block_of_results(const shapes& form, call& arrays, const Write& write);
    template <class Write>
    py::list list_of_results(const shapes& form, call& arrays, const Write& write);
    template <class Run>
    py::object whole_results(const shapes& form, size_t count, const Run& run_from);

    std::mutex d_mutex;
    bool d_given_two_axes = false;
};

} // namespace gr::farrow::bindings
