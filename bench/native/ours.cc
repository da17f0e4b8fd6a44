// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>

namespace bench {

namespace {

using namespace gr::farrow;

template <template <class> class Kernel, class T>
class ours final : public contender
{
public:
    ours(double ratio, const any_filter& filter) : d_kernel(1, ratio, filter) {}

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        return d_kernel
            .process(reinterpret_cast<const T*>(in), count, reinterpret_cast<T*>(out),
                     capacity)
            .produced;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    Kernel<T> d_kernel;
};

template <template <class> class Kernel>
entry make(double ratio, const any_filter& filter, bool real)
{
    if (real) {
        return std::make_unique<ours<Kernel, float>>(ratio, filter);
    }
    return std::make_unique<ours<Kernel, complex>>(ratio, filter);
}

} // namespace

entry make_farrow(double ratio, const any_filter& filter, bool real, bool decimator)
{
    return decimator ? make<kernel::decimator>(ratio, filter, real)
                     : make<kernel::resampler>(ratio, filter, real);
}

} // namespace bench
