// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <memory>

namespace gr::farrow::simd {

/// What FARROW_BACKEND and FARROW_INSTRUCTION_SET ask for, or else the fastest. Empty for
/// VOLK.
/// \throws std::invalid_argument if either names something that is not available
std::string chosen_instruction_set();

/// Whether FFTW is to time its ways of doing a new size of transform, as
/// FARROW_FFT_PLANNING says.
bool measures_ffts();

std::unique_ptr<loops> make_loops(size_t width, const std::string& instruction_set);

std::unique_ptr<loops> make_volk_loops(size_t width);

/// The instruction sets that the fused loops were built for and that this processor runs,
/// best first. Empty in a build without Highway.
std::vector<std::string> fused_instruction_sets();

/// `instruction_set` is one of those.
std::unique_ptr<loops> make_fused_loops(size_t width, const std::string& instruction_set);

} // namespace gr::farrow::simd
