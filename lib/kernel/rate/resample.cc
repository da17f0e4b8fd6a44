// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/farrow/resample.h>

namespace gr::farrow {

template <class T>
std::vector<T> resample(const std::vector<T>& x,
                        double input_rate,
                        double output_rate,
                        const any_filter& filter,
                        const rate_options& options)
{
    kernel::resampler<T> kernel(input_rate, output_rate, filter, options);
    std::vector<T> y(kernel.outputs_for(x.size()) +
                     1); // with room left, all input is taken
    const size_t body = kernel.process(x.data(), x.size(), y.data(), y.size()).produced;
    y.resize(body + kernel.flush(&y[body], y.size() - body));
    return y;
}

template std::vector<float> resample(
    const std::vector<float>&, double, double, const any_filter&, const rate_options&);
template std::vector<std::complex<float>>
resample(const std::vector<std::complex<float>>&,
         double,
         double,
         const any_filter&,
         const rate_options&);

} // namespace gr::farrow
