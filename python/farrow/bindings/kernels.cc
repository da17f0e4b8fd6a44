// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>

#include <cstring>
#include <mutex>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

/// A kernel that works on NumPy arrays, with the GIL released.
template <template <class> class Kernel, class T>
class array_kernel : public Kernel<T>
{
public:
    using Kernel<T>::Kernel;

    py::array process_array(const py::object& given, const py::object& given_ratios)
    {
        const auto x = numbers<T>(given, "x");
        const size_t count = samples_in(x);
        packed<float> ratios;
        if (!given_ratios.is_none()) {
            ratios = numbers<float>(given_ratios, "ratios");
            if (ratios.ndim() != 1 || static_cast<size_t>(ratios.size()) != count) {
                throw py::value_error("ratios has shape " + shape_of(ratios) +
                                      ", but must have one value for each of the " +
                                      std::to_string(count) + " samples");
            }
        }
        const float* ratio = given_ratios.is_none() ? nullptr : ratios.data();

        const auto lock = take_turn();
        d_two_axes = x.ndim() == 2;
        py::list parts;
        size_t done = 0;
        bool filled = true;
        while (filled) { // again only if a setter raises the rate meanwhile
            parts.append(outputs(
                this->outputs_for(count - done) + 1, [&](T* const* out, size_t capacity) {
                    const auto in = rows(x.data() + done, count);
                    const auto made =
                        this->process(in.data(), count - done, out, capacity,
                                      ratio != nullptr ? ratio + done : nullptr);
                    done += made.consumed;
                    filled = made.produced == capacity;
                    return made.produced;
                }));
        }
        return parts.size() == 1
                   ? py::object(parts[0])
                   : py::module_::import("numpy").attr("concatenate")(parts, -1);
    }

    py::array flush_array()
    {
        const auto lock = take_turn();
        return outputs(this->outputs_for(0), [&](T* const* out, size_t capacity) {
            return this->flush(out, capacity);
        });
    }

    void restart()
    {
        const auto lock = take_turn();
        this->reset();
    }

private:
    /// Waits without the GIL, which the thread that has the kernel needs to finish.
    std::unique_lock<std::mutex> take_turn()
    {
        std::unique_lock lock(d_mutex, std::try_to_lock);
        if (!lock) {
            const py::gil_scoped_release unlocked;
            lock.lock();
        }
        return lock;
    }

    size_t samples_in(const py::array& x) const
    {
        const int streams = this->streams();
        if (!(x.ndim() == 1 && streams == 1) &&
            !(x.ndim() == 2 && x.shape(0) == streams)) {
            throw py::value_error(
                "x has shape " + shape_of(x) + ", but must have shape (" +
                (streams == 1 ? "samples," : std::to_string(streams) + ", samples") +
                ")");
        }
        return x.shape(x.ndim() - 1);
    }

    template <class Sample>
    std::vector<Sample*> rows(Sample* first, size_t length) const
    {
        std::vector<Sample*> starts(this->streams());
        for (size_t s = 0; s < starts.size(); ++s) {
            starts[s] = first + s * length;
        }
        return starts;
    }

    /// A new array of what write(rows, capacity) makes.
    template <class Write>
    py::array outputs(size_t capacity, const Write& write)
    {
        const size_t streams = this->streams();
        py::array_t<T> y({ streams, capacity });
        const auto out = rows(y.mutable_data(), capacity);
        size_t count = 0;
        {
            const py::gil_scoped_release unlocked;
            count = write(out.data(), capacity);
            for (size_t s = 1; s < streams; ++s) {
                std::memmove(out[0] + s * count, out[s], count * sizeof(T));
            }
        }
        y.resize(d_two_axes || streams > 1 ? std::vector{ streams, count }
                                           : std::vector{ count },
                 false);
        return std::move(y);
    }

    std::mutex d_mutex;
    bool d_two_axes = false;
};

template <template <class> class Kernel, class T>
void bind_kernel(py::module_& module, const char* name, const char* help)
{
    using bound = array_kernel<Kernel, T>;
    const rate_options usual;
    py::class_<bound> type(module, name, help);
    type.def(py::init([](double input_rate, double output_rate, const py::object& filter,
                         double rate_range, double ramp, int streams, bool ratio_port,
                         bool keep_ringing) {
                 const any_filter chosen = filter_from(filter);
                 const py::gil_scoped_release unlocked;
                 return std::make_unique<bound>(
                     input_rate, output_rate, chosen,
                     rate_options{ rate_range, ramp, streams, ratio_port, keep_ringing });
             }),
             "input_rate"_a, "output_rate"_a, "filter"_a = py::none(), py::kw_only(),
             "rate_range"_a = usual.rate_range, "ramp"_a = usual.ramp,
             "streams"_a = usual.streams, "ratio_port"_a = usual.ratio_port,
             "keep_ringing"_a = usual.keep_ringing)
        .def("process", &bound::process_array, "x"_a, "ratios"_a = py::none(),
             "Takes the next samples, shaped (samples,) or (streams, samples), and "
             "returns the outputs that they complete.\n"
             "With ratio_port, ratios gives output_rate / input_rate for each sample.")
        .def("flush", &bound::flush_array,
             "Returns the tail, and goes back to time zero.")
        .def("reset", &bound::restart, "Goes back to time zero, without the tail.");
    bind_live_rate(type);
}

/// Converts each row alone, straight into the result.
template <class T>
py::array resample_rows(const py::object& given,
                        double input_rate,
                        double output_rate,
                        const py::object& filter,
                        double rate_range,
                        bool keep_ringing)
{
    const auto x = numbers<T>(given, "x");
    const auto rows = static_cast<size_t>(x.shape(0));
    const auto count = static_cast<size_t>(x.shape(1));
    const any_filter chosen = filter_from(filter);
    auto kernel = [&] {
        const py::gil_scoped_release unlocked;
        return kernel::resampler<T>(input_rate, output_rate, chosen,
                                    { rate_range, 0, 1, false, keep_ringing });
    }();
    const size_t total = kernel.outputs_for(count);
    py::array_t<T> y({ rows, total });
    const T* in = x.data();
    T* out = y.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        for (size_t row = 0; row < rows; ++row, in += count, out += total) {
            // If this fills the row, the inputs left over are out of the filter's reach.
            const size_t body = kernel.process(in, count, out, total).produced;
            kernel.flush(out + body, total - body);
            kernel.reset();
        }
    }
    return std::move(y);
}

} // namespace

void bind_kernels(py::module_& module)
{
    using complex = std::complex<float>;
    auto kernels = module.def_submodule("kernel");
    const char* resampler = "The resampler block's signal path, for NumPy arrays.";
    const char* decimator = "The decimator block's signal path, for NumPy arrays.";
    bind_kernel<kernel::resampler, complex>(kernels, "resampler_cc", resampler);
    bind_kernel<kernel::resampler, float>(kernels, "resampler_ff", resampler);
    bind_kernel<kernel::decimator, complex>(kernels, "decimator_cc", decimator);
    bind_kernel<kernel::decimator, float>(kernels, "decimator_ff", decimator);
    module.def("resample_complex_rows", &resample_rows<complex>);
    module.def("resample_real_rows", &resample_rows<float>);
}

} // namespace gr::farrow::bindings
