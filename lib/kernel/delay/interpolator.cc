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

    engine(const any_filter& given, double period)
        : filter(
              detail::pulse_shape::of(given, require_between("period", period, 1, 1024)),
              detail::widths::of<T, T>().in),
          d_edge(filter.taps() + simd::padding)
    {
    }

    void
    run(result what, const T* x, size_t size, const double* times, size_t count, T* out)
    {
        const simd::flush_denormals guard;
        const auto taps = static_cast<int64_t>(filter.taps());
        const auto end = static_cast<int64_t>(size);
        std::array<simd::instant, 64> batch;
        size_t waiting = 0;
        for (size_t k = 0; k < count; ++k) {
            const double time =
                std::isnan(times[k]) ? 0 : std::clamp(times[k], -1e18, 1e18);
            const auto whole = static_cast<int64_t>(time);
            const detail::sample_time window =
                detail::time_at(whole) +
                detail::span_of(time - static_cast<double>(whole)) + filter.to_window();
            const int64_t first = detail::floor_of(window);
            // The loops read past a window, so one near either end is copied.
            const bool inside = first >= 0 &&
                                first + static_cast<int64_t>(d_edge.size()) <= end &&
                                !std::isnan(times[k]);
            for (int64_t j = 0; !inside && j < taps; ++j) {
                const int64_t n = first + j;
                d_edge[j] = std::isnan(times[k]) ? T(NAN)
                            : n >= 0 && n < end  ? x[n]
                                                 : T();
            }
            batch[waiting++] = { reinterpret_cast<const float*>(inside ? x + first
                                                                       : d_edge.data()),
                                 detail::sampler::mu_of(window) };
            if (!inside || waiting == batch.size() || k + 1 == count) {
                (filter.*what)(batch.data(), waiting,
                               reinterpret_cast<float*>(out + k + 1 - waiting));
                waiting = 0;
            }
        }
    }

    detail::sampler filter;

private:
    std::vector<T> d_edge;
};

template <class T>
interpolator<T>::interpolator(const any_filter& filter, double period)
    : d_engine(std::make_unique<engine>(filter, period))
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
