// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

namespace gr::farrow::bindings {

void bind_filters(pybind11::module_& module);
void bind_design(pybind11::module_& parent);
void bind_kernels(pybind11::module_& module);
void bind_blocks(pybind11::module_& module);
void bind_banks(pybind11::module_& module);
void bind_bandpass(pybind11::module_& module);
void bind_timing(pybind11::module_& module);

} // namespace gr::farrow::bindings
