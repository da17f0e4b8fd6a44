// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/resampler.h>

namespace gr::farrow {

/// A part of a signal, in input samples. Later releases add members at the end.
struct signal_part {
    /// Of the whole signal.
    int64_t length = 0;
    /// The part's first input.
    int64_t begin = 0;
    /// One past its last input.
    int64_t end = 0;
    /// What the signal is beyond its ends, as in `resample`.
    std::string edges = "zeros";
};

/// How many outputs lie in a part of a signal. It leaves the kernel at time zero.
/// \param kernel a resampler, decimator or bandpass of one stream
/// \param part which part
/// \throws std::invalid_argument naming the member that is bad
template <class In, class Out>
FARROW_API size_t outputs_of(kernel::rate_changer<In, Out>& kernel,
                             const signal_part& part);

/// Writes those outputs. Parts that follow each other give what the whole signal would,
/// in any order and on any number of kernels. It leaves the kernel at time zero.
/// \param kernel a resampler, decimator or bandpass of one stream
/// \param part which part
/// \param x its inputs, with `kernel.overlap()` more on each side, or as many as the
///     signal has there
/// \param y where the outputs go
/// \throws std::invalid_argument naming the member that is bad
template <class In, class Out>
FARROW_API void convert_part(kernel::rate_changer<In, Out>& kernel,
                             const signal_part& part,
                             const In* x,
                             Out* y);

/// The same for a part that is not the whole signal, with the edges "wrap" or "line".
/// \param kernel a resampler, decimator or bandpass of one stream
/// \param part which part
/// \param x its inputs, as above
/// \param y where the outputs go
/// \param head the signal's first `kernel.overlap()` inputs, or all if it has fewer
/// \param tail as many of its last
/// \throws std::invalid_argument naming the member that is bad
template <class In, class Out>
FARROW_API void convert_part(kernel::rate_changer<In, Out>& kernel,
                             const signal_part& part,
                             const In* x,
                             Out* y,
                             const In* head,
                             const In* tail);

/// Converts a whole signal of float or std::complex<float>: n samples give ceil(n *
/// output_rate / input_rate), with no delay.
/// \param x the samples, real or complex
/// \param input_rate the input's sample rate, in Hz or in any one unit
/// \param output_rate the output's sample rate, in the same unit
/// \param filter a filter_spec to meet, or a poly_filter or cascade to run as given
/// \param options the settings that most uses leave alone
/// \param edges what the signal is beyond its ends: "zeros"; "hold", which repeats the
///     first and the last sample; "reflect", which mirrors the signal about them; "wrap",
///     which repeats the signal; or "line", the straight line through those two
/// \throws std::invalid_argument naming the argument that is bad
template <class T>
FARROW_API std::vector<T> resample(const std::vector<T>& x,
                                   double input_rate,
                                   double output_rate,
                                   const any_filter& filter = filter_spec(),
                                   const rate_options& options = {},
                                   const std::string& edges = "zeros");

} // namespace gr::farrow
