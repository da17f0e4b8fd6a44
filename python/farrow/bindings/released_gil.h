// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

namespace gr::farrow::bindings {

/// Lets other Python threads run while it is in scope.
using released_gil = pybind11::gil_scoped_release;

} // namespace gr::farrow::bindings
