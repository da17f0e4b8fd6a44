// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <string>
#include <vector>

namespace gr::farrow::detail {

/// What the synchroniser knows of a waveform by its name.
struct modulation {
    /// \throws std::invalid_argument if there is none of that name for such samples
    static modulation named(const std::string& name, bool real);

    enum class family {
        linear,    ///< one point of the constellation to a symbol
        offset,    ///< I and Q in turn, half a symbol apart
        msk,       ///< the same, where each of them is a symbol
        levels,    ///< real
        manchester ///< real, with a level and then its opposite
    };

    std::string name;
    family kind;
    /// Of a strobe, with a mean power of 1.
    std::vector<std::complex<float>> points;
    /// The Es/N0 of a strobe at which one symbol in 100 is wrong.
    double usual_snr_db;
    /// How many turns map the points onto themselves.
    int symmetry;
    /// The points turn by so many cycles from one strobe to the next.
    double spin = 0;

    size_t strobes() const
    {
        return kind == family::offset || kind == family::manchester ? 2 : 1;
    }
    bool is_staggered() const { return kind == family::offset || kind == family::msk; }
    double usual_snr() const;
    /// The variance of the points' power: 0 for PSK.
    double spread() const;
    bool has_rings() const { return spread() > 0.01; }
};

/// Scaled to a mean power of 1.
std::vector<std::complex<float>> at_unit_power(std::vector<std::complex<float>> points);

} // namespace gr::farrow::detail
