// SPDX-License-Identifier: GPL-3.0-or-later
// What a cosine-modulated bank's analysis and then synthesis do to a tone, exactly.
#include "support/arguments.h"
#include "support/pi.h"

#include <gnuradio/farrow/design/reconstruction.h>

#include <algorithm>
#include <numeric>

namespace gr::farrow::design {

namespace {

/// Summed over M bands, the product of the cosines at t and u is zero unless t - u, or t
/// + u - M, is a multiple of 2M. So each output takes few inputs, with weights that
/// repeat every M outputs.
class round_trip
{
public:
    round_trip(const poly_filter& prototype, int bands)
        : d_bands(static_cast<int>(require_whole("bands", bands, 2, 4096))),
          d_hops(prototype.segments() * prototype.stretch() + 1)
    {
        require_between("the prototype's segments, times its stretch,", d_hops - 1, 1,
                        256);
        const auto h = [&](int t) {
            return prototype.impulse_response((t + 1e-8) /
                                              (2.0 * bands * prototype.stretch())) /
                   prototype.stretch();
        };
        const auto sign = [](int periods) { return periods % 2 == 0 ? 0.5 : -0.5; };
        for (int phase = 0; phase < bands; ++phase) {
            std::vector<double> same; // h at phase + a M, and at a M - phase
            std::vector<double> mirrored;
            for (int a = -d_hops; a <= d_hops; ++a) {
                same.push_back(h(phase + a * bands));
                mirrored.push_back(h(a * bands - phase));
            }
            weights& one =
                d_weights.emplace_back(weights{ std::vector<double>(4 * d_hops + 1),
                                                std::vector<double>(4 * d_hops + 1) });
            for (int a = 0; a <= 2 * d_hops; ++a) {
                for (int b = a % 2; b <= 2 * d_hops; b += 2) {
                    one.direct[a - b + 2 * d_hops] +=
                        sign((a - b) / 2) * same[a] * same[b];
                }
                for (int b = 1 - a % 2; b <= 2 * d_hops; b += 2) {
                    one.reflected[a - b + 2 * d_hops] -=
                        sign((a + b - 1) / 2 - d_hops) * same[a] * mirrored[b];
                }
            }
        }
    }

    /// The tone's gain at each phase of the output.
    std::vector<std::complex<double>> gains(double freq) const
    {
        std::vector<std::complex<double>> hops;
        for (int lag = -2 * d_hops; lag <= 2 * d_hops; ++lag) {
            hops.push_back(std::polar(1.0, pi * freq * lag));
        }
        const auto sum = [&](const std::vector<double>& row) {
            return std::inner_product(row.begin(), row.end(), hops.begin(),
                                      std::complex<double>());
        };
        std::vector<std::complex<double>> found;
        for (const weights& one : d_weights) {
            const auto phase = static_cast<double>(found.size());
            found.push_back(sum(one.direct) +
                            sum(one.reflected) *
                                std::polar(1.0, 2 * pi * freq * phase / d_bands));
        }
        return found;
    }

private:
    struct weights { // by lag in hops
        std::vector<double> direct;
        std::vector<double> reflected;
    };

    int d_bands;
    int d_hops; // that the prototype reaches each way
    std::vector<weights> d_weights;
};

std::complex<double> mean_of(const std::vector<std::complex<double>>& gains)
{
    return std::accumulate(gains.begin(), gains.end(), std::complex<double>()) /
           static_cast<double>(gains.size());
}

} // namespace

std::vector<std::complex<double>> cosine_distortion(const poly_filter& prototype,
                                                    const std::vector<double>& freq,
                                                    int bands)
{
    const round_trip bank(prototype, bands);
    std::vector<std::complex<double>> values(freq.size());
    std::transform(freq.begin(), freq.end(), values.begin(),
                   [&](double f) { return mean_of(bank.gains(f)) - 1.0; });
    return values;
}

/// Whatever of the gain changes with the phase moves the tone to other frequencies.
std::vector<double>
cosine_aliasing(const poly_filter& prototype, const std::vector<double>& freq, int bands)
{
    const round_trip bank(prototype, bands);
    std::vector<double> values;
    for (const double f : freq) {
        const auto gains = bank.gains(f);
        const auto mean = mean_of(gains);
        double power = 0;
        for (const auto gain : gains) {
            power += std::norm(gain - mean) / bands;
        }
        values.push_back(std::sqrt(power));
    }
    return values;
}

} // namespace gr::farrow::design
