// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/live_tuners.h>

#include <tuple>

namespace gr::farrow::detail {

/// What a channel's filter must do, wherever it is tuned.
struct channel_band {
    double rate;
    double pass; ///< the flat part reaches this far on each side
    double transition;

    double stop() const { return pass + transition; }
    auto key() const { return std::tuple(rate, pass, transition); }
};

/// A bank's channels, with those of one band taken together.
struct band_list {
    struct entry {
        channel_band band;
        size_t channels;
    };
    std::vector<entry> bands;
    std::vector<size_t> band_of; ///< for each channel
};

/// The arguments of a tuner bank, unchecked.
struct tuner_job {
    static constexpr double highest_freq = 1e15;

    size_t input_width;
    double input_rate;
    std::vector<channel> channels;
    double attenuation_db;
    double ripple_db;
    tuner_options options;

    /// What errors call the arguments. A combiner is checked as its mirror image.
    struct {
        const char* list = "channels";
        const char* wide_rate = "input_rate";
        const char* own_rate = "output_rate";
    } names{};

    [[noreturn]] void reject_member(size_t index,
                                    const char* member,
                                    double value,
                                    const std::string& allowed) const;

    /// \throws std::invalid_argument naming the argument or the channel that is bad
    void check() const;
    void check_band(size_t index, const channel& one) const;
    void check_center(size_t index, double center_freq) const;

    /// False for a channel that follows the radio, if its flat part is not all within the
    /// input's band.
    bool holds(double offset, double bandwidth) const;

    /// The inputs in `history`.
    size_t past() const
    {
        return static_cast<size_t>(std::llround(options.history * input_rate));
    }

    band_list list_bands() const;
};

/// Such as "100 channels at 24000, 19200 wide".
std::string text_of(const band_list::entry& kind);

} // namespace gr::farrow::detail
