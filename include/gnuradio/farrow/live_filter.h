// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/live_rate.h>

#include <optional>
#include <vector>

namespace gr::farrow {

/// The cutoff of a lowpass or a highpass, or the two of a band. Each is in the middle of
/// its skirt, where the gain is a half.
struct cutoffs {
    /// For a lowpass or a highpass.
    /// \param only the cutoff
    cutoffs(double only) : values{ only } {}

    /// For a band.
    /// \param low the lower cutoff
    /// \param high the higher cutoff
    cutoffs(double low, double high) : values{ low, high } {}

    /// One or two, in the unit of the rates.
    std::vector<double> values;
};

/// The optional settings of a tunable filter. Later releases add members at the end.
struct filter_options {
    /// The input samples over which a change is spread, at least.
    double ramp = 0;
    /// The signals that share the time base. 1 to 256.
    int streams = 1;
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
};

/// The edges of a tunable filter, block or kernel. Safe from any thread.
class FARROW_API live_filter
{
public:
    /// Moves the edges from the next input sample on, with no click and no step in time
    /// or phase. Safe from any thread.
    /// \param cutoff one for a lowpass or a highpass, and (low, high) for a band
    /// \param transition the width of each skirt. By default it stays as it is
    /// \throws std::invalid_argument with nothing changed
    void set_cutoff(const cutoffs& cutoff,
                    std::optional<double> transition = std::nullopt);

    /// The same for the skirts alone.
    /// \param transition the width of each skirt
    void set_transition(double transition);

    /// As last set.
    cutoffs cutoff() const;
    /// As last set.
    double transition() const;

protected:
    explicit live_filter(std::shared_ptr<detail::rate_control> control);

private:
    std::shared_ptr<detail::rate_control> d_filtered;
};

} // namespace gr::farrow
