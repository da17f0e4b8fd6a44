// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/any_filter.h>

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow {

namespace detail {
class sync_control;
}

/// The optional settings of a symbol synchroniser. Later releases add members at the end.
struct sync_options {
    /// "gardner", "mueller_muller", "zero_crossing", "early_late", "signal_times_slope"
    /// or "sign_times_slope"; or "feedforward", which estimates the timing with no loop.
    /// With a modulation, leaving it at "gardner" lets that choose.
    std::string detector = "gardner";
    /// The points, at any scale, that mueller_muller and zero_crossing decide between:
    /// `points()` of a GNU Radio constellation, or in Python the constellation itself. By
    /// default, QPSK for complex samples and BPSK for real ones.
    std::vector<std::complex<float>> constellation;
    /// The loop's damping, from 0.2 to 10. 1 is critical.
    double damping = 1;
    /// How far the clock's period may stray, as a fraction of samples_per_symbol. 0 to
    /// 0.25.
    double max_deviation = 0.02;
    /// From 1 to 16. Each symbol is followed by evenly spaced samples on the way to the
    /// next.
    int outputs_per_symbol = 1;
    /// Whether to scale the symbols to a mean power of 1.
    bool normalize = false;
    /// A matched filter in place of the root raised cosine, with one symbol for its unit
    /// of time. Or, with a rolloff of 0, a filter_spec for the interpolator, in fractions
    /// of the input rate.
    std::optional<any_filter> filter;
    /// When it only interpolates: the rolloff of the raised cosine that the input's
    /// pulses are taken for, to work out the detector's gain.
    double pulse_rolloff = 0.35;
    /// To take integers in place of floats: "cs16", "cs8" or "cu8" for a complex input,
    /// and "s16" for a real one.
    std::optional<std::string> input_format{};
    /// The sender's pulse: "root_raised_cosine", or for FSK from a discriminator
    /// "rectangular" or "gaussian". Those take no rolloff, but 0 still means that the
    /// input has been filtered.
    std::string pulse = "root_raised_cosine";
    /// For a Gaussian pulse: its filter's bandwidth times the symbol period. 0.2 to 2.
    double bt = 0.5;
    /// How many symbols it looks ahead, to estimate a new signal's timing and period:
    /// from 32 to 4096, or 0 to leave that to the loop. If unset, what suits the pulse.
    std::optional<double> acquisition{};
    /// The inner loops: "volk", "fused", or "auto" for the fastest mix of the two, unless
    /// the environment variable FARROW_BACKEND names one.
    std::string backend = "auto";
    /// The waveform, which picks whatever of the detector, the pulse and the loop is not
    /// given, and scales the symbols to a mean power of 1. For complex samples: "bpsk",
    /// "qpsk", "8psk", "pi4_dqpsk", "oqpsk", "16qam", "64qam", "256qam", "16apsk",
    /// "32apsk", "msk" or "gmsk". For real ones: "2fsk", "4fsk", "ook" or "manchester".
    std::optional<std::string> modulation{};
    /// How far the carrier may be off, in symbol rates: up to 4, and half of
    /// samples_per_symbol. Above 0 the block removes its frequency and phase, which needs
    /// a modulation.
    double carrier_range = 0;
    /// Whether to take the DC offset out of real symbols. If unset, only for "ook".
    std::optional<bool> remove_dc{};
    /// Overrules `detector`, and counts as given even if it is "gardner".
    std::optional<std::string> given_detector{};
    /// Overrules `pulse`, and counts as given even if it is "root_raised_cosine".
    std::optional<std::string> given_pulse{};
    /// The integer that stands for 1 in the input_format, as 2048 does for a 12-bit
    /// radio. By default 32768, or 128 for 8 bits.
    std::optional<double> full_scale{};
};

/// The controls of the symbol synchroniser block and its kernel. All are safe from any
/// thread. A change starts at the symbol nearest to the next input. A setter that throws
/// std::invalid_argument has changed nothing.
class FARROW_API live_sync
{
public:
    /// Changes how quickly the loop follows the clock. Safe from any thread.
    /// \param loop_bw the noise bandwidth times the symbol period, from 0, which holds
    ///     the clock, to 0.2
    void set_loop_bw(double loop_bw);

    /// Changes the loop's damping.
    /// \param damping from 0.2 to 10. 1 is critical
    void set_damping(double damping);

    /// Changes how far the clock's period may stray.
    /// \param max_deviation as a fraction of samples_per_symbol, from 0 to 0.25
    void set_max_deviation(double max_deviation);

    /// Changes the symbol rate from the next input on, or after a packet. The signal is
    /// then acquired afresh. It designs filters, which takes some milliseconds.
    /// \param samples_per_symbol from 1.1 to 8192
    void set_samples_per_symbol(double samples_per_symbol);

    /// As last set, or as the modulation picked it.
    double loop_bw() const;
    /// As last set.
    double damping() const;
    /// As last set.
    double max_deviation() const;
    /// The nominal period, in input samples.
    double samples_per_symbol() const;

    /// The clock's period at the latest symbol, in input samples.
    double period() const;
    /// Whether the latest symbol was in lock.
    bool locked() const;
    /// The carrier's frequency in symbol rates, as of the last signal that it followed. 0
    /// if it follows none.
    double carrier_offset() const;

    /// The slope of the detector's S-curve, per symbol of timing error, at unit symbol
    /// power.
    double detector_gain() const;
    /// The look-ahead, in input samples.
    double latency() const;
    /// The filter's size and back end, the detector, the loop and the latency.
    std::string describe() const;

protected:
    explicit live_sync(std::shared_ptr<detail::sync_control> control);

private:
    std::shared_ptr<detail::sync_control> d_control;
};

} // namespace gr::farrow
