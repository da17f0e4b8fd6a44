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
    /// The same at time zero, but it keeps its phase there.
    void settle();

    /// From this input on, moves the frequency in a straight line over `ramp` inputs.
    void steer(int64_t input, const carrier& target, int64_t ramp);
    /// The same with no ramp, and with the phase that it would have if that had been done
    /// `ago` inputs before.
    void steer_late(int64_t input, const carrier& target, int64_t ago);

    /// From this input on, with the `cycles` and `bend` of a piece.
    void sweep(int64_t input, double cycles, double bend);

    /// From this input on, turns the carrier so that it had that phase `since` inputs
    /// before. Call it after `steer`.
    void set_phase(int64_t input, double radians, double since);

    /// Until the next call, it acts as if it was not steered from that input on.
    void ignore_from(int64_t input) { d_ignored = input; }

    void forget_before(int64_t input);

    /// The piece that holds an input, and the input that ends it. The first reaches back,
    /// and the last forward, without end.
    std::pair<const piece&, int64_t> find(int64_t input) const;

private:
    queue<piece>::const_iterator after(int64_t input) const;
    piece restarted(int64_t input) const;
    void replace_from(const piece& next);

    queue<piece> d_pieces;
    int64_t d_ignored = INT64_MAX;
};

} // namespace gr::farrow::detail
