// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/live_tuners.h>

#include <complex>

namespace gr::farrow::detail {
class tuner_caller;
}

namespace gr::farrow::kernel {

/// Takes channels of any centre, rate and width out of a wide signal, each to 0 Hz. Only
/// the members of live_tuners are safe from other threads.
template <class In>
class FARROW_API tuner_bank : public live_tuners
{
public:
    using outputs = std::vector<std::vector<std::complex<float>>>;

    /// \throws std::invalid_argument naming the argument or the channel that is bad
    tuner_bank(double input_rate,
               const std::vector<channel>& channels,
               double attenuation_db = 80,
               double ripple_db = 0.1,
               const tuner_options& options = {});
    virtual ~tuner_bank();
    tuner_bank(tuner_bank&&) noexcept;
    tuner_bank& operator=(tuner_bank&&) noexcept;

    int output_streams() const;

    /// Takes inputs until they or the room of a channel run out, and returns how many.
    /// `out`, `capacity` and `produced` have an entry for each channel. It does not
    /// allocate.
    size_t process(const In* in,
                   size_t count,
                   std::complex<float>* const* out,
                   const size_t* capacity,
                   size_t* produced);
    /// The same for samples in the input_format.
    size_t process_raw(const void* in,
                       size_t count,
                       std::complex<float>* const* out,
                       const size_t* capacity,
                       size_t* produced);
    /// Writes the tail. If all of it fits, goes back to time zero and returns true.
    bool flush(std::complex<float>* const* out, const size_t* capacity, size_t* produced);

    /// These two take everything, and allocate their results.
    outputs process(const std::vector<In>& in);
    outputs flush();

    /// A channel's outputs that are still to come, if the stream ends after `count` more
    /// inputs.
    size_t outputs_for(int index, size_t count);
    /// Goes back to time zero, without the tail.
    void reset();

private:
    explicit tuner_bank(std::unique_ptr<detail::tuner_caller> engine);

    std::unique_ptr<detail::tuner_caller> d_engine;
};

using tuner_bank_cc = tuner_bank<std::complex<float>>;
using tuner_bank_fc = tuner_bank<float>;

} // namespace gr::farrow::kernel
