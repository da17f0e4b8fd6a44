// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels behind GNU Radio's tuners: taps turned to the centre, then a rotator at the
// low rate.
#include "contender.h"

#include <gnuradio/blocks/rotator.h>
#include <gnuradio/filter/fft_filter.h>
#include <gnuradio/filter/fir_filter.h>

namespace bench {

namespace {

class xlating final : public contender
{
public:
    xlating(int decimation, double center, const std::vector<complex>& taps, bool by_fft)
        : d_decimation(decimation), d_by_fft(by_fft), d_fir(taps),
          d_fft(decimation, taps), d_outputs(by_fft ? d_fft.set_taps(taps) : 1)
    {
        d_rotator.set_phase_incr(
            complex(std::polar(1.0, -2 * M_PI * center * decimation)));
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        // The FFT takes whole blocks, so both read ahead, and the next call skips that.
        const auto* x = reinterpret_cast<const complex*>(in) + d_index;
        auto* y = reinterpret_cast<complex*>(out);
        size_t made = 0;
        for (; d_index < count; d_index += d_outputs * d_decimation) {
            made += d_outputs;
        }
        d_index -= count;
        if (d_by_fft) {
            d_fft.filter(static_cast<int>(made), x, y);
        } else {
            d_fir.filterNdec(y, x, made, d_decimation);
        }
        d_rotator.rotateN(y, y, static_cast<int>(made));
        return made;
    }

private:
    size_t d_decimation;
    bool d_by_fft;
    gr::filter::kernel::fir_filter_ccc d_fir;
    gr::filter::kernel::fft_filter_ccc d_fft;
    size_t d_outputs; // the fewest in a call
    gr::blocks::rotator d_rotator;
    size_t d_index = 0;
};

} // namespace

entry make_xlating(int decimation,
                   double center,
                   const std::vector<float>& taps,
                   bool by_fft)
{
    std::vector<complex> turned;
    turned.reserve(taps.size());
    for (const double tap : taps) {
        turned.emplace_back(
            tap *
            std::polar(1.0, 2 * M_PI * center * static_cast<double>(turned.size())));
    }
    return std::make_unique<xlating>(decimation, center, turned, by_fft);
}

} // namespace bench
