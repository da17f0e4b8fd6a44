// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"
#include "help.h"
#include "released_gil.h"

#include <gnuradio/farrow/design.h>

#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include <chrono>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;
using namespace design;

/// The design as a function that takes an observer first, runs without the GIL, and stops
/// on Ctrl-C.
template <class Result, class... Arguments>
auto watched(Result (*function)(Arguments...))
{
    return [function](const py::object& observer, Arguments... arguments) {
        using clock = std::chrono::steady_clock;
        clock::time_point next;
        const progress_watch watch([&](double error, double bound) {
            if (clock::now() >= next) { // the GIL can take milliseconds to get
                std::optional<py::gil_scoped_acquire> locked;
                take_gil_or_stop([&] { locked.emplace(); });
                if (PyErr_CheckSignals() != 0) {
                    throw py::error_already_set();
                }
                observer(error, bound);
                next = clock::now() + std::chrono::milliseconds(100);
            }
        });
        try {
            const released_gil unlocked;
            return function(arguments...);
        } catch (const py::cast_error&) {
            throw py::value_error("a function given as gain, weight or quantity must "
                                  "return a real number, but did not");
        }
    };
}

condition condition_of(decltype(condition::quantity) quantity,
                       std::optional<double> value,
                       std::optional<double> at_least,
                       std::optional<double> at_most)
{
    if (value.has_value() == (at_least || at_most)) {
        throw py::value_error(
            "a condition takes either a value, or at_least and at_most or one of them");
    }
    if (at_least && at_most && *at_least > *at_most) {
        throw py::value_error("at_least is more than at_most");
    }
    return { std::move(quantity), value.value_or(0), at_least, at_most };
}

cascade stages_for(const std::vector<int>& factors,
                   const std::vector<int>& lengths,
                   int segments,
                   int degree,
                   const std::vector<band>& bands,
                   bool joint,
                   const std::optional<cascade>& farrow)
{
    return farrow ? two_stage(factors, lengths, segments, degree, bands, joint, *farrow)
                  : two_stage(factors, lengths, segments, degree, bands, joint);
}

void bind_bands(py::module_& module)
{
    const auto state = [](const band& of) {
        return py::make_tuple(of.low(), of.high(), of.gain(), of.weight());
    };
    py::class_<band> type(
        module, "band",
        help("design::band", { "low", "high", "gain", "weight" }).c_str());
    with_help(type, "design::band")
        .def_property_readonly("low", &band::low)
        .def_property_readonly("high", &band::high)
        .def_property_readonly("gain", &band::gain)
        .def_property_readonly("weight", &band::weight)
        .def("gain_at", &band::gain_at, "freq"_a)
        .def("weight_at", &band::weight_at, "freq"_a);
    type.def(py::init<double, double, curve, curve>(), "low"_a, "high"_a, "gain"_a,
             "weight"_a = 1.0)
        .def("__repr__",
             [=](const band& of) {
                 return py::str("band({}, {}, {}, {})").format(*state(of));
             })
        .def(py::pickle(state, [](const py::tuple& saved) {
            return band(saved[0].cast<double>(), saved[1].cast<double>(),
                        saved[2].cast<curve>(), saved[3].cast<curve>());
        }));
    using number = std::optional<double>;
    const std::string bounds_help = "\nat_least: " + help("design::condition::at_least") +
                                    "\nat_most: " + help("design::condition::at_most");
    const auto at_least = "at_least"_a = py::none();
    const auto at_most = "at_most"_a = py::none();
    py::class_<condition>(module, "condition",
                          (help("design::condition") +
                           "\n\nquantity: " + help("design::condition::quantity") +
                           "\nvalue: " + help("design::condition::value") + bounds_help)
                              .c_str())
        .def(py::init(&condition_of), "quantity"_a, "value"_a = py::none(), at_least,
             at_most);
    module.def(
        "gain_at",
        [](double freq, number gain, number low, number high) {
            return condition_of(gain_at(freq, 0).quantity, gain, low, high);
        },
        "freq"_a, "gain"_a = py::none(), at_least, at_most,
        (help("design::gain_at", { "freq", "gain" }) + bounds_help).c_str());
    module.def(
        "value_at",
        [](double t, number value, number low, number high) {
            return condition_of(value_at(t, 0).quantity, value, low, high);
        },
        "t"_a, "value"_a = py::none(), at_least, at_most,
        (help("design::value_at", { "t", "value" }) + bounds_help).c_str());

    with_help(module, "design")
        .def("stopbands", &stopbands, "case"_a, "passband"_a, "weight"_a = 1.0)
        .def("dac_passband", &dac_passband, "passband"_a, "ratio"_a, "weight"_a = 1.0)
        .def("bands", &bands, "spec"_a, "case"_a = "");
}

