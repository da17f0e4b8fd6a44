// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::farrow {

namespace detail {
struct delay_control;
}

/// The optional settings of a delay. Later releases add members at the end.
struct delay_options {
    /// The samples over which a change of delay is spread.
    double ramp = 0;
    /// Whether to add ceil(max_delay) outputs at the end.
    bool keep_tail = false;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8" for a complex input,
    /// and "s16" for a real one.
    std::optional<std::string> input_format{};
    /// The inner loops: "volk", "fused", or "auto" for the fastest mix of the two, unless
    /// the environment variable FARROW_BACKEND names one.
    std::string backend = "auto";
    /// The integer that stands for 1 in the input_format, as 2048 does for a 12-bit
    /// radio. By default 32768, or 128 for 8 bits.
    std::optional<double> full_scale{};
    /// The signals that share the settings and the time base, as an array's antennas do.
    /// 1 to 256.
    int streams = 1;
    /// Whether a block's port for delays takes doubles in place of floats.
    bool double_delays = false;
    /// 0 for the signal, 1 for its slope per sample, and up to 4 for a higher derivative.
    int derivative = 0;
};

/// The controls of the delay block and its kernel. All are safe from any thread. A change
/// starts at the output with the number of the next input. A setter that throws
/// std::invalid_argument has changed nothing.
class FARROW_API live_delay
{
public:
    /// Changes the delay from the next sample on. Safe from any thread.
    /// \param delay in samples, from -max_delay to max_delay
    void set_delay(double delay);

    /// Sets how gradual later changes are.
    /// \param ramp the samples over which each is spread
    void set_ramp(double ramp);

    /// As last set, in samples.
    double delay() const;
    /// How far the delay may go either way, in samples.
    double max_delay() const;
    /// As last set, in samples.
    double ramp() const;

    /// The look-ahead at the delay last set, in samples.
    double latency() const;
    /// The filter's size and back end, and the latency.
    std::string describe() const;

protected:
    explicit live_delay(std::shared_ptr<detail::delay_control> control);

private:
    std::shared_ptr<detail::delay_control> d_control;
};

} // namespace gr::farrow
