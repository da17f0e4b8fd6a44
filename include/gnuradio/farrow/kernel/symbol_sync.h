// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/live_sync.h>

namespace gr::farrow::detail {
class symbol_stream;
}

namespace gr::farrow::kernel {

/// Where to write more about each output. Any may be null. Later releases add members at
/// the end.
struct symbol_details {
    float* error = nullptr;  ///< how late the detector finds the strobe, in symbols
    float* period = nullptr; ///< of the clock, in input samples
    double* time = nullptr;  ///< in input samples
};

/// Recovers the symbol clock, and gives the matched filter's output at each symbol.
template <class T>
class FARROW_API symbol_sync : public live_sync
{
public:
    /// Makes the kernel.
    /// \param samples_per_symbol the sample rate over the symbol rate: any real number
    ///     from 1.1 to 8192
    /// \param loop_bw the loop's noise bandwidth times the symbol period, from 0, which
    ///     holds the clock, to 0.2. If unset, 0.01, or what suits the modulation
    /// \param rolloff of the root-raised-cosine matched filter, from 0.02 to 1. With 0
    ///     the input has been filtered already, and is only interpolated. If unset,
    ///     0.35
    /// \param options the detector, the pulse and the rest
    /// \throws std::invalid_argument naming the argument that is bad
    explicit symbol_sync(double samples_per_symbol,
                         std::optional<double> loop_bw = std::nullopt,
                         std::optional<double> rolloff = std::nullopt,
                         const sync_options& options = {});
    ~symbol_sync();
    /// Takes over the other's stream.
    symbol_sync(symbol_sync&&) noexcept;
    /// Takes over the other's stream.
    symbol_sync& operator=(symbol_sync&&) noexcept;

    /// Takes inputs until they run out or `capacity` outputs are written. It does not
    /// allocate.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    /// \param more where to write each output's error, period and time
    progress
    process(const T* in, size_t count, T* out, size_t capacity, symbol_details more = {});

    /// The same for samples in the kernel's `input_format`, which `process` refuses
    /// unless it is floats. A pair of I and Q counts as one sample.
    /// \param in the next samples
    /// \param count how many samples come in
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    /// \param more where to write each output's error, period and time
    progress process_raw(
        const void* in, size_t count, T* out, size_t capacity, symbol_details more = {});

    /// Ends the stream and writes its tail. Once a call returns less than `capacity`, the
    /// tail is complete and the kernel is back at time zero.
    /// \param out where the outputs go
    /// \param capacity how many outputs there is room for
    /// \param more where to write each output's error, period and time
    size_t flush(T* out, size_t capacity, symbol_details more = {});

    /// Takes all of `in`, and returns the outputs that it completes. This allocates.
    /// \param in the next samples
    std::vector<T> process(const std::vector<T>& in);
    /// Returns the tail, and goes back to time zero.
    std::vector<T> flush();

    /// The most outputs that may still come, if the stream ends after some more inputs.
    /// \param count those further inputs
    size_t outputs_for(size_t count) const;
    /// Goes back to time zero, without the tail.
    void reset();

    /// Locks at once to a symbol, as a time_est or clock_est tag does.
    /// \param offset how many samples after the next input the symbol lies, from -1 to 1
    /// \param period the clock's period in samples; by default the nominal one
    void set_timing(double offset, std::optional<double> period = std::nullopt);

private:
    explicit symbol_sync(std::unique_ptr<detail::symbol_stream> engine);

    std::unique_ptr<detail::symbol_stream> d_engine;
};

/// Complex in, complex out.
using symbol_sync_cc = symbol_sync<std::complex<float>>;
/// Real in, real out.
using symbol_sync_ff = symbol_sync<float>;

} // namespace gr::farrow::kernel
