// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>
#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/poly_filter.h>

namespace gr::farrow::design {

/// The symmetric filter of even length with the fewest multipliers whose frequency
/// response meets `spec`, with the edges in cycles per segment. Cached in the process.
/// \throws std::invalid_argument if that takes more than 64 segments
FARROW_API poly_filter lowpass(const filter_spec& spec = filter_spec());

} // namespace gr::farrow::design
