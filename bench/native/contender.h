// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_tuners.h>

#include <complex>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace gr {
class block;
} // namespace gr

namespace bench {

using complex = std::complex<float>;

/// One resampler in a race. A sample is `width` floats.
class contender
{
public:
    virtual ~contender() = default;

    /// Takes `count` samples, and returns how many it wrote. It may read `slack` more,
    /// and has room for that many outputs beyond their share.
    virtual size_t
    process(const float* in, size_t count, float* out, size_t capacity) = 0;
    virtual size_t width() const { return 2; }

    static constexpr size_t slack = 1 << 16;
    /// The same in a timed race, where fft_filter takes 600,000 at once to decimate by
    /// 100.
    static constexpr size_t timed_slack = 1 << 20;
};

using entry = std::unique_ptr<contender>;

entry make_farrow(double ratio,
                  const gr::farrow::any_filter& filter,
                  bool real,
                  bool decimator);
entry make_pfb(double ratio, const std::vector<float>& taps, unsigned phases, bool real);
entry make_bandpass(double ratio, double center, const std::string& modulator);
entry make_xlating(int decimation,
                   double center,
                   const std::vector<float>& taps,
                   bool by_fft);
entry make_bank(int bins, int ports, double rate, const std::string& structure);
entry make_dft_bank(int bins,
                    bool synthesis,
                    const gr::farrow::any_filter& filter,
                    const std::string& structure);
entry make_cosine_bank(int bands, bool synthesis);
entry make_stock_bank(int bins,
                      int rate,
                      const std::vector<float>& taps,
                      double resample,
                      const std::vector<float>& resampler_taps,
                      unsigned phases);
entry make_liquid_bank(int bins, int rate, std::vector<float> taps);
entry make_tuner_bank(double rate,
                      const std::vector<gr::farrow::channel>& channels,
                      bool real);
entry make_overlap_save(double rate,
                        const std::vector<double>& centers,
                        const std::vector<complex>& response,
                        bool real);
/// With 0 bins there is no filter bank.
entry make_separate_tuners(double rate,
                           const std::vector<gr::farrow::channel>& channels,
                           int bins,
                           const gr::farrow::poly_filter& prototype);
entry make_fft(int bins, double rate);
entry make_mmse(double ratio);
entry make_rational(size_t up, size_t down, const std::vector<float>& taps, bool real);
entry make_fft_filter(int down, const std::vector<float>& taps, bool real);
entry make_soxr(double ratio, double passband, double stopband, int bits, bool real);
entry make_liquid(double ratio,
                  unsigned half_length,
                  double attenuation_db,
                  unsigned phases);
/// It is timed on planes, and its quality is measured `interleaved`.
entry make_swresample(int input_rate,
                      int output_rate,
                      const std::map<std::string, double>& options,
                      bool real,
                      bool interleaved);
entry make_samplerate(double ratio, int converter, bool real);
entry make_block_calls(std::shared_ptr<gr::block> block);

std::shared_ptr<gr::block> make_paced_source(double rate, int piece);

/// The most multiply-adds a second that one core does, on vectors of this many bits.
double multiply_add_peak(int bits);

} // namespace bench
