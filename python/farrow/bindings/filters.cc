// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"

#include <gnuradio/farrow/design.h>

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
    py::class_<filter_spec>(module, "filter_spec", R"(What a block must do to a signal.

Edges are fractions of the block's lower rate. Passband gain stays within +-ripple_db/2
of 1, and every image, alias and spur of a tone is attenuation_db down.

passband: 0.01 to 0.49
stopband: passband + 0.01 to 1 - passband, the default. 0.5 lets in no aliases at all.
attenuation_db: 20 to 130
ripple_db: 0.001 to 3)")
        .def(py::init<double, std::optional<double>, double, double>(),
             "passband"_a = filter_spec().passband(), "stopband"_a = py::none(),
             "attenuation_db"_a = filter_spec().attenuation_db(),
             "ripple_db"_a = filter_spec().ripple_db())
        .def_property_readonly("passband", &filter_spec::passband)
        .def_property_readonly("stopband", &filter_spec::stopband)
        .def_property_readonly("attenuation_db", &filter_spec::attenuation_db)
        .def_property_readonly("ripple_db", &filter_spec::ripple_db)
        .def("__eq__", &filter_spec::operator==, py::is_operator())
        .def("__hash__", [](const filter_spec& spec) { return py::hash(state_of(spec)); })
        .def("__repr__",
             [](const filter_spec& spec) {
                 return py::str("filter_spec(passband={}, stopband={}, "
                                "attenuation_db={}, ripple_db={})")
                     .format(*state_of(spec));
             })
        .def(py::pickle(&state_of, [](const py::tuple& state) {
            return filter_spec(state[0].cast<double>(), state[1].cast<double>(),
                               state[2].cast<double>(), state[3].cast<double>());
        }));
}

poly_filter make_poly_filter(const py::object& coefficients, double stretch)
{
    const auto table = numbers<double>(coefficients, "coefficients");
    if (table.ndim() != 2 || table.size() == 0) {
        throw py::value_error(
            "coefficients has shape " + shape_of(table) +
            ", but must have shape (degree + 1, segments) and not be empty");
    }
    std::vector<std::vector<double>> rows;
    for (py::ssize_t m = 0; m < table.shape(0); ++m) {
        rows.emplace_back(table.data(m), table.data(m) + table.shape(1));
    }
    return poly_filter(std::move(rows), stretch);
}

py::array coefficients_of(const poly_filter& filter)
{
    py::array_t<double> table({ filter.degree() + 1, filter.segments() });
    for (int m = 0; m <= filter.degree(); ++m) {
        std::copy_n(filter.coefficients()[m].data(), filter.segments(),
                    table.mutable_data(m));
    }
    table.attr("setflags")("write"_a = false);
    return std::move(table);
}

/// Applies a response to an array of any shape, or to one number.
template <class Result>
py::object
respond(const poly_filter& filter,
        std::vector<Result> (poly_filter::*response)(const std::vector<double>&) const,
        const packed<double>& at)
{
    const auto values = (filter.*response)({ at.data(), at.data() + at.size() });
    const py::array_t<Result> result(
        std::vector<py::ssize_t>(at.shape(), at.shape() + at.ndim()), values.data());
    return result[py::tuple()];
}

void bind_poly_filter(py::module_& module)
{
    const auto state = [](const poly_filter& filter) {
        return py::make_tuple(py::cast(filter.coefficients()), filter.stretch());
    };
    py::class_<poly_filter>(module, "poly_filter",
                            R"(An immutable piecewise-polynomial impulse response.

coefficients has shape (degree + 1, segments), and with N segments and 0 <= mu < 1,

    h(j + mu - N/2) = sum over m of coefficients[m, j] * (2*mu - 1)**m

stretch is the whole number of sample periods that one segment lasts.)")
        .def(py::init(&make_poly_filter), "coefficients"_a, "stretch"_a = 1)
        .def_property_readonly("segments", &poly_filter::segments)
        .def_property_readonly("degree", &poly_filter::degree)
        .def_property_readonly("stretch", &poly_filter::stretch)
        .def_property_readonly("symmetric", &poly_filter::symmetric)
        .def_property_readonly("coefficients", &coefficients_of)
        .def(
            "impulse_response",
            [](const poly_filter& filter, const py::object& t) {
                return respond<double>(filter, &poly_filter::impulse_response,
                                       numbers<double>(t, "t"));
            },
            "t"_a, "h(t), with t in segments.")
        .def(
            "frequency_response",
            [](const poly_filter& filter, const py::object& freq) {
                return respond<std::complex<double>>(filter,
                                                     &poly_filter::frequency_response,
                                                     numbers<double>(freq, "freq"));
            },
            "freq"_a, "The Fourier transform of h, with freq in cycles per segment.")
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

} // namespace

void bind_filters(py::module_& module)
{
    bind_filter_spec(module);
    bind_poly_filter(module);
    module.def_submodule("design").def("lowpass", &design::lowpass,
                                       "spec"_a = filter_spec(),
                                       py::call_guard<py::gil_scoped_release>(),
                                       "The symmetric poly_filter with the fewest "
                                       "multipliers that meets spec, up to 64 segments.");
}

} // namespace gr::farrow::bindings
