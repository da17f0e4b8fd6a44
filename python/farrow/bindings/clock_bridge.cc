// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "constructors.h"
#include "integer_input.h"

#include <gnuradio/farrow/clock_bridge.h>
#include <gnuradio/farrow/kernel/clock_bridge.h>

#include <array>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

/// One thread may push while another pulls. Two on one side wait for each other.
template <class T>
class array_bridge final : public kernel::clock_bridge<T>
{
public:
    array_bridge(double input_rate,
                 double output_rate,
                 double latency,
                 const any_filter& filter,
                 const bridge_options& options)
        : kernel::clock_bridge<T>(input_rate, output_rate, latency, filter, options),
          d_format(options.input_format)
    {
    }

    void push_array(const py::object& given, double time)
    {
        const py::array x =
            d_format ? integers_in(given, *d_format) : py::array(numbers<T>(given, "x"));
        const py::ssize_t streams = this->streams();
        if (x.ndim() == 2 ? x.shape(0) != streams : x.ndim() != 1 || streams != 1) {
            throw py::value_error(
                "x has shape " + shape_of(x) + ", but must have shape " +
                (streams == 1 ? "(samples,)"
                              : "(" + std::to_string(streams) + ", samples)"));
        }
        const auto length = static_cast<size_t>(x.shape(x.ndim() - 1));
        const size_t count = length / parts_in(x, length, d_format);
        std::array<const void*, 256> rows;
        for (py::ssize_t s = 0; s < streams; ++s) {
            rows[s] = static_cast<const char*>(x.data()) + s * length * x.itemsize();
        }
        const auto held = lock_without_gil(d_pushing);
        this->push_raw(rows.data(), count, time);
    }

    size_t accepts_now(size_t count)
    {
        const auto held = lock_without_gil(d_pushing);
        return this->accepts(count);
    }

    py::array pull_array(py::ssize_t count, double time)
    {
        if (count < 0) {
            throw py::value_error("count is " + std::to_string(count) +
                                  ", but must be 0 or more");
        }
        const py::ssize_t streams = this->streams();
        auto y =
            streams == 1 ? py::array_t<T>(count) : py::array_t<T>({ streams, count });
        std::array<T*, 256> rows;
        for (py::ssize_t s = 0; s < streams; ++s) {
            rows[s] = y.mutable_data() + s * count;
        }
        auto held = lock_without_gil(d_pulling);
        {
            const released_gil unlocked;
            this->pull(rows.data(), count, time);
        }
        const auto warning = this->take_warning();
        held.unlock();
        raise_warning(warning);
        return y;
    }

private:
    std::optional<std::string> d_format;
    std::mutex d_pushing;
    std::mutex d_pulling;
};

template <class Class>
void bind_live_bridge(Class& type)
{
    with_help(type, "live_bridge")
        .def("clock_error_ppm", &live_bridge::clock_error_ppm)
        .def("latency", &live_bridge::latency)
        .def("delay", &live_bridge::delay)
        .def("safe_latency", &live_bridge::safe_latency)
        .def("underruns", &live_bridge::underruns)
        .def("overruns", &live_bridge::overruns)
        .def("input_has_clock", &live_bridge::input_has_clock)
        .def("output_has_clock", &live_bridge::output_has_clock)
        .def("streams", &live_bridge::streams)
        .def("describe", &live_bridge::describe);
}

template <class T>
void bind_bridge(py::module_& module, const char* name)
{
    const auto first = leading<double, double, double, filter_argument>(
        "input_rate"_a, "output_rate"_a, "latency"_a = 0.1, "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("streams", &bridge_options::streams),
                       keyword("input_format", &bridge_options::input_format),
                       keyword("full_scale", &bridge_options::full_scale),
                       keyword("input_has_clock", &bridge_options::input_has_clock),
                       keyword("output_has_clock", &bridge_options::output_has_clock),
                       keyword("backend", &bridge_options::backend));
    const auto block_keywords =
        std::tuple_cat(keywords, keyword("buffer_time", &stream_options::buffer_time),
                       keyword("batch_time", &stream_options::batch_time));

    using block_type = clock_bridge<T>;
    py::class_<block_type, gr::hier_block2, std::shared_ptr<block_type>> block(
        module, name,
        (class_help("clock_bridge", first, keywords) +
         "\nbuffer_time: the seconds of signal that its input buffer holds"
         "\nbatch_time: the seconds that it may rest between its looks at the sink")
            .c_str());
    define_init<bridge_options, stream_options>(
        block, [](const auto&... all) { return block_type::make(all...); }, first,
        block_keywords);

    py::class_<array_bridge<T>> arrays(
        module.attr("kernel"), name,
        class_help("kernel::clock_bridge", first, keywords).c_str());
    define_init<bridge_options>(
        arrays,
        [](const auto&... all) { return std::make_unique<array_bridge<T>>(all...); },
        first, keywords);
    arrays
        .def("push", &array_bridge<T>::push_array, "x"_a, "time"_a,
             "Takes samples that have just come.\n\n"
             "x: the samples, shaped (samples,) or (streams, samples)\n"
             "time: when the last of them came")
        .def("accepts", &array_bridge<T>::accepts_now, "count"_a,
             "Returns how many of these samples to push now. It is all of them, unless "
             "the "
             "source has no clock and the bridge is full.\n\n"
             "count: the samples that are at hand")
        .def("pull", &array_bridge<T>::pull_array, "count"_a, "time"_a,
             "Returns samples, which are silence where there is no input.\n\n"
             "count: how many, for each stream\n"
             "time: when the first of them is wanted");
    bind_live_bridge(block);
    bind_live_bridge(arrays);
}

const family bridges([](py::module_& module) {
    bind_bridge<gr_complex>(module, "clock_bridge_cc");
    bind_bridge<float>(module, "clock_bridge_ff");
});

} // namespace

} // namespace gr::farrow::bindings
