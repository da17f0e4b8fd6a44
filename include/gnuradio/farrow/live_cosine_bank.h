// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <cstdint>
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
    /// To give integers in place of floats, rounded and saturated: "cs16", "cs8" or "cu8"
    /// for a complex output, and "s16" for a real one.
    std::optional<std::string> output_format{};
    /// The integer that stands for 1 in such a format, as 2048 does for a 12-bit radio.
    /// By default 32768, or 128 for 8 bits.
    std::optional<double> full_scale{};
};

/// What a cosine-modulated bank tells of itself, as a block or a kernel.
class FARROW_API live_cosine_bank
{
public:
    /// How many there are.
    int bands() const;
    /// How many output values have been saturated to fit the output_format. I and Q count
    /// apart.
    int64_t clipped() const;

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
