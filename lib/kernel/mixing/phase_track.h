// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/oscillator.h"
#include "kernel/mixing/tuner.h"
#include "kernel/stream/queue.h"

namespace gr::farrow::detail {

/// A carrier's phase as a function of time in inputs: zero at time zero, continuous, and
/// quadratic between the inputs where its frequency was steered.
class phase_track
{
public:
    struct piece {
        int64_t first;
        fixed::wide phase; ///< at `first`, as a fraction of a cycle
        fixed cycles;      ///< for each input, at `first`
        fixed bend;        ///< the phase gains this times the square of the time since
        std::shared_ptr<const carrier_fit> fit;

        bool steady() const { return bend.whole == 0 && bend.fraction == 0; }
        fixed::wide phase_at(int64_t input) const;
        phase_word phase_at(const fixed& time) const;
        double cycles_at(double inputs_since) const
        {
            return cycles.value() + 2 * bend.value() * inputs_since;
        }
    };

    /// It allocates only when it must remember more than `room` changes. The default is
    /// one on every input that a chain may look back on.
    explicit phase_track(const carrier& start, size_t room = 4096);

    /// Back to time zero, at the frequency last steered to.
    void reset();
    /// From this input on, moves the frequency in a straight line over `ramp` inputs.
    void steer(int64_t input, const carrier& target, int64_t ramp);
    void forget_before(int64_t input);

    /// The piece that holds an input, and the input that ends it. The first reaches back,
    /// and the last forward, without end.
    std::pair<const piece&, int64_t> find(int64_t input) const;

private:
    queue<piece> d_pieces;
};

} // namespace gr::farrow::detail
