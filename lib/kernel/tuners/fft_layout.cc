// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/fft_layout.h"

#include "kernel/planning/cost_model.h"
#include "kernel/tuners/bin_filters.h"
#include "support/arguments.h"

#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace gr::farrow::detail {

namespace {

constexpr double longest_overlap = 1 << 21;
constexpr double longest_quick_overlap = 1e5;
constexpr double longest_array = 1 << 24; // of a window's outputs, or its inverse FFT

/// The least size from `least` on that is 4, 5 or 6 times a power of two. Few sizes make
/// for few FFTW plans.
size_t round_size_from(double least)
{
    for (size_t power = 4;; power *= 2) {
        for (const size_t size : { 4 * power, 5 * power, 6 * power }) {
            if (static_cast<double>(size) >= least) {
                return size;
            }
        }
    }
}

/// Whether FFTW has quick code for every prime factor.
bool is_smooth(size_t size)
{
    for (const size_t prime : { 2, 3, 5, 7, 11, 13 }) {
        while (size % prime == 0) {
            size /= prime;
        }
    }
    return size == 1;
}

/// The fewest inputs that last exactly a whole number of outputs, or 0 if they are many.
size_t exact_period(double input_rate, double output_rate)
{
    int input_power = 0;
    int output_power = 0;
    auto inputs = static_cast<uint64_t>(std::frexp(input_rate, &input_power) * 0x1p53);
    auto outputs = static_cast<uint64_t>(std::frexp(output_rate, &output_power) * 0x1p53);
    for (; inputs % 2 == 0; inputs /= 2) {
        ++input_power;
    }
    for (; outputs % 2 == 0; outputs /= 2) {
        ++output_power;
    }
    const uint64_t odd_part = inputs / std::gcd(inputs, outputs);
    const double period = std::ldexp(static_cast<double>(odd_part),
                                     std::max(input_power - output_power, 0));
    return period <= longest_overlap ? static_cast<size_t>(period) : 0;
}

class layout_search
{
public:
    layout_search(double rate,
                  size_t width,
                  const std::vector<band_list::entry>& bands,
                  double db,
                  bool is_first)
        : d_rate(rate), d_width(width), d_bands(bands), d_db(db), d_pulse(db),
          d_is_first(is_first)
    {
        for (const auto& kind : bands) {
            d_periods.push_back(exact_period(rate, kind.band.rate));
        }
    }

    fft_layout best() const
    {
        std::vector<fft_layout> all;
        const size_t period = leading_period();
        for (const size_t overlap : overlaps()) {
            for (const size_t size : sizes_for(overlap, period)) {
                all.push_back(priced(size, overlap));
                if (period > 0 && size % period == 0) {
                    const size_t grain = std::lcm<size_t>(period, 2);
                    all.push_back(priced(size, (overlap + grain - 1) / grain * grain));
                }
            }
        }
        const auto cheaper = [](const auto& a, const auto& b) { return a.cost < b.cost; };
        // A later stage runs at a low rate, so it has most of the delay and little of the
        // cost.
        const double allowed = (d_is_first ? 1.05 : 1.3) *
                               std::min_element(all.begin(), all.end(), cheaper)->cost;
        all.erase(std::remove_if(all.begin(), all.end(),
                                 [&](const auto& one) { return one.cost > allowed; }),
                  all.end());
        const auto rank = [&](const fft_layout& one) {
            return std::pair(slowness(one), one.cost);
        };
        fft_layout chosen =
            *std::min_element(all.begin(), all.end(), [&](const auto& a, const auto& b) {
                return rank(a) < rank(b);
            });
        for (size_t b = 0; b < d_bands.size(); ++b) {
            chosen.cuts.push_back(whole_cut(chosen, b));
        }
        return chosen;
    }

