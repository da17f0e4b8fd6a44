// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels behind GNU Radio's blocks for whole and rational ratios.
#include "contender.h"

#include <gnuradio/filter/fft_filter.h>
#include <gnuradio/filter/fir_filter.h>

#include <stdexcept>

namespace bench {

namespace {

using namespace gr::filter::kernel;

/// rational_resampler has no kernel class, so this steps its filters as the block does.
template <class Filter, class T>
class rational final : public contender
{
public:
    rational(size_t up, size_t down, const std::vector<float>& taps) : d_down(down)
    {
        for (size_t phase = 0; phase < up; ++phase) {
            std::vector<float> own;
            for (size_t i = phase; i < taps.size(); i += up) {
                own.push_back(taps[i]);
            }
            d_phases.emplace_back(own);
        }
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        size_t made = 0;
        const size_t up = d_phases.size();
        while (d_index < count) {
            reinterpret_cast<T*>(out)[made++] =
                d_phases[d_phase].filter(reinterpret_cast<const T*>(in) + d_index);
            for (d_phase += d_down; d_phase >= up; d_phase -= up) {
                ++d_index;
            }
        }
        d_index -= count;
        return made;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    size_t d_down;
    std::vector<Filter> d_phases;
    size_t d_phase = 0;
    size_t d_index = 0;
};

template <class Filter, class T>
class by_fft final : public contender
{
public:
    by_fft(int down, const std::vector<float>& taps)
        : d_down(down), d_filter(down, taps), d_outputs(d_filter.set_taps(taps))
    {
        if (d_outputs * d_down > timed_slack) {
            throw std::invalid_argument("fft_filter would read past the race's input");
        }
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        // It takes whole blocks, so it reads ahead, and the next call skips that.
        const T* x = reinterpret_cast<const T*>(in) + d_index;
        size_t made = 0;
        for (; d_index < count; d_index += d_outputs * d_down) {
            made += d_outputs;
        }
        d_index -= count;
        d_filter.filter(static_cast<int>(made), x, reinterpret_cast<T*>(out));
        return made;
    }
    size_t width() const override { return std::is_same_v<T, float> ? 1 : 2; }

private:
    size_t d_down;
    Filter d_filter;
    size_t d_outputs; // the fewest in a call
    size_t d_index = 0;
};

} // namespace

entry make_rational(size_t up, size_t down, const std::vector<float>& taps, bool real)
{
    if (real) {
        return std::make_unique<rational<fir_filter_fff, float>>(up, down, taps);
    }
    return std::make_unique<rational<fir_filter_ccf, complex>>(up, down, taps);
}

entry make_fft_filter(int down, const std::vector<float>& taps, bool real)
{
    if (real) {
        return std::make_unique<by_fft<fft_filter_fff, float>>(down, taps);
    }
    return std::make_unique<by_fft<fft_filter_ccf, complex>>(down, taps);
}

} // namespace bench
