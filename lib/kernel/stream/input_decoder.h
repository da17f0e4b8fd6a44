// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <volk/volk_alloc.hh>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::farrow::detail {

/// Gives a kernel its input as floats. Integers are converted a piece at a time, so that
/// the floats never leave the L1 cache.
class input_decoder
{
public:
    /// \param name an input_format, or nothing for floats
    /// \param samples of the signal. One port of floats, a control port, may follow its
    ///     streams
    /// \param piece the fewest samples that the kernel should get at once
    /// \throws std::invalid_argument if there is no such format for these samples
    input_decoder(const std::optional<std::string>& name,
                  format samples,
                  size_t piece = 0);

    bool takes_floats() const { return d_type == type::float32; }
    /// The bytes in an item of each of the signal's ports.
    std::vector<int> item_sizes() const;

    /// Makes inputs ready from `first` on, and returns how many of `count` are. `in` has
    /// a pointer for each of `ports`.
    size_t decode(const void* const* in, size_t ports, size_t first, size_t count);
    /// A pointer for each of the signal's ports, and one for the control port, or null.
    const float* const* floats() const { return d_floats.data(); }

private:
    enum class type { float32, int16, int8, uint8 };

    static type type_of(const std::optional<std::string>& name, bool is_real);
    void convert(const void* from, size_t values, float* to);

    type d_type;
    format d_format;
    size_t d_item; // bytes
    size_t d_piece = 0;
    volk::vector<float> d_converted;
    volk::vector<int16_t> d_widened;
    std::vector<const float*> d_floats;
};

} // namespace gr::farrow::detail
