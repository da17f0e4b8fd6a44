// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks that run a converter: resampler, decimator, bandpass and tunable filter.
#include "blocks/block_of.h"
#include "kernel/rate/converter.h"
#include "support/arguments.h"

#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/tunable_filter.h>

namespace gr::farrow {

namespace {

using detail::conversion;
using detail::converter;
using detail::widths;

template <class Block>
typename Block::sptr
rate_block(const std::string& family, const conversion& job, const stream_options& tags)
{
    if (job.options.ratio_port && !tags.length_tag_key.empty()) {
        reject("length_tag_key", "'" + tags.length_tag_key + "'",
               "empty with ratio_port, which leaves a packet's length unknown until its "
               "end");
    }
    auto kernel = std::make_unique<converter>(job, converter::use::block);
    auto& warning = kernel->control()->warning();
    auto block = detail::make_block<Block>(detail::block_name(family, job.samples),
                                           std::move(kernel), tags);
    if (job.band && !job.edges) {
        block->add_freq_port();
    }
    if (job.edges) {
        block->follow_true_pace();
    }
    warning.send_to(block->warner());
    return block;
}

} // namespace

template <class T>
typename resampler<T>::sptr resampler<T>::make(double input_rate,
                                               double output_rate,
                                               const any_filter& filter,
                                               const rate_options& options,
                                               const stream_options& tags)
{
    return rate_block<resampler>("resampler",
                                 conversion::lowpass({ input_rate, output_rate }, filter,
                                                     options, detail::structure::any,
                                                     widths::of<T, T>()),
                                 tags);
}

template <class T>
typename decimator<T>::sptr decimator<T>::make(double input_rate,
                                               double output_rate,
                                               const any_filter& filter,
                                               const rate_options& options,
                                               const stream_options& tags)
{
    return rate_block<decimator>(
        "decimator",
        conversion::lowpass({ input_rate, output_rate }, filter, options,
                            detail::structure::transposed, widths::of<T, T>()),
        tags);
}

template <class In, class Out>
typename bandpass<In, Out>::sptr bandpass<In, Out>::make(double input_rate,
                                                         double output_rate,
                                                         double center_freq,
                                                         const any_filter& filter,
                                                         bool translate,
                                                         bool from_baseband,
                                                         const modulator_options& carrier,
                                                         const rate_options& options,
                                                         const stream_options& tags)
{
    const detail::tuner band(filter, translate, from_baseband, carrier,
                             widths::of<In, Out>());
    return rate_block<bandpass>("bandpass",
                                conversion::bandpass({ input_rate, output_rate },
                                                     center_freq, filter, options, band),
                                tags);
}

template <class In, class Out>
typename tunable_filter<In, Out>::sptr
tunable_filter<In, Out>::make(double input_rate,
                              const std::string& kind,
                              const cutoffs& cutoff,
                              double transition,
                              std::optional<double> output_rate,
                              double attenuation_db,
                              double ripple_db,
                              double gain,
                              const filter_options& options,
                              const stream_options& tags)
{
    return rate_block<tunable_filter>("tunable_filter",
                                      conversion::tunable(input_rate, kind, cutoff,
                                                          transition, output_rate,
                                                          attenuation_db, ripple_db, gain,
                                                          options, widths::of<In, Out>()),
                                      tags);
}

template class resampler<float>;
template class resampler<gr_complex>;
template class decimator<float>;
template class decimator<gr_complex>;
template class bandpass<float, float>;
template class bandpass<float, gr_complex>;
template class bandpass<gr_complex, float>;
template class bandpass<gr_complex, gr_complex>;
template class tunable_filter<float, float>;
template class tunable_filter<float, gr_complex>;
template class tunable_filter<gr_complex, gr_complex>;

} // namespace gr::farrow
