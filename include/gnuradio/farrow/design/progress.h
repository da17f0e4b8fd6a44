// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/farrow/api.h>

#include <functional>

namespace gr::farrow::design {

/// While it lives, every optimisation on this thread reports each round: its best
/// weighted error so far, and a bound that the optimum cannot beat. To stop the design,
/// throw.
class FARROW_API progress_watch
{
public:
    /// Takes the best weighted error so far, and the bound.
    using observer = std::function<void(double error, double bound)>;

    /// Starts watching.
    /// \param watcher called after each round
    explicit progress_watch(observer watcher);
    ~progress_watch();
    progress_watch(const progress_watch&) = delete;
    progress_watch& operator=(const progress_watch&) = delete;

private:
    observer d_outer;
};

} // namespace gr::farrow::design
