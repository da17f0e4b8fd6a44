// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sampling/sampler.h"

#include "design/lowpass.h"
#include "filter/given_filter.h"
#include "simd/back_ends.h"
#include "support/arguments.h"
#include "support/legendre.h"

#include <set>

namespace gr::farrow::detail {

namespace {

using design::coefficient_table;

constexpr int highest_degree = 20;
constexpr double whole_range = 0x1p32; // of mu
constexpr double most_work = 1 << 21;  // taps times pieces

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

} // namespace

pulse_shape pulse_shape::of(const any_filter& filter, double period)
{
    const auto* spec = std::get_if<filter_spec>(&filter);
    // At a steady delay, every image of a tone lands on the tone itself.
    const cascade given =
        spec != nullptr ? design::single_stage(design::lowpass_mask::for_floats(*spec), 1)
                        : design::as_cascade(filter);
    const poly_filter table =
        given.stages().empty() ? given.filter() : design::flattened(given);
    const double segment = period * table.stretch() / given.factor();
    return { [=](double t) { return table.impulse_response(t / segment) / segment; },
             table.segments() * segment, segment, 1e-8 };
}

sampler::sampler(const pulse_shape& shape, size_t width)
    : d_width(width), d_taps(static_cast<size_t>(std::ceil(shape.length - 1e-10))),
      d_reach(shape.length / 2),
      d_to_window(span_of(d_reach) - time_at(static_cast<int64_t>(d_taps) - 1)),
      d_loops(simd::make_loops(width, simd::chosen_instruction_set())),
      d_steady({ d_taps, 1, false, std::vector<float>(d_taps) })
{
    const auto cuts = cuts_of(shape);
    const size_t pieces = cuts.size() - 1;
    require_between("the filter's taps, times its joints that fall between samples,",
                    static_cast<double>(d_taps * pieces), 1, most_work);
    std::vector<coefficient_table> fits;
    size_t rows = 0;
    for (size_t p = 0; p < pieces; ++p) {
        auto series = series_of(shape, d_taps, cuts[p], cuts[p + 1]);
        shorten(series, shape.accuracy * largest(series[0]));
        rows = std::max(rows, series.size());
        fits.push_back(design::legendre_to_powers(series));
    }

    const size_t stride = (d_taps * width + 15) / 16 * 16;
    d_values = { {}, d_taps * width, rows, stride };
    d_slopes = { {}, d_taps * width, rows - 1, stride };
    d_rows.resize(pieces * (2 * rows - 1) * stride);
    for (size_t p = 0; p < pieces; ++p) {
        float* values = &d_rows[p * (2 * rows - 1) * stride];
        float* slopes = values + rows * stride;
        const double scale = 2 / (cuts[p + 1] - cuts[p]);
        for (size_t m = 0; m < fits[p].size(); ++m) {
            for (size_t i = 0; i < d_taps * width; ++i) {
                const double c = fits[p][m][i / width];
                values[m * stride + i] = static_cast<float>(c);
                if (m > 0) {
                    slopes[(m - 1) * stride + i] = static_cast<float>(
                        static_cast<double>(m) * c * scale * whole_range);
                }
            }
        }
        const auto begin = static_cast<uint32_t>(cuts[p]);
        const auto middle = static_cast<uint32_t>((cuts[p] + cuts[p + 1]) / 2);
        d_values.pieces.push_back({ begin, middle, static_cast<float>(scale), values });
        d_slopes.pieces.push_back({ begin, middle, static_cast<float>(scale), slopes });
    }
    if (pieces == 1) {
        make_branches();
    }
}

void sampler::make_branches()
{
    const auto tap = [&](size_t j, size_t m) {
        return d_rows[m * d_values.stride + j * d_width];
    };
    d_branches = { d_taps, d_values.rows, d_taps % 2 == 0, {} };
    for (size_t i = 0; i < d_taps * d_values.rows; ++i) {
        const auto [j, m] = std::pair(i / d_values.rows, i % d_values.rows);
        const float mirrored = (m % 2 == 0 ? 1.0F : -1.0F) * tap(d_taps - 1 - j, m);
        d_branches.symmetric =
            d_branches.symmetric && std::abs(tap(j, m) - mirrored) < 1e-9F;
        d_branches.coefficients.push_back(tap(j, m));
    }
    d_planes.resize((d_values.rows + 1) * simd::branch_planes<float>::stride);
}

void sampler::values_in_step(const simd::instant* at, size_t count, float* y)
{
    constexpr size_t least = 16; // windows that pay for a call
    const size_t most = simd::branch_planes<float>::floats / d_width;
    size_t done = 0;
    for (size_t first = 0, end = 1; first < count && d_branches.taps > 0; first = end++) {
        while (end < std::min(count, first + most) &&
               at[end].window == at[end - 1].window + d_width) {
            ++end;
        }
        if (end - first >= least) {
            values(at + done, first - done, y + done * d_width);
            run_branches(at + first, end - first, y + first * d_width);
            done = end;
        }
    }
    values(at + done, count - done, y + done * d_width);
}

void sampler::run_branches(const simd::instant* at, size_t count, float* y)
{
    const simd::branch_planes<float> v{ d_planes.data(), d_branches.branches };
    float* s = v[v.count];
    const auto piece = d_values.pieces.front();
    const size_t width = d_width;
    for (size_t k = 0; k < count; ++k) {
        s[k * width] = s[k * width + width - 1] = piece.variable(at[k].mu);
    }
    d_loops->branches(d_branches, at->window, count, v);
    d_loops->horner_in_step({ v.data, v.count }, s, count, y);
}

void sampler::values_from(simd::instant first, size_t count, float* y)
{
    if (first.mu != d_steady_mu) {
        d_steady_mu = first.mu;
        const auto& piece = d_values.piece_at(first.mu);
        const double s = piece.variable(first.mu);
        for (size_t j = 0; j < d_taps; ++j) {
            double tap = 0;
            for (size_t m = d_values.rows; m-- > 0;) {
                tap = tap * s + piece.rows[m * d_values.stride + j * d_width];
            }
            d_steady.coefficients[j] = static_cast<float>(tap);
        }
    }
    d_loops->branches(d_steady, first.window, count, { y, 1 });
}

std::string sampler::describe() const
{
    return std::to_string(d_taps) + " taps of degree " +
           std::to_string(d_values.rows - 1) + "; " +
           d_loops->describe(simd::loop::sample);
}

} // namespace gr::farrow::detail
