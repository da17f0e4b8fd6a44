// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "array_kernel.h"

#include <gnuradio/farrow/resample.h>

#include <algorithm>

// What the resampler, decimator and bandpass share.
namespace gr::farrow::bindings {

template <class Kernel, class In, class Out>
class array_rate_changer final : public array_kernel<Kernel, In, Out>
{
public:
    using array_kernel<Kernel, In, Out>::array_kernel;

    size_t
    outputs_of(int64_t length, int64_t begin, int64_t end, const std::string& edges)
    {
        const auto held = this->lock();
        return farrow::outputs_of(*this, { length, begin, end, edges });
    }

    /// `convert_part` on each row of x, straight into the result. A row of `ends` is the
    /// head of its signal, and then the tail.
    py::array convert(const py::object& given,
                      int64_t length,
                      int64_t begin,
                      int64_t end,
                      const std::string& edges,
                      const py::object& given_ends)
    {
        const auto x = numbers<In>(given, "x");
        const size_t total = outputs_of(length, begin, end, edges);
        const auto more = static_cast<int64_t>(this->overlap());
        const int64_t count =
            std::min(end + more, length) - std::max<int64_t>(begin - more, 0);
        if (x.ndim() != 2 || x.shape(1) != count) {
            throw py::value_error("x has shape " + shape_of(x) +
                                  ", but must have rows of " + std::to_string(count));
        }
        const auto rows = static_cast<size_t>(x.shape(0));
        const int64_t half = std::min(more, length);
        const auto ends = given_ends.is_none()
                              ? std::nullopt
                              : std::optional(numbers<In>(given_ends, "ends"));
        if (ends && ends->size() != 2 * half * x.shape(0)) {
            throw py::value_error("ends has shape " + shape_of(*ends) +
                                  ", but must have rows of " + std::to_string(2 * half));
        }
        const In* head = ends ? ends->data() : nullptr;
        py::array_t<Out> y({ rows, total });
        const In* in = x.data();
        Out* out = y.mutable_data();
        {
            const auto held = this->lock();
            const released_gil unlocked;
            for (size_t row = 0; row < rows; ++row, in += count, out += total) {
                if (head != nullptr) {
                    convert_part(*this, { length, begin, end, edges }, in, out, head,
                                 head + half);
                    head += 2 * half;
                } else {
                    convert_part(*this, { length, begin, end, edges }, in, out);
                }
            }
        }
        return y;
    }

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        const auto streams = static_cast<size_t>(this->streams());
        return { streams, streams, array_stream::shapes::axes::as_input, "ratios" };
    }
    kernel::progress run(const call& c) override
    {
        return this->process_to_raw(c.in.data(), c.count, c.outputs<void>().data(),
                                    c.capacity, static_cast<const float*>(c.control));
    }
    size_t run_tail(const call& c) override
    {
        return this->flush_raw(c.outputs<void>().data(), c.capacity);
    }
};

inline auto rate_keywords()
{
    return std::tuple_cat(
        keyword("rate_range", &rate_options::rate_range),
        keyword("ramp", &rate_options::ramp), keyword("streams", &rate_options::streams),
        keyword("ratio_port", &rate_options::ratio_port),
        keyword("keep_ringing", &rate_options::keep_ringing),
        keyword("input_format", &rate_options::input_format),
        keyword("output_format", &rate_options::output_format),
        keyword("full_scale", &rate_options::full_scale),
        keyword("backend", &rate_options::backend), keyword("gain", &rate_options::gain));
}

/// A setter that may design filters: it runs without the GIL, and passes on any warning.
template <class Self, class Owner, class... Arguments>
auto designing(void (Owner::*setter)(Arguments...))
{
    return [setter](Self& self, Arguments... arguments) {
        {
            const released_gil unlocked;
            (self.*setter)(arguments...);
        }
        pass_warning(&self);
    };
}

/// Adds live_rate's members to a class that derives from it.
template <class Class>
void bind_live_rate(Class& type)
{
    using namespace py::literals;
    using self = typename Class::type;
    const auto response = [](const self& block, const py::object& freq) {
        return respond(freq, "freq", [&](const auto& at) {
            const released_gil unlocked;
            return block.frequency_response(at);
        });
    };
    with_help(type, "live_rate")
        .def("set_input_rate", designing<self>(&live_rate::set_input_rate),
             "input_rate"_a)
        .def("set_output_rate", designing<self>(&live_rate::set_output_rate),
             "output_rate"_a)
        .def("set_rates", designing<self>(&live_rate::set_rates), "input_rate"_a,
             "output_rate"_a)
        .def("set_ramp", &live_rate::set_ramp, "ramp"_a)
        .def("shift_time", designing<self>(&live_rate::shift_time), "samples"_a)
        .def("set_gain", &live_rate::set_gain, "gain"_a)
        .def("gain", &live_rate::gain)
        .def("input_rate", &live_rate::input_rate)
        .def("output_rate", &live_rate::output_rate)
        .def("ramp", &live_rate::ramp)
        .def("clipped", &live_rate::clipped)
        .def("latency", &live_rate::latency)
        .def("frequency_response", response, "freq"_a)
        .def("mask", [](const self& block) { return list_of(block.mask()); })
        .def("multiplications", &live_rate::multiplications)
        .def("describe", &live_rate::describe);
}

/// Adds what every kernel that changes the rate has.
template <class Bound>
void bind_array_rate_changer(py::class_<Bound>& kernel)
{
    using namespace py::literals;
    kernel.def("process", &Bound::process_array, "x"_a, "ratios"_a = py::none(),
               "Takes the next samples, and returns the outputs that they complete.\n\n"
               "x: the next samples, shaped (samples,) or (streams, samples)\n"
               "ratios: with ratio_port, output_rate / input_rate for each sample");
    bind_seek(kernel, "rate_changer");
    kernel
        .def("_outputs_of", &Bound::outputs_of, "length"_a, "begin"_a, "end"_a, "edges"_a)
        .def("_convert", &Bound::convert, "x"_a, "length"_a, "begin"_a, "end"_a,
             "edges"_a, "ends"_a = py::none());
    bind_live_rate(kernel);
}

/// Binds a block and its kernel, whose constructors take the leading arguments,
/// Options... and rate_options. Returns both classes.
template <class Block,
          class Kernel,
          class In,
          class Out,
          class... Options,
          class Leading,
          class Keywords>
auto bind_rate_changer(py::module_& module,
                       const char* name,
                       const std::string& declaration,
                       const Leading& first,
                       const Keywords& own)
{
    using namespace py::literals;
    using bound = array_rate_changer<Kernel, In, Out>;
    const auto keywords = std::tuple_cat(own, rate_keywords());
    auto block = bind_block<Block, Options..., rate_options>(
        module, name, declaration, first,
        std::tuple_cat(keywords,
                       keyword("follow_rx_rate", &stream_options::follow_rx_rate)));
    auto kernel = bind_kernel<bound, Options..., rate_options>(module, name, declaration,
                                                               first, keywords);
    bind_array_rate_changer(kernel);
    bind_live_rate(block);
    with_help(block, "live_rate")
        .def("set_filter", designing<Block>(&live_rate::set_filter), "spec"_a);
    with_help(kernel, "live_rate")
        .def("set_filter", designing<bound>(&live_rate::set_filter), "spec"_a);
    return std::pair(block, kernel);
}

} // namespace gr::farrow::bindings
