// SPDX-License-Identifier: GPL-3.0-or-later
// The bridge's public classes.
#include "kernel/bridge/bridge.h"
#include "kernel/stream/driver.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/clock_bridge.h>

namespace gr::farrow {

live_bridge::live_bridge(std::shared_ptr<detail::bridge> engine)
    : d_engine(std::move(engine))
{
}

double live_bridge::clock_error_ppm() const
{
    return 1e6 * d_engine->figures().clock_error;
}
double live_bridge::latency() const { return d_engine->latency(); }
double live_bridge::delay() const { return d_engine->figures().delay; }
double live_bridge::safe_latency() const { return d_engine->figures().safe_latency; }
int64_t live_bridge::underruns() const { return d_engine->figures().underruns; }
int64_t live_bridge::overruns() const { return d_engine->figures().overruns; }
std::optional<bool> live_bridge::input_has_clock() const
{
    return d_engine->figures().input_has_clock;
}
std::optional<bool> live_bridge::output_has_clock() const
{
    return d_engine->figures().output_has_clock;
}
int live_bridge::streams() const { return static_cast<int>(d_engine->samples().streams); }
std::string live_bridge::describe() const { return d_engine->description(); }

namespace kernel {

namespace {

void require_time(double time)
{
    if (!std::isfinite(time)) {
        reject("time", time, "finite");
    }
}

void require_one_stream(int streams)
{
    if (streams != 1) {
        reject("streams", streams, "1 for this call: pass a pointer for each stream");
    }
}

bridge_options for_kernel(bridge_options options)
{
    if (!options.output_has_clock.value_or(true)) {
        reject("output_has_clock", "false",
               "left alone in a kernel, whose pull always gives as much as is asked");
    }
    options.output_has_clock = true;
    return options;
}

} // namespace

template <class T>
clock_bridge<T>::clock_bridge(double input_rate,
                              double output_rate,
                              double latency,
                              const any_filter& filter,
                              const bridge_options& options)
    : live_bridge(
          std::make_shared<detail::bridge>(detail::rates{ input_rate, output_rate },
                                           latency,
                                           filter,
                                           for_kernel(options),
                                           detail::widths::of<T, T>().in))
{
}

template <class T>
void clock_bridge<T>::push(const T* const* in, size_t count, double time)
{
    detail::require_floats(engine().resampler());
    std::array<const void*, detail::max_streams> arrays;
    std::copy_n(in, streams(), arrays.begin());
    push_raw(arrays.data(), count, time);
}

template <class T>
void clock_bridge<T>::push_raw(const void* const* in, size_t count, double time)
{
    require_time(time);
    if (count > 0) {
        engine().input().push(in, 0, count, time);
    }
}

template <class T>
void clock_bridge<T>::pull(T* const* out, size_t count, double time)
{
    require_time(time);
    if (count == 0) {
        return;
    }
    std::array<float*, detail::max_streams> arrays;
    std::transform(out, out + streams(), arrays.begin(),
                   [](T* array) { return reinterpret_cast<float*>(array); });
    engine().observe(engine().made(), time);
    for (size_t done = 0; done < count;) {
        done += engine()
                    .pull({ arrays.data(), done * detail::widths::of<T, T>().out },
                          count - done)
                    .count;
    }
}

template <class T>
void clock_bridge<T>::push(const T* in, size_t count, double time)
{
    require_one_stream(streams());
    push(&in, count, time);
}

template <class T>
void clock_bridge<T>::pull(T* out, size_t count, double time)
{
    require_one_stream(streams());
    pull(&out, count, time);
}

template <class T>
size_t clock_bridge<T>::accepts(size_t count)
{
    return engine().input().accepts(count);
}

template <class T>
std::optional<std::string> clock_bridge<T>::take_warning()
{
    return engine().take_warning();
}

template class clock_bridge<float>;
template class clock_bridge<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
