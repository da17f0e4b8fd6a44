// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/planning/chain_draft.h"

#include "kernel/planning/cost_model.h"
#include "kernel/stages/fft_fir.h"
#include "kernel/stages/steady_decimator.h"
#include "support/pi.h"

#include <numeric>

namespace gr::farrow::detail {

namespace {

using design::lowpass_mask;
using factors = stage_plan::factors;
using complex_taps = std::vector<std::complex<double>>;

// Its window then takes 50 MB.
constexpr double most_fir_taps = 6e5;
// GNU Radio's own buffers give calls of half this size, and ours mostly longer ones.
constexpr double usual_call = 8192;

lowpass_mask at_rate(lowpass_mask mask, double rate)
{
    return { mask.pass / rate, mask.stop / rate, mask.ripple, mask.leak };
}

/// Adds a lowpass that is moved to a centre, with both centred on time zero.
void add_taps(complex_taps& sum,
              const std::vector<double>& lowpass,
              double centre,
              double gain)
{
    if (lowpass.size() > sum.size()) {
        sum.insert(sum.begin(), (lowpass.size() - sum.size()) / 2, 0);
        sum.resize(lowpass.size());
    }
    const size_t middle = lowpass.size() / 2;
    for (size_t i = 0; i <= middle; ++i) {
        const auto tap = gain * lowpass[middle + i] *
                         std::polar(1.0, 2 * pi * centre * static_cast<double>(i));
        sum[sum.size() / 2 - i] = std::conj(sum[sum.size() / 2 + i] += tap);
    }
}

complex_taps taps_of(const chain_draft::fir_band& band, double rate)
{
    const auto lowpass = design::kaiser_lowpass(at_rate(band.lowpass, rate));
    const double sign = band.place.inverted ? -1 : 1;
    complex_taps taps(1);
    add_taps(taps, lowpass, band.place.centre / rate, sign);
    if (band.place.mirrored) {
        add_taps(taps, lowpass, -band.place.centre / rate, sign);
    }
    if (band.place.inverted) {
        add_taps(taps,
                 band.top ? design::kaiser_lowpass(at_rate(*band.top, rate))
                          : std::vector{ 1.0 },
                 0, 1);
    }
    if (band.place.inverted &&
        band.place.centre != 0) { // it passes 0 Hz, at a gain of exactly 1
        const auto gain =
            std::accumulate(taps.begin(), taps.end(), std::complex<double>());
        for (auto& tap : taps) {
            tap /= gain.real();
        }
    }
    return taps;
}

/// The cheapest window, and its cost for each group. Every call ends with a window that
/// is partly filled.
std::pair<simd::convolver::shape, double>
best_window(double margin, factors change, double call)
{
    std::pair<simd::convolver::shape, double> best{ {}, HUGE_VAL };
    const auto consider = [&](size_t rows, size_t columns) {
        const simd::convolver::shape window{ rows, columns,
                                             static_cast<size_t>(change.up),
                                             static_cast<size_t>(change.down) };
        const double hop = static_cast<double>(rows * columns) - 2 * margin;
        if (hop >= margin / 2 && (hop < 32 * margin || !std::isfinite(best.second))) {
            const double ns =
                cost::convolution(window) * std::max(1.0, call / hop + 0.5) / call;
            best = ns < best.second ? std::pair(window, ns) : best;
        }
    };
    // One row must fit the L1 cache. FFTW guesses well at 4 or 5 times a power of 2.
    const size_t longest_row = 2048 / (change.up * change.down);
    for (size_t power = 16; 4 * power <= longest_row; power *= 2) {
        consider(1, 4 * power);
        if (5 * power <= longest_row) {
            consider(1, 5 * power);
        }
    }
    // Rows of a power of 2 would all fall in the same sets of the cache. A column of up
    // to 64 is one of FFTW's own kernels.
    const size_t columns = change.up * change.down <= 2 ? 640 : 160;
    for (size_t size = 4; size <= 1 << 13; size *= 2) {
        const size_t rows = std::min<size_t>(size, 64);
        consider(rows, columns * size / rows);
    }
    return best;
}

} // namespace

void chain_draft::add(double cost, double look_ahead, double ratio)
{
    d_cost += cost * d_rate;
    d_look_ahead += look_ahead / d_rate;
    d_rate *= ratio;
}

void chain_draft::add_fir(const fir_band& band, factors change)
{
    const double rate = d_rate * change.up;
    const double ratio = static_cast<double>(change.up) / change.down;
    double length = design::estimate_kaiser_length(at_rate(band.lowpass, rate));
    if (band.top) {
        length =
            std::max(length, design::estimate_kaiser_length(at_rate(*band.top, rate)));
    }
    if (length > most_fir_taps) {
        return add(HUGE_VAL, 0, ratio);
    }
    complex_taps taps = d_spare ? taps_of(band, rate) : complex_taps();

    length = d_spare ? static_cast<double>(taps.size()) : length;
    const bool is_real =
        std::fmod(band.place.centre, rate / 2) == 0 || band.place.mirrored;
    const bool half_band =
        band.place.centre == 0 &&
        std::abs((band.lowpass.pass + band.lowpass.stop) / rate - 0.5) < 1e-14;
    const double by_taps =
        is_real ? cost::fir(static_cast<int>(length / (half_band ? 4 : 2)) + 1, change)
                : HUGE_VAL;
    const double margin = fft_plan::margin_for(length, change);
    // A shorter step leaves more look-ahead for the other stages, but costs more where
    // calls are short.
    const double step =
        1 + std::floor(std::clamp(d_spare.value_or(0) * d_rate / change.down, margin / 16,
                                  margin / 2));
    const auto [window, by_fft] =
        best_window(margin, change, std::max(usual_call * d_rate / change.down, step));

    if (by_fft < by_taps) {
        if (d_spare) {
            d_stages.push_back(std::make_shared<fft_plan>(std::move(taps), window,
                                                          static_cast<size_t>(step)));
            d_spare = 0;
        }
        return add(by_fft / change.down, (margin + step) * change.down, ratio);
    }
    if (d_spare) {
        fir_stage filter{ change.up * change.down, {} };
        for (const auto tap : taps) {
            filter.taps.push_back(tap.real());
        }
        d_stages.push_back(std::make_shared<fir_plan>(
            std::move(filter),
            change.up > 1 ? fir_plan::direction::up : fir_plan::direction::down));
    }
    add(by_taps / change.down, (length - 1) / 2 / change.up, ratio);
}

void chain_draft::add_decimator(int factor, design::interpolator_goal goal)
{
    goal.band *= factor / d_rate;
    if (d_spare) {
        d_stages.push_back(std::make_shared<steady_decimator_plan>(
            design::interpolator_for(goal), factor));
    }
    const auto size = design::estimate_interpolator(goal);
    add(cost::transposed(size, 1.0 / factor), size.segments / 2.0 * factor, 1.0 / factor);
}

void chain_draft::add_interpolator(double ratio, design::interpolator_goal goal)
{
    goal.band /= d_rate;
    if (d_spare) {
        d_stages.push_back(std::make_shared<farrow_plan>(design::interpolator_for(goal),
                                                         false, ratio / d_rate));
    }
    const auto size = design::estimate_interpolator(goal);
    add(cost::direct(size, ratio / d_rate), size.segments / 2.0, ratio / d_rate);
}

void chain_draft::add_moved(const chain_draft& lowpass, band_place place)
{
    if (d_spare) {
        place.centre /= d_rate;
        d_stages.push_back(std::make_shared<moved_lowpass_plan>(
            std::make_shared<const plan>(lowpass.whole()), place));
    }
    // A pass over the samples takes about as long as a mixer.
    const double passes = place.inverted ? 1.5 : 0.5;
    const double mixers = place.centre != 0 ? 2 : 0;
    add(passes * cost::mixer +
            (place.mirrored ? 2 : 1) * (lowpass.cost() + mixers * cost::mixer),
        lowpass.look_ahead(), 1);
}

} // namespace gr::farrow::detail
