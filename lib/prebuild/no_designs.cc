// SPDX-License-Identifier: GPL-3.0-or-later
// Stands in for what make_designs writes: in that program, and where it cannot be run.
#include "design/spec/searches.h"

namespace gr::farrow::design {

numbers prebuilt_searches() { return {}; }

} // namespace gr::farrow::design
