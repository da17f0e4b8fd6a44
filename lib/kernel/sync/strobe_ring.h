// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"
#include "support/integers.h"

namespace gr::farrow::detail {

/// The latest items of a sequence, by their number in it.
template <class T>
class ring
{
public:
    explicit ring(size_t least)
        : d_items(power_of_two_from(least)), d_mask(d_items.size() - 1)
    {
    }

    T& operator[](int64_t k) { return d_items[static_cast<size_t>(k) & d_mask]; }
    const T& operator[](int64_t k) const
    {
        return d_items[static_cast<size_t>(k) & d_mask];
    }
    void clear() { std::fill(d_items.begin(), d_items.end(), T{}); }

private:
    std::vector<T> d_items;
    size_t d_mask;
};

/// One strobe on its way out. What leaves is (value - offset) * gain * turn. A follower
/// that uses `offset`, `turn` or `pairs_late` sets it for every strobe.
struct strobe_record {
    sample_time time;
    int64_t step;              ///< to the next, in 2^-32 samples
    std::complex<float> value; ///< the matched filter's
    std::complex<float> turn;
    float gain;
    float offset;
    float error;
    bool starts_run; ///< whether it may not lie one step after the one before
    bool locked;
    bool in_signal;
    bool is_sure; ///< of that
    /// Where a symbol has two strobes: whether they are the next two after this one.
    bool pairs_late;
};

using strobe_ring = ring<strobe_record>;

/// Works out what is done to each strobe, from those on both sides of it.
class strobe_follower
{
public:
    static constexpr int64_t hop = 16; ///< strobes that share their settings

    virtual ~strobe_follower() = default;
    /// How many strobes it reads past the end of a hop. A multiple of that.
    virtual int64_t ahead() const = 0;
    virtual void reset() = 0;
    /// Fills in the hop that starts at `first`. Those from `end` on are silent.
    virtual void follow(strobe_ring& strobes, int64_t first, int64_t end) = 0;
};

} // namespace gr::farrow::detail
