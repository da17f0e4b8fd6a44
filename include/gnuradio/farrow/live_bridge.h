// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace gr::farrow {

namespace detail {
class bridge;
}

/// The optional settings of a clock bridge. Later releases add members at the end.
struct bridge_options {
    /// The signals that share the ratio, and stay aligned to the sample. 1 to 256.
    int streams = 1;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8" for a complex input,
    /// and "s16" for a real one.
    std::optional<std::string> input_format{};
    /// True for a source that keeps time, as a radio does, and false for one that can
    /// wait, as a file can. By default the bridge finds out.
    std::optional<bool> input_has_clock{};
    /// The same for the sink: true for a sound card, and false for a file. A kernel's
    /// always has one.
    std::optional<bool> output_has_clock{};
    /// The inner loops: "volk", "fused", or "auto" for the fastest mix of the two, unless
    /// the environment variable FARROW_BACKEND names one.
    std::string backend = "auto";
    /// The integer that stands for 1 in the input_format, as 2048 does for a 12-bit
    /// radio. By default 32768, or 128 for 8 bits.
    std::optional<double> full_scale{};
};

/// What the clock bridge block and its kernel have measured. All are safe from any
/// thread.
class FARROW_API live_bridge
{
public:
    /// How much faster the input's clock runs than the output's, beyond their nominal
    /// rates.
    double clock_error_ppm() const;
    /// The delay that was asked for, in seconds.
    double latency() const;
    /// The delay that there is, in seconds.
    double delay() const;
    /// A latency that covers the lumps, the jitter and the stalls so far.
    double safe_latency() const;
    /// How often the input has run out.
    int64_t underruns() const;
    /// How often some input has been skipped.
    int64_t overruns() const;
    /// Whether the source keeps time. Nothing while that is not known.
    std::optional<bool> input_has_clock() const;
    /// Whether the sink keeps time. Nothing while that is not known.
    std::optional<bool> output_has_clock() const;
    /// The signals that share the ratio.
    int streams() const;
    /// The resampler's stages.
    std::string describe() const;

protected:
    explicit live_bridge(std::shared_ptr<detail::bridge> engine);
    detail::bridge& engine() const { return *d_engine; }

private:
    std::shared_ptr<detail::bridge> d_engine;
};

} // namespace gr::farrow
