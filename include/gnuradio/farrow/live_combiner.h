// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/poly_filter.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow {

namespace detail {
class combiner_control;
}

/// One input of a combiner, which checks it. Frequencies are in the unit of the
/// combiner's output_rate.
struct FARROW_API carrier {
    /// From its centre and rate, and perhaps its width.
    /// \param center_freq an offset from the wide signal's own centre, of either sign
    /// \param input_rate its sample rate, or with a pulse its symbol rate
    /// \param bandwidth the whole flat width; by default 0.8 * input_rate, or with a pulse
    ///     4 * input_rate
    /// \param transition the width of each skirt; by default the lesser of bandwidth / 4
    ///     and input_rate - bandwidth, or with a pulse input_rate / 2
    /// \param gain what its samples are multiplied by
    /// \param pulse a filter with one symbol to a segment, which makes the input symbols
    /// \param enabled whether it is sent from the start
    carrier(double center_freq,
            double input_rate,
            std::optional<double> bandwidth = std::nullopt,
            std::optional<double> transition = std::nullopt,
            double gain = 1,
            std::optional<poly_filter> pulse = std::nullopt,
            bool enabled = true);

    /// An offset from the wide signal's own centre.
    double center_freq;
    /// Its sample rate, or its symbol rate.
    double input_rate;
    double bandwidth;  ///< the whole flat width
    double transition; ///< the width of each skirt
    /// What its samples are multiplied by.
    double gain;
    /// The shape of a symbol, if the input is symbols.
    std::optional<poly_filter> pulse;
    /// Whether it is sent.
    bool enabled;
};

/// Checks a list as a combiner would, without making one.
/// \param output_rate the wide signal's sample rate
/// \param carriers the list
/// \param is_real whether the output is
/// \throws std::invalid_argument naming the carrier that is bad
FARROW_API void
check_carriers(double output_rate, const std::vector<carrier>& carriers, bool is_real);

/// The optional settings of a combiner. Later releases add members at the end.
struct combiner_options {
    /// Whether to add the outputs before and after the signal in which the filters ring.
    bool keep_ringing = false;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8".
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

/// The controls of a combiner, block or kernel. All are safe from any thread. A change
/// starts at the next input sample. Those that take an index throw std::invalid_argument,
/// with nothing changed, if an argument is bad.
class FARROW_API live_combiner
{
public:
    /// Retunes a carrier, with continuous phase. Safe from any thread.
    /// \param index the carrier's place in the list, from 0
    /// \param center_freq an offset from the wide signal's own centre
    void set_center_freq(int index, double center_freq);

    /// Fades a carrier to a new gain. Safe from any thread.
    /// \param index the carrier's place in the list, from 0
    /// \param gain what its samples are multiplied by
    void set_gain(int index, double gain);

    /// Fades a carrier in or out. Its input is taken either way. Safe from any thread.
    /// \param index the carrier's place in the list, from 0
    /// \param enabled whether it is sent
    void set_enabled(int index, bool enabled);

    /// Sets a carrier's phase. Safe from any thread. A burst starts at zero, so its own
    /// phase goes in a tag on its first sample.
    /// \param index the carrier's place in the list, from 0
    /// \param phase in radians. The input is multiplied by exp(j phase)
    void set_phase(int index, double phase);

    /// A carrier's centre, as last set.
    /// \param index the carrier's place in the list, from 0
    double center_freq(int index) const;

    /// A carrier's gain, as last set.
    /// \param index the carrier's place in the list, from 0
    double gain(int index) const;

    /// Whether a carrier is on.
    /// \param index the carrier's place in the list, from 0
    bool enabled(int index) const;

    /// As they are set now.
    std::vector<carrier> carriers() const;

    /// The look-ahead, in one carrier's input samples. In seconds it is the same for all.
    /// \param index the carrier's place in the list, from 0
    double latency(int index = 0) const;

    /// How many output values have been saturated to fit the output_format. I and Q count
    /// apart.
    int64_t clipped() const;

    /// The transforms, and the route that each kind of carrier takes.
    std::string describe() const;

protected:
    explicit live_combiner(std::shared_ptr<detail::combiner_control> control);
    const std::shared_ptr<detail::combiner_control>& control() const { return d_control; }

private:
    std::shared_ptr<detail::combiner_control> d_control;
};

} // namespace gr::farrow
