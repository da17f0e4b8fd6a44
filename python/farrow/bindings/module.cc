// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/farrow/backend.h>

#include <pybind11/stl.h>

PYBIND11_MODULE(_native, module)
{
    using namespace gr::farrow;
    pybind11::module_::import("gnuradio.gr"); // registers the blocks' base classes

    module.attr("__version__") = FARROW_VERSION;
    bindings::bind_filters(module);
    bindings::bind_design(module);
    bindings::bind_kernels(module);
    bindings::bind_blocks(module);
    bindings::bind_bandpass(module);
    bindings::bind_banks(module);
    bindings::bind_timing(module);
    module.def("backend", &backend,
               "'auto', or the 'volk' or 'fused' that FARROW_BACKEND forces.");
    module.def("instruction_sets", &instruction_sets,
               "What the fused back end can use here, best first. FARROW_INSTRUCTION_SET "
               "forces one.");
}
