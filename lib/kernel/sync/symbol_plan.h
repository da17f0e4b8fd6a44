// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sampling/sampler.h"
#include "kernel/sync/modulation.h"

#include <gnuradio/farrow/live_sync.h>

namespace gr::farrow::detail {

/// A synchroniser's arguments, unchecked.
struct sync_job {
    double samples_per_symbol;
    std::optional<double> rolloff;
    sync_options options;
    size_t width;
};

/// Those arguments, checked, and what follows from them. Times are in strobes, of which
/// OQPSK and Manchester have two to a symbol, and samples are those after the decimator.
struct symbol_plan {
    /// \throws std::invalid_argument naming the argument that is bad
    explicit symbol_plan(const sync_job& job);

    double samples_per_symbol; ///< as given
    size_t width;
    std::string backend;
    simd::back_end back_end;
    std::optional<modulation> waveform;
    size_t strobes = 1; ///< in a symbol
    size_t outputs;     ///< for a symbol
    int decimation = 1;
    double period; ///< between strobes, in samples

    std::string detector;
    double loop_bw = 0.01; ///< for each symbol, unless one is given
    std::optional<double> acquisition;
    double carrier_range = 0; ///< in cycles a strobe
    bool normalize;
    bool remove_dc = false;

    std::string filter_name = "matched filter";
    pulse_shape filter;
    /// One strobe's pulse as it leaves the filter, and how far it reaches.
    std::function<double(double)> pulse;
    int span = 0;
    /// The width of the spectrum's skirts, as a share of the rate of one arm's pulses.
    double rolloff;
    std::vector<std::complex<float>> constellation;
    bool interpolates = false; ///< and no more
    bool for_fsk = false;

    bool is_real() const { return width == 1; }
    bool is_staggered() const { return waveform && waveform->is_staggered(); }
    /// The strobes from one pulse of an arm to its next.
    double pulse_spacing() const { return is_staggered() ? 2 : 1; }
    bool has_loop() const { return detector != "feedforward"; }
    bool follows_phase() const
    {
        return carrier_range > 0 || (is_staggered() && strobes == 2);
    }

    /// How much less power lies between the strobes than on them, as a share of the
    /// latter.
    double contrast() const;
    /// Half the variance that noise gives it. White noise has more than filtered noise,
    /// and so has a discriminator's.
    double contrast_noise() const
    {
        return interpolates ? 1 : (for_fsk ? 2 : 1) * contrast();
    }
    /// The power that a staggered signal has on the other axis at a strobe.
    double crosstalk() const;

private:
    void take_modulation(const sync_options& options);
    void choose_filter(const sync_job& job, const std::string& pulse_name);
    void use_fsk_pulse(const sync_options& options, const std::string& pulse_name);
    void choose_clock(const sync_options& options);
};

using pulse_spectrum = std::function<std::complex<double>(double)>;
/// Of a pulse that is zero beyond `reach`, from samples `step` apart.
pulse_spectrum
spectrum_of(const std::function<double(double)>& pulse, double reach, double step);

} // namespace gr::farrow::detail
