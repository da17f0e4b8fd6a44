// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/live_tuners.h>

#include <complex>
#include <cstdint>

namespace gr::farrow::detail {
class array_driver;
} // namespace gr::farrow::detail

namespace gr::farrow::kernel {

/// Takes channels of any centre, rate and width out of a wide signal, each to 0 Hz. Only
/// the setters and getters are safe from other threads.
template <class In>
class FARROW_API tuner_bank : public live_tuners
{
public:
    /// An array for each channel.
    using outputs = std::vector<std::vector<std::complex<float>>>;

    /// Makes the kernel.
    /// \param input_rate the wide signal's sample rate
    /// \param channels from 1 to 4096 of them, each with its own centre, rate and width
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \param options the structure and the format
    /// \throws std::invalid_argument naming the argument that is bad
    tuner_bank(double input_rate,
               const std::vector<channel>& channels,
               double attenuation_db = 80,
               double ripple_db = 0.1,
               const tuner_options& options = {});
    virtual ~tuner_bank();
    /// Takes over the other's stream.
    tuner_bank(tuner_bank&&) noexcept;
    /// Takes over the other's stream.
    tuner_bank& operator=(tuner_bank&&) noexcept;

    /// The option `streams`.
    int input_streams() const;

    /// That many times the number of channels.
    int output_streams() const;

    /// Takes inputs until they or the room of a channel run out, and returns how many. It
    /// does not allocate.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out an array for each channel
    /// \param capacity the room in each of those arrays
    /// \param produced gets the count written to each
    size_t process(const In* in,
                   size_t count,
                   std::complex<float>* const* out,
                   const size_t* capacity,
                   size_t* produced);

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out an array for each channel
    /// \param capacity the room in each of those arrays
    /// \param produced gets the count written to each
    size_t process_raw(const void* in,
                       size_t count,
                       std::complex<float>* const* out,
                       const size_t* capacity,
                       size_t* produced);

    /// `process_raw` for any number of streams.
    /// \param in an array for each stream
    /// \param count the samples in each
    /// \param out an array for each channel of the first stream, then of the next
    /// \param capacity the room in each of those arrays
    /// \param produced gets the count written to each
    size_t process_streams(const void* const* in,
                           size_t count,
                           std::complex<float>* const* out,
                           const size_t* capacity,
                           size_t* produced);

    /// Writes the tails. If all of them fit, it goes back to time zero and returns true.
    /// \param out an array for each channel
    /// \param capacity the room in each of those arrays
    /// \param produced gets the count written to each
    bool flush(std::complex<float>* const* out, const size_t* capacity, size_t* produced);

    /// Takes all of `in`, and returns the outputs that it completes. This allocates.
    /// \param in the next samples
    outputs process(const std::vector<In>& in);
    /// Returns the tails, and goes back to time zero.
    outputs flush();

    /// A channel's outputs that are still to come, if the stream ends after some more
    /// inputs.
    /// \param index the channel's place in the list, from 0
    /// \param count those further inputs
    size_t outputs_for(int index, size_t count);
    /// Goes back to time zero, without the tail.
    void reset();

    /// Starts afresh at the time of some input, as if the centres had always been as they
    /// are, and the signal zero until then. Returns the number of each channel's next
    /// output. So a long signal can be split in parts that overlap by `overlap()`.
    /// \param input the number of the next input, which may be negative
    std::vector<int64_t> seek(int64_t input);
    /// The inputs that a part of a signal needs from each of its neighbours.
    size_t overlap() const;

    /// Once, a warning that a centre looks like a radio frequency typed for an offset, or
    /// that a channel has left the band. The block logs these itself.
    std::optional<std::string> take_warning();

private:
    explicit tuner_bank(const std::shared_ptr<detail::tuner_control>& control);

    std::unique_ptr<detail::array_driver> d_engine;
};

/// Complex in, complex out.
using tuner_bank_cc = tuner_bank<std::complex<float>>;
/// Real in, complex out.
using tuner_bank_fc = tuner_bank<float>;

} // namespace gr::farrow::kernel
