// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_plan.h"

#include "design/pulses.h"
#include "kernel/sync/fsk_pulses.h"
#include "kernel/sync/timing_detector.h"
#include "support/arguments.h"
#include "support/pi.h"

#include <numeric>

namespace gr::farrow::detail {

namespace {

constexpr double least_rolloff = 0.02;
constexpr double longest_filter = 512; // symbols

/// Cut off where it leaves the neighbouring symbols about 50 dB down. Its last three
/// symbols taper, since a step there would let in a strong neighbour.
pulse_shape matched_filter(double period, double rolloff, double symbols, double accuracy)
{
    const double taps = 8 * std::ceil(symbols * period / 8); // whole vectors cost no more
    return { [=](double t) {
                const double left = std::min((taps / 2 - std::abs(t)) / period / 3, 1.0);
                return design::root_raised_cosine_at(t / period, rolloff) / period *
                       std::sin(pi / 2 * left);
            },
             taps, 1, accuracy };
}

/// Flat over the band of a signal of that rolloff, as far as the sample rate allows.
pulse_shape interpolator(double period, double rolloff)
{
    if (period >= 2) { // wide enough for any rolloff, from 2.5 samples a symbol up
        return pulse_shape::of(
            filter_spec(std::clamp(1 / period, 0.1, 0.4), {}, 60, 0.02), 1);
    }
    const double slope = std::clamp(1 - (1 + rolloff) / period, 0.05, 0.5);
    return { [=](double t) { return design::raised_cosine_at(t, slope); },
             8 * std::ceil(0.6 / slope), 1, 2e-4 };
}

/// The sender's pulse is taken to be the one that the filter matches.
std::function<double(double)> autocorrelation(const pulse_shape& filter, double period)
{
    constexpr double step = timing_detector::resolution;
    std::vector<double> h(static_cast<size_t>(std::ceil(filter.length / period / step)));
    for (size_t i = 0; i < h.size(); ++i) {
        h[i] =
            filter.h((static_cast<double>(i) + 0.5) * step * period - filter.length / 2);
    }
    std::vector<double> g(h.size());
    for (auto first = h.begin(); first != h.end(); ++first) {
        g[first - h.begin()] = std::inner_product(first, h.end(), h.begin(), 0.0);
    }
    return [g](double t) {
        const auto lag = static_cast<size_t>(std::lround(std::abs(t) / step));
        return lag < g.size() ? g[lag] : 0;
    };
}

std::vector<std::complex<float>> points_of(const sync_options& options, bool real)
{
    if (options.constellation.empty()) {
        using points = std::vector<std::complex<float>>;
        return real ? points{ -1, 1 }
                    : points{ { 1, 1 }, { 1, -1 }, { -1, 1 }, { -1, -1 } };
    }
    for (const auto point : options.constellation) {
        if (real && std::abs(point.imag()) > 1e-5 * std::abs(point.real())) {
            reject("constellation", "complex", "real, for real samples");
        }
    }
    return options.constellation;
}

/// The newer member counts, or else the older one unless it is at its default.
std::optional<std::string> given(const std::optional<std::string>& newer,
                                 const std::string& older,
                                 const std::string& usual)
{
    return newer || older == usual ? newer : older;
}

std::string pulse_of(const sync_job& job, const std::optional<modulation>& waveform)
{
    const auto name =
        given(job.options.given_pulse, job.options.pulse, sync_options().pulse);
    if (name && name != "root_raised_cosine" && name != "rectangular" &&
        name != "gaussian") {
        reject("pulse", "'" + *name + "'",
               "one of 'root_raised_cosine', 'rectangular', 'gaussian'");
    }
    const bool is_keyed =
        waveform && job.width == 1 && !(job.rolloff > 0) && !job.options.filter;
    return name.value_or(is_keyed ? "rectangular" : "root_raised_cosine");
}

} // namespace

pulse_spectrum
spectrum_of(const std::function<double(double)>& pulse, double reach, double step)
{
    const auto half = static_cast<int>(reach / step);
    std::vector<double> samples;
    for (int i = -half; i <= half; ++i) {
        samples.push_back(pulse(i * step));
    }
    return [=](double frequency) {
        const auto delay = std::polar(1.0, -2 * pi * frequency * step);
        std::complex<double> sum;
        for (auto sample = samples.rbegin(); sample != samples.rend(); ++sample) {
            sum = sum * delay + *sample;
        }
        return sum * std::polar(step, 2 * pi * frequency * step * half);
    };
}

symbol_plan::symbol_plan(const sync_job& job)
    : samples_per_symbol(job.samples_per_symbol), width(job.width),
      backend(job.options.backend), back_end(simd::back_end::named(backend)),
      outputs(static_cast<size_t>(
          require_whole("outputs_per_symbol", job.options.outputs_per_symbol, 1, 16))),
      period(require_between("samples_per_symbol", job.samples_per_symbol, 1.1, 8192)),
      normalize(job.options.normalize), rolloff(job.rolloff.value_or(0.35)),
      constellation(points_of(job.options, is_real()))
{
    const sync_options& options = job.options;
    if (rolloff != 0 && !(rolloff >= least_rolloff && rolloff <= 1)) {
        reject("rolloff", rolloff, "from " + number_text(least_rolloff) + " to 1, or 0");
    }
    require_between("pulse_rolloff", options.pulse_rolloff, least_rolloff, 1);
    require_between("bt", options.bt, 0.2, 2);
    take_modulation(options);

    // At 16 samples a strobe the decimator passes six times the strobes' rate, which is
    // any pulse at any carrier. It is quicker from about 64 on, but with no modulation a
    // filter runs at the input's rate for as long as it can.
    period /= static_cast<double>(strobes);
    // An interpolator's edges count against the input's rate too.
    const bool has_spec =
        options.filter && std::holds_alternative<filter_spec>(*options.filter);
    if (period > (waveform ? 64 : 256) && !has_spec) {
        decimation = static_cast<int>(period / 16);
        period /= decimation;
    }
    choose_filter(job, pulse_of(job, waveform));
    choose_clock(options);
}

void symbol_plan::take_modulation(const sync_options& options)
{
    if (options.modulation) {
        waveform = modulation::named(*options.modulation, is_real());
        strobes = waveform->strobes();
        normalize = true;
        if (!options.constellation.empty() && !waveform->is_staggered()) {
            waveform->points = at_unit_power(constellation);
        }
        constellation = waveform->points;
        const std::string with = " with '" + waveform->name + "'";
        if (outputs > 1 && outputs % strobes != 0) {
            reject("outputs_per_symbol", static_cast<double>(outputs),
                   "1 or even" + with);
        }
        if (strobes == 2 && is_real() && samples_per_symbol < 2.2) {
            reject("samples_per_symbol", samples_per_symbol, "at least 2.2" + with);
        }
    }
    require_between("carrier_range", options.carrier_range, 0,
                    std::min(samples_per_symbol / 2, 4.0));
    if (options.carrier_range > 0 && (is_real() || !waveform)) {
        reject("carrier_range", options.carrier_range,
               is_real()
                   ? "0 for real samples: remove_dc takes out a discriminator's offset"
                   : "0 unless a modulation is given");
    }
    carrier_range = options.carrier_range / static_cast<double>(strobes);
    remove_dc = options.remove_dc.value_or(waveform && waveform->name == "ook");
    if (remove_dc && !is_real()) {
        reject("remove_dc", "true", "false for complex samples");
    }
}

void symbol_plan::choose_filter(const sync_job& job, const std::string& pulse_name)
{
    const sync_options& options = job.options;
    const bool is_filtered = rolloff == 0;
    const bool is_msk = waveform && waveform->kind == modulation::family::msk;
    const double spacing = pulse_spacing();
    rolloff = is_filtered ? options.pulse_rolloff : rolloff;
    pulse = [spacing, shape = rolloff](double t) {
        return design::raised_cosine_at(t / spacing, shape);
    };
    span = static_cast<int>(20 / rolloff * spacing);
    if (options.filter && !std::holds_alternative<filter_spec>(*options.filter)) {
        filter = pulse_shape::of(*options.filter, period * static_cast<double>(strobes));
        const double length = filter.length / period;
        require_between("the filter's length in symbols", length, 0, longest_filter);
        pulse = autocorrelation(filter, period);
        span = static_cast<int>(length) + 2;
    } else if (is_filtered) {
        filter_name = "interpolator";
        interpolates = true;
        filter = options.filter ? pulse_shape::of(*options.filter, 1)
                                : interpolator(period * spacing, is_msk ? 1 : rolloff);
    } else if (options.filter) {
        reject("rolloff", rolloff,
               "0 with a filter_spec, which describes the interpolator");
    } else {
        // The longer filter leaves 60 dB, so that a signal at 28 dB loses under 0.01.
        const bool is_dense = waveform && waveform->usual_snr_db > 20;
        const auto name = given(options.given_detector, options.detector, "");
        const bool is_exact =
            is_dense || name.value_or("").find("slope") != std::string::npos;
        filter = matched_filter(period * spacing, rolloff,
                                std::max(3.45 / rolloff, 8.0) * (is_dense ? 1.5 : 1),
                                is_exact ? 1e-4 : 1.5e-3);
    }
    if (is_msk && (interpolates || !options.filter)) {
        const auto matched =
            msk_filter(waveform->name == "gmsk" ? options.bt : HUGE_VAL, period);
        pulse = autocorrelation(matched, period);
        span = static_cast<int>(matched.length / period) + 2;
        filter = interpolates ? filter : matched;
        rolloff = 1;
    } else if (pulse_name != "root_raised_cosine") {
        use_fsk_pulse(options, pulse_name);
    }
}

/// A discriminator's pulses take the place of the raised cosine.
void symbol_plan::use_fsk_pulse(const sync_options& options,
                                const std::string& pulse_name)
{
    if (options.filter && !interpolates) {
        reject("pulse", "'" + pulse_name + "'",
               "left out with a matched filter of your own");
    }
    const bool smooth = pulse_name == "gaussian";
    const double spacing = pulse_spacing();
    const auto fsk = fsk_pulse::of(smooth ? options.bt : HUGE_VAL, period * spacing,
                                   smooth && !interpolates);
    pulse = [spacing, filtered = fsk.filtered](double t) {
        return filtered(t / spacing);
    };
    span = static_cast<int>(fsk.span * spacing);
    for_fsk = true;
    rolloff = 1;
    if (!interpolates) {
        filter = fsk.filter;
        filter_name += " for " + pulse_name + " pulses";
    }
}

void symbol_plan::choose_clock(const sync_options& options)
{
    const auto name =
        given(options.given_detector, options.detector, sync_options().detector);
    // The band edges need no carrier and no levels, and have no noise from the data. But
    // C4FM's lie close to half the symbol rate, where a square pulse's would be wide.
    const bool decides = is_real() && for_fsk && constellation.size() > 2;
    detector = name.value_or(!waveform ? "gardner"
                             : decides ? "mueller_muller"
                                       : "feedforward");
    if (is_staggered() && has_loop()) {
        reject("detector", "'" + detector + "'",
               "'feedforward' with '" + waveform->name + "'");
    }
    if (waveform) {
        // From the edges of N symbols, jitter adds 0.3 / (rolloff N) to the noise, at any
        // SNR. That is 1% for N = 30 / rolloff, and the bandwidth is 1 / (2 N).
        // Real samples have one edge, and a square pulse's corners make jitter cost twice
        // as much. MSK has a pulse for every two symbols.
        loop_bw = std::min(rolloff / 60, 0.01) / (is_real() ? 2 : 1) / (for_fsk ? 2 : 1) /
                  (waveform->kind == modulation::family::msk ? 2 : 1);
    }
    const std::optional<double> asked = options.acquisition;
    if (asked && !(*asked >= 32 && *asked <= 4096) && !(asked == 0 && has_loop())) {
        reject("acquisition", *asked,
               has_loop() ? "from 32 to 4096 symbols, or 0"
                          : "from 32 to 4096 symbols, since the detector has no loop, as "
                            "'gardner' has");
    }
    if (asked) {
        acquisition = *asked * static_cast<double>(strobes);
    }
}

double symbol_plan::crosstalk() const
{
    double sum = 0;
    for (int k = 1; is_staggered() && k <= span; k += 2) {
        sum += 2 * std::pow(pulse(k) / pulse(0), 2);
    }
    return sum;
}

double symbol_plan::contrast() const
{
    double on = 0;
    double between = 0;
    for (int k = -span; k <= span; ++k) {
        on += std::pow(pulse(k), 2);
        between += std::pow(pulse(k + 0.5), 2);
    }
    return std::max(1 - between / on, least_rolloff / 2);
}

} // namespace gr::farrow::detail
