// SPDX-License-Identifier: GPL-3.0-or-later
// Races the tunable filter against the paper's recursive structure, for filters.py.
#include "kernel/stream/delay_lines.h"
#include "simd/back_ends.h"

#include <gnuradio/farrow/design/sizes.h>
#include <gnuradio/farrow/kernel/tunable_filter.h>

#include <chrono>
#include <cmath>
#include <iostream>

namespace {

namespace farrow = gr::farrow;
using complex = std::complex<float>;

/// Babic and Goeckler's section 3: sparse branches C_m(z^L) at the full rate, and basis
/// filters F_m(z) of L taps that are made by recursion, so that the cost does not grow
/// with L. Here the M + 1 recursions are one chain of running sums. Differencing a
/// segment's polynomial M + 1 times leaves only its ends, so each sum takes one sparse
/// branch of N + 1 taps. This is the least work that the structure can do, and is good
/// for timing only: a filter for use must also clear the sums, whose rounding errors grow
/// without bound.
class recursive_filter
{
public:
    recursive_filter(const farrow::poly_filter& prototype, int segment)
        : d_loops(farrow::simd::back_end::named("auto").make_loops(2)),
          d_reach(int64_t{ prototype.segments() } * segment),
          d_inputs(
              { 2, 1 }, 1, farrow::detail::delay_lines::capacity_for(d_reach, piece)),
          d_branches(prototype.coefficients().size() * stride),
          d_sums(prototype.coefficients().size())
    {
        for (int m = 0; m <= prototype.degree(); ++m) {
            auto& branch = d_terms.emplace_back();
            const int segments = prototype.segments();
            // The taps at two mirrored joints share a multiplication.
            for (int j = 0; 2 * j <= segments; ++j) {
                const double step = difference(prototype, segment, j, 0, m) -
                                    difference(prototype, segment, j - 1, segment, m);
                branch.terms.push_back(
                    { static_cast<uint32_t>(2 * (segments - j) * segment),
                      static_cast<uint32_t>(2 * j * segment),
                      static_cast<float>(step / segment),
                      2 * j == segments ? 0
                      : m % 2 == 0      ? -1
                                        : 1 });
            }
            d_loops->prepare(branch);
        }
        d_inputs.grow(d_reach);
    }

    void process(const complex* x, size_t count, complex* y)
    {
        const auto* in = reinterpret_cast<const float*>(x);
        for (size_t done = 0; done < count; done += piece) {
            const size_t some = std::min(piece, count - done);
            const int64_t oldest = d_inputs.end() - d_reach;
            d_inputs.keep_from(oldest);
            d_inputs.append({ &in, 2 * done }, some);
            for (size_t m = 0; m < d_terms.size(); ++m) {
                d_loops->fir(d_terms[m], d_inputs.at(0, oldest), some,
                             &d_branches[m * stride]);
            }
            add_up(some, y + done);
        }
    }

private:
    static constexpr size_t piece = 512;
    static constexpr size_t stride = 2 * piece + farrow::simd::padding;

    /// The m-th central difference of segment j's polynomial, that many taps into it.
    static double difference(
        const farrow::poly_filter& prototype, int segment, int j, double tap, int m)
    {
        if (m > 0) {
            return difference(prototype, segment, j, tap + 0.5, m - 1) -
                   difference(prototype, segment, j, tap - 0.5, m - 1);
        }
        double value = 0;
        for (int power = prototype.degree(); j >= 0 && power >= 0; --power) {
            value = value * (2 * tap / segment - 1) + prototype.coefficients()[power][j];
        }
        return value;
    }

    void add_up(size_t count, complex* y)
    {
        const auto* branches = reinterpret_cast<const complex*>(d_branches.data());
        for (size_t i = 0; i < count; ++i) {
            std::complex<double> carried;
            for (size_t m = d_sums.size(); m-- > 0;) {
                carried = d_sums[m] +=
                    carried + std::complex<double>(branches[m * stride / 2 + i]);
            }
            y[i] = complex(carried);
        }
    }

    std::unique_ptr<farrow::simd::loops> d_loops;
    int64_t d_reach;
    farrow::detail::delay_lines d_inputs;
    std::vector<farrow::simd::fir_terms> d_terms;
    volk::vector<float> d_branches;
    std::vector<std::complex<double>> d_sums;
};

/// For each sample, over some calls.
template <class Call>
double nanoseconds(const Call& call, size_t count)
{
    constexpr int calls = 64;
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < calls; ++i) {
        call();
    }
    const std::chrono::duration<double, std::nano> took =
        std::chrono::steady_clock::now() - start;
    return took.count() / calls / static_cast<double>(count);
}

void race(double cutoff, double transition)
{
    const auto segment = static_cast<int>(1 / (2 * cutoff));
    const auto prototype = farrow::design::lowpass(farrow::filter_spec(
        (cutoff - transition / 2) * segment, (cutoff + transition / 2) * segment));
    recursive_filter theirs(prototype, segment);
    farrow::kernel::tunable_filter_cc ours(1, "lowpass", cutoff, transition);

    const std::vector<complex> x(8192);
    std::vector<complex> y(2 * x.size());
    double our_best = HUGE_VAL;
    double their_best = HUGE_VAL;
    for (int round = 0; round < 60; ++round) {
        our_best = std::min(
            our_best,
            nanoseconds([&] { ours.process(x.data(), x.size(), y.data(), y.size()); },
                        x.size()));
        their_best = std::min(
            their_best,
            nanoseconds([&] { theirs.process(x.data(), x.size(), y.data()); }, x.size()));
    }
    std::cout << cutoff << ' ' << transition << ' ' << our_best << ' ' << their_best
              << ' ' << prototype.segments() << ' ' << prototype.degree() << ' '
              << segment << '\n';
}

} // namespace

int main()
try {
    race(0.003, 0.001);
    race(0.01, 0.01);
    race(0.05, 0.02);
    race(0.1, 0.05);
    race(0.1, 0.15);
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
