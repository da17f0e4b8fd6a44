// SPDX-License-Identifier: GPL-3.0-or-later
// The delay, the interpolator and the symbol synchroniser.
#include "array_kernel.h"
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/interpolator.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/symbol_sync.h>

#include <pybind11/stl.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;
using complex = std::complex<float>;

const char* const delay_help =
    R"(y[k] = x(k - delay), for any real delay up to max_delay either way.

An optional second input gives the delay of each output, in place of `delay`.

filter: a filter_spec to meet, or a poly_filter or cascade to run as given
ramp: the samples over which a change of delay is spread
keep_tail: adds ceil(max_delay) outputs at the end)";

const char* const sync_help =
    R"(Recovers the symbol clock, and gives the matched filter's output at each symbol.

samples_per_symbol: any real number from 2 to 256
loop_bw: the loop's noise bandwidth times the symbol period
rolloff: of the root-raised-cosine matched filter; 0 only interpolates
detector: gardner, mueller_muller, zero_crossing, early_late, signal_times_slope or
    sign_times_slope
constellation: a GNU Radio constellation or its points, for mueller_muller and zero_crossing
damping: of the loop; 1 is critical
max_deviation: how far the period may stray, as a fraction of samples_per_symbol
outputs_per_symbol: 1, or 2 to add the sample half way to the next symbol
normalize: scales the symbols to a mean power of 1
filter: your own matched filter, with one segment to a symbol; or, with a rolloff of 0, a
    filter_spec for the interpolator
pulse_rolloff: with a rolloff of 0, that of the input's raised-cosine pulses)";

const char* const tag_help = R"(
length_tag_key: takes each packet with this length tag alone
burst_tags: takes each burst from tx_sob to tx_eob alone
sample_rate: the input's rate in Hz, for time tags, if no rx_rate tag comes)";

template <class T>
packed<T> one_signal(const py::object& given)
{
    auto x = numbers<T>(given, "x");
    if (x.ndim() != 1) {
        throw py::value_error("x has shape " + shape_of(x) +
                              ", but must have shape (samples,)");
    }
    return x;
}

template <class T>
class array_delay : public kernel::fractional_delay<T>
{
public:
    using kernel::fractional_delay<T>::fractional_delay;

    py::array process_array(const py::object& given, const py::object& given_delays)
    {
        const auto x = one_signal<T>(given);
        const auto delays = control_values(given_delays, "delays", x.size());
        return outputs(x.size(), [&](T* y, size_t capacity) {
            return this
                ->process(x.data(), x.size(), y, capacity,
                          delays ? delays->data() : nullptr)
                .produced;
        });
    }

    py::array flush_array()
    {
        return outputs(0,
                       [&](T* y, size_t capacity) { return this->flush(y, capacity); });
    }

    std::mutex turn;

private:
    template <class Write>
    py::array outputs(size_t inputs, const Write& write)
    {
        const auto lock = take_turn(turn);
        size_t count = this->outputs_for(inputs) + 1;
        py::array_t<T> y(static_cast<py::ssize_t>(count));
        T* out = y.mutable_data();
        {
            const py::gil_scoped_release unlocked;
            count = write(out, count);
        }
        y.resize({ count }, false);
        return std::move(y);
    }
};

template <class T>
class array_sync : public kernel::symbol_sync<T>
{
public:
    using kernel::symbol_sync<T>::symbol_sync;

    py::array process_array(const py::object& given)
    {
        const auto x = one_signal<T>(given);
        return outputs(x.size(), [&](T* y, size_t capacity, kernel::symbol_details more) {
            return this->process(x.data(), x.size(), y, capacity, more).produced;
        });
    }

    py::array flush_array()
    {
        return outputs(0, [&](T* y, size_t capacity, kernel::symbol_details more) {
            return this->flush(y, capacity, more);
        });
    }

    std::mutex turn;
    bool details = false;

private:
    template <class Write>
    py::array outputs(size_t inputs, const Write& write)
    {
        const auto lock = take_turn(turn);
        size_t count = this->outputs_for(inputs) + 1;
        py::array_t<T> y(static_cast<py::ssize_t>(count));
        const py::ssize_t length = details ? y.size() : 0;
        py::array_t<float> error(length);
        py::array_t<float> period(length);
        py::array_t<double> time(length);
        T* out = y.mutable_data();
        const kernel::symbol_details more{ error.mutable_data(), period.mutable_data(),
                                           time.mutable_data() };
        {
            const py::gil_scoped_release unlocked;
            count = write(out, count, details ? more : kernel::symbol_details());
        }
        if (!details) {
            y.resize({ count }, false);
            return std::move(y);
        }
        const py::slice made(0, static_cast<py::ssize_t>(count), 1);
        return py::module_::import("numpy").attr("rec").attr("fromarrays")(
            py::make_tuple(y[made], error[made], period[made], time[made]),
            "names"_a = "symbol,error,period,time");
    }
};

