// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/converter.h"
#include "kernel/stream/driver.h"
#include "support/arguments.h"
#include "support/integers.h"

#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>

#include <array>

namespace gr::farrow::kernel {

namespace {

template <class T>
auto make_engine(detail::rates rate,
                 const any_filter& filter,
                 const rate_options& options,
                 detail::structure kind)
{
    return std::make_unique<detail::converter>(
        detail::conversion::lowpass(rate, filter, options, kind,
                                    detail::widths::of<T, T>()),
        detail::converter::use::kernel);
}

/// The same arrays, by pointers of another type. They are copied, since they may not be
/// aliased.
template <class To>
class arrays_as
{
public:
    template <class T>
    arrays_as(T* const* arrays, int streams)
    {
        for (int s = 0; s < streams; ++s) {
            d_arrays[s] = reinterpret_cast<To*>(arrays[s]);
        }
    }

    void set(int port, To* array) { d_arrays[port] = array; }
    To* const* data() const { return d_arrays.data(); }

private:
    std::array<To*, detail::max_streams + 1> d_arrays; // and the ratio port
};

} // namespace

template <class In, class Out>
rate_changer<In, Out>::rate_changer(std::unique_ptr<detail::converter> engine)
    : live_rate(engine->control()), d_engine(std::move(engine))
{
}

template <class In, class Out>
rate_changer<In, Out>::~rate_changer() = default;
template <class In, class Out>
rate_changer<In, Out>::rate_changer(rate_changer&&) noexcept = default;
template <class In, class Out>
rate_changer<In, Out>&
rate_changer<In, Out>::operator=(rate_changer&&) noexcept = default;

template <class In, class Out>
int rate_changer<In, Out>::streams() const
{
    return static_cast<int>(d_engine->control()->samples().streams);
}

template <class In, class Out>
progress rate_changer<In, Out>::process(const In* const* in,
                                        size_t count,
                                        Out* const* out,
                                        size_t capacity,
                                        const float* ratios)
{
    detail::require_floats(*d_engine);
    return process_raw(arrays_as<const void>(in, streams()).data(), count, out, capacity,
                       ratios);
}

template <class In, class Out>
progress rate_changer<In, Out>::process_raw(const void* const* in,
                                            size_t count,
                                            Out* const* out,
                                            size_t capacity,
                                            const float* ratios)
{
    detail::require_float_output(d_engine->encoder());
    return process_to_raw(in, count, arrays_as<void>(out, streams()).data(), capacity,
                          ratios);
}

template <class In, class Out>
progress rate_changer<In, Out>::process_to_raw(const void* const* in,
                                               size_t count,
                                               void* const* out,
                                               size_t capacity,
                                               const float* ratios)
{
    if (count > 0 && (ratios != nullptr) != d_engine->has_ratio_port()) {
        reject("ratios", ratios != nullptr ? "given" : "missing",
               "given if and only if ratio_port is set");
    }
    arrays_as<const void> inputs(in, streams());
    inputs.set(streams(), ratios);
    return detail::resume(*d_engine, inputs.data(), streams() + 1, count,
                          { arrays_as<float>(out, streams()).data() },
                          detail::widths::of<In, Out>().out, capacity);
}

template <class In, class Out>
size_t rate_changer<In, Out>::flush(Out* const* out, size_t capacity)
{
    detail::require_float_output(d_engine->encoder());
    return flush_raw(arrays_as<void>(out, streams()).data(), capacity);
}

template <class In, class Out>
std::optional<std::string> rate_changer<In, Out>::take_clipping_warning()
{
    return d_engine->encoder().meter()->warning.take();
}

template <class In, class Out>
size_t rate_changer<In, Out>::flush_raw(void* const* out, size_t capacity)
{
    return detail::flush(*d_engine, { arrays_as<float>(out, streams()).data() },
                         detail::widths::of<In, Out>().out, capacity);
}

template <class In, class Out>
progress
rate_changer<In, Out>::process(const In* in, size_t count, Out* out, size_t capacity)
{
    detail::require_one_stream(streams());
    return process(&in, count, &out, capacity);
}

template <class In, class Out>
size_t rate_changer<In, Out>::flush(Out* out, size_t capacity)
{
    detail::require_one_stream(streams());
    return flush(&out, capacity);
}

template <class In, class Out>
std::vector<Out> rate_changer<In, Out>::process(const std::vector<In>& in)
{
    return detail::process_all<Out>(*this, in);
}

template <class In, class Out>
std::vector<Out> rate_changer<In, Out>::flush()
{
    return detail::flush_all<Out>(*this);
}

template <class In, class Out>
size_t rate_changer<In, Out>::outputs_for(size_t count)
{
    d_engine->apply_changes();
    const double most = 1e18 / std::max(1.0, d_engine->applied_rates().ratio());
    require_between("count", static_cast<double>(count), 0, most);
    return array_size(d_engine->outputs_for(static_cast<int64_t>(count)));
}

template <class In, class Out>
void rate_changer<In, Out>::reset()
{
    d_engine->reset();
}

template <class In, class Out>
int64_t rate_changer<In, Out>::seek(int64_t input)
{
    d_engine->reset();
    d_engine->apply_changes();
    detail::require_seekable(input, d_engine->applied_rates().ratio());
    d_engine->start_at(input);
    return d_engine->next_output();
}

template <class In, class Out>
size_t rate_changer<In, Out>::overlap() const
{
    return detail::overlap_for(latency());
}

template <class T>
resampler<T>::resampler(double input_rate,
                        double output_rate,
                        const any_filter& filter,
                        const rate_options& options)
    : rate_changer<T>(make_engine<T>(
          { input_rate, output_rate }, filter, options, detail::structure::any))
{
}

template <class T>
decimator<T>::decimator(double input_rate,
                        double output_rate,
                        const any_filter& filter,
                        const rate_options& options)
    : rate_changer<T>(make_engine<T>(
          { input_rate, output_rate }, filter, options, detail::structure::transposed))
{
}

template class rate_changer<float>;
template class rate_changer<std::complex<float>>;
template class rate_changer<float, std::complex<float>>;
template class rate_changer<std::complex<float>, float>;
template class resampler<float>;
template class resampler<std::complex<float>>;
template class decimator<float>;
template class decimator<std::complex<float>>;

} // namespace gr::farrow::kernel
