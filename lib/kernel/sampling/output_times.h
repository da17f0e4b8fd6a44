// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"

namespace gr::farrow::detail {

/// Where the outputs of one call lie in the input, so that tags can find them.
class output_times
{
public:
    /// An output takes the inputs up to half way to the next, but no more than half of
    /// `widest_gap` past itself.
    explicit output_times(double widest_gap) : d_widest_gap(widest_gap) {}

    /// Only a block needs them, and pays with a bound on the length of a call.
    void keep()
    {
        d_kept = true;
        d_runs.reserve(most_runs + 1);
    }
    bool kept() const { return d_kept; }

    /// Forgets the last call. Times are kept from `origin`, so that they stay precise.
    void begin(int64_t origin)
    {
        d_origin = origin;
        d_runs.clear();
        d_cursor = 0;
    }
    size_t room() const { return most_runs - std::min(most_runs, d_runs.size()); }

    /// Starts evenly spaced outputs. The last run is that of the first output not yet
    /// given.
    void add(int64_t output, sample_time time, double step)
    {
        if (d_kept) {
            d_runs.push_back({ output, samples_in(time - time_at(d_origin)), step });
        }
    }

    /// Inputs must be asked for in order.
    int64_t nearest(int64_t input) const
    {
        const auto time = static_cast<double>(input - d_origin);
        for (; d_cursor + 1 < d_runs.size(); ++d_cursor) {
            const run& here = d_runs[d_cursor];
            const run& next = d_runs[d_cursor + 1];
            const auto steps = static_cast<double>(next.first - here.first - 1);
            const double last = here.time + steps * here.step;
            if (time < last + std::clamp(next.time - last, 0.0, d_widest_gap) / 2) {
                const double k = std::floor((time - here.time) / here.step + 0.5);
                return here.first + static_cast<int64_t>(std::clamp(k, 0.0, steps));
            }
        }
        return d_runs.back().first;
    }

    double lead(int64_t output, int64_t input) const
    {
        const auto is_before = [](int64_t k, const run& next) { return k < next.first; };
        const run& here =
            std::upper_bound(d_runs.begin() + 1, d_runs.end(), output, is_before)[-1];
        return here.time - static_cast<double>(input - d_origin) +
               static_cast<double>(output - here.first) * here.step;
    }

private:
    struct run {
        int64_t first;
        double time;
        double step;
    };
    static constexpr size_t most_runs = 1024;

    double d_widest_gap;
    bool d_kept = false;
    int64_t d_origin = 0;
    std::vector<run> d_runs;
    mutable size_t d_cursor = 0;
};

} // namespace gr::farrow::detail
