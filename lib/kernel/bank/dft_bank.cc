// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/dft_bank.h"

#include "support/integers.h"
#include "support/unroll.h"

#include <array>

namespace gr::farrow::detail {

namespace {

constexpr size_t least_room = 4096;

double mu_of(const fixed& position)
{
    return static_cast<double>(static_cast<uint64_t>(position.fraction >> 75)) * 0x1p-53;
}

fixed offset_of(const bank_plan& plan, bool synthesis)
{
    // An instant on a joint stays on its right in h, which synthesis has mirrored.
    const fixed half = fixed{ static_cast<int64_t>(plan.length()) }.scaled(-1);
    return synthesis ? half - fixed::of(0x1p-30) : half + fixed::of(0x1p-30);
}

std::unique_ptr<polyphase>
polyphase_for(const bank_plan& plan, const fixed& offset, simd::loops& loops)
{
    // There are no phases to decompose unless a segment is one whole period.
    if (plan.structure != bank_structure::expanded && plan.whole &&
        plan.segment == plan.bins) {
        return make_farrow_phases(plan, loops);
    }
    const bool steady = plan.hop == std::floor(plan.hop);
    return make_expanded_taps(plan, steady ? std::optional(mu_of(offset)) : std::nullopt,
                              loops);
}

/// Frames at once: enough to fill a port's cache line, and few enough to stay in the
/// cache.
size_t batch_for(const bank_job& job, const bank_plan& plan)
{
    const double largest = std::max({ static_cast<double>(plan.folded()), plan.hop,
                                      static_cast<double>(job.channels.size()) });
    return largest <= 64      ? polyphase::max_frames
           : largest <= 2048  ? 16
           : largest <= 65536 ? 8
                              : 1;
}

} // namespace

dft_bank::dft_bank(const bank_job& job, const bank_plan& plan, simd::loops& loops)
    : d_synthesis(job.synthesis), d_interleaved(job.options.vector_port),
      d_channels(job.channels.size()), d_length(static_cast<int64_t>(plan.length())),
      d_hop(plan.hop == std::floor(plan.hop)
                ? fixed::of(plan.hop)
                : fixed::quotient(plan.bank_rate, job.channel_rate())),
      d_offset(offset_of(plan, job.synthesis)), d_batch(batch_for(job, plan)),
      d_wide({ 2, 1 },
             1,
             2 * (delay_lines::capacity_for(d_length, least_room) +
                  (d_batch + 1) * (d_hop.whole + 1))),
      d_folded_stride(delay_lines::stride_for(2 * plan.folded()))
{
    if (steady_synthesis::suits(job, plan)) {
        d_steady = std::make_unique<steady_synthesis>(job, plan, oldest(0),
                                                      mu_of(d_offset), loops);
    } else {
        d_polyphase = polyphase_for(plan, d_offset, loops);
        d_spectrum = spectrum::make(job, plan, oldest(0), loops);
        d_folded.resize(d_batch * d_folded_stride);
        d_frames.resize(d_batch * (d_channels + 8));
    }
}

int64_t dft_bank::start(int64_t first_output)
{
    if (d_synthesis) {
        d_next_frame = 0;
        d_next_sample = first_output;
        d_wide.reset(oldest(0));
        if (d_steady) {
            d_steady->reset();
        }
        return 0;
    }
    d_next_frame = first_output;
    d_wide.reset(oldest(first_output));
    return d_wide.begin();
}

polyphase::frame dft_bank::place(const fixed& at, size_t slot)
{
    return { d_wide.at(0, at.whole + 1 - d_length), mu_of(at),
             &d_folded[slot * d_folded_stride] };
}

size_t dft_bank::analyse(chain::source& from, out_ports y, size_t most)
{
    std::array<polyphase::frame, polyphase::max_frames> frames;
    std::array<int64_t, polyphase::max_frames> starts;
    size_t done = 0;
    while (done < most) {
        const size_t wanted = std::min(d_batch, most - done);
        const int64_t end =
            position(d_next_frame + static_cast<int64_t>(wanted) - 1).whole + 1;
        for (size_t count = 1; count > 0 && d_wide.end() < end;) {
            in_ports x;
            const size_t needed = end - d_wide.end();
            const size_t room =
                d_wide.room() < needed ? d_wide.keep_from(oldest(d_next_frame)) : needed;
            count = from.read(d_wide.end(), std::min(needed, room), x);
            if (count > 0) {
                d_wide.append(x, count);
            }
        }
        size_t count = 0;
        for (fixed at = position(d_next_frame); count < wanted && at.whole < d_wide.end();
             at = at + d_hop, ++count) {
            frames[count] = place(at, count);
            starts[count] = at.whole + 1 - d_length;
        }
        d_polyphase->analyse(frames.data(), count);
        for (size_t f = 0; f < count; ++f) {
            complex* to = d_interleaved
                              ? reinterpret_cast<complex*>(y[0]) + (done + f) * d_channels
                              : &d_frames[f * (d_channels + 8)];
            d_spectrum->analyse(reinterpret_cast<const complex*>(frames[f].folded),
                                starts[f], to);
        }
        if (!d_interleaved) {
            deliver(count, y.after(2 * done));
        }
        d_next_frame += static_cast<int64_t>(count);
        done += count;
        if (count < wanted) {
            break;
        }
    }
    return done;
}

/// From a row for each frame to a port for each channel.
void dft_bank::deliver(size_t frames, out_ports y)
{
    const size_t stride = d_channels + 8; // so that a column does not share one cache set
    for (size_t p = 0; p < d_channels; ++p) {
        const complex* column = &d_frames[p];
        float* port = y[p];
        FARROW_UNROLL(8)
        for (size_t f = 0; f < frames; ++f) {
            std::memcpy(port + 2 * f, column + f * stride, sizeof(complex));
        }
    }
}

size_t dft_bank::synthesise(chain::source& from, out_ports y, size_t most)
{
    size_t done = 0;
    while (done < most) {
        // No later frame reaches these.
        const int64_t complete = oldest(d_next_frame);
        if (d_next_sample < complete) {
            const bool silent =
                d_next_sample < d_wide.begin() || d_next_sample >= d_wide.end();
            const int64_t end =
                std::min(complete, d_next_sample < d_wide.begin() ? d_wide.begin()
                                   : silent                       ? complete
                                                                  : d_wide.end());
            const size_t count = smaller_count(most - done, end - d_next_sample);
            silent ? std::fill_n(y[0] + 2 * done, 2 * count, 0.0F)
                   : std::copy_n(d_wide.at(0, d_next_sample), 2 * count, y[0] + 2 * done);
            d_next_sample += static_cast<int64_t>(count);
            done += count;
            continue;
        }
        const int64_t end = d_next_sample + static_cast<int64_t>(
                                                std::min<size_t>(most - done, INT32_MAX));
        if (!(d_steady ? add_steady_frames(from, end) : add_frame(from))) {
            break;
        }
    }
    return done;
}

/// Returns false if there is none yet.
bool dft_bank::add_frame(chain::source& from)
{
    in_ports x;
    if (from.read(d_next_frame, 1, x) == 0) {
        return false;
    }
    for (size_t p = 0; p < d_channels; ++p) {
        const float* sample = d_interleaved ? x[0] + 2 * p : x[p];
        d_frames[p] = { sample[0], sample[1] };
    }
    const fixed at = position(d_next_frame++);
    zero_until(at.whole + 1);
    const auto frame = place(at, 0);
    d_spectrum->synthesise(d_frames.data(), at.whole + 1 - d_length,
                           reinterpret_cast<complex*>(frame.folded));
    d_polyphase->synthesise(frame);
    return true;
}

/// Takes no more frames than the samples before `end` need.
bool dft_bank::add_steady_frames(chain::source& from, int64_t end)
{
    in_ports x;
    const size_t needed = (end - d_wide.end() + d_hop.whole - 1) / d_hop.whole;
    const size_t frames =
        from.read(d_next_frame, std::min(needed, d_steady->most_frames()), x);
    if (frames > 0) {
        d_wide.keep_from(d_next_sample);
        d_steady->run(x, frames, d_wide);
        d_next_frame += static_cast<int64_t>(frames);
    }
    return frames > 0;
}

void dft_bank::zero_until(int64_t end)
{
    const auto count = static_cast<size_t>(end - d_wide.end());
    if (d_wide.room() < count) {
        d_wide.keep_from(std::min(d_next_sample, end - d_length));
    }
    std::fill_n(d_wide.at(0, d_wide.end()), 2 * count, 0.0F);
    d_wide.grow(count);
}

} // namespace gr::farrow::detail
