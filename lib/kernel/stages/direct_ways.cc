// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/direct_ways.h"

#include "simd/horner_at.h"
#include "simd/volk_steps.h"

namespace gr::farrow::detail {

namespace {

simd::branch_bank bank_of(const poly_filter& filter)
{
    simd::branch_bank bank{ static_cast<size_t>(filter.segments()),
                            filter.coefficients().size(),
                            filter.symmetric(),
                            {} };
    for (size_t tap = 0; tap < bank.stored_taps(); ++tap) {
        const size_t j = bank.taps - 1 - tap;
        const double share = bank.symmetric && j == tap ? 0.5 : 1;
        for (const auto& row : filter.coefficients()) {
            bank.coefficients.push_back(static_cast<float>(share * row[j]));
        }
    }
    return bank;
}

/// The modified Farrow structure:
///
///     y = sum over m of v_m[i] (2 mu - 1)^m,   v_m[i] = sum over j of c[m][j] x[i - j]
class by_branches final : public direct_farrow
{
public:
    by_branches(simd::branch_bank bank,
                format samples,
                simd::loops& loops,
                schedule& outputs)
        : direct_farrow(bank.taps, samples, layout_for(samples.width), outputs),
          d_loops(loops), d_bank(std::move(bank)),
          d_branches(d_bank.branches * simd::branch_planes<float>::stride)
    {
    }

private:
    static layout layout_for(size_t width)
    {
        const size_t tile = simd::branch_planes<float>::floats / width;
        return { 1, tile, 2 * tile };
    }

    void begin_tile(const float* x, size_t span) override
    {
        d_loops.branches(d_bank, x, span, { d_branches.data(), d_bank.branches });
    }

    void evenly(const float* /*x*/,
                simd::position first,
                simd::position step,
                size_t count,
                float* y) override
    {
        d_loops.horner({ d_branches.data(), d_bank.branches }, first, step, count, y);
    }

    void
    listed(const float* /*x*/, const simd::place* at, size_t count, float* y) override
    {
        const simd::branch_planes<const float> v{ d_branches.data(), d_bank.branches };
        samples().width == 1 ? simd::horner_at<float>(v, at, count, y)
                             : simd::horner_at<std::complex<float>>(v, at, count, y);
    }

    simd::loops& d_loops;
    simd::branch_bank d_bank;
    volk::vector<float> d_branches;
};

/// With I and Q apart, and taps that are made first: from a `branch_bank` or a
/// `tap_table`.
template <class Filter>
class by_planes final : public direct_farrow
{
public:
    by_planes(
        Filter filter, size_t taps, format samples, simd::loops& loops, schedule& outputs)
        : direct_farrow(taps,
                        samples,
                        { samples.width, simd::planar_loops::longest,
                          simd::planar_loops::longest - 1 },
                        outputs),
          d_loops(*loops.planar()), d_filter(std::move(filter))
    {
    }

    void push(in_ports x, size_t count) override
    {
        if (samples().width == 1) {
            return direct_farrow::push(x, count);
        }
        delay_lines& lines = inputs();
        for (size_t s = 0; s < samples().streams; ++s) {
            float* real = lines.at(s, lines.end());
            simd::split_floats(x[s], count, real, real + lines.stride());
        }
        lines.grow(count);
    }

private:
    static const auto& taps_of(const simd::branch_bank& bank) { return bank; }
    static const auto& taps_of(const tap_table& table) { return table.taps(); }

    simd::planes<const float> parts_of(const float* x)
    {
        return { x, inputs().stride(), samples().width };
    }

    void evenly(const float* x,
                simd::position first,
                simd::position step,
                size_t count,
                float* y) override
    {
        d_loops.evenly(taps_of(d_filter), parts_of(x), first, step, count, y);
    }

    void listed(const float* x, const simd::place* at, size_t count, float* y) override
    {
        d_loops.listed(taps_of(d_filter), parts_of(x + (*at >> 32)), at, count, y);
    }

    simd::planar_loops& d_loops;
    Filter d_filter;
};

/// A table on loops that take I and Q side by side.
class by_table final : public direct_farrow
{
public:
    by_table(tap_table table, format samples, simd::loops& loops, schedule& outputs)
        : direct_farrow(table.taps().taps, samples, { 1, 1024, 1023 }, outputs),
          d_loops(loops), d_table(std::move(table))
    {
    }

private:
    void evenly(const float* x,
                simd::position first,
                simd::position step,
                size_t count,
                float* y) override
    {
        constexpr int spare = 64 - simd::position_bits;
        auto at = static_cast<uint64_t>(first >> spare);
        const auto leap = static_cast<uint64_t>(step >> spare);
        run(x, count, y, [&] { return std::exchange(at, at + leap) >> (32 - spare); });
    }

