// SPDX-License-Identifier: GPL-3.0-or-later
// The filter banks' public classes.
#include "kernel/bank/bank_stream.h"
#include "kernel/bank/cosine_stream.h"
#include "kernel/stream/driver.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/cosine_bank.h>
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

int64_t live_bank::clipped() const { return d_control->clipping->values; }

double live_bank::latency() const { return d_control->plan.latency(d_control->job); }

std::string live_bank::describe() const { return d_control->description; }

live_cosine_bank::live_cosine_bank(std::shared_ptr<const detail::cosine_plan> plan)
    : d_plan(std::move(plan))
{
}

int live_cosine_bank::bands() const { return static_cast<int>(d_plan->bands); }
int64_t live_cosine_bank::clipped() const { return d_plan->clipping->values; }

double live_cosine_bank::latency() const { return d_plan->latency(); }
std::string live_cosine_bank::describe() const { return d_plan->description; }

namespace kernel {

namespace {

auto engine_for(const std::shared_ptr<detail::bank_control>& control)
{
    return detail::bank_stream::make(control, false);
}

auto engine_for(const std::shared_ptr<detail::cosine_plan>& plan)
{
    return std::make_unique<detail::cosine_stream>(plan, false);
}

} // namespace

template <class In, class Out, class Live>
template <class Control>
filter_bank<In, Out, Live>::filter_bank(const std::shared_ptr<Control>& control)
    : Live(control), d_engine(std::make_unique<detail::array_driver>(engine_for(control)))
{
}

template <class In, class Out, class Live>
filter_bank<In, Out, Live>::~filter_bank() = default;
template <class In, class Out, class Live>
filter_bank<In, Out, Live>::filter_bank(filter_bank&&) noexcept = default;
template <class In, class Out, class Live>
filter_bank<In, Out, Live>&
filter_bank<In, Out, Live>::operator=(filter_bank&&) noexcept = default;

template <class In, class Out, class Live>
int filter_bank<In, Out, Live>::input_streams() const
{
    return static_cast<int>(d_engine->inputs());
}

template <class In, class Out, class Live>
int filter_bank<In, Out, Live>::output_streams() const
{
    return static_cast<int>(d_engine->outputs());
}

template <class In, class Out, class Live>
progress filter_bank<In, Out, Live>::process(const In* const* in,
                                             size_t count,
                                             Out* const* out,
                                             size_t capacity)
{
    detail::require_floats(d_engine->kernel());
    detail::require_float_output(d_engine->kernel().encoder());
    progress made{};
    made.consumed = d_engine->process(in, count, out, &capacity, &made.produced);
    return made;
}

template <class In, class Out, class Live>
progress filter_bank<In, Out, Live>::process_raw(const void* const* in,
                                                 size_t count,
                                                 Out* const* out,
                                                 size_t capacity)
{
    detail::require_float_output(d_engine->kernel().encoder());
    progress made{};
    made.consumed = d_engine->process(in, count, out, &capacity, &made.produced);
    return made;
}

template <class In, class Out, class Live>
size_t filter_bank<In, Out, Live>::flush(Out* const* out, size_t capacity)
{
    detail::require_float_output(d_engine->kernel().encoder());
    size_t produced = 0;
    d_engine->flush(out, &capacity, &produced);
    return produced;
}

template <class In, class Out, class Live>
progress filter_bank<In, Out, Live>::process_to_raw(const void* const* in,
                                                    size_t count,
                                                    void* const* out,
                                                    size_t capacity)
{
    progress made{};
    made.consumed = d_engine->process(in, count, out, &capacity, &made.produced);
    return made;
}

template <class In, class Out, class Live>
size_t filter_bank<In, Out, Live>::flush_raw(void* const* out, size_t capacity)
{
    size_t produced = 0;
    d_engine->flush(out, &capacity, &produced);
    return produced;
}

template <class In, class Out, class Live>
std::optional<std::string> filter_bank<In, Out, Live>::take_clipping_warning()
{
    return d_engine->kernel().encoder().meter()->warning.take();
}

template <class In, class Out, class Live>
size_t filter_bank<In, Out, Live>::outputs_for(size_t count)
{
    return detail::outputs_for(d_engine->grid(0), count);
}

template <class In, class Out, class Live>
void filter_bank<In, Out, Live>::reset()
{
    d_engine->kernel().reset();
}

template <class In>
channelizer<In>::channelizer(double input_rate,
                             double channel_spacing,
                             double output_rate,
                             const std::vector<int>& channels,
                             const any_filter& filter,
                             const bank_options& options)
    : filter_bank<In>(std::make_shared<detail::bank_control>(
          detail::bank_job{ false,
                            detail::widths::of<In, In>().in,
                            { input_rate, output_rate },
                            channel_spacing,
                            channels,
                            filter,
                            options }))
{
}

synthesizer_cc::synthesizer_cc(double input_rate,
                               double channel_spacing,
                               double output_rate,
                               const std::vector<int>& channels,
                               const any_filter& filter,
                               const bank_options& options)
    : filter_bank(std::make_shared<detail::bank_control>(
          detail::bank_job{ true,
                            2,
                            { input_rate, output_rate },
                            channel_spacing,
                            channels,
                            filter,
                            options }))
{
}

cosine_analyzer_ff::cosine_analyzer_ff(int bands,
                                       const std::optional<any_filter>& filter,
                                       const cosine_options& options)
    : cosine_bank(std::make_shared<detail::cosine_plan>(
          detail::cosine_plan::of(false, bands, filter, options)))
{
}

cosine_synthesizer_ff::cosine_synthesizer_ff(int bands,
                                             const std::optional<any_filter>& filter,
                                             const cosine_options& options)
    : cosine_bank(std::make_shared<detail::cosine_plan>(
          detail::cosine_plan::of(true, bands, filter, options)))
{
}

template class filter_bank<float>;
template class filter_bank<float, float, live_cosine_bank>;
template class filter_bank<std::complex<float>>;
template class channelizer<float>;
template class channelizer<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
