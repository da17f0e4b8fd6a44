// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/signal_finder.h"

#include "kernel/sync/strobes.h"
#include "support/integers.h"
#include "support/pi.h"
#include "support/unroll.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

// The log of the slots between signals, of which 150 are some 1500 symbols.
constexpr float start_cost = 5;
// The score from which a signal is sure. More would only delay seeing its end.
constexpr float best_record = 24;
// In noise the best fit gains about 1 in each of its 32 slots' memory. This is twice
// that.
constexpr float slot_cost = 2.0F / drift_scan::memory;
constexpr float impossible = -1e9F;
// A start is missed by as many slots as it takes a weak signal, at 1 a slot, to pay for
// it.
constexpr auto margin = static_cast<int64_t>(start_cost);
constexpr int64_t furthest_back = int64_t{ 2 } * drift_scan::memory;

} // namespace

signal_finder::signal_finder(double noise, double slot, size_t ahead)
    : d_noise(static_cast<float>(noise)), d_slot(slot),
      d_ring(power_of_two_from(ahead + furthest_back + 1)), d_old(noise, slot),
      d_scratch(noise, slot)
{
    for (size_t i = 0; i < per_cycle; ++i) {
        d_phasors[i] = std::polar(1.0, -2 * pi * static_cast<double>(i) / per_cycle);
    }
}

void signal_finder::set_range(double range)
{
    d_old.set_range(range);
    d_scratch.set_range(range);
    d_half = static_cast<size_t>(
        std::lround(std::min(range, drift_scan::widest_range) * per_cycle));
    for (size_t i = 0; i <= 2 * d_half; ++i) {
        const double drift =
            (static_cast<double>(i) - static_cast<double>(d_half)) / per_cycle;
        d_sums[i] = { {}, {}, drift_scan::rarity(drift, d_slot) / 2 };
    }
    d_weight.fill(1);
    drop_recent();
    d_old_worth = impossible;
    d_old_score = d_old_record = 0;
}

void signal_finder::reset(double range)
{
    d_count = 0;
    d_total_worth = 0;
    set_range(range);
}

void signal_finder::drop_recent()
{
    d_before.fill(impossible);
    d_worth.fill(impossible);
    d_doubts = 0;
}

void signal_finder::add(const edge_reading& reading)
{
    const size_t start = static_cast<size_t>(d_count) % starts;
    keep_if_best(start);
    const float cost = cost_of_start(reading);
    const float kept = d_old.add(reading);
    const clock_fit old = d_old.fit();
    d_old.focus(old);
    const float gain = old.score - kept * d_old_score - slot_cost;
    d_old_score = old.score;
    d_old_worth += gain;
    d_old_record = std::min(d_old_record + gain, best_record);

    // While a signal goes on as it should, no other start can win, and none is tried.
    if (d_old_record < best_record || d_old_worth < 0) {
        d_doubts = 2;
    } else if (d_doubts > 1) {
        --d_doubts;
    } else {
        d_doubts = 0;
        drop_recent();
        d_total_worth += std::exchange(d_old_worth, 0);
        at(d_count++) = { reading, d_old_first, old };
        return;
    }
    add_to_recent(reading, start, cost);
    choose(reading, old);
    ++d_count;
}

/// A jump in level makes a start more likely. A signal that has long been there makes it
/// less so, or noise would cut a weak one into pieces.
float signal_finder::cost_of_start(const edge_reading& reading) const
{
    return start_cost - std::min(reading.jump, start_cost - 1) +
           std::clamp(d_old_record / 2 - 2, 0.0F, 8.0F);
}

/// Records the best way to end at this slot.
void signal_finder::choose(const edge_reading& reading, const clock_fit& old)
{
    const size_t start = static_cast<size_t>(d_count) % starts;
    record& now = at(d_count);
    now = { reading, none, {} };
    float best = 0;
    if (d_old_worth > 0) {
        best = d_old_worth;
        now = { reading, d_old_first, old };
    }
    for (size_t i = 0; i < starts; ++i) {
        if (d_worth[i] > best) {
            best = d_worth[i];
            now = { reading, d_count - static_cast<int64_t>((start - i) % starts), {} };
        }
    }
    for (size_t i = 0; i < starts; ++i) {
        d_before[i] -= best;
        d_worth[i] -= best;
    }
    d_old_worth -= best;
    d_total_worth += best;
}

