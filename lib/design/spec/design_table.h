// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <functional>
#include <vector>

// Designs that were made beforehand, so that a program that runs briefly need not
// search again. The build makes the command line's table with this same code.
namespace gr::farrow::design {

using numbers = std::vector<double>;

/// The table's design for that key, or else what `make` gives.
numbers from_table(const numbers& key, const std::function<numbers()>& make);

/// From now on, `from_table` adds what it makes.
FARROW_API void start_table();
FARROW_API numbers saved_table();
/// Takes what `saved_table` gave, as far as that is whole.
FARROW_API void load_table(const double* saved, size_t size);

} // namespace gr::farrow::design
