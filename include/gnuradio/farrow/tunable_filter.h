// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/farrow/live_filter.h>
#include <gnuradio/farrow/stream_options.h>

namespace gr::farrow {

/// A lowpass, highpass, bandpass or bandstop filter of any width, with no delay, whose
/// edges may move while it runs. It may change the rate too. As a block, it carries tags,
/// commands and bursts through, and sends its tail.
template <class In, class Out>
class FARROW_API tunable_filter : public virtual gr::block,
                                  public live_rate,
                                  public live_filter
{
public:
    /// The pointer that a flowgraph holds.
    using sptr = std::shared_ptr<tunable_filter>;

    /// Makes the block.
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
    /// \param tags how it treats tags, bursts and buffers
    /// \throws std::invalid_argument naming the argument that is bad
    static sptr make(double input_rate,
                     const std::string& kind,
                     const cutoffs& cutoff,
                     double transition,
                     std::optional<double> output_rate = std::nullopt,
                     double attenuation_db = 80,
                     double ripple_db = 0.1,
                     double gain = 1,
                     const filter_options& options = {},
                     const stream_options& tags = {});

protected:
    explicit tunable_filter(const std::shared_ptr<detail::rate_control>& control)
        : live_rate(control), live_filter(control)
    {
    }
};

/// Complex in, complex out.
using tunable_filter_cc = tunable_filter<gr_complex, gr_complex>;
/// Real in, complex out, for "complex_bandpass".
using tunable_filter_fc = tunable_filter<float, gr_complex>;
/// Real in, real out.
using tunable_filter_ff = tunable_filter<float, float>;

} // namespace gr::farrow
