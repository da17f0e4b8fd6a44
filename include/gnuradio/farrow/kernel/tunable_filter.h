// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_filter.h>

namespace gr::farrow::kernel {

/// A lowpass, highpass, bandpass or bandstop filter of any width, with no delay, whose
/// edges may move while it runs. It may change the rate too.
template <class In, class Out>
class FARROW_API tunable_filter : public rate_changer<In, Out>, public live_filter
{
public:
    /// Makes the kernel.
    /// \param input_rate the input's sample rate, in Hz or in any one unit
    /// \param kind "lowpass", "highpass", "bandpass" or "bandstop", which act at both signs
    ///     of frequency, or "complex_bandpass", which passes one band alone
    /// \param cutoff the middle of the skirt, where the gain is a half: one for a lowpass or
    ///     a highpass, and (low, high) for a band
    /// \param transition the width of each skirt, from flat to stopped. At least 1e-6 of the
    ///     lower rate, and 1e-4 of a lowpass's cutoff or of half a band's width
    /// \param output_rate the output's sample rate. By default it is the input's. A band
    ///     that it cannot hold is narrowed, with one warning
    /// \param attenuation_db how far down the stopbands and every spur are, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001 to 3
    /// \param gain in the passband
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    tunable_filter(double input_rate,
                   const std::string& kind,
                   const cutoffs& cutoff,
                   double transition,
                   std::optional<double> output_rate = std::nullopt,
                   double attenuation_db = 80,
                   double ripple_db = 0.1,
                   double gain = 1,
                   const filter_options& options = {});

    /// Once, a warning that a band was narrowed. The block logs this itself.
    std::optional<std::string> take_warning();
};

/// Complex in, complex out.
using tunable_filter_cc = tunable_filter<std::complex<float>, std::complex<float>>;
/// Real in, complex out, for "complex_bandpass".
using tunable_filter_fc = tunable_filter<float, std::complex<float>>;
/// Real in, real out.
using tunable_filter_ff = tunable_filter<float, float>;

} // namespace gr::farrow::kernel
