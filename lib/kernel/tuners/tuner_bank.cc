// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_stream.h"

#include "kernel/stream/driver.h"
#include "kernel/stream/stream_array.h"

#include <gnuradio/farrow/kernel/tuner_bank.h>

namespace gr::farrow::kernel {

namespace {

/// The outputs of `count` inputs, which call(done, out, capacity, produced) writes.
template <class Bank, class Call>
typename Bank::outputs all_outputs(Bank& bank, size_t count, const Call& call)
{
    const auto most = [&](size_t index, size_t left) {
        return bank.outputs_for(static_cast<int>(index), left);
    };
    return detail::into_vectors<std::complex<float>>(bank.output_streams(), count, most,
                                                     call);
}

} // namespace

template <class In>
tuner_bank<In>::tuner_bank(double input_rate,
                           const std::vector<channel>& channels,
                           double attenuation_db,
                           double ripple_db,
                           const tuner_options& options)
    : tuner_bank(std::make_shared<detail::tuner_control>(
          detail::tuner_job{ detail::widths::of<In, In>().in, input_rate, channels,
                             attenuation_db, ripple_db, options }))
{
}

template <class In>
tuner_bank<In>::tuner_bank(const std::shared_ptr<detail::tuner_control>& control)
    : live_tuners(control),
      d_engine(std::make_unique<detail::array_driver>(detail::stream_array::of(
          detail::checked_streams(control->job.options.streams), [&](bool leads) {
              return std::make_unique<detail::tuner_stream>(control, leads);
          })))
{
}

template <class In>
tuner_bank<In>::~tuner_bank() = default;
template <class In>
tuner_bank<In>::tuner_bank(tuner_bank&&) noexcept = default;
template <class In>
tuner_bank<In>& tuner_bank<In>::operator=(tuner_bank&&) noexcept = default;

template <class In>
int tuner_bank<In>::output_streams() const
{
    return static_cast<int>(d_engine->outputs());
}

template <class In>
size_t tuner_bank<In>::process(const In* in,
                               size_t count,
                               std::complex<float>* const* out,
                               const size_t* capacity,
                               size_t* produced)
{
    detail::require_floats(d_engine->kernel());
    return process_raw(in, count, out, capacity, produced);
}

template <class In>
size_t tuner_bank<In>::process_raw(const void* in,
                                   size_t count,
                                   std::complex<float>* const* out,
                                   const size_t* capacity,
                                   size_t* produced)
{
    detail::require_one_stream(input_streams());
    return process_streams(&in, count, out, capacity, produced);
}

template <class In>
int tuner_bank<In>::input_streams() const
{
    return static_cast<int>(d_engine->inputs());
}

template <class In>
size_t tuner_bank<In>::process_streams(const void* const* in,
                                       size_t count,
                                       std::complex<float>* const* out,
                                       const size_t* capacity,
                                       size_t* produced)
{
    // The ports of a bank of one channel share a grid, and so a count.
    const size_t ports = d_engine->outputs();
    const size_t least = *std::min_element(capacity, capacity + ports);
    const size_t consumed = d_engine->process(
        in, count, out, d_engine->grids() < ports ? &least : capacity, produced);
    std::fill(produced + d_engine->grids(), produced + ports, *produced);
    return consumed;
}

template <class In>
bool tuner_bank<In>::flush(std::complex<float>* const* out,
                           const size_t* capacity,
                           size_t* produced)
{
    const size_t ports = d_engine->outputs();
    const size_t least = *std::min_element(capacity, capacity + ports);
    const bool is_whole =
        d_engine->flush(out, d_engine->grids() < ports ? &least : capacity, produced);
    std::fill(produced + d_engine->grids(), produced + ports, *produced);
    return is_whole;
}

template <class In>
typename tuner_bank<In>::outputs tuner_bank<In>::process(const std::vector<In>& in)
{
    return all_outputs(*this, in.size(), [&](size_t done, const auto&... arrays) {
        return process(in.data() + done, in.size() - done, arrays...);
    });
}

template <class In>
typename tuner_bank<In>::outputs tuner_bank<In>::flush()
{
    return all_outputs(*this, 0, [&](size_t /*done*/, const auto&... arrays) {
        flush(arrays...);
        return size_t{ 0 };
    });
}

template <class In>
size_t tuner_bank<In>::outputs_for(int index, size_t count)
{
    const auto port =
        static_cast<size_t>(require_whole("channel", index, 0, output_streams() - 1));
    d_engine->kernel().apply_changes();
    return detail::outputs_for(d_engine->grid(port % d_engine->grids()), count);
}

template <class In>
void tuner_bank<In>::reset()
{
    d_engine->kernel().reset();
}

template <class In>
std::vector<int64_t> tuner_bank<In>::seek(int64_t input)
{
    detail::block_kernel& stream = d_engine->kernel();
    detail::require_seekable(input, stream.applied_rates().ratio());
    stream.reset();
    stream.apply_changes();
    stream.start_at(input);
    std::vector<int64_t> next(d_engine->outputs());
    for (size_t c = 0; c < next.size(); ++c) {
        next[c] = dynamic_cast<const detail::channel_port&>(
                      d_engine->grid(c % d_engine->grids()))
                      .output_from(input);
    }
    return next;
}

template <class In>
size_t tuner_bank<In>::overlap() const
{
    return detail::overlap_for(latency());
}

template <class In>
std::optional<std::string> tuner_bank<In>::take_warning()
{
    return control()->warning.take();
}

template class tuner_bank<float>;
template class tuner_bank<std::complex<float>>;

} // namespace gr::farrow::kernel
