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
    void keep(size_t most_listed = 0)
    {
        d_kept = true;
        d_runs.reserve(most_runs + 1);
        d_listed.reserve(most_listed);
    }
    bool kept() const { return d_kept; }

    /// Forgets the last call. Times are kept from `origin`, so that they stay precise.
    void begin(int64_t origin)
    {
        d_origin = origin;
        d_runs.clear();
        d_listed.clear();
        d_cursor = 0;
        d_within = 0;
    }
    bool is_full() const { return d_runs.size() >= most_runs; }
    size_t room_to_list() const
    {
        return d_kept ? d_listed.capacity() - d_listed.size() : SIZE_MAX;
    }

    /// Starts evenly spaced outputs. The last run is that of the first output not yet
    /// given.
    void add(int64_t output, sample_time time, double step)
    {
        if (d_kept) {
            d_runs.push_back(
                { output, samples_in(time - time_at(d_origin)), step, even });
        }
    }

    /// Adds outputs that lie at these places from `time`.
    void add(int64_t output, sample_time time, const simd::place* at, size_t count)
    {
        if (d_kept) {
            d_runs.push_back(
                { output, samples_in(time - time_at(d_origin)), 0, d_listed.size() });
            d_listed.insert(d_listed.end(), at, at + count);
        }
    }

    /// Inputs must be asked for in order.
    int64_t nearest(int64_t input) const
    {
        const auto time = static_cast<double>(input - d_origin);
        for (; d_cursor + 1 < d_runs.size(); ++d_cursor, d_within = 0) {
            const run& here = d_runs[d_cursor];
            const run& next = d_runs[d_cursor + 1];
            const int64_t last = next.first - here.first - 1;
            const auto reaches = [&](int64_t k) {
                const double own = time_of(here, k);
                const double after = k < last ? time_of(here, k + 1) : time_of(next, 0);
                return time < own + std::clamp(after - own, 0.0, d_widest_gap) / 2;
            };
            if (here.listed != even) {
                for (; d_within <= last; ++d_within) {
                    if (reaches(d_within)) {
                        return here.first + d_within;
                    }
                }
            } else if (reaches(last)) {
                const double k = std::floor((time - here.time) / here.step + 0.5);
                return here.first + static_cast<int64_t>(
                                        std::clamp(k, 0.0, static_cast<double>(last)));
            }
        }
        return d_runs.back().first;
    }

    double lead(int64_t output, int64_t input) const
    {
        const auto is_before = [](int64_t k, const run& next) { return k < next.first; };
        const run& here =
            std::upper_bound(d_runs.begin() + 1, d_runs.end(), output, is_before)[-1];
        return time_of(here, output - here.first) - static_cast<double>(input - d_origin);
    }

private:
    struct run {
        int64_t first;
        double time;
        double step;
        size_t listed; ///< where its places start
    };
    static constexpr size_t even = SIZE_MAX;
    static constexpr size_t most_runs = 1024;

    double time_of(const run& of, int64_t k) const
    {
        if (of.listed == even) {
            return of.time + static_cast<double>(k) * of.step;
        }
        // An output from an earlier call is placed as if the delay had been steady.
        const int64_t place =
            d_listed[of.listed + static_cast<size_t>(std::max<int64_t>(k, 0))];
        return of.time + static_cast<double>(place) * 0x1p-32 +
               static_cast<double>(std::min<int64_t>(k, 0));
    }

    double d_widest_gap;
    bool d_kept = false;
    int64_t d_origin = 0;
    std::vector<run> d_runs;
    std::vector<simd::place> d_listed;
    mutable size_t d_cursor = 0;
    mutable int64_t d_within = 0; // the next output to try, in a listed run
};

} // namespace gr::farrow::detail
