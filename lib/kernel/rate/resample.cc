// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/arguments.h"
#include "support/integers.h"

#include <gnuradio/farrow/resample.h>

#include <algorithm>
#include <cmath>

namespace gr::farrow {

namespace {

/// All the outputs of these inputs.
template <class T>
std::vector<T> converted(kernel::resampler<T>& kernel, const std::vector<T>& x)
{
    // With room left, all input is taken.
    std::vector<T> y(kernel.outputs_for(x.size()) + 1);
    const size_t body = kernel.process(x.data(), x.size(), y.data(), y.size()).produced;
    y.resize(body + kernel.flush(&y[body], y.size() - body));
    return y;
}

/// x, with `margin` more samples at each end.
template <class T>
std::vector<T> extended(const std::vector<T>& x, int64_t margin, bool reflect)
{
    const auto last = static_cast<int64_t>(x.size()) - 1;
    std::vector<T> longer;
    longer.reserve(x.size() + 2 * margin);
    for (int64_t n = -margin; n <= last + margin; ++n) {
        int64_t from = std::clamp<int64_t>(n, 0, last);
        if (reflect && from != n && last > 0) {
            from = last - std::abs(last - static_cast<int64_t>(modulo(n, 2 * last)));
        }
        longer.push_back(x[from]);
    }
    return longer;
}

} // namespace

template <class T>
std::vector<T> resample(const std::vector<T>& x,
                        double input_rate,
                        double output_rate,
                        const any_filter& filter,
                        const rate_options& options,
                        const std::string& edges)
{
    if (edges != "zeros" && edges != "hold" && edges != "reflect") {
        reject("edges", "'" + edges + "'", "'zeros', 'hold' or 'reflect'");
    }
    if (edges != "zeros" && options.keep_ringing) {
        reject("edges", "'" + edges + "'",
               "'zeros' with keep_ringing, since only then does the signal end");
    }
    kernel::resampler<T> kernel(input_rate, output_rate, filter, options);
    if (edges == "zeros" || x.empty()) {
        return converted(kernel, x);
    }
    const size_t count = kernel.outputs_for(x.size());
    const auto margin = static_cast<int64_t>(std::ceil(kernel.latency())) + 2;
    const int64_t early = -kernel.seek(-margin);
    std::vector<T> y = converted(kernel, extended(x, margin, edges == "reflect"));
    y.erase(y.begin(), y.begin() + early);
    y.resize(count);
    return y;
}

template FARROW_API std::vector<float> resample(const std::vector<float>&,
                                                double,
                                                double,
                                                const any_filter&,
                                                const rate_options&,
                                                const std::string&);
template FARROW_API std::vector<std::complex<float>>
resample(const std::vector<std::complex<float>>&,
         double,
         double,
         const any_filter&,
         const rate_options&,
         const std::string&);

} // namespace gr::farrow
