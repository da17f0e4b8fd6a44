// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/tuning.h>

namespace gr::farrow::kernel {

/// Picks a band and changes the rate. It filters with h(t) exp(j 2 pi center_freq t),
/// where h is a lowpass. A real output is the real part of that, and twice it if the
/// input is real too.
template <class In, class Out>
class FARROW_API bandpass : public rate_changer<In, Out>, public live_tuning
{
public:
    /// Makes the kernel.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param output_rate the output's sample rate, in the same unit
    /// \param center_freq the middle of the band, as an offset from the signal's own 0
    ///     Hz. It may be negative, or far above either rate for a signal that is
    ///     undersampled
    /// \param filter the lowpass h: a filter_spec to meet, or a poly_filter or cascade to
    ///     run as given, with segments of one period of the lower rate
    /// \param translate whether to move the band to 0 Hz. It needs a complex output
    /// \param from_baseband whether to move the input's 0 Hz to center_freq. It needs a
    ///     complex input
    /// \param carrier how the carrier is made
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    bandpass(double input_rate,
             double output_rate,
             double center_freq,
             const any_filter& filter = filter_spec(),
             bool translate = false,
             bool from_baseband = false,
             const modulator_options& carrier = {},
             const rate_options& options = {});

    /// Once, a warning that a centre looks like a radio frequency typed for an offset.
    /// The block logs this itself.
    std::optional<std::string> take_warning();
};

/// Complex in, complex out.
using bandpass_cc = bandpass<std::complex<float>, std::complex<float>>;
/// Complex in, real out.
using bandpass_cf = bandpass<std::complex<float>, float>;
/// Real in, complex out.
using bandpass_fc = bandpass<float, std::complex<float>>;
/// Real in, real out.
using bandpass_ff = bandpass<float, float>;

} // namespace gr::farrow::kernel
