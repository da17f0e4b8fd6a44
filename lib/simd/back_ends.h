// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <memory>

namespace gr::farrow::simd {

/// Which inner loops a kernel runs on.
struct back_end {
    /// Of the fused loops. Empty for VOLK alone.
    std::string instruction_set;
    /// Whether VOLK takes the light loops that cost the whole block little.
    bool prefers_volk = false;

    /// From a kernel's `backend`, FARROW_BACKEND and FARROW_INSTRUCTION_SET.
    /// \throws std::invalid_argument if one names something that is not available
    static back_end named(const std::string& name);

    std::unique_ptr<loops> make_loops(size_t width) const;
};

/// The time that a block may lose to VOLK's light loops: a tenth of its best.
class volk_allowance
{
public:
    /// \param block_ns no more than the block takes for each input, on AVX-512
    volk_allowance(const back_end& chosen, double block_ns);

    /// VOLK's loops, if what is left covers this one on `rate` samples for each input.
    /// Otherwise `own`. The block's time must count the loop.
    const light_loops& spend_on(loop which, double rate, const light_loops& own);

private:
    size_t d_column; // in the table of times
    double d_left;
};

/// Whether FFTW is to time its ways of doing a new size of transform, as
/// FARROW_FFT_PLANNING says.
bool measures_ffts();

std::unique_ptr<loops> make_volk_loops(size_t width);
const light_loops& volk_light_loops();

/// The instruction sets that the fused loops were built for and that this processor runs,
/// best first. Empty in a build without Highway.
std::vector<std::string> fused_instruction_sets();

/// `instruction_set` is one of those.
std::unique_ptr<loops> make_fused_loops(size_t width, const std::string& instruction_set);

} // namespace gr::farrow::simd
