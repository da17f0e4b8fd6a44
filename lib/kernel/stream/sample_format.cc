// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/sample_format.h"

#include "support/arguments.h"

namespace gr::farrow::detail {

sample_format sample_format::of(const std::string& argument,
                                const std::optional<std::string>& name,
                                std::optional<double> full_scale,
                                size_t width)
{
    if (!name) {
        return {};
    }
    const bool is_real = width == 1;
    const bool is_short = *name == (is_real ? "s16" : "cs16");
    if (!is_short && (is_real || (*name != "cs8" && *name != "cu8"))) {
        const std::string side = argument.substr(0, argument.find('_'));
        reject(argument, "'" + *name + "'",
               is_real ? "'s16' or None for a real " + side
                       : "'cs16', 'cs8', 'cu8' or None for a complex " + side);
    }
    const double most = is_short ? 32768 : 128;
    return { is_short         ? type::int16
             : *name == "cs8" ? type::int8
                              : type::uint8,
             static_cast<float>(
                 require_between("full_scale", full_scale.value_or(most), 1, most)) };
}

} // namespace gr::farrow::detail