void bind_classical(py::module_& module)
{
    with_help functions(module, "design");
    functions.def("lagrange", &lagrange, "degree"_a);
    functions.def("b_spline", &b_spline, "degree"_a, "prefilter_length"_a = py::none(),
                  "passband"_a = py::none());
    functions.def("l2_farrow", &l2_farrow, "segments"_a, "degree"_a, "passband"_a);
    functions.def("parabolic", &parabolic, "alpha"_a = 0.5);
    functions.def("windowed_sinc", &windowed_sinc, "segments"_a, "degree"_a,
                  "cutoff"_a = 0.5, "beta"_a = 8.0);
    functions.def("root_raised_cosine", &root_raised_cosine, "segments"_a, "degree"_a,
                  "rolloff"_a);
    functions.def("from_function", &from_function, "h"_a, "segments"_a, "degree"_a);
    functions.def(
        "from_taps",
        [](const py::object& taps, int phases, int degree) {
            return from_taps(list_of(taps, "taps"), phases, degree);
        },
        "taps"_a, "phases"_a, "degree"_a);
    functions.def(
        "fit_error",
        [](const poly_filter& filter, const py::object& taps, int phases) {
            return fit_error(filter, list_of(taps, "taps"), phases);
        },
        "filter"_a, "taps"_a, "phases"_a);
}

void bind_reconstruction(py::module_& module)
{
    const char* of_cosine_bank =
        "\nbands: if given, the bank is a cosine-modulated one of so many";
    module.def(
        "distortion",
        [](const poly_filter& prototype, const py::object& freq,
           std::optional<int> bands) {
            const auto at = list_of(freq, "freq");
            return py::array(py::cast(bands ? cosine_distortion(prototype, at, *bands)
                                            : distortion(prototype, at)));
        },
        "prototype"_a, "freq"_a, py::kw_only(), "bands"_a = py::none(),
        (help("design::distortion", { "prototype", "freq" }) + of_cosine_bank).c_str());
    module.def(
        "aliasing",
        [](const poly_filter& prototype, const py::object& freq, double oversampling,
           std::optional<int> bands) {
            if (bands && oversampling != 2) {
                throw py::value_error(
                    "oversampling is given, but a cosine bank has none to set");
            }
            const auto at = list_of(freq, "freq");
            return py::array(py::cast(bands ? cosine_aliasing(prototype, at, *bands)
                                            : aliasing(prototype, at, oversampling)));
        },
        "prototype"_a, "freq"_a, "oversampling"_a = 2.0, py::kw_only(),
        "bands"_a = py::none(),
        (help("design::aliasing", { "prototype", "freq", "oversampling" }) +
         of_cosine_bank)
            .c_str());
}

void bind_conversions(py::module_& module)
{
    with_help functions(module, "design");
    functions.def("modulate", &modulate, "prototype"_a, "center"_a,
                  "degree"_a = py::none(), "fit"_a = "chebyshev",
                  "attenuation_db"_a = 80.0, "phase"_a = 0.0);
    functions.def("modulator_multipliers", &modulator_multipliers, "center"_a,
                  "degree"_a);
    functions.def(
        "to_mu_powers",
        [](const poly_filter& filter) { return array_of(to_mu_powers(filter)); },
        "filter"_a);
    functions.def(
        "from_mu_powers",
        [](const py::object& coefficients, double stretch) {
            return from_mu_powers(table_of(coefficients), stretch);
        },
        "coefficients"_a, "stretch"_a = 1);
    functions.def(
        "to_taps",
        [](const py::object& filter, int phases) {
            const bool alone = py::isinstance<poly_filter>(filter);
            return py::array(py::cast(to_taps(alone ? cascade(filter.cast<poly_filter>())
                                                    : filter.cast<cascade>(),
                                              phases)));
        },
        "filter"_a, "phases"_a);
}

} // namespace

void bind_design(py::module_& parent)
{
    auto module = parent.def_submodule("design");
    bind_bands(module);
    bind_classical(module);
    bind_conversions(module);
    bind_reconstruction(module);

    // The package gives these their keywords and help.
    module.def("lowpass", watched(&lowpass));
    module.def("minimax", watched(&minimax));
    module.def("least_squares", watched(&least_squares));
    module.def("two_stage", watched(&stages_for));
    module.def("cheapest_cascade", watched(&cheapest_cascade));
    module.def("reconstruction_prototype", watched(&reconstruction_prototype));
    module.def("modulated_prototype", watched(&modulated_prototype));
    module.def("estimate_size", [](const filter_spec& spec, const std::string& which,
                                   int stretch, int factor, bool published,
                                   bool for_least_squares) {
        const auto size = for_least_squares
                              ? estimate_least_squares_size(spec, which, stretch, factor)
                              : estimate_size(spec, which, stretch, factor, published);
        return std::pair(size.segments, size.degree);
    });
    module.def(
        "measure",
        [](const cascade& filter, const std::vector<band>& bands, double ratio,
           std::optional<int> mu_bits) {
            const auto got = mu_bits ? measure(filter, bands, ratio, *mu_bits)
                                     : measure(filter, bands, ratio);
            return std::tuple(got.deviation, got.ripple_db, got.attenuation_db,
                              got.multipliers, got.multiplication_rate);
        },
        py::call_guard<released_gil>());
}

} // namespace gr::farrow::bindings
