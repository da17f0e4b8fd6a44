// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/strobes.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace gr::farrow::detail {

/// Finds how late each strobe is, in symbols. detectors.h has the formulas.
class timing_detector
{
public:
    /// \param pulse  one symbol after the matched filter, with time in symbols
    /// \param span   how far that reaches
    /// \throws std::invalid_argument if there is no such detector, or it is blind to the
    /// pulse
    static std::unique_ptr<timing_detector>
    make(const std::string& name,
         const std::vector<std::complex<float>>& constellation,
         const std::function<double(double)>& pulse,
         int span,
         double samples_per_symbol);
    virtual ~timing_detector() = default;

    virtual std::string name() const = 0;
    /// The slope of its S-curve, which `measure` divides by.
    virtual double gain() const = 0;
    /// The gain on 1010..., over that on random symbols.
    virtual double preamble_gain() const = 0;
    virtual bool needs_slopes() const = 0;

    virtual void measure(const strobes<float>& y, float* errors) = 0;
    virtual void measure(const strobes<std::complex<float>>& y, float* errors) = 0;
    virtual void restart() = 0;

    /// The step of the pulse's time over which slopes are taken.
    static constexpr double resolution = 1.0 / 32;
};

} // namespace gr::farrow::detail