    /// With the stages that follow.
    fft_layout::cut whole_cut(const fft_layout& stage, size_t b) const
    {
        auto [cut, ns] = cut_for(stage, b);
        if (!std::isfinite(ns)) {
            reject("bandwidth", 2 * d_bands[b].band.pass,
                   "less, for the windows that this bank has");
        }
        if (!fits(stage, d_bands[b].band)) {
            cut.next = std::make_shared<fft_layout>(
                layout_search(cut.band.rate, 2, { { d_bands[b].band, 1 } }, d_db, false)
                    .best());
        }
        return cut;
    }

private:
    double overlap_for(double transition, double rate) const
    {
        return 2 * std::ceil(skirt::reach(d_db) * rate / transition) + 2;
    }
    bool fits(const fft_layout& stage, const channel_band& band) const
    {
        return overlap_for(band.transition, d_rate) <= static_cast<double>(stage.overlap);
    }

    /// The sum of the logarithms of the channels' latencies, with a guess for later
    /// stages.
    double slowness(const fft_layout& stage) const
    {
        double total = 0;
        for (const auto& [band, channels] : d_bands) {
            const double later =
                fits(stage, band) ? 0 : 3 * overlap_for(band.transition, d_rate);
            total += static_cast<double>(channels) * std::log(stage.latency({}) + later);
        }
        return total;
    }

    /// The one that most outputs share, or 0.
    size_t leading_period() const
    {
        std::map<size_t, double> outputs{ { 0, 0 } };
        for (size_t b = 0; b < d_bands.size(); ++b) {
            if (d_periods[b] > 0 && is_smooth(d_periods[b])) {
                outputs[d_periods[b]] +=
                    d_bands[b].band.rate * static_cast<double>(d_bands[b].channels);
            }
        }
        return std::max_element(
                   outputs.begin(), outputs.end(),
                   [](const auto& a, const auto& b) { return a.second < b.second; })
            ->first;
    }

    /// What the bands need, and some that send the narrow ones on to another stage.
    std::vector<size_t> overlaps() const
    {
        std::set<double> needed;
        for (const auto& kind : d_bands) {
            needed.insert(overlap_for(kind.band.transition, d_rate));
        }
        // A narrow channel must not make a wide one wait long: 10 ms, if rates are in Hz.
        const double most = std::min(
            std::max({ 4 * *needed.begin(), 0.01 * d_rate, 1024.0 }), longest_overlap);
        std::vector<size_t> found;
        for (auto each = needed.rbegin(); each != needed.rend(); ++each) {
            if (*each <= most &&
                (found.empty() || 1.2 * *each < static_cast<double>(found.back()))) {
                found.push_back(static_cast<size_t>(*each));
            }
        }
        if (!d_is_first && *needed.begin() <= longest_quick_overlap) {
            return found;
        }
        for (size_t overlap = 256;
             static_cast<double>(overlap) <
             std::min({ most, *needed.rbegin(), 2 * longest_quick_overlap });
             overlap *= 2) {
            found.push_back(overlap);
        }
        return found;
    }

    static std::set<size_t> sizes_for(size_t overlap, size_t period)
    {
        const size_t least = 2 * overlap;
        const size_t most = std::max<size_t>(16 * overlap, 1024);
        std::set<size_t> sizes;
        for (size_t power = 1; power <= most; power *= 2) {
            for (const size_t size :
                 { 64 * power, 80 * power, 96 * power, 2 * period * power,
                   6 * period * power, 10 * period * power }) {
                if (size >= least && size <= most) {
                    sizes.insert(size);
                }
            }
        }
        return sizes;
    }

    fft_layout priced(size_t size, size_t overlap) const
    {
        fft_layout stage{ d_rate, d_width, size, overlap, HUGE_VAL, {} };
        if (2 * overlap <= size) {
            double total = cost::window(size, d_width);
            double bins = 0;
            for (size_t b = 0; b < d_bands.size(); ++b) {
                const auto channels = static_cast<double>(d_bands[b].channels);
                const auto [cut, each] = cut_for(stage, b);
                total += channels * each;
                bins += channels * static_cast<double>(2 * stage.side_bins(cut.band) + 8);
            }
            if (d_width == 1) {
                stage.in_pairs = cost::untangle(bins) < cost::untangle_all(size);
                total += std::min(cost::untangle(bins), cost::untangle_all(size));
            }
            stage.cost = total / static_cast<double>(stage.hop());
        }
        return stage;
    }

