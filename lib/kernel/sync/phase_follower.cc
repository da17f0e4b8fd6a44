// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/phase_follower.h"

#include "kernel/sync/spectral_peak.h"
#include "kernel/sync/strobes.h"
#include "support/pi.h"

namespace gr::farrow::detail {

namespace {

constexpr int phasor_bits = 11; // whose errors are 61 dB down
constexpr float sure = 12;      // a wrong track gets so much evidence once in 1e5 tries
// Noise gets the best of a search's bins this far about once in ten searches. A false
// track costs nothing where there is no signal.
constexpr float least_score = 7;
// The mixer errs by 0.015 cycles a symbol on a short burst, and by a third of that in
// the little noise that rings bear.
constexpr double widest_miss = 0.07;
// Below this mean fit, a signal's end does not show within two hops.
constexpr float clear_fit = 0.4F;

} // namespace

void phase_follower::track::move_to(double where)
{
    phase = at(where);
    phase -= std::floor(phase);
    place = where;
}

phase_follower::phase_follower(const symbol_plan& plan,
                               int64_t ahead,
                               const front_end& input)
    : d_map(plan.waveform.value(), plan.crosstalk()),
      d_power(plan.waveform.value(), ahead), d_input(input),
      d_leaves_carrier(plan.carrier_range == 0), d_period(plan.period),
      d_spin(plan.waveform.value().spin), d_symmetry(plan.waveform.value().symmetry),
      d_has_rings(plan.waveform.value().has_rings()),
      // A triangle of this reach adds 1% to the noise. Crosstalk takes longer to cancel.
      d_reach(std::min(static_cast<int64_t>(32 * plan.pulse_spacing()), ahead / 64 * 32)),
      d_bins(power_of_two_from(static_cast<size_t>(2 * ahead))),
      d_fft(d_bins, simd::fft::direction::forward, 1, {}, simd::fft::planning::at_once),
      d_heard(static_cast<size_t>(ahead + d_reach + 2 * hop))
{
    for (int k = 0; k < 1 << phasor_bits; ++k) {
        d_phasors.emplace_back(std::polar(1.0, 2 * pi * (k + 0.5) / (1 << phasor_bits)));
    }
}

void phase_follower::reset()
{
    d_power.reset();
    d_heard.clear();
    d_now = {};
}

const std::complex<float>& phase_follower::phasor(double cycles) const
{
    const auto word = static_cast<uint32_t>(static_cast<int64_t>(cycles * 0x1p32));
    return d_phasors[word >> (32 - phasor_bits)];
}

std::complex<float> phase_follower::turned(const heard& symbol, const track& line) const
{
    return times(symbol.value, phasor(symbol.phase - line.at(symbol.place))) * line.gain;
}

void phase_follower::take_in(const strobe_ring& strobes, int64_t last, int64_t end)
{
    for (int64_t& k = d_now.taken; k < last; ++k) {
        if (k >= end) {
            d_heard[k] = { 0, d_heard[k - 1].place + 1, 0, d_heard[k - 1].mixed };
            continue;
        }
        const double time = samples_in(strobes[k].time);
        const auto mixed = d_input.rotation_at(time);
        const auto value = strobes[k].value;
        d_heard[k] = { dot(value, value) < 1e36F ? value : 0, time / d_period,
                       mixed.phase - d_spin * static_cast<double>(k % 8),
                       static_cast<float>(mixed.frequency * d_period) };
    }
}

phase_follower::residue phase_follower::around(int64_t middle,
                                               int64_t reach,
                                               const track& line,
                                               bool tapers) const
{
    residue sum;
    const float taper = tapers ? 1 / static_cast<float>(reach) : 0;
    const int64_t own = tapers ? span() / 2 : reach;
    const track now = line; // a copy stays in registers
    for (int64_t i = std::max(-reach, -middle); i < reach; ++i) {
        const heard& symbol = d_heard[middle + i];
        const auto& turn = phasor(symbol.phase - now.at(symbol.place));
        const float real = now.gain * (symbol.value.real() * turn.real() -
                                       symbol.value.imag() * turn.imag());
        const float imaginary = now.gain * (symbol.value.real() * turn.imag() +
                                            symbol.value.imag() * turn.real());
        if (!(real * real + imaginary * imaginary < 9)) { // an impulse says nothing
            continue;
        }
        const auto& cell = d_map.at(real, imaginary);
        const float away = static_cast<float>(i) + 0.5F;
        const float weight = 1 - std::abs(away) * taper;
        const float across =
            weight * (imaginary * cell.point.real() - real * cell.point.imag());
        sum.phase += across;
        if (d_has_rings) {
            sum.agreement +=
                weight * (real * cell.point.real() + imaginary * cell.point.imag());
            sum.power += weight * dot(cell.point, cell.point);
            sum.slope += across * away;
            sum.moment += weight * away * away;
        }
        if (i >= own) {
            sum.lead += cell.fit;
        } else if (i >= -own) {
            sum.fit += cell.fit;
        }
    }
    return sum;
}

phase_follower::candidate phase_follower::search(int64_t first, float gain)
{
    const int64_t count = ahead();
    // The mixer's mean frequency, where the signal is.
    double weights = 1e-30;
    track line{ d_heard[first].place, 0, 0, gain };
    for (int64_t k = first; k < first + count; ++k) {
        const double weight =
            std::min(dot(d_heard[k].value, d_heard[k].value) * gain * gain, 1.0F);
        weights += weight;
        line.frequency += weight * d_heard[k].mixed;
    }
    line.frequency /= weights;

    float power = 1e-9F;
    double moment = 0;
    std::fill(d_fft.input() + count, d_fft.input() + d_bins, 0.0F);
    for (int64_t i = 0; i < count; ++i) {
        const auto y = turned(d_heard[first + i], line);
        const auto z = d_fft.input()[i] = dot(y, y) < 1e30F ? d_map.harmonic(y) : 0;
        power += dot(z, z);
        moment += dot(z, z) * static_cast<double>(i);
    }
    d_fft.run();
    const auto bins = static_cast<int64_t>(d_bins);
    const auto bin = [&](int64_t k) { return d_fft.output()[k & (bins - 1)]; };
    const auto score = [&](int64_t k) { return dot(bin(k), bin(k)) / power; };
    const double per_cycle = static_cast<double>(bins) * d_symmetry;
    const int64_t half = std::min(
        static_cast<int64_t>((d_has_rings ? widest_miss / 3 : widest_miss) * per_cycle),
        bins / 2);
    int64_t best = 0;
    for (int64_t k = -half; k < half; ++k) {
        best = dot(bin(k), bin(k)) > dot(bin(best), bin(best)) ? k : best;
    }
    const double own = std::clamp(d_now.line.frequency - line.frequency, -0.5, 0.5);
    const double miss = (static_cast<double>(best) +
                         peak_offset(std::sqrt(score(best - 1)), std::sqrt(score(best)),
                                     std::sqrt(score(best + 1)))) /
                        per_cycle;
    // The bin's phase is right in the middle of the signal.
    const double middle = moment / power;
    line.move_to(d_heard[first + static_cast<int64_t>(middle)].place);
    line.phase += std::arg(bin(best)) / (2 * pi * d_symmetry) +
                  static_cast<double>(best) / per_cycle * std::floor(middle);
    line.frequency += miss;
    return { line, score(best), score(std::llround(own * per_cycle)) };
}

/// With rings, decisions say far more than the harmonic does, once they are mostly right.
/// Returns their score.
float phase_follower::refine(track& line, int64_t first) const
{
    const int64_t reach = ahead() / 2;
    line.move_to((d_heard[first + reach - 1].place + d_heard[first + reach].place) / 2);
    float fit = 0;
    for (int pass = 0; pass < 12; ++pass) {
        // Soft decisions follow the error half way, so the steps may be longer.
        constexpr double stride = 1.6;
        const residue by =
            around(first + reach, pass < 4 ? reach / 2 : reach, line, false);
        // Half way, a signal stands three standard deviations above noise.
        if (!(by.power > 1) ||
            (pass == 6 && by.fit < 3 * std::sqrt(static_cast<float>(2 * reach)))) {
            return 0;
        }
        fit = by.fit;
        line.phase += stride * by.phase / by.power / (2 * pi);
        line.frequency += (pass < 2 ? 0 : stride) * by.slope / by.moment / (2 * pi);
        line.gain *= 1 + static_cast<float>(stride) *
                             std::clamp(by.power / by.agreement - 1, -0.1F, 0.1F);
    }
    // Three numbers have been fitted, each of which gains as much as a few tries.
    return fit > 0 ? fit * fit / static_cast<float>(4 * reach) - 6 : 0;
}

void phase_follower::adopt(track line, int64_t first)
{
    // Of the turns that map the points onto themselves, the nearest makes no slip.
    line.move_to(d_heard[first].place);
    d_now.line.move_to(line.place);
    line.phase -= std::round((line.phase - d_now.line.phase) * d_symmetry) / d_symmetry;
    d_now.line = line;
}

/// For a mean power of 1.
float phase_follower::gain_of(int64_t begin, int64_t end) const
{
    float sum = 1e-30F;
    for (int64_t k = begin; k < end; ++k) {
        sum += dot(d_heard[k].value, d_heard[k].value);
    }
    return std::sqrt(static_cast<float>(end - begin) / sum);
}

/// The track fits up to here, and not beyond. A preamble fits more than one track, so it
/// gives way to another that fits the very next symbols. A gap does not.
void phase_follower::consider_break(int64_t first)
{
    candidate found = search(first + hop, gain_of(first + hop, first + ahead()));
    if (d_has_rings) {
        found.score = refine(found.line, first + hop);
    }
    // Noise fits those to two thirds of the usual once in 1e4 tries.
    if (found.score > least_score + sure &&
        around(first + 5 * hop / 2, hop, found.line, false).fit >
            2 * hop * d_map.usual_fit() * 2 / 3) {
        adopt(found.line, first);
    }
}

/// Tracks that differ by one turn a symbol fit alike, and only the spectrum tells them
/// apart. That of a preamble cannot, so this may have to be put right when the data
/// start.
void phase_follower::pick_alias(int64_t middle)
{
    const int64_t before = std::max<int64_t>(middle - d_reach, 0);
    const int64_t after = middle + d_reach;
    const double turn = static_cast<double>(after - before) /
                        (d_heard[after].place - d_heard[before].place) / d_symmetry;
    const auto turns = [&](int64_t k) {
        return (d_heard[k].mixed - d_now.line.frequency) / turn;
    };
    // The mixer must be nearer to the other by half again, all through the window.
    const double shift = std::round(turns(middle));
    if (shift != 0 && std::abs(turns(before) - shift) < 0.4 &&
        std::abs(turns(after) - shift) < 0.4) {
        // At a strobe, the two tracks agree.
        d_now.line.move_to(d_heard[middle].place);
        d_now.line.frequency += shift * turn;
    }
}

void phase_follower::consider(int64_t first, float gain)
{
    d_now.searched_gain = gain;
    d_now.waits = false;
    candidate found = search(first, gain);
    const bool is_own = d_now.evidence > sure / 2 && found.own_score > found.score / 2;
    if (d_has_rings && found.score > least_score / 2 && !is_own) {
        found.score = refine(found.line, first);
    }
    if (found.score < least_score + d_now.evidence || is_own) {
        return;
    }
    adopt(found.line, first);
    d_now.fit = std::min(std::sqrt(2 * found.score / static_cast<float>(ahead())),
                         d_map.usual_fit());
    d_now.fit = d_has_rings ? d_map.usual_fit() : d_now.fit;
    d_now.waits = found.score > least_score + sure;
    if (d_leaves_carrier && d_now.evidence == 0) {
        // With the carrier left alone, I is the arm that lies nearer to the real axis.
        d_now.pairs_late = std::abs(std::remainder(d_now.line.phase, 0.5)) > 0.125;
    }
}

void phase_follower::correct(const residue& by)
{
    const double error =
        by.phase / (static_cast<float>(d_reach) * d_map.power()) / (2 * pi);
    // In noise, decisions take the phase only part of the way, and the loop is slower by
    // as much. The frequency then must be slower too, or it would ring.
    const double share = std::min(d_now.fit / d_map.usual_fit(), 1.0F);
    d_now.line.phase += error;
    d_now.line.frequency +=
        error * std::pow(share, 1.5) * 0.25 / static_cast<double>(span());
    if (d_has_rings && by.agreement > 1) {
        d_now.line.gain *= 1 + std::clamp(by.power / by.agreement - 1, -0.1F, 0.1F) / 8;
    }
}

void phase_follower::look_ahead(int64_t first, const strobe_record& next)
{
    const float gain = next.gain;
    // No preamble has twice the amplitude of its data, so such a gain is another
    // signal's.
    if (d_has_rings && (d_now.line.gain > 2 * gain || 2 * d_now.line.gain < gain)) {
        d_now.evidence = d_now.searched_gain = 0;
        d_now.waits = false;
    }
    const bool is_new_level =
        gain > 1.5F * d_now.searched_gain || 1.5F * gain < d_now.searched_gain;
    if (is_clear()) {
        d_now.searched_gain = gain;
    } else if (first % (ahead() / 3 / hop * hop) == 0 || is_new_level) {
        consider(first, gain); // three times in a window's length misses no signal
    } else if (d_has_rings && next.in_signal && d_now.evidence < sure / 2 &&
               !d_now.waits) {
        // The gain may be a preamble's. A hop that is weaker still lies in a gap.
        const float data_gain = gain_of(first + hop, first + ahead());
        if (gain_of(first, first + hop) < 2 * std::min(gain, data_gain)) {
            consider(first, data_gain);
        }
    }
    track& line = d_now.line;
    if (!d_has_rings || (d_now.evidence == 0 && !d_now.waits)) {
        line.gain = gain;
    }
}

/// Takes the track on through the next `span` strobes.
void phase_follower::advance(int64_t first)
{
    track& line = d_now.line;
    const int64_t middle = first + span() / 2;
    if (!d_leaves_carrier && d_now.evidence > 0) {
        pick_alias(middle);
    }
    residue by = around(middle, d_reach, line, true);
    // At 1% of errors, a third of the usual fit is over three standard deviations down.
    const int64_t leading = d_reach - span() / 2;
    if (is_clear() && 3 * by.lead < d_now.fit * static_cast<float>(leading)) {
        consider_break(first);
        by = around(middle, d_reach, line, true);
    }
    line.move_to((d_heard[middle - 1].place + d_heard[middle].place) / 2);

    // Page's test, for a mean fit that it learns.
    const auto strobes = static_cast<float>(span());
    const float expected = std::clamp(d_now.fit, 0.1F, 0.7F);
    d_now.evidence = std::clamp(
        d_now.evidence + expected * (by.fit - strobes * expected / 2), 0.0F, sure);
    if (d_now.evidence > 0) {
        d_now.fit += (by.fit / strobes - d_now.fit) / 16;
        d_now.fit = std::max(d_now.fit, 0.0F);
    }
    d_now.waits = d_now.waits && d_now.evidence < sure / 2;
    if (!d_now.waits) {
        correct(by);
    }
    d_last_frequency = d_now.evidence == sure ? line.frequency : d_last_frequency;
}

bool phase_follower::is_clear() const
{
    return d_now.evidence == sure && d_now.fit > clear_fit;
}

void phase_follower::follow(strobe_ring& strobes, int64_t first, int64_t end)
{
    d_power.follow(strobes, first, end);
    take_in(strobes, first + hop + ahead(), end);
    look_ahead(first, strobes[first]);
    if (first % span() == 0) {
        advance(first);
    }
    const track& line = d_now.line;
    // The clock's estimate runs on into a gap, and the constellation does not. With
    // rings, though, the gain must be right before there is evidence.
    const bool fits = d_has_rings || d_now.evidence == sure;
    for (int64_t k = first; k < first + hop; ++k) {
        strobes[k].in_signal = strobes[k].in_signal && fits;
        strobes[k].is_sure = strobes[k].is_sure && fits;
        const heard& symbol = d_heard[k];
        strobes[k].turn = phasor(symbol.phase + d_spin * static_cast<double>(k % 8) -
                                 line.at(symbol.place));
        strobes[k].gain = line.gain;
        strobes[k].pairs_late = d_now.pairs_late;
    }
}

} // namespace gr::farrow::detail
