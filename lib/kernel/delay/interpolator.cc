// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sampling/sampler.h"
#include "kernel/stream/ports.h"
#include "simd/flush_denormals.h"
#include "support/arguments.h"

#include <gnuradio/farrow/kernel/interpolator.h>

namespace gr::farrow::kernel {

template <class T>
class interpolator<T>::engine
{
public:
    using result = void (detail::sampler::*)(const simd::instant*, size_t, float*);

    engine(const any_filter& given, double period, const std::string& backend, int order)
        : filter(detail::pulse_shape::of(
                     given, require_between("period", period, 1, 1024), order),
                 detail::widths::of<T, T>().in,
                 simd::back_end::named(backend)),
          d_edge(filter.taps() + simd::padding)
    {
    }

    void
    run(result what, const T* x, size_t size, const double* times, size_t count, T* out)
    {
        const simd::flush_denormals guard;
        const auto to_window = static_cast<int64_t>(filter.to_window() >> 32);
        const auto window_at = [&](double time) {
            const auto whole = static_cast<int64_t>(time);
            const int64_t rest =
                static_cast<int64_t>((time - static_cast<double>(whole)) * 0x1p32) +
                to_window;
            return std::pair(whole + (rest >> 32), static_cast<uint32_t>(rest));
        };
        // The loops read past a window, so one near either end is copied.
        const auto earliest = static_cast<double>(filter.taps());
        const double latest =
            static_cast<double>(size) - static_cast<double>(d_edge.size());
        std::array<simd::instant, 128> batch;
        for (size_t done = 0, some = 0; done < count; done += some) {
            const size_t most = std::min(batch.size(), count - done);
            const double* time = times + done;
            for (some = 0; some < most && time[some] >= earliest && time[some] < latest;
                 ++some) {
                const auto [first, mu] = window_at(time[some]);
                batch[some] = { reinterpret_cast<const float*>(x + first), mu };
            }
            if (some < most) {
                const bool is_nan = std::isnan(time[some]);
                const auto [first, mu] =
                    window_at(is_nan ? 0 : std::clamp(time[some], -1e18, 1e18));
                for (size_t j = 0; j < filter.taps(); ++j) {
                    const auto n = static_cast<uint64_t>(first) + j;
                    d_edge[j] = is_nan ? T(NAN) : n < size ? x[n] : T();
                }
                batch[some++] = { reinterpret_cast<const float*>(d_edge.data()), mu };
            }
            (filter.*what)(batch.data(), some, reinterpret_cast<float*>(out + done));
        }
    }

    detail::sampler filter;

private:
    std::vector<T> d_edge;
};

template <class T>
interpolator<T>::interpolator(const any_filter& filter, double period)
    : interpolator(filter, period, "auto")
{
}

template <class T>
interpolator<T>::interpolator(const any_filter& filter,
                              double period,
                              const std::string& backend)
    : interpolator(filter, period, backend, 0)
{
}

template <class T>
interpolator<T>::interpolator(const any_filter& filter,
                              double period,
                              const std::string& backend,
                              int order)
    : d_engine(std::make_unique<engine>(filter, period, backend, order))
{
}

template <class T>
interpolator<T>::~interpolator() = default;
template <class T>
interpolator<T>::interpolator(interpolator&&) noexcept = default;
template <class T>
interpolator<T>& interpolator<T>::operator=(interpolator&&) noexcept = default;

template <class T>
T interpolator<T>::value(const T* x, size_t size, double time)
{
    T result;
    values(x, size, &time, 1, &result);
    return result;
}

template <class T>
T interpolator<T>::derivative(const T* x, size_t size, double time)
{
    T result;
    derivatives(x, size, &time, 1, &result);
    return result;
}

template <class T>
void interpolator<T>::values(
    const T* x, size_t size, const double* times, size_t count, T* out)
{
    d_engine->run(&detail::sampler::values, x, size, times, count, out);
}

template <class T>
void interpolator<T>::derivatives(
    const T* x, size_t size, const double* times, size_t count, T* out)
{
    d_engine->run(&detail::sampler::slopes, x, size, times, count, out);
}

template <class T>
double interpolator<T>::latency() const
{
    return d_engine->filter.reach();
}

template class interpolator<float>;
template class interpolator<std::complex<float>>;

} // namespace gr::farrow::kernel
