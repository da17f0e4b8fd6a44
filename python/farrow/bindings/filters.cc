// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"
#include "help.h"

#include <gnuradio/farrow/any_filter.h>

#include <pybind11/operators.h>
#include <pybind11/stl.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

py::tuple state_of(const filter_spec& spec)
{
    return py::make_tuple(spec.passband(), spec.stopband(), spec.attenuation_db(),
                          spec.ripple_db());
}

void bind_filter_spec(py::module_& module)
{
    const filter_spec usual;
    py::class_<filter_spec> type(
        module, "filter_spec",
        help("filter_spec", { "passband", "stopband", "attenuation_db", "ripple_db" })
            .c_str());
    with_help(type, "filter_spec")
        .def_property_readonly("passband", &filter_spec::passband)
        .def_property_readonly("stopband", &filter_spec::stopband)
        .def_property_readonly("attenuation_db", &filter_spec::attenuation_db)
        .def_property_readonly("ripple_db", &filter_spec::ripple_db);
    type.def(py::init<double, std::optional<double>, double, double>(),
             "passband"_a = usual.passband(), "stopband"_a = py::none(),
             "attenuation_db"_a = usual.attenuation_db(),
             "ripple_db"_a = usual.ripple_db())
        .def_static("from_hz", &filter_spec::from_hz, "rate"_a, "passband"_a,
                    "stopband"_a = py::none(),
                    "attenuation_db"_a = usual.attenuation_db(),
                    "ripple_db"_a = usual.ripple_db(),
                    help("filter_spec::from_hz", { "rate", "passband", "stopband",
                                                   "attenuation_db", "ripple_db" })
                        .c_str())
        .def("__eq__", &filter_spec::operator==, py::is_operator())
        .def("__hash__", [](const filter_spec& spec) { return py::hash(state_of(spec)); })
        .def("__repr__",
             [](const filter_spec& spec) {
                 return py::str("filter_spec(passband={}, stopband={}, "
                                "attenuation_db={}, ripple_db={})")
                     .format(*state_of(spec));
             })
        .def(py::pickle(&state_of, [](const py::tuple& state) {
            return filter_spec::from_hz(1, state[0].cast<double>(),
                                        state[1].cast<double>(), state[2].cast<double>(),
                                        state[3].cast<double>());
        }));
}

poly_filter make_poly_filter(const py::object& coefficients, double stretch)
{
    return poly_filter(table_of(coefficients), stretch);
}

/// A copy that says so if it is written to, since the filter would not change.
py::array read_only(py::array copy)
{
    copy.attr("setflags")("write"_a = false);
    return copy;
}

/// Adds both responses, for an array of any shape or one number.
template <class Filter>
void bind_responses(py::class_<Filter>& type, const std::string& scope)
{
    with_help(type, scope)
        .def(
            "impulse_response",
            [](const Filter& filter, const py::object& t) {
                return respond(
                    t, "t", [&](const auto& at) { return filter.impulse_response(at); });
            },
            "t"_a)
        .def(
            "frequency_response",
            [](const Filter& filter, const py::object& freq) {
                return respond(freq, "freq", [&](const auto& at) {
                    return filter.frequency_response(at);
                });
            },
            "freq"_a);
}

void bind_poly_filter(py::module_& module)
{
    const auto state = [](const poly_filter& filter) {
        return py::make_tuple(py::cast(filter.coefficients()), filter.stretch());
    };
    py::class_<poly_filter> type(
        module, "poly_filter",
        help("poly_filter", { "coefficients", "stretch" }).c_str());
    bind_responses(type, "poly_filter");
    with_help(type, "poly_filter")
        .def_property_readonly("segments", &poly_filter::segments)
        .def_property_readonly("degree", &poly_filter::degree)
        .def_property_readonly("stretch", &poly_filter::stretch)
        .def_property_readonly("symmetric", &poly_filter::symmetric)
        .def_property_readonly("coefficients", [](const poly_filter& filter) {
            return read_only(array_of(filter.coefficients()));
        });
    type.def(py::init(&make_poly_filter), "coefficients"_a, "stretch"_a = 1)
        .def("__eq__", &poly_filter::operator==, py::is_operator())
        .def("__hash__",
             [](const poly_filter& filter) {
                 return py::hash(py::make_tuple(filter.segments(), filter.degree(),
                                                filter.impulse_response(0.25)));
             })
        .def("__repr__",
             [](const poly_filter& filter) {
                 return py::str("<poly_filter: {} segments, degree {}, stretch {}{}>")
                     .format(filter.segments(), filter.degree(), filter.stretch(),
                             filter.symmetric() ? ", symmetric" : "");
             })
        .def(py::pickle(state, [](const py::tuple& saved) {
            return make_poly_filter(saved[0], saved[1].cast<double>());
        }));
}

cascade make_cascade(const std::vector<std::pair<double, py::object>>& given,
                     const poly_filter& filter)
{
    std::vector<fir_stage> stages;
    for (const auto& [factor, taps] : given) {
        const std::string name = "stages[" + std::to_string(stages.size()) + "]'s ";
        if (!(std::abs(factor) < 1e9) || factor != std::floor(factor)) {
            throw py::value_error(name + "factor is " +
                                  std::string(py::str(py::cast(factor))) +
                                  ", but must be a whole number from 1 to 256");
        }
        stages.push_back({ static_cast<int>(factor), list_of(taps, name + "taps") });
    }
    return { std::move(stages), filter };
}

void bind_cascade(py::module_& module)
{
    const auto stages = [](const cascade& of) {
        py::list pairs;
        for (const auto& [factor, taps] : of.stages()) {
            pairs.append(py::make_tuple(factor, read_only(py::cast(taps))));
        }
        return pairs;
    };
    py::class_<cascade> type(module, "cascade",
                             help("cascade", { "stages", "filter" }).c_str());
    bind_responses(type, "cascade");
    with_help(type, "cascade")
        .def_property_readonly("stages", stages)
        .def_property_readonly("filter", &cascade::filter)
        .def_property_readonly("factor", &cascade::factor)
        .def_property_readonly("length", &cascade::length);
    type.def(py::init(&make_cascade), "stages"_a, "filter"_a)
        .def("__eq__", &cascade::operator==, py::is_operator())
        .def("__hash__",
             [](const cascade& of) {
                 return py::hash(py::make_tuple(of.length(), of.filter()));
             })
        .def("__repr__",
             [](const cascade& of) {
                 std::string text = "<cascade: ";
                 for (const auto& [factor, taps] : of.stages()) {
                     text += "up by " + std::to_string(factor) + " with " +
                             std::to_string(taps.size()) + " taps, then ";
                 }
                 return text + std::string(py::repr(py::cast(of.filter()))) + ">";
             })
        .def(py::pickle(
            [=](const cascade& of) { return py::make_tuple(stages(of), of.filter()); },
            [](const py::tuple& saved) {
                return make_cascade(
                    saved[0].cast<std::vector<std::pair<double, py::object>>>(),
                    saved[1].cast<poly_filter>());
            }));
}

} // namespace

void bind_filters(py::module_& module)
{
    bind_filter_spec(module);
    bind_poly_filter(module);
    bind_cascade(module);
}

} // namespace gr::farrow::bindings
