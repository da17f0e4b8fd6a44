// SPDX-License-Identifier: GPL-3.0-or-later
// The resampler and the decimator.
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/resampler.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <template <class> class Block, template <class> class Kernel>
void bind_both_types(py::module_& module, const std::string& name)
{
    const auto first = leading<double, double, filter_argument>(
        "input_rate"_a, "output_rate"_a, "filter"_a = py::none());
    bind_rate_changer<Block<gr_complex>, Kernel<gr_complex>, gr_complex, gr_complex>(
        module, (name + "_cc").c_str(), name, first, std::tuple());
    bind_rate_changer<Block<float>, Kernel<float>, float, float>(
        module, (name + "_ff").c_str(), name, first, std::tuple());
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
        const released_gil unlocked;
        return kernel::resampler<T>(input_rate, output_rate, chosen,
                                    { rate_range, 0, 1, false, keep_ringing });
    }();
    const size_t total = kernel.outputs_for(count);
    py::array_t<T> y({ rows, total });
    const T* in = x.data();
    T* out = y.mutable_data();
    {
        const released_gil unlocked;
        for (size_t row = 0; row < rows; ++row, in += count, out += total) {
            // If this fills the row, the inputs left over are out of the filter's reach.
            const size_t body = kernel.process(in, count, out, total).produced;
            kernel.flush(out + body, total - body);
            kernel.reset();
        }
    }
    return y;
}

const family resamplers([](py::module_& module) {
    bind_both_types<resampler, kernel::resampler>(module, "resampler");
    bind_both_types<decimator, kernel::decimator>(module, "decimator");
    module.def("_resample_complex_rows", &resample_rows<gr_complex>);
    module.def("_resample_real_rows", &resample_rows<float>);
});

} // namespace

} // namespace gr::farrow::bindings
