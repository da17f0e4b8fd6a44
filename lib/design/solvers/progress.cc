// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/solvers/minimax_solver.h"

#include <gnuradio/farrow/design/progress.h>

#include <utility>

namespace gr::farrow::design {

namespace {

thread_local progress_watch::observer current;

} // namespace

progress_watch::progress_watch(observer watcher)
    : d_outer(std::exchange(current, std::move(watcher)))
{
}

progress_watch::~progress_watch() { current.swap(d_outer); }

void report_progress(double error, double bound)
{
    if (const auto watcher = current) { // a copy, since it may start a watch of its own
        watcher(error, bound);
    }
}

} // namespace gr::farrow::design
