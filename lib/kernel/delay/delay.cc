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
    : fractional_delay(std::make_shared<detail::delay_control>(
          delay, max_delay, filter, options, detail::widths::of<T, T>().in))
{
}

template <class T>
fractional_delay<T>::fractional_delay(
    const std::shared_ptr<detail::delay_control>& control)
    : live_delay(control), d_engine(std::make_unique<detail::array_driver>(
                               detail::delay_stream::make(control, false)))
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
    detail::require_floats(d_engine->kernel());
    return process_raw(in, count, out, capacity, delays);
}

template <class T>
progress fractional_delay<T>::process_raw(
    const void* in, size_t count, T* out, size_t capacity, const float* delays)
{
    detail::require_one_stream(streams());
    if (delays == nullptr) {
        return process_streams(&in, count, &out, capacity);
    }
    std::array<double, 1024> wide;
    progress made{ 0, 0 };
    for (bool more = true; more;) {
        const size_t some = std::min(count - made.consumed, wide.size());
        std::copy_n(delays + made.consumed, some, wide.begin());
        const void* x = static_cast<const char*>(in) +
                        made.consumed * d_engine->kernel().decoder().item_size();
        T* y = out + made.produced;
        const progress part =
            process_streams(&x, some, &y, capacity - made.produced, wide.data());
        made = { made.consumed + part.consumed, made.produced + part.produced };
        more = part.consumed == some && made.consumed < count;
    }
    return made;
}

template <class T>
size_t fractional_delay<T>::flush(T* out, size_t capacity)
{
    detail::require_one_stream(streams());
    return flush_streams(&out, capacity);
}

template <class T>
int fractional_delay<T>::streams() const
{
    return static_cast<int>(d_engine->outputs());
}

template <class T>
progress fractional_delay<T>::process_streams(const void* const* in,
                                              size_t count,
                                              T* const* out,
                                              size_t capacity,
                                              const double* delays)
{
    std::array<const void*, detail::max_streams + 1> x;
    *std::copy_n(in, streams(), x.begin()) = delays;
    progress made{};
    made.consumed = d_engine->process(x.data(), count, out, &capacity, &made.produced);
    return made;
}

template <class T>
size_t fractional_delay<T>::flush_streams(T* const* out, size_t capacity)
{
    size_t produced = 0;
    d_engine->flush(out, &capacity, &produced);
    return produced;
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
    return detail::outputs_for(d_engine->grid(0), count);
}

template <class T>
void fractional_delay<T>::reset()
{
    d_engine->kernel().reset();
}

template class fractional_delay<float>;
template class fractional_delay<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
