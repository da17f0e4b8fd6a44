// SPDX-License-Identifier: GPL-3.0-or-later
// The cosine-modulated bank's public classes.
#include "kernel/bank/cosine_stream.h"

#include <gnuradio/farrow/kernel/cosine_bank.h>

namespace gr::farrow {

live_cosine_bank::live_cosine_bank(std::shared_ptr<const detail::cosine_plan> plan)
    : d_plan(std::move(plan))
{
}

int live_cosine_bank::bands() const { return static_cast<int>(d_plan->bands); }
double live_cosine_bank::latency() const { return d_plan->latency(); }
std::string live_cosine_bank::describe() const { return d_plan->description; }

namespace kernel {

cosine_bank::cosine_bank(std::unique_ptr<detail::cosine_stream> engine)
    : live_cosine_bank(engine->control()), d_engine(std::move(engine)),
      d_in(d_engine->control()->input().streams)
{
}

cosine_bank::~cosine_bank() = default;
cosine_bank::cosine_bank(cosine_bank&&) noexcept = default;
cosine_bank& cosine_bank::operator=(cosine_bank&&) noexcept = default;

int cosine_bank::input_streams() const { return static_cast<int>(d_in.size()); }
int cosine_bank::output_streams() const
{
    return static_cast<int>(d_engine->control()->output().streams);
}

progress cosine_bank::process(const float* const* in,
                              size_t count,
                              float* const* out,
                              size_t capacity)
{
    detail::require_floats(*d_engine);
    std::copy_n(in, d_in.size(), d_in.begin());
    return process_raw(d_in.data(), count, out, capacity);
}

progress cosine_bank::process_raw(const void* const* in,
                                  size_t count,
                                  float* const* out,
                                  size_t capacity)
{
    return detail::resume(*d_engine, in, d_in.size(), count, { out },
                          d_engine->control()->output().width, capacity);
}

size_t cosine_bank::flush(float* const* out, size_t capacity)
{
    return detail::flush(*d_engine, { out }, capacity);
}
size_t cosine_bank::outputs_for(size_t count)
{
    return detail::outputs_for(*d_engine, count);
}
void cosine_bank::reset() { d_engine->reset(); }

cosine_analyzer_ff::cosine_analyzer_ff(int bands,
                                       const std::optional<any_filter>& filter,
                                       const cosine_options& options)
    : cosine_bank(std::make_unique<detail::cosine_stream>(
          detail::cosine_plan::of(false, bands, filter, options), false))
{
}

cosine_synthesizer_ff::cosine_synthesizer_ff(int bands,
                                             const std::optional<any_filter>& filter,
                                             const cosine_options& options)
    : cosine_bank(std::make_unique<detail::cosine_stream>(
          detail::cosine_plan::of(true, bands, filter, options), false))
{
}

} // namespace kernel

} // namespace gr::farrow
