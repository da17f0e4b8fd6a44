// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>

namespace gr::farrow {

/// How a block treats tags, bursts and buffers. Later releases add members at the end.
struct stream_options {
    /// If not empty, each packet that starts with this tag is converted alone.
    std::string length_tag_key;
    /// Whether each burst from tx_sob to tx_eob is converted alone.
    bool burst_tags = false;
    /// The input's true rate in Hz, until an rx_rate tag gives it. The default is
    /// input_rate, in a block that has one.
    std::optional<double> sample_rate;
    /// Whether an rx_rate tag sets input_rate.
    bool follow_rx_rate = false;
    /// The seconds of signal that its input and output buffers hold, from 0 to 10.
    /// Together they add no more to GNU Radio's own, so 0 leaves those.
    double buffer_time = 0.04;
    /// The seconds, from 0 to 10, that output may wait so as to leave in fewer, larger
    /// pieces.
    double batch_time = 0;
    /// If no input comes for so many seconds, up to 100, what has come is finished as a
    /// burst. It is for a squelch that gates. 0 waits for ever.
    double pause_time = 0;

    /// In a combiner or synthesizer with bursts: the seconds, up to 10, that a burst
    /// waits for others on ports that are idle.
    double gather_time = 0.02;
};

} // namespace gr::farrow
