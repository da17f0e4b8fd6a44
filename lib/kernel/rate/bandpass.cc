// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/converter.h"

#include <gnuradio/farrow/kernel/bandpass.h>

namespace gr::farrow::kernel {

template <class In, class Out>
bandpass<In, Out>::bandpass(double input_rate,
                            double output_rate,
                            double center_freq,
                            const any_filter& filter,
                            bool translate,
                            bool from_baseband,
                            const modulator_options& carrier,
                            const rate_options& options)
    : rate_changer<In, Out>(std::make_unique<detail::converter>(
          detail::conversion::bandpass({ input_rate, output_rate },
                                       center_freq,
                                       filter,
                                       options,
                                       { filter, translate, from_baseband, carrier,
                                         detail::widths::of<In, Out>() }),
          detail::converter::use::kernel)),
      live_tuning(this->control())
{
}

template <class In, class Out>
std::optional<std::string> bandpass<In, Out>::take_warning()
{
    return this->control()->warning().take();
}

template class bandpass<float, float>;
template class bandpass<float, std::complex<float>>;
template class bandpass<std::complex<float>, float>;
template class bandpass<std::complex<float>, std::complex<float>>;

} // namespace gr::farrow::kernel
