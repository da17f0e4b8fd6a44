// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <string>
#include <vector>

namespace gr::farrow {

/// What a `backend` of "auto" means for blocks made from now on: "auto", or the "volk" or
/// "fused" that the environment variable FARROW_BACKEND names.
/// \throws std::invalid_argument if the variable names one that is not available
FARROW_API std::string backend();

/// The instruction sets that the fused back end can use on this processor, best first.
/// FARROW_INSTRUCTION_SET forces one. Empty in a build without Highway.
FARROW_API std::vector<std::string> instruction_sets();

} // namespace gr::farrow
