// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/rate_control.h"

#include <gnuradio/farrow/tuning.h>

namespace gr::farrow {

using request = detail::rate_control::request;

live_rate::live_rate(std::shared_ptr<detail::rate_control> control)
    : d_control(std::move(control))
{
}

void live_rate::set_input_rate(double input_rate)
{
    d_control->update(request{ input_rate, {}, {}, {}, {} });
}

void live_rate::set_output_rate(double output_rate)
{
    d_control->update(request{ {}, output_rate, {}, {}, {} });
}

void live_rate::set_rates(double input_rate, double output_rate)
{
    d_control->update(request{ input_rate, output_rate, {}, {}, {} });
}

void live_rate::set_ramp(double ramp)
{
    d_control->update(request{ {}, {}, ramp, {}, {} });
}

void live_rate::shift_time(double samples)
{
    d_control->update(request{ {}, {}, {}, samples, {} });
}

double live_rate::input_rate() const { return d_control->current().rate.input; }

double live_rate::output_rate() const { return d_control->current().rate.output; }

double live_rate::ramp() const { return static_cast<double>(d_control->current().ramp); }

double live_rate::latency() const
{
    const auto now = d_control->current();
    return now.filters->latency(now.rate.ratio());
}

std::string live_rate::describe() const { return d_control->describe(); }

live_tuning::live_tuning(std::shared_ptr<detail::rate_control> control)
    : d_tuned(std::move(control))
{
}

void live_tuning::set_center_freq(double center_freq)
{
    d_tuned->update(request{ {}, {}, {}, {}, center_freq });
}

double live_tuning::center_freq() const { return d_tuned->current().tuning.center_freq; }

} // namespace gr::farrow
