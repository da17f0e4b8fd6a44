// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/converter.h"

#include <gnuradio/farrow/kernel/tunable_filter.h>

namespace gr::farrow {

using detail::conversion;
using detail::filter_edges;
using detail::rate_request;

conversion conversion::tunable(double input_rate,
                               const std::string& kind,
                               const cutoffs& cutoff,
                               double transition,
                               std::optional<double> output_rate,
                               double attenuation_db,
                               double ripple_db,
                               double gain,
                               const filter_options& options,
                               widths samples)
{
    filter_edges edges{
        filter_edges::kind_named(kind), 0, 0, transition, attenuation_db, ripple_db
    };
    if (edges.kind == filter_edges::shape::complex_bandpass && samples.out == 1) {
        reject("kind", "'" + kind + "'",
               "another for a real output: use tunable_filter_fc, or 'bandpass'");
    }
    edges.set_cutoffs({ cutoff.values.data(), cutoff.values.size() });

    rate_options settings;
    settings.ramp = options.ramp;
    settings.streams = options.streams;
    settings.keep_ringing = options.keep_ringing;
    settings.input_format = options.input_format;
    settings.output_format = options.output_format;
    settings.full_scale = options.full_scale;
    settings.backend = options.backend;
    settings.gain = gain;
    conversion job = lowpass({ input_rate, output_rate.value_or(input_rate) },
                             filter_spec(), settings, structure::any, samples);
    job.edges = edges;
    job.follows_input = !output_rate;
    if (samples.in != samples.out) { // a tuner at 0 Hz makes the input complex
        job.band.emplace(job.filter, true, false, modulator_options(), samples);
    }
    return job;
}

live_filter::live_filter(std::shared_ptr<detail::rate_control> control)
    : d_filtered(std::move(control))
{
}

void live_filter::set_cutoff(const cutoffs& cutoff, std::optional<double> transition)
{
    auto asked = rate_request::of(&rate_request::cutoff,
                                  { cutoff.values.data(), cutoff.values.size() });
    asked.transition = transition;
    d_filtered->update(asked);
}

void live_filter::set_transition(double transition)
{
    d_filtered->update(rate_request::of(&rate_request::transition, transition));
}

cutoffs live_filter::cutoff() const
{
    const auto edges = std::get<filter_edges>(d_filtered->current().goal);
    return edges.has_two_cutoffs() ? cutoffs(edges.low, edges.high) : cutoffs(edges.high);
}

double live_filter::transition() const
{
    return std::get<filter_edges>(d_filtered->current().goal).transition;
}

namespace kernel {

template <class In, class Out>
tunable_filter<In, Out>::tunable_filter(double input_rate,
                                        const std::string& kind,
                                        const cutoffs& cutoff,
                                        double transition,
                                        std::optional<double> output_rate,
                                        double attenuation_db,
                                        double ripple_db,
                                        double gain,
                                        const filter_options& options)
    : rate_changer<In, Out>(std::make_unique<detail::converter>(
          conversion::tunable(input_rate,
                              kind,
                              cutoff,
                              transition,
                              output_rate,
                              attenuation_db,
                              ripple_db,
                              gain,
                              options,
                              detail::widths::of<In, Out>()),
          detail::converter::use::kernel)),
      live_filter(this->control())
{
}

template <class In, class Out>
std::optional<std::string> tunable_filter<In, Out>::take_warning()
{
    return this->control()->warning().take();
}

template class tunable_filter<float, float>;
template class tunable_filter<float, std::complex<float>>;
template class tunable_filter<std::complex<float>, std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