    void listed(const float* x, const simd::place* at, size_t count, float* y) override
    {
        run(x, count, y, [&] { return static_cast<uint64_t>(*at++); });
    }

    template <class NextPlace>
    void run(const float* x, size_t count, float* y, const NextPlace& next)
    {
        const size_t width = samples().width;
        std::array<simd::instant, 256> instants;
        for (size_t done = 0; done < count; done += instants.size()) {
            const size_t some = std::min(instants.size(), count - done);
            for (size_t k = 0; k < some; ++k) {
                const uint64_t place = next();
                instants[k] = { x + (place >> 32) * width, static_cast<uint32_t>(place) };
            }
            d_loops.sample(d_table.taps(), instants.data(), some, y + done * width);
        }
    }

    simd::loops& d_loops;
    tap_table d_table;
};

design::coefficient_table oldest_first(design::coefficient_table powers)
{
    for (auto& row : powers) {
        std::reverse(row.begin(), row.end());
    }
    return powers;
}

} // namespace

direct_way::direct_way(const poly_filter& filter,
                       size_t pieces,
                       double ratio,
                       size_t width,
                       simd::loops& loops)
    : d_loops(loops), d_width(width)
{
    if (pieces > 1) {
        d_table.emplace(filter, pieces);
        d_kind = kind::table;
        return;
    }
    d_bank = bank_of(filter);
    const auto floats = static_cast<double>(width);
    const auto taps = static_cast<double>(d_bank.stored_taps());
    const auto branches = static_cast<double>(d_bank.branches);
    if (loops.planar() != nullptr) {
        // In multiply-adds for each input. Below a ratio of 1, vectors are partly empty.
        const double vectors = std::max(ratio, 1.0);
        const double in_lanes =
            vectors * (taps * (branches + 2 * floats) + 10) *
            loops.planar()->permute_toll(simd::position_of(1 / ratio));
        const double in_branches = floats * branches * (1.2 * taps + 2 * vectors);
        if (simd::planar_loops::takes(d_bank) && in_lanes < in_branches) {
            d_kind = kind::lanes;
        }
        return;
    }
    // In VOLK's nanoseconds for each input.
    const double in_table = ratio * (3.4 + 2.7 * std::ceil(taps / 8));
    const double in_branches = floats * branches * (0.08 * taps + 0.2 * ratio);
    if (in_table < in_branches) {
        const auto powers = oldest_first(filter.coefficients());
        d_table = tap_table::quickest({ { 0, tap_table::whole_range, powers } }, loops);
        d_kind = kind::table;
    }
}

bool direct_way::is_planar() const
{
    return d_table
               ? d_loops.planar() != nullptr && simd::planar_loops::takes(d_table->taps())
               : d_kind == kind::lanes;
}

std::string direct_way::describe() const
{
    if (d_kind != kind::branches) {
        const bool parts = d_width == 2 && is_planar();
        return (d_table ? "run from a table " + d_table->describe()
                        : "an output in each lane") +
               "; " + d_loops.describe(simd::loop::sample) +
               (parts ? std::string("; I and Q parted by ") + simd::splits_floats : "");
    }
    return d_loops.describe_both("branches", simd::loop::branches, "Horner's rule",
                                 simd::loop::horner);
}

std::unique_ptr<stage> direct_way::make(format samples, schedule& outputs)
{
    if (d_kind == kind::table && !is_planar()) {
        return std::make_unique<by_table>(std::move(*d_table), samples, d_loops, outputs);
    }
    if (d_kind == kind::table) {
        const size_t taps = d_table->taps().taps;
        return std::make_unique<by_planes<tap_table>>(std::move(*d_table), taps, samples,
                                                      d_loops, outputs);
    }
    if (d_kind == kind::lanes) {
        const size_t taps = d_bank.taps;
        return std::make_unique<by_planes<simd::branch_bank>>(std::move(d_bank), taps,
                                                              samples, d_loops, outputs);
    }
    return std::make_unique<by_branches>(std::move(d_bank), samples, d_loops, outputs);
}

} // namespace gr::farrow::detail