/// The oldest of the recent starts is about to be dropped.
void signal_finder::keep_if_best(size_t start)
{
    if (d_worth[start] > std::max(d_old_worth, impossible / 2)) {
        d_old_first = d_count - static_cast<int64_t>(starts);
        d_old_score = scan(d_old, d_old_first, d_count - 1).score;
        d_old_worth = d_before[start] + d_old_score;
        d_old_record = d_old_score - starts * slot_cost;
    }
}

void signal_finder::add_to_recent(const edge_reading& reading, size_t start, float cost)
{
    d_before[start] = -cost;
    d_weight[start] = 0;
    by_start kept;
    by_start scale;
    by_start best;
    for (size_t i = 0; i < starts; ++i) {
        d_weight[i] += reading.weight;
        d_before[i] -= slot_cost;
        scale[i] = 1 / (d_noise * d_weight[i]);
        kept[i] = i == start ? 0 : 1;
        best[i] = impossible;
    }
    for (size_t k = 0; k <= 2 * d_half; ++k) {
        const auto phasor =
            d_phasors[(k - d_half) * static_cast<size_t>(d_count) % per_cycle];
        const float real = dot(std::conj(phasor), reading.line);
        const float imaginary =
            phasor.real() * reading.line.imag() + phasor.imag() * reading.line.real();
        coarse_sums& sums = d_sums[k];
        FARROW_UNROLL(1) // so that it is vectorised
        for (size_t i = 0; i < starts; ++i) {
            const float x = sums.real[i] = sums.real[i] * kept[i] + real;
            const float y = sums.imaginary[i] = sums.imaginary[i] * kept[i] + imaginary;
            best[i] = std::max(best[i], (x * x + y * y) * scale[i] - sums.rarity);
        }
    }
    for (size_t i = 0; i < starts; ++i) {
        d_worth[i] = d_before[i] + best[i];
    }
}

clock_fit signal_finder::scan(drift_scan& sums, int64_t first, int64_t last) const
{
    sums.clear();
    for (int64_t k = first; k <= last; ++k) {
        sums.add(at(k).reading);
    }
    return sums.fit();
}

std::optional<signal_finder::signal> signal_finder::signal_near(int64_t slot)
{
    std::optional<signal> best;
    float best_claim = 0;
    bool next_is_near = false;
    for (int64_t last = d_count - 1; last >= std::max<int64_t>(slot - margin, 0);
         --last) {
        record& end = at(last);
        if (end.first == none) {
            continue;
        }
        if (end.first <= slot + margin) {
            if (!end.clock) {
                end.clock = scan(d_scratch, end.first, last);
            }
            // A scrap of noise beside a signal does not get the slots at its border.
            const auto away = std::max<int64_t>({ end.first - slot, slot - last, 0 });
            const float claim =
                std::clamp(end.clock->score, 1.0F, 16.0F) / static_cast<float>(2 + away);
            if (claim > best_claim) {
                best_claim = claim;
                best = { end.first, last, *end.clock };
            }
            next_is_near = next_is_near || end.first > slot;
        }
        last = end.first;
    }
    if (best) {
        best->next_is_near = next_is_near;
    }
    return best;
}

signal_finder::mean_line
signal_finder::line(const signal& found, int64_t slot, double offset, double reach) const
{
    // A slot's phase has a variance of noise (1 / coherence^2 - 1) / 2. So many take that
    // of the sum to 1 / 75, and noise cannot reverse it.
    const double coherence = std::max(found.clock.coherence, 0.1F);
    reach = std::max({ reach, 2.0, 25 * d_noise * (1 / (coherence * coherence) - 1) });
    reach = std::min<double>(reach, furthest_back - margin);
    const int64_t middle = std::clamp(slot, found.first, found.last);
    const auto whole = static_cast<int64_t>(reach);
    const int64_t first = std::max(found.first, middle - whole);
    const int64_t last = std::min(found.last, middle + whole);

    const auto advance = std::polar(1.0F, static_cast<float>(2 * pi) * found.clock.drift);
    const auto peak = static_cast<float>(middle == slot ? offset : 0);
    std::complex<float> sum;
    float total = 0;
    for (int64_t k = first; k <= last; ++k) {
        const float away = std::abs(static_cast<float>(k - middle) - peak);
        const float weight = std::max(static_cast<float>(reach) - away, 0.0F);
        sum = sum * advance + at(k).reading.line * weight;
        total += at(k).reading.weight * weight;
    }
    return { std::arg(sum) / (2 * pi) +
                 found.clock.drift * (static_cast<double>(slot - last) + offset),
             std::sqrt(dot(sum, sum)) / total };
}

} // namespace gr::farrow::detail
