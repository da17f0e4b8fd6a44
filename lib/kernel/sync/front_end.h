// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/rate/converter.h"
#include "kernel/sampling/input_window.h"
#include "kernel/sync/carrier_mixer.h"

namespace gr::farrow::detail {

/// Brings the input to where it is strobed: through a decimator if it has many samples a
/// symbol, and a mixer if its carrier is to be found. Both work in pieces of a fixed
/// size, so their results do not hang on the calls.
class front_end
{
public:
    /// \param kept  the samples that the window must hold
    /// \param span  the most that are read from one instant on
    front_end(const symbol_plan& plan, size_t kept, size_t span);

    input_window& window() { return d_window; }
    const input_window& window() const { return d_window; }
    /// What the mixer took out at that time.
    carrier_mixer::rotation rotation_at(double time) const
    {
        return d_mixer ? d_mixer->at(time) : carrier_mixer::rotation();
    }
    /// How many inputs it has taken, and the most that have not reached the window.
    int64_t inputs() const { return d_inputs; }
    double delay() const;
    std::vector<std::string> describe() const;

    void reset();
    /// Moves on some of what waits in it, and returns false if nothing does. The window
    /// may forget the samples before `needed`.
    bool advance(int64_t needed);
    /// Once nothing waits: takes some inputs, and returns how many.
    size_t take(const float* x, size_t count, int64_t needed);
    /// `advance` then moves on all that is left, and closes the window.
    void close() { d_closed = true; }
    bool closed() const { return d_closed; }

private:
    using samples = carrier_mixer::samples;

    size_t pass_on(const float* x, size_t count, int64_t needed);
    void decimate();

    size_t d_width;
    int d_factor;
    input_window d_window;
    std::unique_ptr<converter> d_decimator;
    std::unique_ptr<carrier_mixer> d_mixer;
    std::vector<float> d_fast;
    std::vector<float> d_slow;
    size_t d_filled = 0; // of the fast piece
    samples d_decimated;
    samples d_mixed;
    int64_t d_inputs = 0;
    bool d_closed = false;
};

} // namespace gr::farrow::detail
