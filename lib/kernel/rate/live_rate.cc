// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/rate_control.h"

#include <gnuradio/farrow/tuning.h>

namespace gr::farrow {

using request = detail::rate_request;

live_rate::live_rate(std::shared_ptr<detail::rate_control> control)
    : d_control(std::move(control))
{
}

void live_rate::set_input_rate(double input_rate)
{
    d_control->update(request::of(&request::input_rate, input_rate));
}

void live_rate::set_output_rate(double output_rate)
{
    d_control->update(request::of(&request::output_rate, output_rate));
}

void live_rate::set_rates(double input_rate, double output_rate)
{
    auto asked = request::of(&request::input_rate, input_rate);
    asked.output_rate = output_rate;
    d_control->update(asked);
}

void live_rate::set_ramp(double ramp)
{
    d_control->update(request::of(&request::ramp, ramp));
}

void live_rate::shift_time(double samples)
{
    d_control->update(request::of(&request::shift, samples));
}

void live_rate::set_filter(const filter_spec& spec)
{
    d_control->update(request::of(&request::spec, spec));
}

void live_rate::set_gain(double gain)
{
    d_control->update(request::of(&request::gain, gain));
}

double live_rate::gain() const { return d_control->current().gain; }

double live_rate::input_rate() const { return d_control->current().rate.input; }

double live_rate::output_rate() const { return d_control->current().rate.output; }

double live_rate::ramp() const { return static_cast<double>(d_control->current().ramp); }

int64_t live_rate::clipped() const { return d_control->clipping().values; }

double live_rate::latency() const
{
    const auto now = d_control->current();
    return now.filters->latency(now.rate.ratio());
}

std::vector<std::complex<double>>
live_rate::frequency_response(const std::vector<double>& freq) const
{
    const auto now = d_control->current();
    const auto place = d_control->place_of_band(now);
    const auto from = [&](double centre) {
        std::vector<double> offsets(freq.size());
        std::transform(freq.begin(), freq.end(), offsets.begin(), [&](double f) {
            const double offset = f / now.rate.input - centre;
            return place || (now.rate.ratio() <= 1 && now.filters->farrow() == nullptr)
                       ? std::remainder(offset, 1)
                       : offset;
        });
        return now.filters->response(offsets, now.rate.ratio());
    };
    auto gains = from(place ? place->centre : 0);
    const auto mirror =
        place && place->mirrored ? from(-place->centre) : detail::gain_list(freq.size());
    for (size_t i = 0; i < gains.size(); ++i) {
        gains[i] = now.gain * (gains[i] + mirror[i]);
    }
    return gains;
}

std::vector<mask_band> live_rate::mask() const
{
    const auto now = d_control->current();
    if (!now.band) {
        return {};
    }
    detail::band_job band = *now.band;
    if (const auto place = d_control->place_of_band(now)) {
        band.place = *place;
        band.ratio = 1;
    } else if (band.highest() > 0.5 && now.filters->farrow() != nullptr) {
        band.ratio = std::max(band.ratio, 2.0); // its stopband holds images alone
    }
    return band.bands(now.rate.input, now.gain);
}

double live_rate::multiplications() const
{
    const auto now = d_control->current();
    return now.filters->multiplications(now.rate.ratio());
}

std::string live_rate::describe() const { return d_control->describe(); }

live_tuning::live_tuning(std::shared_ptr<detail::rate_control> control)
    : d_tuned(std::move(control))
{
}

void live_tuning::set_center_freq(double center_freq)
{
    d_tuned->update(request::of(&request::center_freq, center_freq));
}

void live_tuning::set_phase(double phase)
{
    d_tuned->update(request::of(&request::phase, phase));
}

void live_tuning::set_doppler(const std::vector<double>& times,
                              const std::vector<double>& range_rates,
                              double carrier_freq)
{
    auto asked = request::of(&request::doppler,
                             detail::doppler_course::checked({ times, range_rates }));
    asked.carrier_freq = carrier_freq;
    d_tuned->update(asked);
}

double live_tuning::center_freq() const { return d_tuned->current().tuning.center_freq; }

} // namespace gr::farrow
