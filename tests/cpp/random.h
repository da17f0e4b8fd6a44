// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "progress.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <random>
#include <vector>

/// A number from the environment.
inline unsigned setting(const char* name, unsigned usual)
{
    const char* asked = std::getenv(name);
    return asked != nullptr ? std::stoul(asked) : usual;
}

inline unsigned runs() { return setting("FARROW_RANDOM_RUNS", 40); }

/// Seeded draws for property tests.
class dice
{
public:
    explicit dice(unsigned seed) : d_engine(seed) { note_progress(); }

    double real(double low, double high)
    {
        return std::uniform_real_distribution(low, high)(d_engine);
    }
    double log_real(double low, double high)
    {
        return low * std::pow(high / low, real(0, 1));
    }
    size_t whole(size_t low, size_t high)
    {
        return std::uniform_int_distribution(low, high)(d_engine);
    }
    /// From 0 to `high`, and as often under 10 as over 1000.
    size_t size(size_t high)
    {
        return static_cast<size_t>(log_real(0.7, static_cast<double>(high) + 1));
    }
    bool chance(double share) { return real(0, 1) < share; }

    template <class T = float>
    std::vector<T> noise(size_t count)
    {
        std::vector<T> x(count);
        std::generate_n(reinterpret_cast<float*>(x.data()),
                        count * (std::is_same_v<T, float> ? 1 : 2),
                        [&] { return static_cast<float>(real(-1, 1)); });
        return x;
    }

private:
    std::mt19937 d_engine;
};

/// The largest difference, or infinity if the lengths differ or a value is NaN.
template <class T, class U>
double distance(const std::vector<T>& a, const std::vector<U>& b)
{
    double worst = a.size() == b.size() ? 0 : HUGE_VAL;
    for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
        const double difference = std::abs(a[i] - b[i]);
        worst = std::isnan(difference) ? HUGE_VAL : std::max(worst, difference);
    }
    return worst;
}
