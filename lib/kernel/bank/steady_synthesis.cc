// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/steady_synthesis.h"

#include "kernel/bank/polyphase.h"
#include "support/integers.h"

#include <array>

namespace gr::farrow::detail {

bool steady_synthesis::suits(const bank_job& job, const bank_plan& plan)
{
    // A few channels of many are cheaper with no FFT.
    return job.synthesis && plan.whole && plan.structure == bank_structure::expanded &&
           plan.hop == std::floor(plan.hop) && std::fmod(plan.bins, plan.hop) == 0 &&
           plan.bins <= 4 * plan.hop && plan.bins <= 1024 &&
           plan.length() <= 128 * plan.folded() &&
           (plan.bins < 64 || job.channels.size() > 4);
}

steady_synthesis::steady_synthesis(const bank_job& job,
                                   const bank_plan& plan,
                                   int64_t first,
                                   double mu,
                                   simd::loops& loops)
    : d_loops(loops), d_interleaved(job.options.vector_port), d_period(plan.folded()),
      d_hop(static_cast<size_t>(plan.hop)), d_rows(plan.length() / d_hop),
      d_shift(modulo(first, d_period)), d_batch(d_period <= 64    ? polyphase::max_frames
                                                : d_period <= 256 ? 16
                                                                  : 8),
      d_stride(delay_lines::stride_for(2 * d_hop)), d_taps(d_rows * d_stride),
      d_sums(d_batch * d_stride), d_fft(d_period, simd::fft::direction::inverse, d_batch),
      d_taken(d_period),
      d_periods({ 2, 1 },
                1,
                delay_lines::capacity_for(d_rows * d_period,
                                          std::max<size_t>(d_batch * d_period, 1024)))
{
    for (size_t i = 0; i < d_rows * d_hop; ++i) {
        std::fill_n(&d_taps[(d_rows - 1 - i / d_hop) * d_stride + i % d_hop * 2], 2,
                    static_cast<float>(window_tap(plan, mu, i, d_rows * d_hop)));
    }
    d_bins.reserve(job.channels.size());
}

void steady_synthesis::select(const std::vector<int>& channels)
{
    std::fill_n(d_fft.input(), d_period * d_batch, 0);
    std::fill(d_taken.begin(), d_taken.end(), false);
    d_bins.clear();
    for (const int channel : channels) {
        const size_t index = modulo(channel, d_period);
        d_bins.push_back({ index, d_taken[index] });
        d_taken[index] = true;
    }
}

void steady_synthesis::reset()
{
    const size_t past = (d_rows - 1) * d_period;
    d_periods.reset(0);
    std::fill_n(d_periods.at(0, 0), 2 * past, 0.0F);
    d_periods.grow(past);
    d_phase = 0;
}

/// From the ports to the FFT's inputs.
void steady_synthesis::gather(in_ports x, size_t frames)
{
    const size_t step = d_interleaved ? d_bins.size() : 1;
    for (size_t p = 0; p < d_bins.size(); ++p) {
        const auto* from = reinterpret_cast<const std::complex<float>*>(
            d_interleaved ? x[0] + 2 * p : x[p]);
        auto* to = d_fft.input() + d_bins[p].index * d_batch;
        if (step == 1 && !d_bins[p].shared) {
            std::copy_n(from, frames, to);
            continue;
        }
        for (size_t f = 0; f < frames; ++f) {
            to[f] = d_bins[p].shared ? to[f] + from[f * step] : from[f * step];
        }
    }
}

/// Adds the frames' periods to the others, each starting where a hop does.
void steady_synthesis::transform(size_t frames)
{
    d_fft.run();
    if (d_periods.room() < frames * d_period) {
        d_periods.keep_from(d_periods.end() -
                            static_cast<int64_t>((d_rows - 1) * d_period));
    }
    auto* to = reinterpret_cast<std::complex<float>*>(d_periods.at(0, d_periods.end()));
    for (size_t f = 0; f < frames; ++f) {
        const auto* period = d_fft.output() + f * d_period;
        to = std::rotate_copy(period, period + d_shift, period + d_period, to);
    }
    d_periods.grow(frames * d_period);
}

void steady_synthesis::run(in_ports x, size_t frames, delay_lines& wide)
{
    gather(x, frames);
    transform(frames);
    // A fold writes whole vectors, so only such hops can go end to end.
    const bool direct = d_hop % 8 == 0;
    float* out = wide.at(0, wide.end());
    const float* oldest = d_periods.at(
        0, d_periods.end() - static_cast<int64_t>((d_rows - 1 + frames) * d_period));
    std::array<simd::fold_frame, polyphase::max_frames> folds;
    for (size_t f = 0; f < frames; ++f) {
        folds[f] = { oldest + 2 * (f * d_period + d_phase),
                     direct ? out + 2 * f * d_hop : &d_sums[f * d_stride], 0 };
        d_phase = d_phase + d_hop == d_period ? 0 : d_phase + d_hop;
    }
    d_loops.fold({ d_taps.data(), d_rows, 2 * d_hop, d_stride, 2 * d_period },
                 folds.data(), frames);
    for (size_t f = 0; f < frames && !direct; ++f) {
        std::copy_n(folds[f].sums, 2 * d_hop, out + 2 * f * d_hop);
    }
    wide.grow(frames * d_hop);
}

std::string steady_synthesis::describe() const
{
    return "expanded taps" + polyphase::cost_text(d_rows * d_hop, d_rows * d_hop) + "; " +
           d_loops.describe(simd::loop::fold) + "\nFFT of " + std::to_string(d_period) +
           " bins";
}

} // namespace gr::farrow::detail
