// SPDX-License-Identifier: GPL-3.0-or-later
// Gives the contenders to Python, with the timed loop on this side.
#include "contender.h"

#include <gnuradio/block.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <chrono>
#include <random>

namespace bench {

namespace {

namespace py = pybind11;

/// Runs a signal, given as floats, through in calls of `call` samples.
py::array_t<float> convert(contender& racer,
                           const py::array_t<float, py::array::c_style>& x,
                           double ratio,
                           size_t call)
{
    const size_t width = racer.width();
    const size_t count = x.size() / width;
    volk::vector<float> in(x.data(), x.data() + x.size());
    in.resize((count + contender::slack) * width);
    const size_t capacity =
        static_cast<size_t>(static_cast<double>(count) * ratio) + contender::slack;
    volk::vector<float> out(capacity * width);
    size_t made = 0;
    for (size_t n = 0; n < count; n += call) {
        made += racer.process(&in[n * width], std::min(call, count - n),
                              &out[made * width], capacity - made);
    }
    return py::array_t<float>(static_cast<py::ssize_t>(made * width), out.data());
}

/// Input samples a second, over at least that long, on noise that stays in the L2 cache.
/// An input counts once its outputs are out, or a round could leave its work to the next.
double speed(contender& racer, size_t call, double seconds, double ratio)
{
    constexpr size_t reused = 1 << 14;
    static const auto in = [] {
        volk::vector<float> noise(2 * (reused + contender::timed_slack));
        std::generate(noise.begin(), noise.end(), [random = std::mt19937()]() mutable {
            return std::uniform_real_distribution<float>(-1, 1)(random);
        });
        return noise;
    }();
    static volk::vector<float> out(8 * contender::slack);

    const size_t width = racer.width();
    const auto faster_side =
        static_cast<size_t>(static_cast<double>(call) * std::max(1.0, ratio));
    const size_t calls =
        std::clamp<size_t>(reused / faster_side, 1, 64); // between looks at the clock
    const auto start = std::chrono::steady_clock::now();
    size_t made = 0;
    for (size_t done = calls;; done += calls) {
        for (size_t i = 0; i < calls; ++i) {
            made += racer.process(&in[i * call * width], call, out.data(),
                                  out.size() / width);
        }
        const std::chrono::duration<double> took =
            std::chrono::steady_clock::now() - start;
        if (took.count() >= seconds) {
            return std::min(static_cast<double>(done * call),
                            static_cast<double>(made) / ratio) /
                   took.count();
        }
    }
}

} // namespace

} // namespace bench

PYBIND11_MODULE(_contenders, module)
{
    using namespace bench;
    pybind11::module_::import("gnuradio.farrow");
    pybind11::class_<contender>(module, "contender")
        .def("convert", &convert)
        .def("speed", &speed)
        .def_property_readonly("width", &contender::width);
    module.def("farrow", &make_farrow);
    module.def("pfb", &make_pfb);
    module.def("bandpass", &make_bandpass);
    module.def("xlating", &make_xlating);
    module.def("bank", &make_bank);
    module.def("dft_bank", &make_dft_bank);
    module.def("cosine_bank", &make_cosine_bank);
    module.def("stock_bank", &make_stock_bank);
    module.def("tuner_bank", &make_tuner_bank);
    module.def("overlap_save", &make_overlap_save);
    module.def("separate_tuners", &make_separate_tuners);
    module.def("fft", &make_fft);
    module.def("mmse", &make_mmse);
    module.def("rational", &make_rational);
    module.def("fft_filter", &make_fft_filter);
    module.def("block_calls", &make_block_calls);
    module.def("paced_source", &make_paced_source);
#ifdef HAVE_SOXR
    module.def("soxr", &make_soxr);
#endif
#ifdef HAVE_SWRESAMPLE
    module.def("swresample", &make_swresample);
#endif
#ifdef HAVE_LIQUID
    module.def("liquid", &make_liquid);
    module.def("liquid_bank", &make_liquid_bank);
#endif
#ifdef HAVE_SAMPLERATE
    module.def("samplerate", &make_samplerate);
#endif
    module.def("multiply_add_peak", &multiply_add_peak);
}
