// SPDX-License-Identifier: GPL-3.0-or-later
// The command line's table of designs. It is no part of the library's interface.
#include "../../../lib/design/spec/design_table.h"
#include "bindings.h"

#include <cstring>

namespace gr::farrow::bindings {

namespace {

const family design_tables([](pybind11::module_& module) {
    module.def("_start_design_table", &design::start_table);
    module.def("_saved_design_table", [] {
        const design::numbers saved = design::saved_table();
        return pybind11::bytes(reinterpret_cast<const char*>(saved.data()),
                               saved.size() * sizeof(double));
    });
    module.def("_load_design_table", [](const std::string& bytes) {
        design::numbers saved(bytes.size() / sizeof(double) + 1);
        std::memcpy(saved.data(), bytes.data(), bytes.size());
        design::load_table(saved.data(), saved.size() - 1);
    });
});

} // namespace

} // namespace gr::farrow::bindings
