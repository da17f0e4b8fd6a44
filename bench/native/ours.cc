// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>

namespace bench {

namespace {

using namespace gr::farrow;

template <class Kernel, class T>
class ours final : public contender
{
public:
    template <class... Arguments>
    explicit ours(double ratio, const Arguments&... more) : d_kernel(1, ratio, more...)
    {
    }

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        return d_kernel
            .process(reinterpret_cast<const T*>(in), count, reinterpret_cast<T*>(out),
                     capacity)
            .produced;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    Kernel d_kernel;
};

template <template <class> class Kernel>
entry make(double ratio, const any_filter& filter, bool real)
{
    if (real) {
        return std::make_unique<ours<Kernel<float>, float>>(ratio, filter);
    }
    return std::make_unique<ours<Kernel<complex>, complex>>(ratio, filter);
}

} // namespace

entry make_farrow(double ratio, const any_filter& filter, bool real, bool decimator)
{
    return decimator ? make<kernel::decimator>(ratio, filter, real)
                     : make<kernel::resampler>(ratio, filter, real);
}

entry make_bandpass(double ratio, double center, const std::string& modulator)
{
    modulator_options carrier;
    carrier.modulator = modulator;
    return std::make_unique<ours<kernel::bandpass_cc, complex>>(
        ratio, center, filter_spec(), true, false, carrier);
}

} // namespace bench
