// SPDX-License-Identifier: GPL-3.0-or-later
// The synchroniser's public classes.
#include "kernel/stream/driver.h"
#include "kernel/sync/symbol_stream.h"

#include <gnuradio/farrow/kernel/symbol_sync.h>

namespace gr::farrow {

live_sync::live_sync(std::shared_ptr<detail::sync_control> control)
    : d_control(std::move(control))
{
}

void live_sync::set_loop_bw(double loop_bw)
{
    d_control->update({ loop_bw, {}, {}, {} });
}
void live_sync::set_damping(double damping)
{
    d_control->update({ {}, damping, {}, {} });
}
void live_sync::set_max_deviation(double max_deviation)
{
    d_control->update({ {}, {}, max_deviation, {} });
}
void live_sync::set_samples_per_symbol(double samples_per_symbol)
{
    d_control->update({ {}, {}, {}, samples_per_symbol });
}

double live_sync::loop_bw() const { return d_control->asked.get().loop_bw; }
double live_sync::damping() const { return d_control->asked.get().loop.damping; }
double live_sync::max_deviation() const
{
    return d_control->asked.get().loop.max_deviation;
}
double live_sync::samples_per_symbol() const
{
    return d_control->asked.get().receiver->samples_per_symbol();
}
double live_sync::period() const { return d_control->period; }
bool live_sync::locked() const { return d_control->locked; }
double live_sync::carrier_offset() const { return d_control->carrier_offset; }
double live_sync::detector_gain() const
{
    return d_control->asked.get().receiver->detector_gain();
}
double live_sync::latency() const { return d_control->asked.get().receiver->latency(); }
std::string live_sync::describe() const { return d_control->describe(); }

namespace kernel {

namespace {

template <class T>
std::array<float*, 4> ports_of(T* out, symbol_details more)
{
    return { reinterpret_cast<float*>(out), more.error, more.period,
             reinterpret_cast<float*>(more.time) };
}

} // namespace

template <class T>
symbol_sync<T>::symbol_sync(double samples_per_symbol,
                            std::optional<double> loop_bw,
                            std::optional<double> rolloff,
                            const sync_options& options)
    : symbol_sync(std::make_unique<detail::symbol_stream>(
          detail::sync_job{ samples_per_symbol, rolloff, options,
                            detail::widths::of<T, T>().in },
          loop_bw))
{
}

template <class T>
symbol_sync<T>::symbol_sync(std::unique_ptr<detail::symbol_stream> engine)
    : live_sync(engine->control()), d_engine(std::move(engine))
{
}

template <class T>
symbol_sync<T>::~symbol_sync() = default;
template <class T>
symbol_sync<T>::symbol_sync(symbol_sync&&) noexcept = default;
template <class T>
symbol_sync<T>& symbol_sync<T>::operator=(symbol_sync&&) noexcept = default;

template <class T>
progress symbol_sync<T>::process(
    const T* in, size_t count, T* out, size_t capacity, symbol_details more)
{
    detail::require_floats(*d_engine);
    return process_raw(in, count, out, capacity, more);
}

template <class T>
progress symbol_sync<T>::process_raw(
    const void* in, size_t count, T* out, size_t capacity, symbol_details more)
{
    return detail::resume(*d_engine, &in, 1, count, { ports_of(out, more).data() },
                          detail::widths::of<T, T>().out, capacity);
}

template <class T>
size_t symbol_sync<T>::flush(T* out, size_t capacity, symbol_details more)
{
    return detail::flush(*d_engine, { ports_of(out, more).data() },
                         detail::widths::of<T, T>().out, capacity);
}

template <class T>
std::vector<T> symbol_sync<T>::process(const std::vector<T>& in)
{
    return detail::process_all<T>(*this, in);
}

template <class T>
std::vector<T> symbol_sync<T>::flush()
{
    return detail::flush_all<T>(*this);
}

template <class T>
size_t symbol_sync<T>::outputs_for(size_t count) const
{
    d_engine->apply_changes();
    return detail::outputs_for(*d_engine, count);
}

template <class T>
void symbol_sync<T>::reset()
{
    d_engine->reset();
}

template <class T>
void symbol_sync<T>::set_timing(double offset, std::optional<double> period)
{
    d_engine->apply_changes();
    d_engine->set_timing(offset, period);
}

template class symbol_sync<float>;
template class symbol_sync<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
