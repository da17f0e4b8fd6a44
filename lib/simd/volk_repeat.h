// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/volk_passes.h"

#include <cmath>
#include <utility>

namespace gr::farrow::simd {

/// A filter whose taps repeat, on VOLK. See loops.h.
///
/// Many short periods are taken apart into their phases, and run as passes. Otherwise
/// each output is a dot product.
template <class Sample>
class volk_repeat
{
public:
    static void prepare(periodic_taps& filter)
    {
        auto& laid = filter.groups;
        laid.steps = whole_vectors(filter.length);
        laid.taps.assign(filter.outputs * laid.steps, 0);
        for (size_t i = 0; i < filter.taps.size(); ++i) {
            laid.taps[i / filter.length * laid.steps + i % filter.length] =
                filter.taps[i];
        }
    }

    void
    run(const periodic_taps& filter, const float* x, size_t first, size_t count, float* y)
    {
        const size_t origin = filter.start_of(first);
        const size_t beyond =
            (filter.starts.back() + filter.length) / filter.inputs + 2; // periods
        const size_t room = std::min(d_phases.size() / width / filter.inputs,
                                     pass_floats / width + beyond + 16);
        const size_t most = room > beyond + 16 ? (room - beyond - 16) / 16 * 16 : 0;
        for (size_t done = 0; done < count;) {
            const size_t periods = std::min(most, (count - done) / filter.outputs);
            const float* from = x + (filter.start_of(first + done) - origin) * width;
            const size_t some = passes_pay(filter.length, periods)
                                    ? periods * filter.outputs
                                    : count - done;
            passes_pay(filter.length, periods)
                ? by_passes(filter, from, first + done, periods, room, y + done * width)
                : by_dot_products(filter, from, first + done, some, y + done * width);
            done += some;
        }
    }

private:
    static constexpr size_t width = sizeof(Sample) / sizeof(float);

    /// By VOLK's costs in nanoseconds, for each output.
    static bool passes_pay(size_t length, size_t periods)
    {
        const auto taps = static_cast<double>(length);
        return periods > 0 && taps * (12 / static_cast<double>(periods) + 0.09 * width) <
                                  8 + taps * 0.05 * width;
    }

    static void by_dot_products(
        const periodic_taps& filter, const float* x, size_t first, size_t count, float* y)
    {
        const auto& laid = filter.groups;
        size_t j = first % filter.outputs;
        std::ptrdiff_t period = -static_cast<std::ptrdiff_t>(filter.starts[j]);
        for (size_t k = 0; k < count; ++k) {
            dot_product(x + (period + filter.starts[j]) * width,
                        &laid.taps[j * laid.steps], laid.steps,
                        reinterpret_cast<Sample*>(y)[k]);
            if (++j == filter.outputs) {
                j = 0;
                period += static_cast<std::ptrdiff_t>(filter.inputs);
            }
        }
    }

    void by_passes(const periodic_taps& filter,
                   const float* x,
                   size_t first,
                   size_t periods,
                   size_t pitch,
                   float* y)
    {
        const size_t origin = filter.start_of(first);
        const size_t inputs = filter.start_of(first + periods * filter.outputs - 1) -
                              origin + filter.length;
        for (size_t phase = 0; phase < filter.inputs; ++phase) {
            auto* plane = reinterpret_cast<Sample*>(d_phases.data()) + phase * pitch;
            for (size_t n = phase; n < inputs; n += filter.inputs) {
                *plane++ = reinterpret_cast<const Sample*>(x)[n];
            }
        }
        for (size_t k = 0; k < filter.outputs; ++k) {
            const size_t start = filter.start_of(first + k) - origin;
            const float* taps =
                &filter.taps[(first + k) % filter.outputs * filter.length];
            bool is_first = true;
            for (size_t step = 0; step < filter.length;
                 ++step) { // from both ends, so the small terms come first
                const size_t i = step % 2 == 0 ? step / 2 : filter.length - 1 - step / 2;
                if (taps[i] != 0 || (is_first && step + 1 == filter.length)) {
                    const size_t place =
                        (start + i) % filter.inputs * pitch + (start + i) / filter.inputs;
                    accumulate(d_sum.data(), &d_phases[place * width], taps[i],
                               whole_vectors(periods * width),
                               std::exchange(is_first, false), d_product.data());
                }
            }
            for (size_t period = 0; period < periods; ++period) {
                reinterpret_cast<Sample*>(y)[period * filter.outputs + k] =
                    reinterpret_cast<const Sample*>(d_sum.data())[period];
            }
        }
    }

    volk::vector<float> d_phases = volk::vector<float>(8 * pass_floats);
    volk::vector<float> d_sum = volk::vector<float>(pass_floats + 80);
    volk::vector<float> d_product = volk::vector<float>(pass_floats + 80);
};

} // namespace gr::farrow::simd
