// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_bank.h"
#include "bindings.h"

#include <gnuradio/farrow/cosine_bank.h>
#include <gnuradio/farrow/kernel/cosine_bank.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <class Class>
void bind_live_cosine_bank(Class& type)
{
    with_help(type, "live_cosine_bank")
        .def("bands", &live_cosine_bank::bands)
        .def("clipped", &live_cosine_bank::clipped)
        .def("latency", &live_cosine_bank::latency)
        .def("describe", &live_cosine_bank::describe);
}

template <class Block, class Kernel>
void bind_cosine_bank(py::module_& module, const char* name)
{
    using bound = array_bank<Kernel, float, float,
                             std::is_same_v<Kernel, kernel::cosine_synthesizer_ff>>;
    const auto first = leading<int, read_by<std::optional<any_filter>, filter_if_any>>(
        "bands"_a, "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("keep_ringing", &cosine_options::keep_ringing),
                       keyword("input_format", &cosine_options::input_format),
                       keyword("output_format", &cosine_options::output_format),
                       keyword("full_scale", &cosine_options::full_scale),
                       keyword("backend", &cosine_options::backend));
    auto block = bind_block<Block, cosine_options>(
        module, name, name, first,
        std::tuple_cat(keywords, keyword("vector_port", &cosine_options::vector_port)));
    auto arrays = bind_kernel<bound, cosine_options>(module, name, name, first, keywords);
    const auto process = [](bound& self, const py::object& x) {
        return self.process_array(x, py::none());
    };
    arrays.def("process", process, "x"_a,
               "Takes the next samples, and returns the outputs that they complete. The "
               "bands' side has the shape (bands, samples).\n\nx: the next samples");
    bind_live_cosine_bank(block);
    bind_live_cosine_bank(arrays);
}

const family cosine_banks([](py::module_& module) {
    bind_cosine_bank<cosine_analyzer_ff, kernel::cosine_analyzer_ff>(
        module, "cosine_analyzer_ff");
    bind_cosine_bank<cosine_synthesizer_ff, kernel::cosine_synthesizer_ff>(
        module, "cosine_synthesizer_ff");
});

} // namespace

} // namespace gr::farrow::bindings
