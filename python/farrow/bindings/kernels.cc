// SPDX-License-Identifier: GPL-3.0-or-later
#include "array_kernel.h"
#include "bindings.h"
#include "live_rate.h"

#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <template <class> class Kernel, class T>
void bind_kernel(py::module_& module, const char* name, const char* help)
{
    using bound = array_kernel<Kernel<T>, T, T>;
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
             "keep_ringing"_a = usual.keep_ringing);
    bind_array_kernel(type);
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
