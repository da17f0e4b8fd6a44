// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>
#include <gnuradio/farrow/mask_band.h>

#include <complex>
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
    /// From its centre and rate, and perhaps its width.
    /// \param center_freq an offset from the wide signal's own centre, of either sign
    /// \param output_rate its sample rate, from 1e-6 to 100 times the input's
    /// \param bandwidth the whole flat width; by default 0.8 * output_rate
    /// \param transition the width of each skirt; by default the lesser of bandwidth / 4
    ///     and output_rate - bandwidth
    /// \param enabled whether it sends samples from the start
    channel(double center_freq,
            double output_rate,
            std::optional<double> bandwidth = std::nullopt,
            std::optional<double> transition = std::nullopt,
            bool enabled = true);

    /// An offset from the wide signal's own centre.
    double center_freq;
    /// Its sample rate.
    double output_rate;
    double bandwidth;  ///< the whole flat width
    double transition; ///< the width of each skirt
    /// Whether it sends samples.
    bool enabled;
};

/// The optional settings of a tuner bank. Later releases add members at the end.
struct tuner_options {
    /// "fft", "bandpass", or "auto" for the faster.
    std::string structure = "auto";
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
    /// 1 to 256. The outputs are all of the first one's channels, then the next one's.
    int streams = 1;
    /// Whether centres are radio frequencies, so that channels stay on their stations
    /// when the radio moves.
    bool follow_rx_freq = false;
    /// With follow_rx_freq: where the radio is tuned, until an rx_freq tag says.
    double rx_freq = 0;
    /// The seconds of input that it keeps, up to 60, for calls that are to start in the
    /// past.
    double history = 0;
};

/// The controls of a tuner bank, block or kernel. All are safe from any thread. Those
/// that take an index throw std::invalid_argument, with nothing changed, if an argument
/// is bad.
class FARROW_API live_tuners
{
public:
    /// Retunes a channel from the next input sample on, with continuous phase. Safe from
    /// any thread.
    /// \param index the channel's place in the list, from 0
    /// \param center_freq an offset from the wide signal's own centre
    void set_center_freq(int index, double center_freq);

    /// Starts or stops a channel. It sends the outputs whose times lie among the inputs
    /// for which it is enabled. Safe from any thread.
    /// \param index the channel's place in the list, from 0
    /// \param enabled whether it sends
    void set_enabled(int index, bool enabled);

    /// Fades a channel to a new width, from the next input sample on. Safe from any
    /// thread.
    /// \param index the channel's place in the list, from 0
    /// \param bandwidth the whole flat width
    /// \param transition the width of each skirt. By default one that was given stays, and
    ///     one that was not follows the bandwidth
    void set_bandwidth(int index,
                       double bandwidth,
                       std::optional<double> transition = std::nullopt);

    /// Sets the phase of a channel's carrier at the next input sample. Safe from any
    /// thread.
    /// \param index the channel's place in the list, from 0
    /// \param phase in radians. The input is divided by exp(j phase)
    void set_phase(int index, double phase);

    /// Starts a new call on a channel, perhaps in the past, and ends any that it has.
    /// Safe from any thread.
    /// \param index the channel's place in the list, from 0
    /// \param center_freq as for `set_center_freq`
    /// \param seconds_ago before the next input sample, from 0 to the bank's `history`
    void start_call(int index, double center_freq, double seconds_ago = 0);

    /// With `follow_rx_freq`, does what an rx_freq tag on the next input sample would.
    /// Safe from any thread.
    /// \param rx_freq the radio frequency that lies at the input's 0 Hz
    void set_rx_freq(double rx_freq);

    /// As last set or tagged.
    double rx_freq() const;

    /// False if `follow_rx_freq` has silenced a channel, since the input does not hold
    /// it.
    /// \param index the channel's place in the list, from 0
    bool in_band(int index) const;

    /// A channel's centre, as last set.
    /// \param index the channel's place in the list, from 0
    double center_freq(int index) const;

    /// Whether a channel is on.
    /// \param index the channel's place in the list, from 0
    bool enabled(int index) const;
    /// As they are set now.
    std::vector<channel> channels() const;

    /// The longest look-ahead of any channel, or that of one, in input samples.
    double latency() const;

    /// One channel's look-ahead, in input samples.
    /// \param index the channel's place in the list, from 0
    double latency(int index) const;

    /// A channel's gain as it is set now, for input tones.
    /// \param index the channel's place in the list, from 0
    /// \param freq the tones' frequencies, as offsets from the wide signal's own centre
    std::vector<std::complex<double>>
    frequency_response(int index, const std::vector<double>& freq) const;

    /// The passband and stopbands that a channel promises now, in rising order.
    /// \param index the channel's place in the list, from 0
    std::vector<mask_band> mask(int index) const;

    /// The structure, and the route that each kind of channel takes.
    std::string describe() const;

protected:
    explicit live_tuners(std::shared_ptr<detail::tuner_control> control);
    const std::shared_ptr<detail::tuner_control>& control() const { return d_control; }

private:
    std::shared_ptr<detail::tuner_control> d_control;
};

} // namespace gr::farrow
