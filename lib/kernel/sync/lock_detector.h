// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::farrow::detail {

/// In lock, a signal has more power at the strobes than between them, whatever its
/// modulation and carrier phase. This is Page's sequential test on that contrast.
class lock_detector
{
public:
    /// \param contrast  what a clean, locked signal has, as a share of its symbols' power
    /// \param noise     half the variance of that in complex noise, for each symbol
    lock_detector(double contrast, double noise, bool real)
        : d_bar(0.4 * contrast),
          d_proof((real ? 72 : 36) * noise / contrast) // real noise varies twice as much
    {
    }

    bool locked() const { return d_locked; }
    /// Whether the evidence is at its fullest, as it is not once the signal has gone.
    bool sure() const { return d_score == d_proof; }

    /// Whether it is nearly so, as it is through a signal in noise.
    bool firm() const { return d_score > 0.75 * d_proof; }
    bool blank() const { return d_score == 0; }

    void add(double contrast_sum, size_t symbols)
    {
        d_score = std::clamp(
            d_score + contrast_sum - d_bar * static_cast<double>(symbols), 0.0, d_proof);
        d_locked = sure() || (d_locked && d_score > 0);
    }

    void set(bool locked)
    {
        d_locked = locked;
        d_score = locked ? d_proof : 0;
    }

private:
    double d_bar;
    double d_proof; // noise gets there about once in 10^8 symbols
    double d_score = 0;
    bool d_locked = false;
};

} // namespace gr::farrow::detail
