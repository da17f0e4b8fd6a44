// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/tuning.h>

namespace gr::farrow::kernel {

/// Picks a band and changes the rate: filters with h(t) exp(j 2 pi center_freq t), where
/// a segment of h lasts one period of the lower rate. A real output is the real part of
/// that, and twice it if the input is real too.
template <class In, class Out>
class FARROW_API bandpass : public rate_changer<In, Out>, public live_tuning
{
public:
    /// \param center_freq    of either sign, and it may lie far above either rate
    /// \param translate      moves the band to 0 Hz in a complex output
    /// \param from_baseband  moves 0 Hz of a complex input to the centre
    /// \throws std::invalid_argument naming the argument that is bad
    bandpass(double input_rate,
             double output_rate,
             double center_freq,
             const any_filter& filter = filter_spec(),
             bool translate = false,
             bool from_baseband = false,
             const modulator_options& carrier = {},
             const rate_options& options = {});
};

using bandpass_cc = bandpass<std::complex<float>, std::complex<float>>;
using bandpass_cf = bandpass<std::complex<float>, float>;
using bandpass_fc = bandpass<float, std::complex<float>>;
using bandpass_ff = bandpass<float, float>;

} // namespace gr::farrow::kernel
