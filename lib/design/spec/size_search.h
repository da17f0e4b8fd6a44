// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace gr::farrow::design {

constexpr int max_segments = 64;

struct farrow_size {
    int segments;
    int degree;

    int multipliers() const { return segments / 2 * (degree + 1); }
};

/// Looks for the even length and the degree with the fewest multipliers that pass a test,
/// which every larger size passes too.
class size_search
{
public:
    size_search(farrow_size estimate, std::function<bool(farrow_size)> passes)
        : d_estimate(estimate), d_passes(std::move(passes))
    {
    }

    /// The size is the last that passed. Nothing, if it would take more than
    /// max_segments.
    std::optional<farrow_size> cheapest();
    /// Takes back a pass, so that `cheapest` looks further.
    void rule_out(farrow_size size) { d_failed.push_back(size); }

private:
    bool take(farrow_size size);
    bool grow();
    void shrink();

    farrow_size d_estimate;
    std::function<bool(farrow_size)> d_passes;
    std::vector<farrow_size> d_failed;
    farrow_size d_size{};
};

} // namespace gr::farrow::design
