// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/combiner/combiner_plan.h"

#include "kernel/tuners/bin_tuner.h"
#include "support/arguments.h"

#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>

namespace gr::farrow {

carrier::carrier(double center_freq,
                 double input_rate,
                 std::optional<double> bandwidth,
                 std::optional<double> transition,
                 double gain,
                 std::optional<poly_filter> pulse,
                 bool enabled)
    : center_freq(center_freq), input_rate(input_rate),
      bandwidth(pulse ? bandwidth.value_or(4 * input_rate)
                      : channel(0, input_rate, bandwidth).bandwidth),
      transition(pulse ? transition.value_or(input_rate / 2)
                       : channel(0, input_rate, bandwidth, transition).transition),
      gain(gain), pulse(std::move(pulse)), enabled(enabled)
{
}

namespace detail {

namespace {

constexpr double widest_pulse = 64; // symbol rates, for either width
constexpr double narrowest_pulse = 1e-3;
constexpr double longest_pulse = 1024; // symbols

double symbols_in(const poly_filter& pulse)
{
    return static_cast<double>(pulse.segments()) * pulse.stretch();
}

/// A pulse may be wider than its symbol rate, so it is checked apart.
tuner_job mirror_of(const combiner_job& job)
{
    tuner_job mirror{ 2,
                      job.output_rate,
                      {},
                      job.attenuation_db,
                      job.ripple_db,
                      {},
                      { "carriers", "output_rate", "input_rate" } };
    for (const auto& one : job.carriers) {
        mirror.channels.push_back(
            one.pulse ? channel(one.center_freq, one.input_rate,
                                std::min(one.input_rate, job.output_rate) / 2)
                      : channel(one.center_freq, one.input_rate, one.bandwidth,
                                one.transition));
    }
    mirror.check();
    for (size_t c = 0; c < job.carriers.size(); ++c) {
        const auto& one = job.carriers[c];
        if (!one.pulse) {
            continue;
        }
        for (const auto& [name, width] : { std::pair("bandwidth", one.bandwidth),
                                           std::pair("transition", one.transition) }) {
            if (!(width >= narrowest_pulse * one.input_rate &&
                  width <= widest_pulse * one.input_rate)) {
                mirror.reject_member(c, name, width,
                                     "from 0.001 to 64 times the symbol rate");
            }
        }
        if (symbols_in(*one.pulse) > longest_pulse) {
            mirror.reject_member(c, "pulse's length", symbols_in(*one.pulse),
                                 "at most 1024 symbols");
        }
    }
    return mirror;
}

/// A spline through the pulse's spectrum, since a retune needs it at new frequencies.
/// With 200 points to that spectrum's quickest cycle, it is true to 2e-8.
std::function<std::complex<double>(double)> spectrum_of(const poly_filter& pulse,
                                                        double highest)
{
    const double step = 1 / (100 * symbols_in(pulse));
    const auto side = static_cast<size_t>(highest / step) + 16;
    std::vector<double> freq(side + 1);
    for (size_t i = 0; i <= side; ++i) {
        freq[i] = static_cast<double>(i) * step * pulse.stretch();
    }
    std::vector<double> real(2 * side + 1);
    std::vector<double> imaginary(real);
    const auto values = pulse.frequency_response(freq);
    for (size_t i = 0; i <= side; ++i) {
        real[side - i] = real[side + i] = values[i].real();
        imaginary[side - i] = -(imaginary[side + i] = values[i].imag());
    }
    const auto spline = [&](const std::vector<double>& part) {
        return boost::math::interpolators::cardinal_cubic_b_spline<double>(
            part.data(), part.size(), -static_cast<double>(side) * step, step);
    };
    return [real = spline(real), imaginary = spline(imaginary)](double f) {
        return std::complex(real(f), imaginary(f));
    };
}

} // namespace

combiner_plan::combiner_plan(combiner_job given)
    : job(std::move(given)), d_mirror(mirror_of(job)),
      mask(job.attenuation_db, job.ripple_db),
      back_end(simd::back_end::named(job.options.backend)), layout()
{
    std::vector<const farrow::carrier*> kinds;
    std::vector<band_list::entry> bands;
    for (const auto& one : job.carriers) {
        check_center(kind_of.size(), one.center_freq);
        check_gain(kind_of.size(), one.gain);
        const auto is_like = [&](const farrow::carrier* other) {
            return std::tie(one.input_rate, one.bandwidth, one.transition, one.pulse) ==
                   std::tie(other->input_rate, other->bandwidth, other->transition,
                            other->pulse);
        };
        kind_of.push_back(std::find_if(kinds.begin(), kinds.end(), is_like) -
                          kinds.begin());
        if (kind_of.back() == kinds.size()) {
            channel_band band =
                mask.to_run({ one.input_rate, one.bandwidth / 2, one.transition });
            kinds.push_back(&one);
            shapes.push_back(
                { band, one.pulse ? spectrum_of(*one.pulse, band.stop() / band.rate)
                                  : nullptr });
            if (one.pulse) {
                // The layout is given a skirt that rings as long as the skirt and the
                // pulse do together, with a symbol to spare.
                const double seconds = (symbols_in(*one.pulse) / 2 + 1) / one.input_rate;
                const double transition =
                    1 / (1 / band.transition + seconds / skirt::reach(mask.db()));
                band = { band.rate, band.stop() - transition, transition };
            }
            bands.push_back({ band, 0 });
        }
        ++bands[kind_of.back()].channels;
    }
    layout = best_fft_layout(job.output_rate, job.output_width, bands, mask.db());
}

void combiner_plan::check_center(size_t index, double center_freq) const
{
    d_mirror.check_center(index, center_freq);
    const auto& one = job.carriers[index];
    const double side = std::min(one.bandwidth, one.input_rate) / 2;
    const double half = job.output_rate / 2;
    if (job.output_width == 1 &&
        std::abs(std::remainder(center_freq, half)) < side * (1 - 1e-9)) {
        d_mirror.reject_member(
            index, "center_freq", center_freq,
            "clear of the band's mirror image in a real output: at least " +
                number_text(side, 9) + " from each multiple of " + number_text(half, 9));
    }
}

void combiner_plan::check_gain(size_t index, double gain) const
{
    if (!(std::abs(gain) <= 1e30)) {
        d_mirror.reject_member(index, "gain", gain, "a finite number");
    }
}

double combiner_plan::latency() const
{
    double longest = 0;
    for (const auto& cut : layout.cuts) {
        longest = std::max(longest, layout.latency(cut));
    }
    return longest;
}

double combiner_plan::reach() const
{
    double longest = 0;
    for (const auto& cut : layout.cuts) {
        const fft_layout::cut* own = &cut;
        while (own->next) {
            own = own->next->cuts.data();
        }
        longest = std::max(longest, skirt::reach(mask.db()) / own->band.transition);
    }
    return longest * job.output_rate;
}

std::string combiner_plan::describe() const
{
    std::string text = "structure: fft, with " + text_of(layout, true);
    for (size_t k = 0; k < shapes.size(); ++k) {
        const auto first = std::find(kind_of.begin(), kind_of.end(), k);
        const auto count = std::count(first, kind_of.end(), k);
        const auto& one = job.carriers[first - kind_of.begin()];
        text += '\n' + std::to_string(count) +
                (count == 1 ? " carrier at " : " carriers at ") +
                number_text(one.input_rate, 9) +
                (one.pulse ? " symbols a second, " : ", ") +
                number_text(one.bandwidth, 9) + " wide: " + text_of(layout.cuts[k], true);
    }
    const bin_tools tools(mask.db(), back_end, input_time);
    return text +
           "\nFFTs on FFTW; bins weighted by volk (volk_32fc_x2_multiply_32fc); "
           "mixers: " +
           tools.loops.up.describe(simd::loop::mix) +
           "\nFarrow filters: " + tools.loops.own->describe(simd::loop::sample) +
           "\nlatency: " + std::to_string(std::llround(latency())) + " output samples";
}

} // namespace detail

void check_carriers(double output_rate,
                    const std::vector<carrier>& carriers,
                    bool is_real)
{
    [[maybe_unused]] const detail::combiner_plan plan(
        { is_real ? size_t{ 1 } : 2, output_rate, carriers, 80, 0.1, {} });
}

} // namespace gr::farrow
