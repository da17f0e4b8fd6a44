// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/live_combiner.h>

#include <complex>

namespace gr::farrow::detail {
class merger;
struct output_space;
} // namespace gr::farrow::detail

namespace gr::farrow::kernel {

/// Puts carriers of any centre, rate and width into one wide signal. A real output is the
/// real part of that. Only the setters and getters are safe from other threads.
template <class Out>
class FARROW_API combiner : public live_combiner
{
public:
    /// Makes the kernel.
    /// \param output_rate the wide signal's sample rate
    /// \param carriers from 1 to 4096 of them, each with its own centre, rate and width
    /// \param attenuation_db how far down every image, alias and spur is, from 20 to 130
    /// \param ripple_db how much the passband's gain may vary, peak to peak, from 0.001
    ///     to 3
    /// \param options the settings that most uses leave alone
    /// \throws std::invalid_argument naming the argument that is bad
    combiner(double output_rate,
             const std::vector<carrier>& carriers,
             double attenuation_db = 80,
             double ripple_db = 0.1,
             const combiner_options& options = {});
    virtual ~combiner();
    /// Takes over the other's stream.
    combiner(combiner&&) noexcept;
    /// Takes over the other's stream.
    combiner& operator=(combiner&&) noexcept;

    /// The number of carriers.
    int input_streams() const;

    /// Takes inputs until they run out or `capacity` outputs are written, and returns how
    /// many it wrote. What one carrier is given beyond another's time is kept, and only
    /// that allocates.
    /// \param in an array for each carrier
    /// \param count the samples in each of those
    /// \param consumed gets how many it took of each
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t process(const std::complex<float>* const* in,
                   const size_t* count,
                   size_t* consumed,
                   Out* out,
                   size_t capacity);

    /// The same for samples in the kernel's `input_format` and `output_format`, which
    /// `process` refuses unless they are floats. A pair of I and Q counts as one sample.
    /// \param in an array for each carrier
    /// \param count the samples in each of those
    /// \param consumed gets how many it took of each
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t process_to_raw(const void* const* in,
                          const size_t* count,
                          size_t* consumed,
                          void* out,
                          size_t capacity);

    /// Ends the stream and writes its tail, to the end of the longest carrier. Once a
    /// call returns less than `capacity`, the tail is complete and the kernel is back at
    /// time zero.
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t flush(Out* out, size_t capacity);

    /// The same in the kernel's `output_format`.
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    size_t flush_raw(void* out, size_t capacity);

    /// Takes all of `in`, and returns the outputs that it completes. This allocates.
    /// \param in the next samples of each carrier
    std::vector<Out> process(const std::vector<std::vector<std::complex<float>>>& in);

    /// Returns the tail, and goes back to time zero.
    std::vector<Out> flush();

    /// The outputs that are still to come, if the stream ends after some more inputs.
    /// \param count those further inputs, for each carrier. Null for none
    size_t outputs_for(const size_t* count = nullptr) const;

    /// Goes back to time zero, without the tail.
    void reset();

    /// Once, a warning that a centre looks like a radio frequency typed for an offset.
    /// The block logs this itself.
    std::optional<std::string> take_warning();

    /// Once, a warning that the output was clipped. The block logs this itself.
    std::optional<std::string> take_clipping_warning();

private:
    bool finish(const detail::output_space& space);

    std::unique_ptr<detail::merger> d_engine;
    std::vector<const void*> d_arrays;
};

/// Complex in, complex out.
using combiner_cc = combiner<std::complex<float>>;
/// Complex in, real out.
using combiner_cf = combiner<float>;

} // namespace gr::farrow::kernel
