// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/constellation_map.h"
#include "kernel/sync/front_end.h"
#include "kernel/sync/power_follower.h"

namespace gr::farrow::detail {

/// Follows the carrier's phase after the matched filter, and turns each symbol back.
///
/// The track is a straight line of phase against time. Each hop corrects it by the
/// decisions on both sides of that hop, so a changing frequency leaves no lag. Until a
/// signal is beyond doubt, the symbols ahead are searched for a better track, which so
/// holds from a burst's first symbol.
class phase_follower final : public strobe_follower
{
public:
    phase_follower(const symbol_plan& plan, int64_t ahead, const front_end& input);

    int64_t ahead() const override { return d_power.ahead(); }
    void reset() override;
    void follow(strobe_ring& strobes, int64_t first, int64_t end) override;
    /// In cycles a strobe, as of the last signal.
    double frequency() const { return d_last_frequency; }

private:
    struct heard {
        std::complex<float> value;
        double place; // its time, in nominal strobes
        double phase; // that it would have lost, to the mixer and the points' spin
        float mixed;  // the mixer's frequency
    };
    /// Phases are in cycles, and frequencies in cycles a strobe.
    struct track {
        double place = 0;
        double phase = 0;
        double frequency = 0;
        float gain = 0;

        double at(double where) const { return phase + frequency * (where - place); }
        void move_to(double where);
    };
    /// Weighted sums over some symbols, against their decisions.
    struct residue {
        float phase = 0; // in radians
        float slope = 0; // the same, times the strobes from the middle
        float moment = 0;
        float agreement = 0;
        float power = 0;
        float fit = 0;  // of the span in the middle, with no weights
        float lead = 0; // the same, of those after it
    };
    struct candidate {
        track line;
        float score;
        float own_score; // at the frequency of the present track
    };

    /// The strobes from one correction to the next.
    int64_t span() const { return d_reach / 2; }
    bool is_clear() const;
    const std::complex<float>& phasor(double cycles) const;
    std::complex<float> turned(const heard& symbol, const track& line) const;
    void take_in(const strobe_ring& strobes, int64_t last, int64_t end);
    residue around(int64_t middle, int64_t reach, const track& line, bool tapers) const;
    candidate search(int64_t first, float gain);
    float refine(track& line, int64_t first) const;
    void consider(int64_t first, float gain);
    float gain_of(int64_t begin, int64_t end) const;
    void consider_break(int64_t first);
    void adopt(track line, int64_t first);
    void pick_alias(int64_t middle);
    void look_ahead(int64_t first, const strobe_record& next);
    void advance(int64_t first);
    void correct(const residue& by);

    constellation_map d_map;
    power_follower d_power;
    const front_end& d_input;
    bool d_leaves_carrier;
    double d_period;
    double d_spin;
    int d_symmetry;
    bool d_has_rings;
    int64_t d_reach; // of the window
    std::vector<std::complex<float>> d_phasors;
    size_t d_bins;
    simd::fft d_fft;
    ring<heard> d_heard;

    struct memory {
        int64_t taken = 0;
        track line;
        float evidence = 0; // the log likelihood that the track is right, up to a limit
        float fit = 0;      // its symbols' mean
        bool waits = false; // for a signal that it has seen ahead
        float searched_gain = 0;
        bool pairs_late = false;
    } d_now;
    double d_last_frequency = 0;
};

} // namespace gr::farrow::detail
