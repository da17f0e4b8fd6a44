// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/direct_farrow.h"

namespace gr::farrow::detail {

namespace {

using planes = simd::branch_planes<float>;

constexpr size_t max_pieces = 256;
constexpr size_t most_alone =
    2; // outputs of a piece that are not worth laying out a vector's lanes for
// Outputs further apart than this are cheaper alone than with the inputs between them.
constexpr int64_t sparse_step = 16;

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

} // namespace

direct_farrow::direct_farrow(const poly_filter& filter,
                             format samples,
                             simd::loops& loops,
                             schedule& outputs)
    : d_format(samples), d_loops(loops), d_schedule(outputs), d_bank(bank_of(filter)),
      d_reach(filter.segments() - 1), d_tile(planes::floats / samples.width),
      d_inputs(samples, 1, delay_lines::capacity_for(d_bank.taps, 2 * d_tile)),
      d_branches(d_bank.branches * planes::stride), d_lone(max_pieces * most_alone)
{
    d_pieces.reserve(max_pieces);
}

int64_t direct_farrow::start(int64_t first_output)
{
    d_next = first_output;
    d_inputs.reset(std::min(newest_input(), d_schedule.origin().whole) - d_reach);
    return d_inputs.begin();
}

size_t direct_farrow::wanted(size_t outputs)
{
    const int64_t newest = newest_input();
    // A change of rate may yet bring the next output forward, as far as the next input.
    const int64_t oldest = std::min(newest, d_inputs.end()) - d_reach;
    const size_t room = std::min(d_inputs.keep_from(oldest), 2 * d_tile);
    const double needed =
        static_cast<double>(newest + 2 - d_inputs.end()) +
        static_cast<double>(outputs - 1) * d_schedule.last().step.value();
    return static_cast<size_t>(std::clamp(needed, 1.0, static_cast<double>(room)));
}

size_t direct_farrow::pull(out_ports y, size_t most)
{
    size_t done = 0;
    while (done < most) {
        const int64_t origin = newest_input();
        if (origin >= d_inputs.end()) {
            break;
        }
        const size_t count = gather_pieces(origin, most - done);
        const piece& last = d_pieces.back();
        const size_t span =
            simd::whole_part(last.first + (last.count - 1) * last.step) + 1;
        for (size_t s = 0; s < d_format.streams; ++s) {
            const float* x = d_inputs.at(s, origin - d_reach);
            float* out = y[s] + done * d_format.width;
            d_loops.branches(d_bank, x, span, { d_branches.data(), d_bank.branches });
            evaluate(out);
        }
        done += count;
    }
    return done;
}

/// Lists the next outputs whose newest inputs lie in one tile, and moves past them.
size_t direct_farrow::gather_pieces(int64_t origin, size_t most)
{
    const bool sparse = d_schedule.seek(d_next).step.whole >= sparse_step;
    const auto present = static_cast<size_t>(d_inputs.end() - origin);
    const auto limit = simd::position{ sparse ? 1 : std::min(d_tile, present) } << 64;
    d_pieces.clear();
    size_t total = 0;
    while (total < most && d_pieces.size() < max_pieces) {
        const auto& run = d_schedule.seek(d_next);
        const fixed position = run.at(d_next);
        // Rounding at a knot may step back across a joint; that output starts a new tile.
        if (position.whole < origin || position.from(origin) >= limit) {
            break;
        }
        piece& next = d_pieces.emplace_back();
        next.first = position.from(origin);
        next.step = run.step.from(0);
        next.count = most - total;
        if (d_schedule.run_end() < d_next + static_cast<int64_t>(next.count)) {
            next.count = d_schedule.run_end() - d_next;
        }
        if (next.first + (next.count - 1) * next.step >= limit) {
            next.count = simd::steps_in(limit - next.first - 1, next.step) + 1;
        }
        d_next += static_cast<int64_t>(next.count);
        total += next.count;
    }
    return total;
}

void direct_farrow::evaluate(float* y)
{
    const simd::branch_planes<const float> v{ d_branches.data(), d_bank.branches };
    size_t lone = 0;
    size_t done = 0;
    for (const piece& outputs : d_pieces) {
        if (outputs.count > most_alone) {
            d_loops.horner(v, outputs.first, outputs.step, outputs.count,
                           y + done * d_format.width);
        } else {
            for (size_t k = 0; k < outputs.count; ++k) {
                const simd::position at = outputs.first + k * outputs.step;
                d_lone[lone++] = { static_cast<uint32_t>(simd::whole_part(at)),
                                   static_cast<uint32_t>(done + k),
                                   simd::centred_mu(at) };
            }
        }
        done += outputs.count;
    }
    d_format.width == 1 ? evaluate_lone<float>(lone, y)
                        : evaluate_lone<std::complex<float>>(lone, y);
}

/// A plane at a time, so that no output waits for its own last step.
template <class Sample>
void direct_farrow::evaluate_lone(size_t count, float* y) const
{
    const simd::branch_planes<const float> v{ d_branches.data(), d_bank.branches };
    auto* outputs = reinterpret_cast<Sample*>(y);
    for (size_t m = v.count; m-- > 0;) {
        const auto* plane = reinterpret_cast<const Sample*>(v[m]);
        for (size_t k = 0; k < count; ++k) {
            const auto [input, output, s] = d_lone[k];
            outputs[output] =
                m + 1 < v.count ? outputs[output] * s + plane[input] : plane[input];
        }
    }
}

} // namespace gr::farrow::detail
