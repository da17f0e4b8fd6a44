// SPDX-License-Identifier: GPL-3.0-or-later
// The resampler and the decimator.
#include "bindings.h"
#include "rate_changer.h"

#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/resampler.h>

namespace gr::farrow::bindings {

namespace {

using namespace py::literals;

template <template <class> class Block, template <class> class Kernel>
void bind_both_types(py::module_& module, const std::string& name)
{
    const auto first = leading<double, double, filter_argument>(
        "input_rate"_a, "output_rate"_a, "filter"_a = py::none());
    bind_rate_changer<Block<gr_complex>, Kernel<gr_complex>, gr_complex, gr_complex>(
        module, (name + "_cc").c_str(), name, first, std::tuple());
    bind_rate_changer<Block<float>, Kernel<float>, float, float>(
        module, (name + "_ff").c_str(), name, first, std::tuple());
}

const family resamplers([](py::module_& module) {
    bind_both_types<resampler, kernel::resampler>(module, "resampler");
    bind_both_types<decimator, kernel::decimator>(module, "decimator");
});

} // namespace

} // namespace gr::farrow::bindings
