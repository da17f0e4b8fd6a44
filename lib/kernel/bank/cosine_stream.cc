// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/cosine_stream.h"

#include "kernel/bank/polyphase.h"
#include "simd/back_ends.h"
#include "support/integers.h"

namespace gr::farrow::detail {

namespace {

struct no_settings {
};

rates rates_of(const cosine_plan& plan)
{
    const auto bands = static_cast<double>(plan.bands);
    return plan.synthesis ? rates{ 1, bands } : rates{ bands, 1 };
}

} // namespace

cosine_stream::cosine_stream(std::shared_ptr<cosine_plan> plan, bool for_block)
    : fixed_rate_stream(
          { input_format_in(plan->options, 1), plan->input(),
            plan->synthesis ? 0 : 16 * plan->bands },
          { output_format_in(plan->options, 1), plan->output(), plan->clipping },
          { rates_of(*plan), plan->input(), plan->output(), plan->latency(),
            plan->options.keep_ringing, for_block }),
      d_plan(std::move(plan)), d_bands(static_cast<int64_t>(d_plan->bands)),
      d_length(static_cast<int64_t>(d_plan->length())),
      d_loops(simd::back_end::named(d_plan->options.backend).make_loops(1)),
      d_transform(d_bands, d_plan->synthesis, d_plan->options.vector_port),
      d_stride(delay_lines::stride_for(d_bands * (d_plan->synthesis ? 1 : 2))),
      d_taps(d_plan->rows * (d_plan->synthesis ? 2 : 1) * d_stride),
      d_sums(d_transform.most_frames() * d_stride),
      d_signal({ 1, 1 },
               1,
               2 * delay_lines::capacity_for(
                       d_length * (d_plan->synthesis ? 2 : 1),
                       std::max<size_t>(2 * d_bands * d_transform.most_frames(), 2048)))
{
    // In synthesis a row is one hop, and the oldest frame gives the end of its window.
    const size_t floats = d_bands * (d_plan->synthesis ? 1 : 2);
    const size_t rows = d_length / floats;
    for (size_t i = 0; i < rows * floats; ++i) {
        const size_t row = d_plan->synthesis ? rows - 1 - i / floats : i / floats;
        d_taps[row * d_stride + i % floats] = d_plan->tap(i);
    }
    d_plan->description =
        "prototype: N = " + std::to_string(d_plan->prototype.segments()) +
        ", M = " + std::to_string(d_plan->prototype.degree()) + "\nexpanded taps" +
        polyphase::cost_text(d_length, d_length) + "; " +
        d_loops->describe(simd::loop::fold) + "\ncosine transform of " +
        std::to_string(d_bands) + " bands\nlatency: " + number_text(d_plan->latency()) +
        " input samples";
    reset();
}

port_list cosine_stream::ports() const
{
    return { { decoder().item_sizes() },
             { encoder().item_sizes() },
             d_plan->synthesis ? port_list::routing::all_to_one
                               : port_list::routing::one_to_all };
}

void cosine_stream::request(const command& values)
{
    request_from<no_settings>(values, std::array<command_key<no_settings>, 0>{});
}

void cosine_stream::start(int64_t first_output)
{
    if (!d_plan->synthesis) {
        return d_signal.reset(oldest(first_output));
    }
    const auto past = static_cast<size_t>(2 * (d_length - d_bands));
    d_signal.reset(-static_cast<int64_t>(past));
    std::fill_n(d_signal.at(0, d_signal.begin()), past, 0.0F);
    d_signal.grow(past);
    d_first_hop = d_next_frame = 0;
}

size_t cosine_stream::analyse(int64_t first, out_ports y, size_t most)
{
    std::array<simd::fold_frame, polyphase::max_frames> folds;
    size_t done = 0;
    for (bool more = true; more && done < most;) {
        const int64_t frame = first + static_cast<int64_t>(done);
        const size_t wanted = std::min(d_transform.most_frames(), most - done);
        const int64_t end = oldest(frame + static_cast<int64_t>(wanted) - 1) + d_length;
        if (static_cast<int64_t>(d_signal.room()) < end - d_signal.end()) {
            d_signal.keep_from(oldest(frame));
        }
        while (more && d_signal.end() < end) {
            in_ports x;
            const size_t count = read(d_signal.end(), end - d_signal.end(), x);
            more = count > 0;
            if (more) {
                d_signal.append(x, count);
            }
        }
        const size_t frames =
            wanted -
            smaller_count(wanted, (end - d_signal.end() + d_bands - 1) / d_bands);
        for (size_t f = 0; f < frames; ++f) {
            folds[f] = { d_signal.at(0, oldest(frame + static_cast<int64_t>(f))),
                         &d_sums[f * d_stride], 0 };
        }
        if (frames > 0) {
            d_loops->fold({ d_taps.data(), d_plan->rows, 2 * d_plan->bands, d_stride },
                          folds.data(), frames);
            d_transform.analyse(d_sums.data(), d_stride, frames,
                                y.after(done * d_plan->output().width));
        }
        done += frames;
    }
    return done;
}

size_t cosine_stream::synthesise(int64_t first, out_ports y, size_t most)
{
    const int64_t end = first + static_cast<int64_t>(std::min<size_t>(most, INT32_MAX));
    int64_t next = first;
    for (; next < std::min(oldest(0), end); ++next) { // before the filter rings in
        y[0][next - first] = 0;
    }
    while (next < end && (next < oldest(d_next_frame) || add_hops(end))) {
        const int64_t place = next - oldest(d_first_hop);
        const float* hop = d_sums.data() + place / d_bands * d_stride;
        const int64_t stop = std::min(end, oldest(d_next_frame));
        for (int64_t part = place % d_bands; next < stop; part = 0, hop += d_stride) {
            const int64_t count = std::min(d_bands - part, stop - next);
            std::copy_n(hop + part, count, y[0] + (next - first));
            next += count;
        }
    }
    return static_cast<size_t>(next - first);
}

/// Takes no more frames than the samples before `end` need. Returns false if there is
/// none yet.
bool cosine_stream::add_hops(int64_t end)
{
    in_ports x;
    const size_t needed = (end - oldest(d_next_frame) + d_bands - 1) / d_bands;
    const size_t frames =
        read(d_next_frame, std::min(needed, d_transform.most_frames()), x);
    if (frames == 0) {
        return false;
    }
    const int64_t past = 2 * (d_length - d_bands);
    if (d_signal.room() < 2 * frames * d_bands) {
        d_signal.keep_from(d_signal.end() - past);
    }
    const float* window = d_signal.at(0, d_signal.end() - past);
    d_transform.synthesise(x, frames, d_next_frame, d_signal.at(0, d_signal.end()));
    d_signal.grow(2 * frames * d_bands);
    // The halves of odd frames are swapped, so a hop takes the same half of every frame.
    std::array<simd::fold_frame, polyphase::max_frames> folds;
    for (size_t f = 0; f < frames; ++f) {
        folds[f] = { window + (2 * f + (d_next_frame + f) % 2) * d_bands,
                     &d_sums[f * d_stride], 0 };
    }
    d_loops->fold(
        { d_taps.data(), 2 * d_plan->rows, d_plan->bands, d_stride, 2 * d_plan->bands },
        folds.data(), frames);
    d_first_hop = d_next_frame;
    d_next_frame += static_cast<int64_t>(frames);
    return true;
}

} // namespace gr::farrow::detail