    /// With its cost for each window.
    std::pair<fft_layout::cut, double> cut_for(const fft_layout& stage, size_t b) const
    {
        const channel_band& band = d_bands[b].band;
        if (fits(stage, band)) {
            return direct_cut(stage, band, d_periods[b]);
        }
        // The wider band is flat over all of this one, so its aliases land in the next
        // stage's stopband.
        const double transition =
            2 * skirt::reach(d_db) * d_rate / static_cast<double>(stage.overlap - 2);
        const double octaves =
            std::ceil(std::log2((2 * band.stop() + transition) / band.rate));
        const double rate = band.rate * std::exp2(octaves);
        auto [cut, total] = direct_cut(stage, { rate, band.stop(), transition },
                                       exact_period(d_rate, rate));
        const double seconds = static_cast<double>(stage.hop()) / d_rate;
        const auto next_size = static_cast<size_t>(
            std::min(4 * overlap_for(band.transition, rate), longest_array));
        total += seconds * (rate * cost::window(next_size, 2) /
                                (0.75 * static_cast<double>(next_size)) +
                            band.rate * cost::later_stage_output);
        return { cut, d_is_first || rate < d_rate ? total : HUGE_VAL };
    }

    std::pair<fft_layout::cut, double>
    direct_cut(const fft_layout& stage, const channel_band& band, size_t period) const
    {
        const size_t side = stage.side_bins(band);
        const double ratio = band.rate / d_rate;
        const double outputs = static_cast<double>(stage.hop()) * ratio;
        const double samples = std::round(static_cast<double>(stage.size) * ratio);
        const size_t size =
            round_size_from(d_pulse.oversampling * static_cast<double>(2 * side));
        if (std::max(samples, static_cast<double>(size)) > longest_array) {
            return { {}, HUGE_VAL };
        }
        const double total =
            cost::cut(2 * side, size, outputs) + outputs * cost::interpolated_output;
        const auto exact = static_cast<size_t>(samples);
        if (period > 0 && stage.size % period == 0 && stage.overlap % period == 0 &&
            side < exact && is_smooth(exact) &&
            cost::cut(2 * side, exact, outputs) < total) {
            return { { band, exact, true, nullptr },
                     cost::cut(2 * side, exact, outputs) };
        }
        return { { band, size, false, nullptr }, total };
    }

    double d_rate;
    size_t d_width;
    std::vector<band_list::entry> d_bands;
    std::vector<size_t> d_periods;
    double d_db;
    bessel_pulse d_pulse;
    bool d_is_first;
};

} // namespace

size_t fft_layout::side_bins(const channel_band& band) const
{
    // The centre is up to half a bin from the middle one.
    return std::lround(band.stop() / input_rate * static_cast<double>(size));
}

double fft_layout::latency(const cut& of) const
{
    const size_t own = size - overlap / 2;
    return static_cast<double>(own) +
           (of.next ? of.next->latency(of.next->cuts[0]) * input_rate / of.band.rate : 0);
}

fft_layout best_fft_layout(double input_rate,
                           size_t input_width,
                           const std::vector<band_list::entry>& bands,
                           double db)
{
    return layout_search(input_rate, input_width, bands, db, true).best();
}

std::string text_of(const fft_layout& stage, bool is_transposed)
{
    return (is_transposed ? "an inverse FFT of " : "an FFT of ") +
           std::to_string(stage.size) + " for every " + std::to_string(stage.hop()) +
           " samples";
}

std::string text_of(const fft_layout::cut& cut, bool is_transposed)
{
    std::string text = (is_transposed ? "an FFT of " : "an inverse FFT of ") +
                       std::to_string(cut.inverse_size) +
                       (cut.on_grid ? "" : " and a Farrow filter");
    if (cut.next) {
        text += (is_transposed ? ", from " : ", to ") + number_text(cut.band.rate, 9) +
                (is_transposed ? "; before that " : "; then ") +
                text_of(*cut.next, is_transposed) + ", " +
                text_of(cut.next->cuts[0], is_transposed);
    }
    return text;
}

fft_layout::cut another_cut(const fft_layout& stage, const channel_band& band, double db)
{
    return layout_search(stage.input_rate, stage.input_width, { { band, 1 } }, db, true)
        .whole_cut(stage, 0);
}

} // namespace gr::farrow::detail
