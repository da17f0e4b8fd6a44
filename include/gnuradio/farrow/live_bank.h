// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow {

namespace detail {
class bank_control;
}

/// The optional settings of a channelizer or synthesizer. Later releases add members at
/// the end.
struct bank_options {
    /// Channel c is centred on c * channel_spacing + grid_offset.
    double grid_offset = 0;
    /// "expanded", "prolonged", "transposed", or "auto" for the fastest.
    std::string structure = "auto";
    /// Whether the channels share one port, with an item for each instant, not a port
    /// each.
    bool vector_port = false;
    /// Whether to add the outputs before and after the signal in which the filter rings.
    bool keep_ringing = false;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8" for a complex input,
    /// and "s16" for a real one.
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
    /// The signals that share the settings and the time base, as an array's antennas do.
    /// 1 to 256. For a channelizer, whose outputs are all of the first one's channels,
    /// then the next one's.
    int streams = 1;
};

/// The controls of every filter bank, block or kernel. All are safe from any thread.
class FARROW_API live_bank
{
public:
    /// Changes the list of channels from the next input sample on. Safe from any thread.
    /// \param channels the new list, which has the old one's length
    /// \throws std::invalid_argument with nothing changed
    void set_channels(const std::vector<int>& channels);
    /// As they are set now.
    std::vector<int> channels() const;

    /// How many output values have been saturated to fit the output_format. I and Q count
    /// apart.
    int64_t clipped() const;

    /// The look-ahead, in input samples.
    double latency() const;
    /// The structure, its coefficients and multiplication rate, and the route to the
    /// channels.
    std::string describe() const;

protected:
    explicit live_bank(std::shared_ptr<detail::bank_control> control);

private:
    std::shared_ptr<detail::bank_control> d_control;
};

} // namespace gr::farrow
