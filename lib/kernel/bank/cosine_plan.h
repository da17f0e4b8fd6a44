// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/output_encoder.h"

#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/live_cosine_bank.h>

namespace gr::farrow::detail {

/// A cosine-modulated bank's arguments, checked. With M bands, band k has the filter
///
///     g_k(t) = h(t / 2M) / M * cos(pi (k + 1/2) t / M + (-1)^k pi / 4)
///
/// Analysis gives y_k[m] = the sum over n of x[n] g_k(m M - n), and synthesis is M times
/// its adjoint.
struct cosine_plan {
    /// \throws std::invalid_argument naming the argument that is bad
    static cosine_plan of(bool synthesis,
                          int bands,
                          const std::optional<any_filter>& filter,
                          const cosine_options& options);

    bool synthesis;
    size_t bands;
    cosine_options options;
    poly_filter prototype;
    double segment; ///< in wide samples
    size_t rows;    ///< of 2M samples in a window; even
    std::string description{};
    std::shared_ptr<clip_meter> clipping = std::make_shared<clip_meter>();

    size_t length() const { return 2 * bands * rows; }
    /// In inputs.
    double latency() const { return static_cast<double>(rows * (synthesis ? 1 : bands)); }
    format band_format() const
    {
        return options.vector_port ? format{ bands, 1 } : format{ 1, bands };
    }
    format input() const { return synthesis ? band_format() : format{ 1, 1 }; }
    format output() const { return synthesis ? format{ 1, 1 } : band_format(); }

    /// The weight of a window's sample i, the oldest first. The cosines change sign from
    /// one row to the next, and it has that sign.
    float tap(size_t i) const;
};

} // namespace gr::farrow::detail
