// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/bank_stream.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/filter_bank.h>

namespace gr::farrow {

live_bank::live_bank(std::shared_ptr<detail::bank_control> control)
    : d_control(std::move(control))
{
}

void live_bank::set_channels(const std::vector<int>& channels)
{
    const std::vector<double> numbers(channels.begin(), channels.end());
    d_control->update({ detail::command::list{ numbers.data(), numbers.size() } });
}

std::vector<int> live_bank::channels() const { return d_control->channels.get(); }

double live_bank::latency() const { return d_control->plan.latency(d_control->job); }

std::string live_bank::describe() const { return d_control->description; }

namespace kernel {

namespace {

using complex = std::complex<float>;

template <class Sample, class Float>
Float* const* as_floats(Sample* const* arrays, std::vector<Float*>& copies)
{
    std::transform(arrays, arrays + copies.size(), copies.begin(),
                   [](Sample* array) { return reinterpret_cast<Float*>(array); });
    return copies.data();
}

} // namespace

template <class In>
filter_bank<In>::filter_bank(std::unique_ptr<detail::bank_stream> engine)
    : live_bank(engine->control()), d_engine(std::move(engine)),
      d_in(d_engine->job().input_samples().streams),
      d_out(d_engine->job().output_samples().streams)
{
}

template <class In>
filter_bank<In>::~filter_bank() = default;
template <class In>
filter_bank<In>::filter_bank(filter_bank&&) noexcept = default;
template <class In>
filter_bank<In>& filter_bank<In>::operator=(filter_bank&&) noexcept = default;

template <class In>
int filter_bank<In>::input_streams() const
{
    return static_cast<int>(d_in.size());
}

template <class In>
int filter_bank<In>::output_streams() const
{
    return static_cast<int>(d_out.size());
}

template <class In>
progress filter_bank<In>::process(const In* const* in,
                                  size_t count,
                                  complex* const* out,
                                  size_t capacity)
{
    detail::require_floats(*d_engine);
    std::copy_n(in, d_in.size(), d_in.begin());
    return process_raw(d_in.data(), count, out, capacity);
}

template <class In>
progress filter_bank<In>::process_raw(const void* const* in,
                                      size_t count,
                                      complex* const* out,
                                      size_t capacity)
{
    return detail::resume(*d_engine, in, d_in.size(), count, { as_floats(out, d_out) },
                          d_engine->job().output_samples().width, capacity);
}

template <class In>
size_t filter_bank<In>::flush(complex* const* out, size_t capacity)
{
    return detail::flush(*d_engine, { as_floats(out, d_out) }, capacity);
}

template <class In>
size_t filter_bank<In>::outputs_for(size_t count)
{
    return detail::outputs_for(*d_engine, count);
}

template <class In>
void filter_bank<In>::reset()
{
    d_engine->reset();
}

template <class In>
channelizer<In>::channelizer(double input_rate,
                             double channel_spacing,
                             double output_rate,
                             const std::vector<int>& channels,
                             const any_filter& filter,
                             const bank_options& options)
    : filter_bank<In>(std::make_unique<detail::bank_stream>(
          detail::bank_job{ false,
                            detail::widths::of<In, In>().in,
                            { input_rate, output_rate },
                            channel_spacing,
                            channels,
                            filter,
                            options },
          false))
{
}

synthesizer_cc::synthesizer_cc(double input_rate,
                               double channel_spacing,
                               double output_rate,
                               const std::vector<int>& channels,
                               const any_filter& filter,
                               const bank_options& options)
    : filter_bank(std::make_unique<detail::bank_stream>(
          detail::bank_job{ true,
                            2,
                            { input_rate, output_rate },
                            channel_spacing,
                            channels,
                            filter,
                            options },
          false))
{
}

template class filter_bank<float>;
template class filter_bank<complex>;
template class channelizer<float>;
template class channelizer<complex>;

} // namespace kernel

} // namespace gr::farrow
