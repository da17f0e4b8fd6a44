// SPDX-License-Identifier: GPL-3.0-or-later
// The delay's public classes.
#include "kernel/delay/delay_stream.h"
#include "kernel/stream/driver.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/delay.h>

namespace gr::farrow {

live_delay::live_delay(std::shared_ptr<detail::delay_control> control)
    : d_control(std::move(control))
{
}

void live_delay::set_delay(double delay) { d_control->update({ delay, {} }); }
void live_delay::set_ramp(double ramp) { d_control->update({ {}, ramp }); }
double live_delay::delay() const { return d_control->asked.get().delay; }
double live_delay::max_delay() const { return d_control->max_delay; }
double live_delay::ramp() const { return d_control->asked.get().ramp; }
double live_delay::latency() const { return d_control->latency(); }

std::string live_delay::describe() const
{
    return "1. interpolator: " + d_control->filter +
           "\nlatency: " + number_text(latency()) + " input samples";
}

namespace kernel {

template <class T>
fractional_delay<T>::fractional_delay(double delay,
                                      double max_delay,
                                      const any_filter& filter,
                                      const delay_options& options)
    : fractional_delay(std::make_unique<detail::delay_stream>(
          delay, max_delay, filter, options, detail::widths::of<T, T>().in))
{
}

template <class T>
fractional_delay<T>::fractional_delay(std::unique_ptr<detail::delay_stream> engine)
    : live_delay(engine->control()), d_engine(std::move(engine))
{
}

template <class T>
fractional_delay<T>::~fractional_delay() = default;
template <class T>
fractional_delay<T>::fractional_delay(fractional_delay&&) noexcept = default;
template <class T>
fractional_delay<T>&
fractional_delay<T>::operator=(fractional_delay&&) noexcept = default;

template <class T>
progress fractional_delay<T>::process(
    const T* in, size_t count, T* out, size_t capacity, const float* delays)
{
    detail::require_floats(*d_engine);
    return process_raw(in, count, out, capacity, delays);
}

template <class T>
progress fractional_delay<T>::process_raw(
    const void* in, size_t count, T* out, size_t capacity, const float* delays)
{
    const std::array<const void*, 2> x{ in, delays };
    auto* y = reinterpret_cast<float*>(out);
    return detail::resume(*d_engine, x.data(), x.size(), count, { &y },
                          detail::widths::of<T, T>().out, capacity);
}

template <class T>
size_t fractional_delay<T>::flush(T* out, size_t capacity)
{
    auto* y = reinterpret_cast<float*>(out);
    return detail::flush(*d_engine, { &y }, detail::widths::of<T, T>().out, capacity);
}

template <class T>
std::vector<T> fractional_delay<T>::process(const std::vector<T>& in)
{
    return detail::process_all<T>(*this, in);
}

template <class T>
std::vector<T> fractional_delay<T>::flush()
{
    return detail::flush_all<T>(*this);
}

template <class T>
size_t fractional_delay<T>::outputs_for(size_t count) const
{
    return detail::outputs_for(*d_engine, count);
}

template <class T>
void fractional_delay<T>::reset()
{
    d_engine->reset();
}

template class fractional_delay<float>;
template class fractional_delay<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
