// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/spectrum.h"

#include "kernel/mixing/oscillator.h"
#include "simd/fft.h"
#include "support/integers.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::farrow::detail {

namespace {

using complex = spectrum::complex;
using direction = simd::fft::direction;

/// exp(-j pi a b / bins), with the phase exact however large the product.
class twiddles
{
public:
    explicit twiddles(const fixed& cycles) : d_half(cycles.scaled(-1).fraction) {}

    complex operator()(int64_t a, int64_t b) const
    {
        return complex(
            phasor(0 - static_cast<phase_word>(d_half * static_cast<fixed::wide>(a) *
                                                   static_cast<fixed::wide>(b) >>
                                               64)));
    }

private:
    fixed::wide d_half;
};

/// The window's start rotates the FFT's input, or what is the same, turns each bin. A
/// channelizer with few different starts turns the bins on their way out, which spares
/// copying the input.
class by_fft final : public spectrum
{
public:
    /// Every window starts a multiple of `grain` from `first`.
    by_fft(size_t bins, direction way, int64_t first, size_t grain)
        : d_size(bins), d_fft(bins, way), d_in(d_fft.input()), d_out(d_fft.output()),
          d_grain(grain)
    {
        // More would take as much of the cache as the filter's taps do.
        constexpr size_t most_starts = 8;
        if (way == direction::forward && bins / grain <= most_starts) {
            const twiddles twiddle(fixed::quotient(1, static_cast<double>(bins)));
            for (size_t start = modulo(first, grain); start < bins; start += grain) {
                for (size_t bin = 0; bin < bins; ++bin) {
                    d_turns.push_back(twiddle(2 * static_cast<int64_t>(bin),
                                              static_cast<int64_t>(start)));
                }
            }
        }
    }

    void select(const std::vector<int>& channels) override
    {
        d_runs.reserve(channels.size());
        d_runs.clear();
        for (const int channel : channels) {
            const size_t bin = modulo(channel, d_size);
            if (d_runs.empty() || d_runs.back().first + d_runs.back().second != bin) {
                d_runs.emplace_back(bin, 0);
            }
            ++d_runs.back().second;
        }
    }

    void analyse(const complex* folded, int64_t start, complex* channels) override
    {
        if (!d_turns.empty()) {
            d_fft.run_on(reinterpret_cast<const float*>(folded));
            return turn(&d_turns[modulo(start, d_size) / d_grain * d_size], channels);
        }
        std::rotate_copy(folded, folded + d_size - modulo(start, d_size), folded + d_size,
                         d_in);
        d_fft.run();
        for (const auto& [bin, count] : d_runs) {
            channels = count == 1 ? &(*channels = d_out[bin]) + 1
                                  : std::copy_n(d_out + bin, count, channels);
        }
    }

    void synthesise(const complex* channels, int64_t start, complex* folded) override
    {
        std::fill_n(d_in, d_size, 0);
        for (const auto& [bin, count] : d_runs) {
            std::transform(channels, channels + count, d_in + bin, d_in + bin,
                           std::plus());
            channels += count;
        }
        d_fft.run();
        std::rotate_copy(d_out, d_out + modulo(start, d_size), d_out + d_size, folded);
    }

    std::string describe() const override
    {
        return "FFT of " + std::to_string(d_size) + " bins" +
               (d_turns.empty() ? "" : ", turned by volk (volk_32fc_x2_multiply_32fc)");
    }

private:
    void turn(const complex* turns, complex* channels) const
    {
        constexpr size_t vector = 4; // VOLK takes fewer one by one too
        for (const auto& [bin, count] : d_runs) {
            if (count >= vector) {
                volk_32fc_x2_multiply_32fc(channels, d_out + bin, turns + bin, count);
            } else {
                std::transform(d_out + bin, d_out + bin + count, turns + bin, channels,
                               std::multiplies());
            }
            channels += count;
        }
    }

    size_t d_size;
    simd::fft d_fft;
    complex* d_in;
    const complex* d_out;
    size_t d_grain;
    volk::vector<complex> d_turns; // by start, then bin
    std::vector<std::pair<size_t, size_t>>
        d_runs; // of neighbouring bins: the first, and how many
};

/// A dot product for each channel.
class one_by_one final : public spectrum
{
public:
    one_by_one(size_t length,
               const twiddles& twiddle,
               size_t channels,
               simd::loops& loops)
        : d_length(length), d_twiddle(twiddle), d_loops(loops),
          d_waves(channels, volk::vector<complex>(length + simd::padding)),
          d_ones(length, 1), d_term(length)
    {
    }

    void select(const std::vector<int>& channels) override
    {
        for (size_t p = 0; p < channels.size(); ++p) {
            for (size_t r = 0;
                 (d_channels.empty() || d_channels[p] != channels[p]) && r < d_length;
                 ++r) {
                d_waves[p][r] = d_twiddle(-2 * channels[p], static_cast<int64_t>(r));
            }
        }
        d_channels = channels;
    }

    void analyse(const complex* folded, int64_t start, complex* channels) override
    {
        for (size_t p = 0; p < d_channels.size(); ++p) {
            std::complex<double> total;
            for (size_t r = 0; r < d_length; r += longest_sum) {
                complex sum;
                volk_32fc_x2_conjugate_dot_prod_32fc(&sum, folded + r, &d_waves[p][r],
                                                     std::min(longest_sum, d_length - r));
                total += sum;
            }
            channels[p] = complex(total) * d_twiddle(2 * d_channels[p], start);
        }
    }