template <class Bound>
void bind_ending(py::class_<Bound>& type)
{
    const auto reset = [](Bound& self) {
        const auto lock = take_turn(self.turn);
        self.reset();
    };
    type.def("flush", &Bound::flush_array,
             "Returns the tail, and goes back to time zero.")
        .def("reset", reset, "Goes back to time zero, without the tail.");
}

template <class Class>
void bind_live_delay(Class& type)
{
    type.def("set_delay", &live_delay::set_delay, "delay"_a,
             "Changes the delay from the next sample on. Safe from any thread.")
        .def("set_ramp", &live_delay::set_ramp, "ramp"_a,
             "Spreads later changes over this many samples.")
        .def("delay", &live_delay::delay)
        .def("max_delay", &live_delay::max_delay)
        .def("ramp", &live_delay::ramp)
        .def("latency", &live_delay::latency, "The look-ahead, in samples.")
        .def("describe", &live_delay::describe,
             "The filter's size and back end, and the latency.");
}

template <class Class>
void bind_live_sync(Class& type)
{
    type.def("set_loop_bw", &live_sync::set_loop_bw, "loop_bw"_a,
             "From 0, which holds the clock, to 0.2. Safe from any thread.")
        .def("set_damping", &live_sync::set_damping, "damping"_a, "From 0.2 to 10.")
        .def("set_max_deviation", &live_sync::set_max_deviation, "max_deviation"_a,
             "As a fraction of samples_per_symbol, from 0 to 0.25.")
        .def("loop_bw", &live_sync::loop_bw)
        .def("damping", &live_sync::damping)
        .def("max_deviation", &live_sync::max_deviation)
        .def("samples_per_symbol", &live_sync::samples_per_symbol)
        .def("period", &live_sync::period, "The clock's latest period, in input samples.")
        .def("locked", &live_sync::locked, "Whether the latest symbol was in lock.")
        .def(
            "detector_gain", &live_sync::detector_gain,
            "The slope of the S-curve, per symbol of timing error, at unit symbol power.")
        .def("latency", &live_sync::latency, "The look-ahead, in input samples.")
        .def("describe", &live_sync::describe,
             "The filter, the detector, the loop and the latency.");
}

template <class T>
void bind_delay(py::module_& module, py::module_& kernels, const char* name)
{
    using block = fractional_delay<T>;
    py::class_<block, gr::block, gr::basic_block, std::shared_ptr<block>> type(
        module, name, (std::string(delay_help) + tag_help).c_str());
    type.def(py::init([](double delay, double max_delay, const py::object& filter,
                         double ramp, bool keep_tail, const std::string& length_tag_key,
                         bool burst_tags, std::optional<double> sample_rate) {
                 const any_filter chosen = filter_from(filter);
                 const py::gil_scoped_release unlocked;
                 return block::make(delay, max_delay, chosen, { ramp, keep_tail },
                                    { length_tag_key, burst_tags, sample_rate });
             }),
             "delay"_a, "max_delay"_a, "filter"_a = py::none(), py::kw_only(),
             "ramp"_a = 0.0, "keep_tail"_a = false, "length_tag_key"_a = "",
             "burst_tags"_a = false, "sample_rate"_a = py::none());
    bind_live_delay(type);

    py::class_<array_delay<T>> kernel(kernels, name,
                                      "The delay block's signal path, for NumPy arrays.");
    kernel
        .def(py::init([](double delay, double max_delay, const py::object& filter,
                         double ramp, bool keep_tail) {
                 const any_filter chosen = filter_from(filter);
                 const py::gil_scoped_release unlocked;
                 return std::make_unique<array_delay<T>>(
                     delay, max_delay, chosen, delay_options{ ramp, keep_tail });
             }),
             "delay"_a, "max_delay"_a, "filter"_a = py::none(), py::kw_only(),
             "ramp"_a = 0.0, "keep_tail"_a = false)
        .def("process", &array_delay<T>::process_array, "x"_a, "delays"_a = py::none(),
             "Takes the next samples, and returns the outputs that they complete.\n"
             "If given, delays has for each sample the delay of the output with its "
             "number.");
    bind_ending(kernel);
    bind_live_delay(kernel);
}

std::vector<complex> points_of(const py::object& constellation)
{
    if (constellation.is_none()) {
        return {};
    }
    const bool is_stock = py::hasattr(constellation, "points");
    if (is_stock && constellation.attr("dimensionality")().cast<int>() != 1) {
        throw py::value_error("constellation has several dimensions, but must have one");
    }
    const auto points = numbers<complex>(
        is_stock ? constellation.attr("points")() : constellation, "constellation");
    if (points.size() == 0) {
        throw py::value_error("constellation is empty, but must have points, or be None");
    }
    return { points.data(), points.data() + points.size() };
}

