// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <vector>

namespace gr::farrow::bindings {

void bind_filters(pybind11::module_& module);
void bind_design(pybind11::module_& parent);

/// A family of blocks and kernels joins the module by defining one of these in its own
/// file.
struct family {
    using binder = void (*)(pybind11::module_& module);

    explicit family(binder bind) { all().push_back(bind); }
    static std::vector<binder>& all();
};

} // namespace gr::farrow::bindings
