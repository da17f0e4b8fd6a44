// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels behind GNU Radio's own resamplers.
#include "contender.h"

#include <gnuradio/filter/mmse_fir_interpolator_cc.h>
#include <gnuradio/filter/pfb_arb_resampler.h>

namespace bench {

namespace {

template <class Kernel, class T>
class pfb final : public contender
{
public:
    pfb(double ratio, const std::vector<float>& taps, unsigned phases)
        : d_kernel(static_cast<float>(ratio), taps, phases)
    {
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        // It reads past the count by up to one step, which the next call then skips.
        const int wanted = static_cast<int>(count) - d_ahead;
        int read = 0;
        const int made = d_kernel.filter(
            reinterpret_cast<T*>(out),
            reinterpret_cast<T*>(const_cast<float*>(in)) + d_ahead, wanted, read);
        d_ahead = read - wanted;
        return made;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    Kernel d_kernel;
    int d_ahead = 0;
};

/// The block has no kernel class, so this steps its interpolator as the block does.
class mmse final : public contender
{
public:
    explicit mmse(double ratio) : d_step(1 / ratio) {}

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        size_t made = 0;
        while (d_index < count) {
            reinterpret_cast<complex*>(out)[made++] = d_interpolator.interpolate(
                reinterpret_cast<const complex*>(in) + d_index, static_cast<float>(d_mu));
            d_mu += d_step;
            const auto whole = static_cast<int>(d_mu);
            d_mu -= whole;
            d_index += whole;
        }
        d_index -= count;
        return made;
    }

private:
    gr::filter::mmse_fir_interpolator_cc d_interpolator;
    double d_step;
    double d_mu = 0;
    size_t d_index = 0;
};

} // namespace

entry make_pfb(double ratio, const std::vector<float>& taps, unsigned phases, bool real)
{
    using namespace gr::filter::kernel;
    if (real) {
        return std::make_unique<pfb<pfb_arb_resampler_fff, float>>(ratio, taps, phases);
    }
    return std::make_unique<pfb<pfb_arb_resampler_ccf, complex>>(ratio, taps, phases);
}

entry make_mmse(double ratio) { return std::make_unique<mmse>(ratio); }

} // namespace bench