/// Defines a constructor that calls make(samples_per_symbol, loop_bw, rolloff, options,
/// more...).
template <class... More, class Class, class Make, class... Names>
void init_sync(Class& type, Make make, const Names&... more_names)
{
    const sync_options usual;
    type.def(py::init([make](double samples_per_symbol, double loop_bw, double rolloff,
                             const std::string& detector, const py::object& constellation,
                             double damping, double max_deviation, int outputs_per_symbol,
                             bool normalize, const py::object& filter,
                             double pulse_rolloff, More... more) {
                 const sync_options options{ detector,
                                             points_of(constellation),
                                             damping,
                                             max_deviation,
                                             outputs_per_symbol,
                                             normalize,
                                             filter.is_none()
                                                 ? std::nullopt
                                                 : std::optional(filter_from(filter)),
                                             pulse_rolloff };
                 const py::gil_scoped_release unlocked;
                 return make(samples_per_symbol, loop_bw, rolloff, options, more...);
             }),
             "samples_per_symbol"_a, "loop_bw"_a = 0.01, "rolloff"_a = 0.35,
             py::kw_only(), "detector"_a = usual.detector, "constellation"_a = py::none(),
             "damping"_a = usual.damping, "max_deviation"_a = usual.max_deviation,
             "outputs_per_symbol"_a = usual.outputs_per_symbol,
             "normalize"_a = usual.normalize, "filter"_a = py::none(),
             "pulse_rolloff"_a = usual.pulse_rolloff, more_names...);
}

template <class T>
void bind_sync(py::module_& module, py::module_& kernels, const char* name)
{
    using block = symbol_sync<T>;
    const char* ports =
        "\n\nOptional outputs: 1, how late the strobe is, in symbols; 2, the clock's "
        "period; 3, the time in the input, as float64.";
    py::class_<block, gr::block, gr::basic_block, std::shared_ptr<block>> type(
        module, name, (std::string(sync_help) + tag_help + ports).c_str());
    init_sync<const std::string&, bool, std::optional<double>>(
        type,
        [](double period, double loop_bw, double rolloff, const sync_options& options,
           const std::string& length_tag_key, bool burst_tags,
           std::optional<double> sample_rate) {
            return block::make(period, loop_bw, rolloff, options,
                               { length_tag_key, burst_tags, sample_rate });
        },
        "length_tag_key"_a = "", "burst_tags"_a = false, "sample_rate"_a = py::none());
    bind_live_sync(type);

    py::class_<array_sync<T>> kernel(
        kernels, name,
        "The symbol_sync block's signal path, for NumPy arrays.\n"
        "With details=True, results are records of symbol, error, period and time.");
    init_sync<bool>(
        kernel,
        [](double period, double loop_bw, double rolloff, const sync_options& options,
           bool details) {
            auto made =
                std::make_unique<array_sync<T>>(period, loop_bw, rolloff, options);
            made->details = details;
            return made;
        },
        "details"_a = false);
    const auto set_timing = [](array_sync<T>& self, double offset,
                               std::optional<double> period) {
        const auto lock = take_turn(self.turn);
        self.set_timing(offset, period);
    };
    kernel
        .def("process", &array_sync<T>::process_array, "x"_a,
             "Takes the next samples, and returns the symbols that they complete.")
        .def("set_timing", set_timing, "offset"_a, "period"_a = py::none(),
             "Locks at once to a symbol this many samples, from -1 to 1, after the next "
             "input.");
    bind_ending(kernel);
    bind_live_sync(kernel);
}

template <class T>
py::array interpolate_rows(const py::object& given,
                           const py::object& given_times,
                           const py::object& filter,
                           bool derivative)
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
        const py::gil_scoped_release unlocked;
        kernel::interpolator<T> between(chosen);
        for (size_t row = 0; row < rows; ++row, in += size, out += count) {
            derivative ? between.derivatives(in, size, first, count, out)
                       : between.values(in, size, first, count, out);
        }
    }
    return std::move(y);
}

} // namespace

void bind_timing(py::module_& module)
{
    py::module_ kernels = module.attr("kernel");
    bind_delay<complex>(module, kernels, "delay_cc");
    bind_delay<float>(module, kernels, "delay_ff");
    bind_sync<complex>(module, kernels, "symbol_sync_cc");
    bind_sync<float>(module, kernels, "symbol_sync_ff");
    module.def("interpolate_complex_rows", &interpolate_rows<complex>);
    module.def("interpolate_real_rows", &interpolate_rows<float>);
}

} // namespace gr::farrow::bindings
