// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"
#include "kernel/stream/delay_lines.h"

namespace gr::farrow::detail {

/// The stretch of one signal that a sampler still needs, with zeros before its start and,
/// once it is closed, after its end.
class input_window
{
public:
    /// \param kept  the most inputs that it must hold, beside `batch` new ones
    /// \param span  the most inputs that are read from one instant on
    input_window(size_t width, size_t kept, size_t span)
        : d_width(width), d_span(static_cast<int64_t>(span)),
          d_lines(
              { width, 1 }, 1, delay_lines::capacity_for(kept + 2 * span, batch + span))
    {
        reset();
    }

    /// How many inputs it has taken.
    int64_t end() const { return d_end; }
    bool closed() const { return d_lines.end() > d_end; }

    void reset()
    {
        d_lines.reset(-d_span);
        add_zeros();
        d_end = 0;
    }

    /// Forgets the inputs before `needed`, and takes a batch of up to `count` more.
    size_t take(const float* x, size_t count, int64_t needed)
    {
        count = std::min(count, batch);
        if (d_lines.room() < count + static_cast<size_t>(d_span)) {
            d_lines.keep_from(needed);
        }
        d_lines.append({ &x }, count);
        d_end = d_lines.end();
        return count;
    }

    void close()
    {
        if (!closed()) {
            add_zeros();
        }
    }

    /// `window` is a time plus the sampler's `to_window`.
    simd::instant at(sample_time window)
    {
        return { d_lines.at(0, std::clamp(floor_of(window), d_lines.begin(), d_end)),
                 sampler::mu_of(window) };
    }

    /// The same for windows that are this far from input `origin`, with 32 fraction bits.
    void
    at(int64_t origin, const simd::place* windows, size_t count, simd::instant* instants)
    {
        const float* oldest = d_lines.at(0, d_lines.begin());
        const int64_t offset = origin - d_lines.begin();
        const int64_t last = d_end - d_lines.begin();
        const size_t width = d_width;
        for (size_t k = 0; k < count; ++k) {
            instants[k].window =
                oldest +
                std::clamp<int64_t>(offset + (windows[k] >> 32), 0, last) * width;
            instants[k].mu = static_cast<uint32_t>(windows[k]);
        }
    }

    /// Whether a window may start at each input from `first` to `last`.
    bool holds(int64_t first, int64_t last) const
    {
        return first >= d_lines.begin() && last <= d_end;
    }

    /// As `at`, for `count` windows `step` apart, none of them before the inputs kept.
    void
    evenly(sample_time first, sample_time step, size_t count, simd::instant* instants)
    {
        const simd::instant start = at(first);
        const auto last = static_cast<uint64_t>(d_end - std::min(floor_of(first), d_end));
        const auto leap = static_cast<uint64_t>(step >> 32);
        const size_t width = d_width;
        uint64_t place = start.mu;
        for (size_t k = 0; k < count; ++k, place += leap) {
            instants[k] = { start.window + std::min(place >> 32, last) * width,
                            static_cast<uint32_t>(place) };
        }
    }

    static constexpr size_t batch = 1024;

private:
    void add_zeros()
    {
        std::fill_n(d_lines.at(0, d_lines.end()), d_span * d_width, 0.0F);
        d_lines.grow(d_span);
    }

    size_t d_width;
    int64_t d_span;
    delay_lines d_lines;
    int64_t d_end = 0;
};

} // namespace gr::farrow::detail
