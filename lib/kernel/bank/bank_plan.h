// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"
#include "kernel/stream/stream_kernel.h"

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_bank.h>

#include <optional>

namespace gr::farrow::detail {

/// The arguments of a filter bank, unchecked.
struct bank_job {
    bool synthesis;
    size_t input_width;
    rates rate;
    double spacing;
    std::vector<int> channels;
    any_filter filter;
    bank_options options;

    format channel_format() const
    {
        return options.vector_port ? format{ 2 * channels.size(), 1 }
                                   : format{ 2, channels.size() };
    }
    format input_samples() const
    {
        return synthesis ? channel_format() : format{ input_width, 1 };
    }
    format output_samples() const
    {
        return synthesis ? format{ 2, 1 } : channel_format();
    }
    double wide_rate() const { return synthesis ? rate.output : rate.input; }
    double channel_rate() const { return synthesis ? rate.input : rate.output; }
};

enum class bank_structure { expanded, prolonged, transposed };

/// How a bank runs. Lengths are in samples at `bank_rate`.
struct bank_plan {
    /// Between the wide rate and a whole multiple of the spacing, if the bank runs at
    /// one.
    std::optional<poly_filter> wide_filter;
    double bank_rate;
    double bins;      ///< bank_rate / spacing
    bool whole;       ///< whether that is a whole number, so that windows fold
    poly_filter taps; ///< the prototype, scaled, and mirrored for synthesis
    double segment;
    double hop; ///< between two samples of a channel
    bank_structure structure;
    double tolerance; ///< of a tap, relative to the largest

    /// \throws std::invalid_argument naming the argument that is bad
    static bank_plan of(const bank_job& job);

    /// The samples in a window, and in what it folds to.
    size_t length() const;
    size_t folded() const { return whole ? static_cast<size_t>(bins) : length(); }
    /// In the job's inputs.
    double latency(const bank_job& job) const;
};

/// \throws std::invalid_argument if one is outside the wide band, or there are not
/// `count`
void check_channels(const bank_job& job, const std::vector<int>& channels, size_t count);

} // namespace gr::farrow::detail