    void synthesise(const complex* channels, int64_t start, complex* folded) override
    {
        const auto floats = [](auto* samples) {
            return reinterpret_cast<float*>(samples);
        };
        std::fill_n(folded, d_length, 0);
        for (size_t p = 0; p < d_channels.size(); ++p) {
            d_loops.mix(floats(d_ones.data()), floats(d_waves[p].data()),
                        channels[p] * d_twiddle(-2 * d_channels[p], start), d_length,
                        floats(d_term.data()));
            volk_32f_x2_add_32f(floats(folded), floats(folded), floats(d_term.data()),
                                2 * d_length);
        }
    }

    std::string describe() const override
    {
        return "a sum of " + std::to_string(d_length) +
               " terms for each channel; volk (volk_32fc_x2_conjugate_dot_prod_32fc)";
    }

private:
    static constexpr size_t longest_sum = 1024; // in single precision

    size_t d_length;
    twiddles d_twiddle;
    simd::loops& d_loops;
    std::vector<int> d_channels;
    std::vector<volk::vector<complex>> d_waves;
    volk::vector<complex> d_ones;
    volk::vector<complex> d_term;
};

/// Bluestein's chirp-z transform, for bins that are no whole number. With q(m) = exp(-j
/// pi m^2 / bins), each term's twiddle factor is q(c) q(r) / q(c - r), so the sum is a
/// convolution.
class by_chirp final : public spectrum
{
public:
    /// Channels lie within `reach` of 0.
    by_chirp(size_t length, const twiddles& twiddle, int reach, size_t size, bool adjoint)
        : d_length(length), d_size(size), d_twiddle(twiddle),
          d_forward(size, direction::forward), d_back(size, direction::inverse),
          d_kernel(size)
    {
        for (int64_t r = 0; r < static_cast<int64_t>(length); ++r) {
            d_chirp.push_back(twiddle(r, r));
        }
        std::fill_n(d_forward.input(), size, 0);
        for (int64_t lag = 1 - reach - static_cast<int64_t>(length); lag <= reach;
             ++lag) {
            d_forward.input()[modulo(lag, size)] =
                twiddle(-lag, lag) / static_cast<float>(size);
        }
        d_forward.run();
        std::transform(d_forward.output(), d_forward.output() + size, d_kernel.begin(),
                       [&](complex k) { return adjoint ? std::conj(k) : k; });
    }

    void select(const std::vector<int>& channels) override { d_channels = channels; }

    void analyse(const complex* folded, int64_t start, complex* channels) override
    {
        complex* in = d_forward.input();
        volk_32fc_x2_multiply_32fc(in, folded, d_chirp.data(), d_length);
        std::fill(in + d_length, in + d_size, 0);
        const complex* out = convolve();
        for (const int c : d_channels) {
            *channels++ = out[modulo(c, d_size)] * d_twiddle(c, c + 2 * start);
        }
    }

    void synthesise(const complex* channels, int64_t start, complex* folded) override
    {
        complex* in = d_forward.input();
        std::fill_n(in, d_size, 0);
        for (const int c : d_channels) {
            in[modulo(c, d_size)] += *channels++ * d_twiddle(-c, c + 2 * start);
        }
        volk_32fc_x2_multiply_conjugate_32fc(folded, convolve(), d_chirp.data(),
                                             d_length);
    }

    std::string describe() const override
    {
        return "chirp-z transform, by two FFTs of " + std::to_string(d_size) +
               " bins; volk (volk_32fc_x2_multiply_32fc)";
    }

private:
    const complex* convolve()
    {
        d_forward.run();
        volk_32fc_x2_multiply_32fc(d_back.input(), d_forward.output(), d_kernel.data(),
                                   d_size);
        d_back.run();
        return d_back.output();
    }

    size_t d_length;
    size_t d_size;
    twiddles d_twiddle;
    simd::fft d_forward;
    simd::fft d_back;
    volk::vector<complex> d_chirp;
    volk::vector<complex> d_kernel;
    std::vector<int> d_channels;
};

/// In sums of that length, roughly.
double fft_cost(size_t size)
{
    size_t rest = size;
    for (const size_t prime : { 2, 3, 5, 7, 11, 13 }) {
        while (rest % prime == 0) {
            rest /= prime;
        }
    }
    return std::log2(static_cast<double>(size)) * (rest == 1 ? 0.5 : 2.5);
}

} // namespace

std::unique_ptr<spectrum> spectrum::make(const bank_job& job,
                                         const bank_plan& plan,
                                         int64_t first,
                                         simd::loops& loops)
{
    const size_t length = plan.folded();
    const twiddles twiddle(plan.whole ? fixed::quotient(1, plan.bins)
                                      : fixed::quotient(job.spacing, plan.bank_rate));
    const auto reach =
        static_cast<int>((job.wide_rate() / 2 + std::abs(job.options.grid_offset)) /
                         job.spacing) +
        1;
    const size_t size = power_of_two_from(length + 2 * reach);
    const size_t count = job.channels.size();
    const double transform = plan.whole ? fft_cost(length) : 4 * fft_cost(size);
    if (static_cast<double>(count) < transform && length >= 64 &&
        count * length <= 1U << 23) {
        return std::make_unique<one_by_one>(length, twiddle, count, loops);
    }
    if (!plan.whole) {
        return std::make_unique<by_chirp>(length, twiddle, reach, size, job.synthesis);
    }
    const size_t grain = plan.hop == std::floor(plan.hop)
                             ? std::gcd(length, static_cast<size_t>(plan.hop))
                             : 1;
    return std::make_unique<by_fft>(
        length, job.synthesis ? direction::inverse : direction::forward, first, grain);
}

} // namespace gr::farrow::detail
