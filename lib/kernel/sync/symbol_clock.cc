// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_clock.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr size_t short_stride = 8;
// A detector's S-curve turns back here, so the loop alone may not recover from further.
constexpr double astray = 0.25;
// A loop slips once in about exp(2 / variance) of its time constants, with the variance
// in radians. This is 1 / 20 of a radian squared, in strobes.
constexpr double safe_variance = 1.27e-3;

} // namespace

symbol_clock::symbol_clock(const symbol_plan& plan, const loop_design& loop)
    : d_nominal(plan.period), d_has_loop(plan.has_loop()),
      d_detector(
          plan.is_staggered()
              ? nullptr
              : timing_detector::make(
                    plan.detector, plan.constellation, plan.pulse, plan.span, d_nominal)),
      d_estimator(clock_estimator::make(plan)),
      d_blank{ timing_loop(loop),
               lock_detector(plan.contrast(), plan.contrast_noise(), plan.is_real()),
               gain_guard(d_detector ? d_detector->preamble_gain() : 1) },
      d_now(d_blank)
{
    reset(0);
}

void symbol_clock::reset(sample_time first)
{
    d_blank.loop = timing_loop(design());
    d_now = d_blank;
    d_now.next = first;
    d_now.half = span_of(d_nominal / 2);
    if (d_detector) {
        d_detector->restart();
    }
    if (d_estimator) {
        d_estimator->reset(design().max_deviation);
    }
}

void symbol_clock::redesign(const loop_design& loop)
{
    if (d_estimator && loop.max_deviation != design().max_deviation) {
        d_estimator->set_range(loop.max_deviation);
    }
    d_now.loop.redesign(loop);
    d_now.half = span_of(period() / 2);
}

void symbol_clock::set(sample_time strobe, double deviation)
{
    memory fresh = d_blank;
    fresh.loop = d_now.loop;
    fresh.loop.restart(deviation);
    fresh.dc = d_now.dc;
    fresh.offset = d_now.offset;
    fresh.level = locked() ? d_now.level : level_meter();
    fresh.lock.set(true);
    fresh.doing = state::tracking;
    fresh.signal = d_now.signal;
    fresh.deferred = d_has_loop && d_estimator ? d_estimator->strobes_ahead() : 0;
    fresh.agreed = HUGE_VAL;
    d_now = fresh;
    d_now.next = strobe;
    d_now.half = span_of(period() / 2);
}

/// With no estimate: whether that says nothing against a signal.
bool symbol_clock::knows_no_better() const
{
    return !d_estimator || design().loop_bw == 0 || d_now.deferred > 0 ||
           doing() == state::coasting || (d_detector && d_now.lock.firm());
}

size_t symbol_clock::room() const
{
    const size_t for_estimate = d_estimator ? d_now.until_estimate : SIZE_MAX;
    return doing() == state::led ? for_estimate
                                 : std::min(d_now.loop.room(), for_estimate);
}

bool symbol_clock::needs_strobe_before() const
{
    return design().batch <= 4 && d_now.loop.taken() == 0 && !d_now.is_first;
}

template <class T>
void symbol_clock::measure_level(const T* samples, size_t count, float* gains)
{
    level_meter level = d_now.level; // copies stay in registers
    float contrast = d_now.contrast;
    for (size_t k = 0; k < count; ++k) {
        const float power = dot(samples[2 * k], samples[2 * k]);
        const float gain = gains[k] = level.gain_for(power);
        const float more =
            (power - dot(samples[2 * k + 1], samples[2 * k + 1])) * gain * gain;
        contrast +=
            gain > 0 && more > -16 ? more : -1; // no signal is evidence against lock
    }
    d_now.level = level;
    d_now.contrast = contrast;
}

template <class T>
void symbol_clock::take(const T* samples,
                        const T* slopes,
                        size_t count,
                        float* gains,
                        float* errors,
                        front_end& input)
{
    std::array<T, 2 * loop_design::max_batch + 2> centred;
    if constexpr (std::is_same_v<T, float>) {
        // The offset of each strobe must not hang on how the batch is cut into calls.
        const float offset = d_now.offset;
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(count); ++k) {
            d_now.dc.add(samples[2 * k - 2], samples[2 * k], locked());
        }
        std::transform(samples - 2, samples + 2 * count, centred.begin(),
                       [=](float y) { return y - offset; });
        samples = centred.data() + 2;
    }
    measure_level(samples, count, gains);
    const strobes<T> y{ samples, slopes, gains, count };
    if (d_detector) {
        d_now.guard.add(y);
        d_now.idle.add(y);
        d_detector->measure(y, errors);
    } else {
        std::fill_n(errors, count, d_now.late);
    }
    if (std::exchange(d_now.is_first, false)) {
        errors[0] = 0;
    }
    d_now.loop.add(errors, count);
    d_now.next += 2 * d_now.half * static_cast<int64_t>(count);
    d_now.until_estimate -= d_estimator ? count : 0;
    if (room() == 0) {
        end_batch(input);
    }
}

