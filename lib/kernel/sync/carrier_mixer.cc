// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/carrier_mixer.h"

#include "kernel/sync/strobes.h"
#include "support/pi.h"

namespace gr::farrow::detail {

carrier_mixer::carrier_mixer(const symbol_plan& plan, size_t kept)
    : d_estimator(plan), d_size(d_estimator.hop()),
      d_slack(plan.rolloff / 100 / plan.period / plan.pulse_spacing()),
      d_loops(plan.back_end.make_loops(2)),
      d_waiting(delay_for(d_estimator) + d_size + simd::padding),
      d_wave(d_size + simd::padding), d_mixed(d_size + simd::padding),
      d_starts(kept / d_size + 4)
{
    reset();
}

void carrier_mixer::reset()
{
    d_estimator.reset();
    std::fill_n(d_waiting.begin(), d_size, 0.0F);
    d_starts.clear();
    d_next = {};
    tune(0);
    d_hop = d_inputs = 0;
    d_filled = 0;
}

std::complex<float>* carrier_mixer::hop_at(int64_t hop)
{
    return &d_waiting[static_cast<size_t>(1 + hop % (d_estimator.ahead() + 1)) * d_size];
}

void carrier_mixer::tune(double frequency)
{
    d_next.frequency = frequency;
    d_wave[0] = 1;
    for (size_t done = 1; done < d_size; done *= 2) {
        const std::complex<float> leap(
            std::polar(1.0, -2 * pi * frequency * static_cast<double>(done)));
        std::transform(d_wave.data(), &d_wave[done], &d_wave[done],
                       [=](std::complex<float> value) { return times(value, leap); });
    }
}

size_t carrier_mixer::take(const float* x, size_t count, samples& mixed)
{
    count = std::min(count, d_size - d_filled);
    std::copy_n(x, 2 * count, reinterpret_cast<float*>(hop_at(d_hop) + d_filled));
    d_inputs += static_cast<int64_t>(count);
    d_filled += count;
    if (d_filled == d_size) {
        end_hop(mixed);
    }
    return count;
}

bool carrier_mixer::drain(samples& mixed)
{
    if ((d_hop - d_estimator.ahead()) * static_cast<int64_t>(d_size) >= d_inputs) {
        return false;
    }
    std::fill(hop_at(d_hop) + d_filled, hop_at(d_hop) + d_size, 0.0F);
    end_hop(mixed);
    return true;
}

void carrier_mixer::end_hop(samples& mixed)
{
    d_estimator.add(hop_at(d_hop));
    if (hop_at(d_hop + 1) == hop_at(0)) {
        std::copy_n(hop_at(d_hop), d_size, d_waiting.begin());
    }
    d_filled = 0;
    const int64_t hop = d_hop++ - d_estimator.ahead();
    if (hop < 0) {
        return;
    }
    if (const double offset = d_estimator.offset();
        std::abs(offset - d_next.frequency) > d_slack) {
        tune(offset);
    }
    d_starts[hop] = d_next;
    d_loops->mix(reinterpret_cast<float*>(hop_at(hop)),
                 reinterpret_cast<float*>(d_wave.data()),
                 std::complex<float>(std::polar(1.0, -2 * pi * d_next.phase)), d_size,
                 reinterpret_cast<float*>(d_mixed.data()));
    d_next.phase += d_next.frequency * static_cast<double>(d_size);
    d_next.phase -= std::floor(d_next.phase);
    mixed = { reinterpret_cast<float*>(d_mixed.data()),
              smaller_count(d_size, d_inputs - hop * static_cast<int64_t>(d_size)) };
}

carrier_mixer::rotation carrier_mixer::at(double time) const
{
    const auto size = static_cast<double>(d_size);
    const auto hop =
        std::clamp<int64_t>(static_cast<int64_t>(time / size), 0,
                            std::max<int64_t>(d_hop - d_estimator.ahead() - 1, 0));
    const rotation& start = d_starts[hop];
    return { start.phase + start.frequency * (time - static_cast<double>(hop) * size),
             start.frequency };
}

} // namespace gr::farrow::detail
