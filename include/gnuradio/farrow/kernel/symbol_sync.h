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

/// Recovers the symbol clock, and gives the matched filter's output at each symbol. The
/// members are as in `rate_changer`.
template <class T>
class FARROW_API symbol_sync : public live_sync
{
public:
    /// \param samples_per_symbol  any real number from 1.1 to 256
    /// \param rolloff  of the root-raised-cosine matched filter; 0 only interpolates
    /// \throws std::invalid_argument naming the argument that is bad
    explicit symbol_sync(double samples_per_symbol,
                         double loop_bw = 0.01,
                         double rolloff = 0.35,
                         const sync_options& options = {});
    ~symbol_sync();
    symbol_sync(symbol_sync&&) noexcept;
    symbol_sync& operator=(symbol_sync&&) noexcept;

    progress
    process(const T* in, size_t count, T* out, size_t capacity, symbol_details more = {});
    progress process_raw(
        const void* in, size_t count, T* out, size_t capacity, symbol_details more = {});
    size_t flush(T* out, size_t capacity, symbol_details more = {});
    std::vector<T> process(const std::vector<T>& in);
    std::vector<T> flush();
    /// An upper bound.
    size_t outputs_for(size_t count) const;
    void reset();

    /// Locks at once to a symbol that lies `offset` samples, from -1 to 1, after the next
    /// input, as a time_est tag does; and with a period in samples, as a clock_est tag
    /// does.
    void set_timing(double offset, std::optional<double> period = std::nullopt);

private:
    explicit symbol_sync(std::unique_ptr<detail::symbol_stream> engine);

    std::unique_ptr<detail::symbol_stream> d_engine;
};

using symbol_sync_cc = symbol_sync<std::complex<float>>;
using symbol_sync_ff = symbol_sync<float>;

} // namespace gr::farrow::kernel
