// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <optional>
#include <string>

namespace gr::farrow::detail {

/// How the samples on one side of a kernel are stored.
struct sample_format {
    enum class type { float32, int16, int8, uint8 };

    /// \param argument  "input_format" or "output_format"
    /// \param name  nothing for floats
    /// \throws std::invalid_argument if there is no such format for these samples
    static sample_format of(const std::string& argument,
                            const std::optional<std::string>& name,
                            std::optional<double> full_scale,
                            size_t width);

    bool is_float() const { return kind == type::float32; }
    size_t bytes() const { return is_float() ? 4 : kind == type::int16 ? 2 : 1; }

    type kind = type::float32;
    float full_scale = 1;
};

/// Where one side has 8 bits and the other 16, the scale is for the 16.
inline std::optional<double> scale_for(const std::optional<std::string>& side,
                                       const std::optional<std::string>& other,
                                       std::optional<double> full_scale)
{
    const auto is_short = [](const std::optional<std::string>& name) {
        return name == "cs16" || name == "s16";
    };
    return !is_short(side) && is_short(other) ? std::nullopt : full_scale;
}

template <class Options>
auto output_name_in(const Options& options, int /*preferred*/)
    -> decltype(options.output_format)
{
    return options.output_format;
}
template <class Options>
std::optional<std::string> output_name_in(const Options& /*options*/, long /*fallback*/)
{
    return std::nullopt;
}

template <class Options>
sample_format input_format_in(const Options& options, size_t width)
{
    return sample_format::of(
        "input_format", options.input_format,
        scale_for(options.input_format, output_name_in(options, 0), options.full_scale),
        width);
}

template <class Options>
sample_format output_format_in(const Options& options, size_t width)
{
    return sample_format::of(
        "output_format", options.output_format,
        scale_for(options.output_format, options.input_format, options.full_scale),
        width);
}

/// The samples that are converted at once: few enough that their floats stay in the L1
/// cache, and whole vectors.
inline size_t piece_for(format samples)
{
    return (4095 / samples.width / samples.streams / 16 + 1) * 16;
}

} // namespace gr::farrow::detail
