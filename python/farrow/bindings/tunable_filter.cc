// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/kernel/tunable_filter.h>
#include <gnuradio/farrow/tunable_filter.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

/// `read_by` needs a value to start with.
struct given_cutoffs : cutoffs {
    given_cutoffs() : cutoffs(0) {}
};

given_cutoffs cutoffs_from(const py::object& given)
{
    const auto values = numbers<double>(given, "cutoff");
    given_cutoffs read;
    read.values.assign(values.data(), values.data() + values.size());
    return read;
}

using cutoff_argument = read_by<given_cutoffs, cutoffs_from>;

template <class Class>
void bind_live_filter(Class& type)
{
    using self = typename Class::type;
    const auto move = [](self& filter, const cutoff_argument& cutoff,
                         std::optional<double> transition) {
        designing<self> (&live_filter::set_cutoff)(filter, cutoff.value, transition);
    };
    const auto cutoff = [](const self& filter) -> py::object {
        const auto values = filter.cutoff().values;
        return values.size() == 1 ? py::cast(values[0])
                                  : py::make_tuple(values[0], values[1]);
    };
    with_help(type, "live_filter")
        .def("set_cutoff", move, "cutoff"_a, "transition"_a = py::none())
        .def("set_transition", designing<self>(&live_filter::set_transition),
             "transition"_a)
        .def("cutoff", cutoff)
        .def("transition", &live_filter::transition);
}

template <class In, class Out>
void bind_tunable_filter(py::module_& module, const char* name)
{
    using bound = array_rate_changer<kernel::tunable_filter<In, Out>, In, Out>;
    const auto first = leading<double, std::string, cutoff_argument, double,
                               std::optional<double>, double, double, double>(
        "input_rate"_a, "kind"_a, "cutoff"_a, "transition"_a,
        "output_rate"_a = py::none(), "attenuation_db"_a = 80, "ripple_db"_a = 0.1,
        "gain"_a = 1);
    const auto keywords =
        std::tuple_cat(keyword("ramp", &filter_options::ramp),
                       keyword("streams", &filter_options::streams),
                       keyword("keep_ringing", &filter_options::keep_ringing),
                       keyword("input_format", &filter_options::input_format),
                       keyword("output_format", &filter_options::output_format),
                       keyword("full_scale", &filter_options::full_scale),
                       keyword("backend", &filter_options::backend));
    auto block = bind_block<tunable_filter<In, Out>, filter_options>(
        module, name, "tunable_filter", first,
        std::tuple_cat(keywords,
                       keyword("follow_rx_rate", &stream_options::follow_rx_rate)));
    auto arrays = bind_kernel<bound, filter_options>(module, name, "tunable_filter",
                                                     first, keywords);
    bind_array_rate_changer(arrays);
    bind_live_rate(block);
    bind_live_filter(block);
    bind_live_filter(arrays);
}

const family tunable_filters([](py::module_& module) {
    bind_tunable_filter<gr_complex, gr_complex>(module, "tunable_filter_cc");
    bind_tunable_filter<float, gr_complex>(module, "tunable_filter_fc");
    bind_tunable_filter<float, float>(module, "tunable_filter_ff");
});

} // namespace

} // namespace gr::farrow::bindings
