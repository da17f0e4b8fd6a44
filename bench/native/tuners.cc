// SPDX-License-Identifier: GPL-3.0-or-later
// Many channels from one wide signal. Each makes them all, and gives the first as its
// output.
#include "contender.h"

#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/tuner_bank.h>
#include <gnuradio/fft/fft.h>

#include <volk/volk.h>

#include <algorithm>
#include <deque>
#include <stdexcept>

namespace bench {

namespace {

namespace farrow = gr::farrow;

/// An array for each channel, which each call fills from its start.
struct tuner_outputs {
    tuner_outputs(size_t channels, size_t length)
        : data(channels, std::vector<complex>(length)), capacity(channels, length),
          produced(channels)
    {
        for (auto& array : data) {
            pointers.push_back(array.data());
        }
    }

    std::vector<std::vector<complex>> data;
    std::vector<complex*> pointers;
    std::vector<size_t> capacity;
    std::vector<size_t> produced;
};

constexpr size_t outputs_of_a_call = 8192;

template <class In>
class our_tuners final : public contender
{
public:
    our_tuners(double rate, const std::vector<farrow::channel>& channels)
        : d_kernel(rate, channels), d_out(channels.size(), outputs_of_a_call)
    {
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        d_out.pointers[0] = reinterpret_cast<complex*>(out);
        if (d_kernel.process(reinterpret_cast<const In*>(in), count,
                             d_out.pointers.data(), d_out.capacity.data(),
                             d_out.produced.data()) != count) {
            throw std::length_error("the calls are too long for the outputs");
        }
        return d_out.produced[0];
    }
    size_t width() const override { return std::is_same_v<In, float> ? 1 : 2; }

private:
    farrow::kernel::tuner_bank<In> d_kernel;
    tuner_outputs d_out;
};

/// Overlap-save as ka9q-radio sizes it: a transform of 25 ms for each 20 ms, then a
/// product and an inverse for each channel. Centres are multiples of 200 Hz, and stay
/// clear of the spectrum's ends. GNU Radio's FFT is FFTW's, with measured plans.
template <class In>
class plain_overlap_save final : public contender
{
public:
    plain_overlap_save(double rate,
                       const std::vector<double>& centers,
                       std::vector<complex> response)
        : d_size(std::lround(rate / 40)), d_forward(d_size),
          d_response(std::move(response)), d_inverse(static_cast<int>(d_response.size())),
          d_out(centers.size(), outputs_of_a_call), d_filled(d_size / 5)
    {
        std::fill_n(d_forward.get_inbuf(), d_size, In{});
        for (const double center : centers) {
            d_bins.push_back((std::lround(center / 200) * 5 + d_size) % d_size);
        }
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        d_out.pointers[0] = reinterpret_cast<complex*>(out);
        size_t made = 0;
        for (size_t done = 0; done < count;) {
            const size_t taken = std::min<size_t>(count - done, d_size - d_filled);
            std::copy_n(reinterpret_cast<const In*>(in) + done, taken,
                        d_forward.get_inbuf() + d_filled);
            done += taken;
            d_filled += static_cast<int>(taken);
            made += d_filled == d_size ? filter(made) : 0;
        }
        return made;
    }
    size_t width() const override { return std::is_same_v<In, float> ? 1 : 2; }

private:
    size_t filter(size_t made)
    {
        d_forward.execute();
        const size_t size = d_response.size();
        const auto half = static_cast<unsigned>(size / 2);
        for (size_t c = 0; c < d_bins.size(); ++c) {
            const complex* bins = d_forward.get_outbuf() + d_bins[c];
            volk_32fc_x2_multiply_32fc(d_inverse.get_inbuf(), bins, d_response.data(),
                                       half);
            volk_32fc_x2_multiply_32fc(d_inverse.get_inbuf() + half, bins - half,
                                       &d_response[half], half);
            d_inverse.execute();
            std::copy_n(d_inverse.get_outbuf() + size / 5, size - size / 5,
                        d_out.pointers[c] + made);
        }
        d_filled = d_size / 5;
        std::copy_n(d_forward.get_inbuf() + d_size - d_filled, d_filled,
                    d_forward.get_inbuf());
        return size - size / 5;
    }

    int d_size;
    gr::fft::fft<In, true> d_forward;
    std::vector<complex> d_response;
    gr::fft::fft_complex_rev d_inverse;
    tuner_outputs d_out;
    std::vector<long> d_bins;
    int d_filled;
};

/// A bandpass for each channel: on the input itself, or on the nearest channel of a
/// filter bank that runs at twice its spacing.
class separate_tuners final : public contender
{
public:
    separate_tuners(double rate,
                    const std::vector<farrow::channel>& channels,
                    int bins,
                    const farrow::any_filter& prototype)
        : d_between(bins + 1, contender::slack), d_out(channels.size(), outputs_of_a_call)
    {
        const double spacing = rate / std::max(bins, 1);
        std::vector<int> used;
        for (const auto& one : channels) {
            const int bin =
                bins > 0 ? static_cast<int>(std::lround(one.center_freq / spacing)) : 0;
            d_sources.push_back(std::find(used.begin(), used.end(), bin) - used.begin());
            if (d_sources.back() == used.size()) {
                used.push_back(bin);
            }
            d_tuners.emplace_back(bins > 0 ? 2 * spacing : rate, one.output_rate,
                                  one.center_freq - bin * spacing, farrow::filter_spec(),
                                  true);
        }
        if (bins > 0) {
            d_bank.emplace(rate, spacing, 2 * spacing, used, prototype);
        }
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        const auto* x = reinterpret_cast<const complex*>(in);
        if (d_bank) {
            count =
                d_bank->process(&x, count, d_between.pointers.data(), contender::slack)
                    .produced;
        }
        d_out.pointers[0] = reinterpret_cast<complex*>(out);
        for (size_t c = 0; c < d_tuners.size(); ++c) {
            d_out.produced[c] =
                d_tuners[c]
                    .process(d_bank ? d_between.pointers[d_sources[c]] : x, count,
                             d_out.pointers[c], outputs_of_a_call)
                    .produced;
        }
        return d_out.produced[0];
    }

private:
    std::optional<farrow::kernel::channelizer_cc> d_bank;
    std::deque<farrow::kernel::bandpass_cc> d_tuners;
    std::vector<size_t> d_sources;
    tuner_outputs d_between;
    tuner_outputs d_out;
};

} // namespace

entry make_tuner_bank(double rate,
                      const std::vector<farrow::channel>& channels,
                      bool real)
{
    return real ? entry(std::make_unique<our_tuners<float>>(rate, channels))
                : std::make_unique<our_tuners<complex>>(rate, channels);
}

entry make_overlap_save(double rate,
                        const std::vector<double>& centers,
                        const std::vector<complex>& response,
                        bool real)
{
    return real ? entry(std::make_unique<plain_overlap_save<float>>(rate, centers,
                                                                    response))
                : std::make_unique<plain_overlap_save<complex>>(rate, centers, response);
}

entry make_separate_tuners(double rate,
                           const std::vector<farrow::channel>& channels,
                           int bins,
                           const farrow::poly_filter& prototype)
{
    return std::make_unique<separate_tuners>(rate, channels, bins, prototype);
}

} // namespace bench
