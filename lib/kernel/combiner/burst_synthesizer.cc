// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/burst_synthesizer.h"

#include "support/legendre.h"
#include "support/pi.h"

#include <boost/math/special_functions/sinc.hpp>

namespace gr::farrow::detail {

namespace {

pulse_shape windowed_sinc(double reach)
{
    constexpr double beta = 10; // for 100 dB
    return { [reach](double t) {
                return boost::math::sinc_pi(pi * t) *
                       design::kaiser_window(std::clamp(t / reach, -1.0, 1.0), beta);
            },
             2 * reach, 1, 1e-6 };
}

} // namespace

burst_synthesizer::burst_synthesizer(const std::shared_ptr<bank_control>& control)
    : merger(std::vector(control->job.channels.size(), control->job.rate.input),
             control->job.rate.output,
             { input_format_in(control->job.options, 2), { 2, 1 } },
             { output_format_in(control->job.options, 2), { 2, 1 }, control->clipping }),
      d_control(control), d_bank(control, false), d_ratio(control->job.rate.ratio()),
      d_ringing(-d_bank.next_output()),
      d_interpolator(
          windowed_sinc(reach), 2, simd::back_end::named(control->job.options.backend)),
      d_frames({ 2, inputs() }, 1, delay_lines::capacity_for(step + 4 * reach, step)),
      d_lanes(inputs()), d_arrays(inputs()),
      d_padded(2 * (step + 4 * reach) + simd::padding), d_delayed(d_padded.size()),
      d_channels(control->job.channels, 4)
{
    reset();
}

double burst_synthesizer::center_freq(size_t port) const
{
    return d_channels.latest()[port] * d_control->job.spacing +
           d_control->job.options.grid_offset;
}

void burst_synthesizer::apply_changes()
{
    if (const auto* channels = d_control->channels.take()) {
        d_channels.add(
            static_cast<int64_t>(std::ceil(frames_at(now() - fixed::of(same_instant)))),
            *channels);
    }
}

void burst_synthesizer::restart()
{
    d_channels.restart();
    d_bank.select(d_channels.latest());
    d_bank.reset();
    d_frames.reset(-reach);
}

/// Each burst starts at phase zero, as it would alone.
void burst_synthesizer::open(size_t port)
{
    const double frames = frames_at(time_of(port));
    const double first = std::floor(frames + 1e-6);
    const double cycles =
        center_freq(port) * time_of(port).value() / rates_of(port).output;
    d_lanes[port] = { static_cast<int64_t>(first),
                      frames - first > 1e-6 ? frames - first : 0,
                      std::complex<float>(phasor(0 - phase_word_of(cycles))) };
}

void burst_synthesizer::clear_until(int64_t end)
{
    if (end > d_frames.end()) {
        const auto count = static_cast<size_t>(end - d_frames.end());
        d_frames.clear_ahead(count);
        d_frames.grow(count);
    }
}

void burst_synthesizer::add(size_t port, int64_t frame, const float* x, size_t count)
{
    clear_until(frame + static_cast<int64_t>(count));
    float* sum = d_frames.at(port, frame);
    volk_32f_x2_add_32f(sum, sum, x, 2 * count);
}

void burst_synthesizer::take(size_t port, const float* x, size_t count)
{
    using complex = std::complex<float>;
    constexpr size_t taps = size_t{ 2 } * reach;
    lane& at = d_lanes[port];
    for (size_t done = 0, some = 0; done < count; done += some) {
        some = std::min(count - done, step);
        float* turned = &d_padded[2 * taps];
        const auto* samples = reinterpret_cast<const complex*>(x) + done;
        std::transform(samples, samples + some, reinterpret_cast<complex*>(turned),
                       [turn = at.turn](complex a) {
                           return complex(a.real() * turn.real() - a.imag() * turn.imag(),
                                          a.real() * turn.imag() +
                                              a.imag() * turn.real());
                       });
        if (at.delay == 0) {
            add(port, at.frame, turned, some);
        } else {
            // The first frame that it reaches has a window that ends on its first input.
            std::fill_n(turned + 2 * some, 2 * taps, 0.0F);
            const auto mu = static_cast<uint32_t>((1 - at.delay) * 0x1p32);
            d_interpolator.values_from({ &d_padded[2], mu }, some + taps - 1,
                                       d_delayed.data());
            add(port, at.frame - reach + 1, d_delayed.data(), some + taps - 1);
        }
        at.frame += static_cast<int64_t>(some);
    }
}

fixed burst_synthesizer::next_step() const
{
    return fixed::of(
        static_cast<double>(d_frames.begin() + reach + static_cast<int64_t>(step)) *
        d_ratio);
}

size_t burst_synthesizer::make(const fixed& complete, float* y, size_t most)
{
    const double frames = std::min(frames_at(complete + fixed::of(same_instant)), 1e15);
    const int64_t ready = static_cast<int64_t>(frames) - reach;
    const auto from = [&](int64_t frame) {
        for (size_t port = 0; port < inputs(); ++port) {
            d_arrays[port] = d_frames.at(port, frame);
        }
        return d_arrays.data();
    };
    if (d_frames.begin() < 0 && ready < 0) {
        return 0;
    }
    if (d_frames.begin() < 0) {
        clear_until(0);
        d_bank.set_past({ from(-reach) }, reach);
        d_frames.keep_from(0);
    }
    size_t done = 0;
    for (bool more = most > 0; more;) {
        const int64_t first = d_frames.begin();
        const size_t count = smaller_count(step, std::max<int64_t>(ready - first, 0));
        clear_until(first + static_cast<int64_t>(count));
        const size_t before = done;
        const auto run = [&](const std::vector<int>& channels, bool is_new, size_t taken,
                             size_t some) {
            if (is_new) {
                d_bank.select(channels);
            }
            const progress made =
                d_bank.process(from(first + static_cast<int64_t>(taken)), some,
                               { &y, 2 * done }, most - done);
            done += made.produced;
            return made.consumed;
        };
        const size_t taken = count > 0 ? d_channels.run(first, count, run)
                                       : run(d_channels.latest(), false, 0, 0);
        d_frames.keep_from(first + static_cast<int64_t>(taken));
        more = done < most && (taken > 0 || done > before);
    }
    return done;
}

} // namespace gr::farrow::detail
