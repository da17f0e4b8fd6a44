// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "help.h"

#include <gnuradio/farrow/backend.h>

#include <pybind11/stl.h>

namespace {

/// Sets __all__, from which the package takes its names.
void list_public_names(pybind11::module_& module)
{
    pybind11::list names;
    for (const auto& [name, value] : module.attr("__dict__").cast<pybind11::dict>()) {
        const auto text = name.cast<std::string>();
        if (text == "__version__" ||
            (text[0] != '_' && !pybind11::isinstance<pybind11::module_>(value))) {
            names.append(name);
        }
    }
    module.attr("__all__") = names;
}

} // namespace

std::vector<gr::farrow::bindings::family::binder>& gr::farrow::bindings::family::all()
{
    static std::vector<binder> binders;
    return binders;
}

PYBIND11_MODULE(_native, module)
{
    using namespace gr::farrow;
    pybind11::module_::import("gnuradio.gr"); // registers the blocks' base classes

    module.attr("__version__") = FARROW_VERSION;
    bindings::bind_filters(module);
    bindings::bind_design(module);
    auto kernels = module.def_submodule("kernel");
    for (const auto bind : bindings::family::all()) {
        bind(module);
    }
    bindings::with_help(module, "")
        .def("backend", &backend)
        .def("instruction_sets", &instruction_sets);
    list_public_names(kernels);
    list_public_names(module);
}
