// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::farrow {

namespace detail {
struct cosine_plan;
}

/// The optional settings of a cosine-modulated bank. Later releases add members at the
/// end.
struct cosine_options {
    /// Whether the bands share one port, with an item for each instant, not a port each.
    bool vector_port = false;
    /// Whether to add the outputs before and after the signal in which the filter rings.
    bool keep_ringing = false;
    /// "s16", to take integers in place of floats.
    std::optional<std::string> input_format{};
    /// The inner loops: "volk", "fused", or "auto" for the fastest mix of the two, unless
    /// the environment variable FARROW_BACKEND names one.
    std::string backend = "auto";
};

/// What a cosine-modulated bank tells of itself, as a block or a kernel.
class FARROW_API live_cosine_bank
{
public:
    /// How many there are.
    int bands() const;
    /// The look-ahead, in input samples.
    double latency() const;
    /// The prototype's size, the transform, the back end and the latency.
    std::string describe() const;

protected:
    explicit live_cosine_bank(std::shared_ptr<const detail::cosine_plan> plan);

private:
    std::shared_ptr<const detail::cosine_plan> d_plan;
};

} // namespace gr::farrow