template void
symbol_clock::take(const float*, const float*, size_t, float*, float*, front_end&);
template void symbol_clock::take(const std::complex<float>*,
                                 const std::complex<float>*,
                                 size_t,
                                 float*,
                                 float*,
                                 front_end&);

void symbol_clock::end_batch(front_end& input)
{
    timing_loop& loop = d_now.loop;
    const size_t strobes = loop.taken();
    const bool was_led = doing() == state::led;
    const float contrast = std::exchange(d_now.contrast, 0);
    d_now.offset = d_now.dc.offset();
    d_now.idle.end_batch(strobes, locked() && d_detector);
    const bool idle = d_now.idle.idle();
    loop.weigh(d_now.guard.end_batch(strobes));
    double step = 0;
    if (idle) {
        loop.coast();
    } else {
        // The estimate picks the strongest strobes even in noise, so that proves nothing.
        const bool is_guess = was_led && !sees_signal();
        d_now.lock.add(!d_detector ? (sees_signal() ? 0.0F : -static_cast<float>(strobes))
                       : is_guess  ? std::min(contrast, 0.0F)
                                   : contrast,
                       strobes);
        loop.weigh(was_led || !d_has_loop ? 0 : 1);
        step = loop.correct(d_now.lock);
    }

    const sample_time by_loop = d_now.next + span_of(step * period());
    if (d_estimator && d_now.until_estimate == 0) {
        d_estimator->read_ahead(input, d_now.next - 2 * d_now.half);
        estimate(by_loop, idle);
        d_now.until_estimate = d_now.stride;
    }
    bool leads = false;
    if (const auto& found = d_now.estimate; found && design().loop_bw > 0) {
        const double late = found->lateness(by_loop);
        if (found->proof > proofs::precise && std::abs(late) > astray) {
            d_now.agreed = 0;
        }
        if (found->sure()) {
            d_now.lock.set(true);
        }
        leads = estimate_leads();
        if (leads) {
            loop.follow(found->deviation, found->likely());
            d_now.late = static_cast<float>(late);
            // A strobe never comes before the sample that follows the last one.
            step -= late + std::floor(step - late + 0.45);
        }
    }
    loop.narrow(share_of_bandwidth());

    if (!locked()) {
        loop.forget_mean();
    } else if (!idle) {
        loop.learn(strobes, step);
    }
    d_now.doing = leads      ? state::led
                  : idle     ? state::coasting
                  : locked() ? state::tracking
                             : state::searching;
    d_now.next += span_of(step * period());
    d_now.half = span_of(period() / 2);
}

/// Until the loop has run beside a sure signal for its time constant, it is the worse.
bool symbol_clock::estimate_leads() const
{
    return !d_has_loop || d_now.agreed * design().loop_bw < 1;
}

double symbol_clock::share_of_bandwidth() const
{
    if (!d_now.estimate) {
        return 1;
    }
    const double safe =
        d_now.estimate->is_weak()
            ? safe_variance / (2 * d_now.estimate->variance * design().loop_bw)
            : 1;
    return std::min(narrowing(d_now.estimate->coherence), safe);
}

void symbol_clock::estimate(sample_time strobe, bool idle)
{
    const auto strobes = static_cast<double>(d_now.stride);
    const double loop_bw = design().loop_bw;
    d_now.stride = locked() ? 2 * short_stride : short_stride;
    d_now.estimate.reset();
    d_now.deferred = std::max(d_now.deferred - strobes, 0.0);
    if (d_now.deferred > 0 || loop_bw == 0) {
        return;
    }
    // It is for the middle of the strobes to come.
    const auto found = d_estimator->at(
        strobe + span_of(short_stride * d_nominal / 2), [this](float coherence) {
            return design().loop_bw * (d_has_loop ? 1.0 / 3 : narrowing(coherence));
        });
    if (!found || !trusts(*found, idle)) {
        d_now.stride = 2 * short_stride;
        return;
    }
    d_now.estimate = found;
    d_now.agreed += found->sure() ? strobes : 0;
    if (std::exchange(d_now.signal, found->signal) != found->signal) {
        // A loop pulls in a third of its bandwidth with no slip.
        const bool is_new_clock =
            std::abs(found->lateness(strobe)) > astray / 2 ||
            std::abs(found->deviation - d_now.loop.deviation()) > loop_bw / 4;
        d_now.agreed = is_new_clock || !locked() ? 0 : d_now.agreed;
        if (is_new_clock) {
            d_now.loop.forget_mean();
        }
    }
    d_now.stride = short_stride * (found->next_is_near ? 1 : estimate_leads() ? 2 : 4);
}

bool symbol_clock::trusts(const clock_estimate& found, bool idle) const
{
    // A clock beyond the scan's range leaves a weak line at a false drift.
    const double reach = d_estimator->reach();
    if (d_has_loop && design().max_deviation > reach &&
        (found.coherence < 0.5 ||
         (locked() && std::abs(d_now.loop.deviation()) > reach))) {
        return false;
    }
    return found.proof > (idle       ? proofs::precise
                          : locked() ? proofs::likely
                                     : 0) ||
           (found.is_weak() && !idle);
}

} // namespace gr::farrow::detail
