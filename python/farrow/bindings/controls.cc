// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"
#include "help.h"
#include "released_gil.h"

#include <gnuradio/farrow/controls.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

/// What is no number becomes NaN, which the block refuses with its own warning.
control_value control_from(const std::string& key, const py::handle& given)
{
    try {
        const auto values = numbers<double>(given, key);
        return values.ndim() == 0 ? control_value(key, *values.data())
                                  : control_value(key, list_of(values, key));
    } catch (const py::value_error&) {
        return { key, NAN };
    }
}

const family controls([](py::module_& module) {
    const auto apply = [](const gr::block_sptr& block, const py::dict& given) {
        std::vector<control_value> values;
        for (const auto& [key, value] : given) {
            values.push_back(control_from(py::str(key), value));
        }
        const released_gil unlocked;
        return apply_controls(block, values);
    };
    with_help(module, "").def("apply_controls", apply, "block"_a, "values"_a);
});

} // namespace

} // namespace gr::farrow::bindings
