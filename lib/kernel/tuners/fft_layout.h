// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/tuners/tuner_job.h"

namespace gr::farrow::detail {

/// The sizes of an overlap-save stage: one FFT of each window of the input, and an
/// inverse FFT of each channel's bins.
struct fft_layout {
    /// How one band is taken from the bins.
    struct cut {
        channel_band band;
        size_t inverse_size;
        /// Whether the outputs are the inverse's own samples. If not, they are
        /// interpolated.
        bool on_grid;
        /// For a band whose skirts need longer windows: the stage that finishes it.
        /// `band` is then a wider one.
        std::shared_ptr<const fft_layout> next;
    };

    double input_rate;
    size_t input_width;
    size_t size;    ///< of a window
    size_t overlap; ///< even. Half of it, at each end of a window, gives no outputs
    double cost;    ///< nanoseconds for each input, by the cost model
    std::vector<cut> cuts;
    /// Whether a real window is transformed as a complex one of half the size, from which
    /// each channel works out its own bins.
    bool in_pairs = false;

    size_t hop() const { return size - overlap; }
    /// The bins on each side of the middle one that a band may reach.
    size_t side_bins(const channel_band& band) const;
    /// In inputs, with the stages that follow.
    double latency(const cut& of) const;
};

/// The cheapest, with a cut for each band. Among those that are nearly as cheap it has
/// the shortest windows. The same arguments always give the same layout.
/// \param db as a skirt takes it
fft_layout best_fft_layout(double input_rate,
                           size_t input_width,
                           const std::vector<band_list::entry>& bands,
                           double db);

/// For people to read. A combiner runs the stages transposed, with each FFT the other
/// way.
std::string text_of(const fft_layout& stage, bool is_transposed);
std::string text_of(const fft_layout::cut& cut, bool is_transposed);

/// The cut for another band, from a first stage that is already running.
/// \throws std::invalid_argument if its inverse FFT would be too long
fft_layout::cut another_cut(const fft_layout& stage, const channel_band& band, double db);

} // namespace gr::farrow::detail
