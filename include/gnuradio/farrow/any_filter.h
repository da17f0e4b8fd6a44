// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/cascade.h>
#include <gnuradio/farrow/filter_spec.h>

#include <variant>

namespace gr::farrow {

/// Every `filter` argument: a specification to meet, or a filter to run as given.
/// Later releases may add alternatives.
using any_filter = std::variant<filter_spec, poly_filter, cascade>;

} // namespace gr::farrow
