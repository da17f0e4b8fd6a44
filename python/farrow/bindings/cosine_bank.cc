// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"

#include <gnuradio/farrow/cosine_bank.h>
#include <gnuradio/farrow/kernel/cosine_bank.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

const char* const cosine_help = R"(

bands: from 2 to 4096. Band k runs from k to k + 1 times the wide rate / (2 * bands)
filter: the prototype, whose segments last 2 * bands wide samples; None returns the input to -110 dB
keep_ringing: adds the filter's ring-in and ring-out to each burst)";

template <class Kernel>
class array_cosine_bank final : public array_kernel<Kernel, float, float>
{
public:
    using array_kernel<Kernel, float, float>::array_kernel;

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        using axes = array_stream::shapes::axes;
        return { static_cast<size_t>(this->input_streams()),
                 static_cast<size_t>(this->output_streams()),
                 std::is_same_v<Kernel, kernel::cosine_synthesizer_ff> ? axes::one
                                                                       : axes::two };
    }
    kernel::progress run(const call& c) override
    {
        return this->process_raw(c.in.data(), c.count, c.outputs<float>().data(),
                                 c.capacity);
    }
    size_t run_tail(const call& c) override
    {
        return this->flush(c.outputs<float>().data(), c.capacity);
    }
};

template <class Class>
void bind_live_cosine_bank(Class& type)
{
    type.def("bands", &live_cosine_bank::bands)
        .def("latency", &live_cosine_bank::latency, "The look-ahead, in input samples.")
        .def("describe", &live_cosine_bank::describe,
             "The prototype's size, the transform, the back end and the latency.");
}

template <class Block, class Kernel>
void bind_cosine_bank(py::module_& module, const char* name, const std::string& summary)
{
    using bound = array_cosine_bank<Kernel>;
    const auto first = leading<int, read_by<std::optional<any_filter>, filter_if_any>>(
        "bands"_a, "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("keep_ringing", &cosine_options::keep_ringing),
                       keyword("input_format", &cosine_options::input_format));
    auto block = bind_block<Block, cosine_options>(
        module, name, summary + cosine_help + "\nvector_port: one port for all the bands",
        first,
        std::tuple_cat(keywords, keyword("vector_port", &cosine_options::vector_port)));
    auto arrays = bind_kernel<bound, cosine_options>(module, name, summary + cosine_help,
                                                     first, keywords);
    const auto process = [](bound& self, const py::object& x) {
        return self.process_array(x, py::none());
    };
    arrays.def("process", process, "x"_a,
               "Takes the next samples, and returns the outputs that they complete. The "
               "bands' side has the shape (bands, samples).");
    bind_live_cosine_bank(block);
    bind_live_cosine_bank(arrays);
}

const family cosine_banks([](py::module_& module) {
    bind_cosine_bank<cosine_analyzer_ff, kernel::cosine_analyzer_ff>(
        module, "cosine_analyzer_ff",
        "Splits a real signal into equal bands, each at 1 / bands of its rate.");
    bind_cosine_bank<cosine_synthesizer_ff, kernel::cosine_synthesizer_ff>(
        module, "cosine_synthesizer_ff",
        "Joins the bands of a cosine_analyzer_ff again, and so cancels their aliases.");
});

} // namespace

} // namespace gr::farrow::bindings
