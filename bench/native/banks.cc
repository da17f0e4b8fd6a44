// SPDX-License-Identifier: GPL-3.0-or-later
// Channelizers. Each makes every channel, and gives channel 1 as its output.
#include "contender.h"

#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/fft/fft.h>
#include <gnuradio/filter/pfb_arb_resampler.h>
#include <gnuradio/filter/polyphase_filterbank.h>

#include <algorithm>
#include <deque>
#include <numeric>

namespace bench {

namespace {

/// An array for each channel, with room for a call and some history.
class channel_arrays
{
public:
    channel_arrays(size_t channels, size_t history)
        : d_data(channels,
                 std::vector<complex>(4 * contender::slack / channels + history +
                                      2 * margin))
    {
        for (auto& array : d_data) {
            pointers.push_back(array.data() + margin);
        }
    }

    std::vector<complex*> pointers;

private:
    static constexpr size_t margin =
        16; // GNU Radio's filters read back to an aligned address

    std::vector<std::vector<complex>> d_data;
};

std::vector<int> every_channel(int bins)
{
    std::vector<int> channels(bins);
    std::iota(channels.begin(), channels.end(), 1 - bins / 2);
    return channels;
}

class our_bank final : public contender
{
public:
    our_bank(int bins, int ports, double rate, const gr::farrow::bank_options& options)
        : d_kernel(
              bins, 1, rate, every_channel(ports), gr::farrow::filter_spec(), options),
          d_ports(ports, 0), d_probe(ports / 2)
    {
    }

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        const auto* x = reinterpret_cast<const complex*>(in);
        d_ports.pointers[d_probe] = reinterpret_cast<complex*>(out);
        return d_kernel.process(&x, count, d_ports.pointers.data(), capacity).produced;
    }

private:
    gr::farrow::kernel::channelizer_cc d_kernel;
    channel_arrays d_ports;
    size_t d_probe;
};

/// The steps of stream_to_streams and pfb_channelizer_ccf, on their own kernel, at once
/// or twice the spacing. Calls are whole periods.
class stock_bank final : public contender, gr::filter::kernel::polyphase_filterbank
{
public:
    stock_bank(int bins,
               int rate,
               const std::vector<float>& taps,
               double resample,
               const std::vector<float>& resampler_taps,
               unsigned phases)
        : polyphase_filterbank(bins, taps), d_bins(bins), d_rate(rate),
          d_history(taps.size() / bins + 2), d_streams(bins, d_history),
          d_ports(bins, 2 * kept), d_resampled(bins, 0)
    {
        for (int c = 0; resample != 1 && c < bins; ++c) {
            d_resamplers.emplace_back(resample, resampler_taps, phases);
        }
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        const auto* x = reinterpret_cast<const complex*>(in);
        const size_t periods = count / d_bins;
        for (size_t j = 0; j < d_bins; ++j) {
            complex* stream = d_streams.pointers[j];
            std::copy_n(stream + d_last, d_history, stream);
            for (size_t n = 0; n < periods; ++n) {
                stream[d_history + n] = x[n * d_bins + j];
            }
        }
        for (size_t c = 0; c < d_resamplers.size(); ++c) {
            std::copy_n(d_ports.pointers[c] + d_last * d_rate, kept, d_ports.pointers[c]);
        }
        d_last = periods;
        size_t made = periods * d_rate;
        for (size_t k = 0; k < made; ++k) {
            frame(k);
        }
        const complex* probe = d_ports.pointers[1] + kept;
        for (size_t c = 0; c < d_resamplers.size(); ++c) {
            int read = 0;
            made = d_resamplers[c].filter(d_resampled.pointers[c], d_ports.pointers[c],
                                          static_cast<int>(periods * d_rate), read);
            probe = d_resampled.pointers[1];
        }
        std::copy_n(probe, made, reinterpret_cast<complex*>(out));
        return made;
    }

private:
    static constexpr size_t kept = 64; // for the resamplers

    void frame(size_t k)
    {
        const size_t rotation = k % d_rate * d_bins / 2;
        complex* bins = d_fft.get_inbuf();
        for (size_t filter = 0; filter < d_bins; ++filter) {
            const size_t back = d_bins - 1 - filter + rotation;
            const size_t late = back >= d_bins ? 1 : 0;
            const size_t stream = back - late * d_bins;
            bins[stream > 0 ? d_bins - stream : 0] = d_fir_filters[filter].filter(
                d_streams.pointers[stream] + k / d_rate + late);
        }
        d_fft.execute();
        const complex* channels = d_fft.get_outbuf();
        for (size_t c = 0; c < d_bins; ++c) {
            d_ports.pointers[c][kept + k] = channels[c];
        }
    }

    size_t d_bins;
    size_t d_rate;
    size_t d_history;
    size_t d_last = 0;
    channel_arrays d_streams;
    channel_arrays d_ports;
    channel_arrays d_resampled;
    std::deque<gr::filter::kernel::pfb_arb_resampler_ccf> d_resamplers;
};

/// The floor under every channelizer.
class fft_alone final : public contender
{
public:
    fft_alone(int bins, double rate) : d_fft(bins), d_frames(rate / bins)
    {
        std::fill_n(d_fft.get_inbuf(), bins, 1);
    }

    size_t process(const float* /*in*/,
                   size_t count,
                   float* /*out*/,
                   size_t /*capacity*/) override
    {
        const auto frames = static_cast<size_t>(static_cast<double>(count) * d_frames);
        for (size_t k = 0; k < frames; ++k) {
            d_fft.execute();
        }
        return frames;
    }

private:
    gr::fft::fft_complex_fwd d_fft;
    double d_frames;
};

} // namespace

entry make_bank(int bins, int ports, double rate, const std::string& structure)
{
    return std::make_unique<our_bank>(bins, ports, rate,
                                      gr::farrow::bank_options{ 0, structure });
}

entry make_stock_bank(int bins,
                      int rate,
                      const std::vector<float>& taps,
                      double resample,
                      const std::vector<float>& resampler_taps,
                      unsigned phases)
{
    return std::make_unique<stock_bank>(bins, rate, taps, resample, resampler_taps,
                                        phases);
}

entry make_fft(int bins, double rate) { return std::make_unique<fft_alone>(bins, rate); }

} // namespace bench
