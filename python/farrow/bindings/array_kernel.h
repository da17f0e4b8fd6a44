// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "array_stream.h"
#include "constructors.h"

namespace gr::farrow::bindings {

template <class Kernel, class = decltype(std::declval<Kernel&>().take_clipping_warning())>
void pass_clipping_warning(Kernel* kernel)
{
    raise_warning(kernel->take_clipping_warning());
}

inline void pass_clipping_warning(const void* /*other*/) {}

/// A public kernel with array_stream's members. A family adds its shapes, `run` and
/// `run_tail`.
template <class Kernel, class In, class Out>
class array_kernel : public Kernel, public array_stream
{
public:
    using Kernel::Kernel;

protected:
    py::array input_array(const py::object& given) const override
    {
        return numbers<In>(given, "x");
    }
    py::dtype output_type() const override { return py::dtype::of<Out>(); }
    void pass_warnings() override
    {
        pass_warning(static_cast<Kernel*>(this));
        pass_clipping_warning(static_cast<Kernel*>(this));
    }

    size_t most_outputs([[maybe_unused]] size_t stream, size_t inputs) override
    {
        if constexpr (std::is_invocable_v<decltype(&Kernel::outputs_for), Kernel&,
                                          size_t>) {
            return this->outputs_for(inputs);
        } else { // its streams differ
            return this->outputs_for(static_cast<int>(stream), inputs);
        }
    }
};

/// From whichever of a constructor's arguments has one.
template <class Options>
auto take_input_format(array_stream& to, const Options& from, int /*preferred*/)
    -> decltype(void(from.input_format))
{
    to.input_format = from.input_format;
}
template <class Other>
void take_input_format(array_stream& /*to*/, const Other& /*from*/, long /*fallback*/)
{
}

template <class Options>
auto take_output_format(array_stream& to, const Options& from, int /*preferred*/)
    -> decltype(void(from.output_format))
{
    to.output_format = from.output_format;
}

template <class Other>
void take_output_format(array_stream& /*to*/, const Other& /*from*/, long /*fallback*/)
{
}

/// Binds Bound(leading arguments..., Options...) in the submodule `kernel`, with `flush`
/// and `reset`.
template <class Bound,
          class... Options,
          class Leading,
          class Keywords,
          class More = std::tuple<>>
auto bind_kernel(py::module_& module,
                 const char* name,
                 const std::string& declaration,
                 const Leading& first,
                 const Keywords& keywords,
                 const More& python_only = {},
                 const char* their_help = "")
{
    py::class_<Bound> type(
        module.attr("kernel"), name,
        (class_help("kernel::" + declaration, first, keywords) + their_help).c_str());
    const auto make = [](const auto&... all) {
        auto made = std::make_unique<Bound>(all...);
        if constexpr (std::is_base_of_v<array_stream, Bound>) {
            (take_input_format(*made, all, 0), ...);
            (take_output_format(*made, all, 0), ...);
        }
        return made;
    };
    define_init<Options...>(type, make, first, std::tuple_cat(keywords, python_only));
    const auto reset = [](Bound& self) {
        const auto held = self.lock();
        self.reset();
    };
    type.def("flush", &Bound::flush_array,
             "Returns the tail, and goes back to time zero.")
        .def("reset", reset, "Goes back to time zero, without the tail.");
    return type;
}

/// Adds `seek` and `overlap`, with the help of that C++ class.
template <class Bound>
void bind_seek(py::class_<Bound>& type, const std::string& declaration)
{
    const auto seek = [](Bound& self, int64_t input) {
        const auto held = self.lock();
        return self.seek(input);
    };
    with_help(type, "kernel::" + declaration)
        .def("seek", seek, py::arg("input"))
        .def("overlap", &Bound::overlap);
}

} // namespace gr::farrow::bindings
