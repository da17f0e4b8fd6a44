// SPDX-License-Identifier: GPL-3.0-or-later
// The delay and the interpolator.
#include "array_kernel.h"
#include "bindings.h"

#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/interpolator.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <class T>
class array_delay final : public array_kernel<kernel::fractional_delay<T>, T, T>
{
public:
    using array_kernel<kernel::fractional_delay<T>, T, T>::array_kernel;

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        const auto streams = static_cast<size_t>(this->streams());
        return { streams,  streams, array_stream::shapes::axes::one_alone,
                 "delays", {},      true };
    }
    kernel::progress run(const call& c) override
    {
        return this->process_streams(c.in.data(), c.count, c.outputs<T>().data(),
                                     c.capacity, static_cast<const double*>(c.control));
    }
    size_t run_tail(const call& c) override
    {
        return this->flush_streams(c.outputs<T>().data(), c.capacity);
    }
};

template <class Class>
void bind_live_delay(Class& type)
{
    with_help(type, "live_delay")
        .def("set_delay", &live_delay::set_delay, "delay"_a)
        .def("set_ramp", &live_delay::set_ramp, "ramp"_a)
        .def("delay", &live_delay::delay)
        .def("max_delay", &live_delay::max_delay)
        .def("ramp", &live_delay::ramp)
        .def("latency", &live_delay::latency)
        .def("describe", &live_delay::describe);
}

template <class T>
void bind_delay(py::module_& module, const char* name)
{
    const auto first = leading<double, double, filter_argument>("delay"_a, "max_delay"_a,
                                                                "filter"_a = py::none());
    const auto keywords =
        std::tuple_cat(keyword("ramp", &delay_options::ramp),
                       keyword("keep_tail", &delay_options::keep_tail),
                       keyword("input_format", &delay_options::input_format),
                       keyword("full_scale", &delay_options::full_scale),
                       keyword("streams", &delay_options::streams),
                       keyword("derivative", &delay_options::derivative),
                       keyword("backend", &delay_options::backend));
    auto block = bind_block<fractional_delay<T>, delay_options>(
        module, name, "fractional_delay", first,
        std::tuple_cat(keywords,
                       keyword("double_delays", &delay_options::double_delays)));
    auto arrays = bind_kernel<array_delay<T>, delay_options>(
        module, name, "fractional_delay", first, keywords);
    arrays.def(
        "process", &array_delay<T>::process_array, "x"_a, "delays"_a = py::none(),
        "Takes the next samples, and returns the outputs that they complete.\n\n"
        "x: the next samples, shaped (samples,) or (streams, samples)\n"
        "delays: if given, for each sample the delay of the output with its number");
    bind_live_delay(block);
    bind_live_delay(arrays);
}

template <class T>
py::array interpolate_rows(const py::object& given,
                           const py::object& given_times,
                           const py::object& filter,
                           int derivative,
                           const std::string& backend)
{
    const auto x = numbers<T>(given, "x");
    const auto times = numbers<double>(given_times, "times");
    const double* first = times.data();
    const auto count = static_cast<size_t>(times.size());
    const auto* bad =
        std::find_if(first, first + count, [](double t) { return !std::isfinite(t); });
    if (bad != first + count) {
        throw py::value_error("times holds " + std::to_string(*bad) +
                              ", but must be finite");
    }
    const auto rows = static_cast<size_t>(x.shape(0));
    const auto size = static_cast<size_t>(x.shape(1));
    const any_filter chosen = filter_from(filter);
    py::array_t<T> y({ rows, count });
    const T* in = x.data();
    T* out = y.mutable_data();
    {
        const released_gil unlocked;
        kernel::interpolator<T> between(chosen, 1, backend, derivative);
        for (size_t row = 0; row < rows; ++row, in += size, out += count) {
            between.values(in, size, first, count, out);
        }
    }
    return y;
}

const family delays([](py::module_& module) {
    bind_delay<gr_complex>(module, "delay_cc");
    bind_delay<float>(module, "delay_ff");
    module.def("_interpolate_complex_rows", &interpolate_rows<gr_complex>);
    module.def("_interpolate_real_rows", &interpolate_rows<float>);
});

} // namespace

} // namespace gr::farrow::bindings
