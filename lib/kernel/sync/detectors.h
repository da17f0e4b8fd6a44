// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sync/slicer.h"
#include "kernel/sync/timing_detector.h"
#include "support/pi.h"

// The timing-error detectors, a class each. `error` is the formula at one strobe, and
// `mean` is its S-curve: the mean for independent symbols of unit power, strobed that
// late.
//
// To add one, write its class and list it in timing_detector.cc.
namespace gr::farrow::detail::detectors {

/// One symbol after the matched filter, with time in symbols.
struct pulse {
    std::function<double(double)> at;
    int span;

    double operator()(double t) const { return at(t); }
    double slope(double t) const
    {
        constexpr double step = timing_detector::resolution;
        return (at(t + step) - at(t - step)) / (2 * step);
    }
    /// The sum of term(k + late) over the symbols k, for unit power at the strobes.
    template <class Term>
    double over_symbols(double late, const Term& term) const
    {
        double sum = 0;
        double power = 0;
        for (int k = -span; k <= span; ++k) {
            sum += term(k + late);
            power += at(k) * at(k);
        }
        return sum / power;
    }
};

/// A detector that needs no decisions. `preamble_slope` is its gain on 1010...
struct blind {
    static constexpr bool decides = false;
    static constexpr bool needs_slopes = false;
};

/// A detector that takes each strobe for the nearest point of the constellation.
struct decision_directed {
    static constexpr bool decides = true;
    static constexpr bool needs_slopes = false;

    template <class T>
    static T decide(const slicer& nearest, T sample)
    {
        return nearest(sample);
    }
};

struct gardner : blind {
    static constexpr const char* name = "gardner";
    static constexpr double preamble_slope = 2 * pi;

    template <class T>
    static float error(const strobes<T>& y, ptrdiff_t k)
    {
        return dot(y.after(k - 1), y.on(k) - y.on(k - 1));
    }
    static double mean(const pulse& g, double late)
    {
        return g.over_symbols(late,
                              [&](double t) { return g(t - 0.5) * (g(t) - g(t - 1)); });
    }
};

/// There is no loop, and the error is only for show.
struct feedforward : gardner {
    static constexpr const char* name = "feedforward";
};

struct mueller_muller : decision_directed {
    static constexpr const char* name = "mueller_muller";

    template <class T>
    static float error(const strobes<T>& y, ptrdiff_t k, T decision, T decision_before)
    {
        return dot(decision, y.on(k - 1)) - dot(decision_before, y.on(k));
    }
    static double mean(const pulse& g, double late)
    {
        return (g(late - 1) - g(late + 1)) / g(0);
    }
};

struct zero_crossing : decision_directed {
    static constexpr const char* name = "zero_crossing";

    template <class T>
    static float error(const strobes<T>& y, ptrdiff_t k, T decision, T decision_before)
    {
        return dot(y.after(k - 1), decision - decision_before);
    }
    static double mean(const pulse& g, double late)
    {
        return (g(late - 0.5) - g(late + 0.5)) / g(0);
    }
};

struct early_late : blind {
    static constexpr const char* name = "early_late";
    static constexpr double preamble_slope = 2 * pi;

    template <class T>
    static float error(const strobes<T>& y, ptrdiff_t k)
    {
        return dot(y.on(k), y.after(k - 1) - y.after(k));
    }
    static double mean(const pulse& g, double late)
    {
        return g.over_symbols(late,
                              [&](double t) { return g(t) * (g(t - 0.5) - g(t + 0.5)); });
    }
};

struct signal_times_slope : blind {
    static constexpr const char* name = "signal_times_slope";
    static constexpr bool needs_slopes = true;
    static constexpr double preamble_slope = pi * pi;

    template <class T>
    static float error(const strobes<T>& y, ptrdiff_t k)
    {
        return -dot(y.on(k), y.slopes[k]);
    }
    static double mean(const pulse& g, double late)
    {
        return g.over_symbols(late, [&](double t) { return -g(t) * g.slope(t); });
    }
};

struct sign_times_slope : decision_directed {
    static constexpr const char* name = "sign_times_slope";
    static constexpr bool needs_slopes = true;

    static float decide(const slicer& /*nearest*/, float y)
    {
        return std::copysign(1.0F, y);
    }
    static std::complex<float> decide(const slicer& nearest, std::complex<float> y)
    {
        return std::complex(decide(nearest, y.real()), decide(nearest, y.imag())) *
               0.70710678F;
    }
    template <class T>
    static float
    error(const strobes<T>& y, ptrdiff_t k, T decision, T /*decision_before*/)
    {
        return -dot(decision, y.slopes[k]);
    }
    static double mean(const pulse& g, double late) { return -g.slope(late) / g(0); }
};

} // namespace gr::farrow::detail::detectors
