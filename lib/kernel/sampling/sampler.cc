// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sampling/sampler.h"

#include "design/lowpass.h"
#include "filter/given_filter.h"
#include "kernel/stream/delay_lines.h"
#include "simd/volk_steps.h"
#include "support/arguments.h"
#include "support/legendre.h"

#include <gnuradio/farrow/design/classical.h>

#include <set>

namespace gr::farrow::detail {

namespace {

using design::coefficient_table;

constexpr int highest_degree = 20;
constexpr double whole_range = tap_table::whole_range;
constexpr double most_work = 1 << 21; // taps times pieces

/// Where a tap crosses a joint, and both ends.
std::vector<double> cuts_of(const pulse_shape& shape)
{
    std::set<double> cuts{ 0, whole_range };
    for (int j = 1; j <= std::lround(shape.length / shape.segment); ++j) {
        cuts.insert(std::round(std::fmod(j * shape.segment, 1) * whole_range));
    }
    return { cuts.begin(), cuts.end() };
}

/// The Legendre series of each tap, oldest input first, as mu runs between two cuts.
coefficient_table
series_of(const pulse_shape& shape, size_t taps, double low, double high)
{
    coefficient_table series(highest_degree + 1, std::vector<double>(taps));
    for (const auto& [s, weight] : design::gauss_nodes()) {
        const auto p = design::legendre_values(highest_degree, s);
        const double mu = (low + high + s * (high - low)) / 2 / whole_range;
        for (size_t j = 0; j < taps; ++j) {
            const double value =
                weight * shape.h(mu + static_cast<double>(j) - shape.length / 2);
            for (int m = 0; m <= highest_degree; ++m) {
                series[m][taps - 1 - j] += (m + 0.5) * p[m] * value;
            }
        }
    }
    return series;
}

double largest(const std::vector<double>& row)
{
    const auto [low, high] = std::minmax_element(row.begin(), row.end());
    return std::max(-*low, *high);
}

/// Drops the terms that add up to less than `error`, but keeps a slope.
void shorten(coefficient_table& series, double error)
{
    while (series.size() > 2 && (error -= largest(series.back())) >= 0) {
        series.pop_back();
    }
}

size_t taps_of(const pulse_shape& shape)
{
    return static_cast<size_t>(std::ceil(shape.length - 1e-10));
}

std::vector<tap_table::piece> pieces_of(const pulse_shape& shape)
{
    const auto cuts = cuts_of(shape);
    require_between("the filter's taps, times its joints that fall between samples,",
                    static_cast<double>(taps_of(shape) * (cuts.size() - 1)), 1,
                    most_work);
    std::vector<tap_table::piece> pieces;
    for (size_t p = 0; p + 1 < cuts.size(); ++p) {
        auto series = series_of(shape, taps_of(shape), cuts[p], cuts[p + 1]);
        shorten(series, shape.accuracy * largest(series[0]));
        pieces.push_back({ cuts[p], cuts[p + 1], design::legendre_to_powers(series) });
    }
    return pieces;
}

/// For each input.
std::vector<tap_table::piece> slopes_of(std::vector<tap_table::piece> pieces)
{
    for (auto& [begin, end, powers] : pieces) {
        powers.erase(powers.begin());
        for (size_t m = 0; m < powers.size(); ++m) {
            for (double& c : powers[m]) {
                c *= static_cast<double>(m + 1) * 2 * whole_range / (end - begin);
            }
        }
    }
    return pieces;
}

/// Empty unless the lane loops take the filter.
simd::branch_bank bank_for_lanes(const std::vector<tap_table::piece>& pieces)
{
    const auto& powers = pieces.front().powers;
    const size_t taps = powers[0].size();
    simd::branch_bank bank{ taps, powers.size(), pieces.size() == 1, {} };
    for (size_t j = 0; j < taps / 2; ++j) {
        for (size_t m = 0; m < powers.size(); ++m) {
            const double mirrored = (m % 2 == 0 ? 1 : -1) * powers[m][taps - 1 - j];
            bank.symmetric = bank.symmetric && std::abs(powers[m][j] - mirrored) < 1e-9;
            bank.coefficients.push_back(static_cast<float>(powers[m][j]));
        }
    }
    return simd::planar_loops::takes(bank) ? bank : simd::branch_bank{};
}

/// An image at f counts f^order times in a derivative. The cheapest filter has images
/// that fall only as 1 / f, so a high order needs one that is smooth: Kaiser's window, by
/// his formulas, in pieces that follow it to rounding.
poly_filter smooth_lowpass(const design::lowpass_mask& mask)
{
    // Errors grow with the stopband's edge to that power, and the result with the
    // passband's. So the two stay within an octave, as far as a filter of some hundred
    // taps can.
    const double stop = std::min(mask.stop, mask.pass + std::max(mask.pass, 0.05));
    const double db = std::max(-20 * std::log10(std::min(mask.ripple, mask.leak)), 80.0);
    const double half = (db - 7.95) / (2 * 14.36 * (stop - mask.pass));
    return design::windowed_sinc(2 * static_cast<int>(std::ceil(half)), 14,
                                 (mask.pass + stop) / 2, 0.1102 * (db - 8.7));
}

/// For each input, if a segment lasts so many.
poly_filter differentiated(const poly_filter& filter, int order, double segment)
{
    if (order > filter.degree()) {
        reject("derivative", order,
               "at most the filter's degree, " + std::to_string(filter.degree()));
    }
    std::vector<tap_table::piece> whole{ { 0, segment * whole_range,
                                           filter.coefficients() } };
    for (int done = 0; done < order; ++done) {
        whole = slopes_of(std::move(whole));
    }
    return poly_filter(whole[0].powers);
}

} // namespace

pulse_shape pulse_shape::of(const any_filter& filter, double period, int derivative)
{
    require_whole("derivative", derivative, 0, 4);
    const auto* spec = std::get_if<filter_spec>(&filter);
    // At a steady delay, every image of a tone lands on the tone itself.
    const cascade given =
        spec == nullptr ? design::as_cascade(filter)
        : derivative > 1
            ? cascade(smooth_lowpass(design::lowpass_mask::for_floats(*spec)))
            : cascade(design::single_stage(design::lowpass_mask::for_floats(*spec), 1));
    const poly_filter plain =
        given.stages().empty() ? given.filter() : design::flattened(given);
    const double segment = period * plain.stretch() / given.factor();
    const poly_filter table =
        derivative > 0 ? differentiated(plain, derivative, segment) : plain;
    return { [=](double t) { return table.impulse_response(t / segment) / segment; },
             table.segments() * segment, segment, 1e-8 };
}

sampler::sampler(const pulse_shape& shape, size_t width, const simd::back_end& chosen)
    : sampler(shape, pieces_of(shape), width, chosen)
{
}

sampler::sampler(const pulse_shape& shape,
                 const std::vector<tap_table::piece>& pieces,
                 size_t width,
                 const simd::back_end& chosen)
    : d_width(width), d_taps(taps_of(shape)), d_reach(shape.length / 2),
      d_to_window(span_of(d_reach) - time_at(static_cast<int64_t>(d_taps) - 1)),
      d_loops(chosen.make_loops(width)), d_values(tap_table::quickest(pieces, *d_loops)),
      d_slopes(tap_table::quickest(slopes_of(pieces), *d_loops)),
      d_steady({ d_taps, 1, false, std::vector<float>(d_taps) })
{
    if (d_loops->planar() != nullptr) {
        d_lanes = bank_for_lanes(pieces);
    }
    if (d_lanes.taps > 0 && width == 2) {
        d_parts.resize(2 * delay_lines::stride_for(simd::planar_loops::longest + d_taps));
    }
}

void sampler::values_every(
    const float* x, double first, double step, size_t count, simd::instant* at, float* y)
{
    if (d_lanes.taps > 0 && step < 1 && count + d_taps < simd::planar_loops::longest) {
        const auto rounded = [](double value) {
            constexpr int lost_bits = 64 - simd::position_bits;
            return simd::position_of(value) >> lost_bits << lost_bits;
        };
        const auto skipped = static_cast<size_t>(first);
        const auto inputs =
            static_cast<size_t>(static_cast<double>(count) * step) + d_taps + 1;
        return d_loops->planar()->evenly(
            d_lanes, planes_of(x + d_width * skipped, inputs),
            rounded(first - static_cast<double>(skipped)), rounded(step), count, y);
    }
    constexpr int fraction_bits = 38; // which leaves enough for 2^25 inputs
    const auto word_of = [](double value) {
        return std::llround(std::ldexp(value, fraction_bits));
    };
    const int64_t spacing = word_of(step);
    int64_t place = word_of(first);
    for (size_t k = 0; k < count; ++k, place += spacing) {
        at[k] = { x + d_width * (place >> fraction_bits),
                  static_cast<uint32_t>(place >> (fraction_bits - 32)) };
    }
    values(at, count, y);
}

size_t sampler::along(const simd::place* at, size_t count) const
{
    // At wider steps over half of the lanes would be empty.
    constexpr uint64_t widest = uint64_t{ 2 } << 32;
    count = d_lanes.taps > 0 ? std::min(count, simd::planar_loops::longest / 2) : 0;
    size_t k = 1;
    while (k < count && static_cast<uint64_t>(at[k] - at[k - 1]) <= widest) {
        ++k;
    }
    return std::min(k, count);
}

simd::planes<const float> sampler::planes_of(const float* x, size_t inputs)
{
    simd::planes<const float> parts{ x, d_parts.size() / 2, d_width };
    if (d_width == 2) {
        simd::split_floats(x, inputs, d_parts.data(), &d_parts[parts.stride]);
        parts.data = d_parts.data();
    }
    return parts;
}

void sampler::values_along(const float* x, const simd::place* at, size_t count, float* y)
{
    const auto inputs =
        static_cast<size_t>((at[count - 1] >> 32) - (at[0] >> 32)) + d_taps;
    d_loops->planar()->listed(d_lanes, planes_of(x, inputs), at, count, y);
}

void sampler::values_from(simd::instant first, size_t count, float* y)
{
    if (first.mu != d_steady_mu) {
        d_steady_mu = first.mu;
        const simd::tap_polynomials& table = d_values.taps();
        const auto& piece = table.piece_at(first.mu);
        const double s = piece.variable(first.mu);
        for (size_t j = 0; j < d_taps; ++j) {
            double tap = 0;
            for (size_t m = table.rows; m-- > 0;) {
                tap = tap * s + piece.rows[m * table.stride + j];
            }
            d_steady.coefficients[j] = static_cast<float>(tap);
        }
    }
    d_loops->branches(d_steady, first.window, count, { y, 1 });
}

std::string sampler::describe() const
{
    return std::to_string(d_taps) + " taps " + d_values.describe() + "; " +
           d_loops->describe(simd::loop::sample);
}

} // namespace gr::farrow::detail
