// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/cache.h"

#include <vector>

namespace gr::farrow::design {

using numbers = std::vector<double>;
using search_cache = cache<numbers, numbers>;

/// What each search for the cheapest filter found. It starts with the filters for common
/// rates, so that a block at those need not search.
search_cache& searches();

/// Each key and each filter, after its length. The build writes this function with
/// lib/prebuild/make_designs.cc.
numbers prebuilt_searches();

} // namespace gr::farrow::design
