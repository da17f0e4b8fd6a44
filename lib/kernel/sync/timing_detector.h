// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace gr::farrow::detail {

inline float dot(float u, float v) { return u * v; }
inline float dot(std::complex<float> u, std::complex<float> v)
{
    return u.real() * v.real() + u.imag() * v.imag();
}

/// The matched filter's output around a batch of symbols.
template <class T>
struct strobes {
    /// Each symbol, then the sample half way to the next. The pair before the first is
    /// there too.
    const T* samples;
    const T* slopes;    ///< at each symbol, per input sample, if the detector needs them
    const float* gains; ///< that take each symbol to unit mean power
    size_t count;

    T on(ptrdiff_t k) const { return samples[2 * k]; }
    T after(ptrdiff_t k) const { return samples[2 * k + 1]; }
};

/// The nearest point of a constellation, at unit mean power, by a table over the plane.
class slicer
{
public:
    /// \throws std::invalid_argument if the points are not finite, or all alike
    explicit slicer(std::vector<std::complex<float>> points);

    std::complex<float> operator()(std::complex<float> y) const
    {
        return d_points[d_nearest[cell(y.imag()) * cells + cell(y.real())]];
    }
    float operator()(float y) const { return (*this)(std::complex(y, 0.0F)).real(); }

private:
    static constexpr size_t cells = 96;

    size_t cell(float part) const
    {
        const float place = part * d_scale + cells / 2.0F;
        return place > 0 ? static_cast<int>(std::min(place, cells - 1.0F)) : 0; // NaN too
    }

    std::vector<std::complex<float>> d_points;
    float d_scale;
    std::vector<uint16_t> d_nearest;
};

/// Finds how late each strobe is, in symbols. With y at the strobes, m half way before
/// and n half way after them, a for decisions, and <u, v> the real part of conj(u) v:
///
///     gardner             <m, y - y_before>
///     mueller_muller      <a, y_before> - <a_before, y>
///     zero_crossing       <m, a - a_before>
///     early_late          <y, m - n>
///     signal_times_slope  -<y, y'>
///     sign_times_slope    -<sign y, y'>
///
/// each over the slope of its mean.
class timing_detector
{
public:
    /// \param pulse  one symbol after the matched filter, with time in symbols
    /// \param span   how far that reaches
    timing_detector(const std::string& name,
                    const std::vector<std::complex<float>>& constellation,
                    const std::function<double(double)>& pulse,
                    int span,
                    double samples_per_symbol);

    const std::string& name() const { return d_name; }
    double gain() const { return d_gain; }
    /// The gain on 1010..., over that on random symbols. It matters for blind detectors.
    double preamble_gain() const;
    bool needs_slopes() const
    {
        return d_kind == kind::signal_times_slope || d_kind == kind::sign_times_slope;
    }

    template <class T>
    void measure(const strobes<T>& y, float* errors);

    void restart() { d_decisions = 0, d_agreement = 1, d_pending = 0, d_waiting = 0; }

    /// The step of the pulse's time over which slopes are taken.
    static constexpr double resolution = 1.0 / 32;

private:
    enum class kind {
        gardner,
        mueller_muller,
        zero_crossing,
        early_late,
        signal_times_slope,
        sign_times_slope
    };

    static kind kind_of(const std::string& name);
    double
    mean_error(const std::function<double(double)>& g, int span, double late) const;
    template <class T, class Decide, class Error>
    void measure_decided(const strobes<T>& y, float* errors, Decide decide, Error error);

    std::string d_name;
    kind d_kind;
    slicer d_slicer;
    float d_samples_per_symbol;
    double d_gain;

    // The mean of <a, y>. It scales the gain of a detector that decides, so that the gain
    // holds for a signal with other points.
    float d_agreement = 1;
    float d_decisions = 0;
    float d_pending = 0;
    int d_waiting = 0;
};

} // namespace gr::farrow::detail
