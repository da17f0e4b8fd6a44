// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow {

namespace detail {
class tuner_control;
}

/// One output of a tuner bank, which checks it. Frequencies are in the unit of the bank's
/// input_rate.
struct FARROW_API channel {
    /// \param bandwidth   by default 0.8 * output_rate
    /// \param transition  by default the lesser of bandwidth / 4 and output_rate -
    /// bandwidth
    channel(double center_freq,
            double output_rate,
            std::optional<double> bandwidth = std::nullopt,
            std::optional<double> transition = std::nullopt,
            bool enabled = true);

    double center_freq;
    double output_rate;
    double bandwidth;  ///< the whole flat width
    double transition; ///< the width of each skirt
    bool enabled;
};

/// The optional settings of a tuner bank. Later releases add members at the end.
struct tuner_options {
    /// "fft", "bandpass", or "auto" for the faster.
    std::string structure = "auto";
    /// "cs16", "s16", "cs8" or "cu8", to take integers in place of floats.
    std::optional<std::string> input_format{};
};

/// The controls of a tuner bank, block or kernel. All are safe from any thread. Those
/// that take an index throw std::invalid_argument, with nothing changed, if an argument
/// is bad.
class FARROW_API live_tuners
{
public:
    /// Retunes from the next input sample on, with continuous phase.
    void set_center_freq(int index, double center_freq);
    /// A channel sends the outputs whose times lie among the inputs for which it is
    /// enabled.
    void set_enabled(int index, bool enabled);
    double center_freq(int index) const;
    bool enabled(int index) const;
    /// As they are set now.
    std::vector<channel> channels() const;

    /// The longest look-ahead of any channel, in input samples.
    double latency() const;
    double latency(int index) const;
    /// The structure, and the route that each kind of channel takes.
    std::string describe() const;

protected:
    explicit live_tuners(std::shared_ptr<detail::tuner_control> control);

private:
    std::shared_ptr<detail::tuner_control> d_control;
};

} // namespace gr::farrow
