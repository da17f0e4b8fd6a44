// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/fft.h"

#include "simd/back_ends.h"
#include "simd/fftw_lock.h"
#include "simd/loops.h"

#include <fftw3.h>

#include <cstdlib>
#include <filesystem>
#include <random>
#include <stdexcept>

namespace gr::farrow::simd {

namespace {

namespace fs = std::filesystem;

/// Where FFTW's measurements are kept between runs. Empty if there is no such place.
fs::path wisdom_path()
{
#ifdef _WIN32
    const char* cache = std::getenv("LOCALAPPDATA");
#else
    const char* cache = std::getenv("XDG_CACHE_HOME");
#endif
    const char* home = std::getenv("HOME");
    if (cache != nullptr && *cache != '\0') {
        return fs::path(cache) / "gr-farrow" / "fftw_wisdom";
    }
    return home != nullptr && *home != '\0'
               ? fs::path(home) / ".cache" / "gr-farrow" / "fftw_wisdom"
               : fs::path();
}

/// If it can. Other processes see the old file or the new one, and so need no lock.
void save_wisdom(const fs::path& path)
{
    std::error_code ignored;
    fs::create_directories(path.parent_path(), ignored);
    const fs::path draft = path.string() + '.' + std::to_string(std::random_device()());
    if (fftwf_export_wisdom_to_filename(draft.string().c_str()) != 0) {
        fs::rename(draft, path, ignored);
    }
    fs::remove(draft, ignored);
}

/// make(flags) is a call to one of FFTW's planners.
template <class Make>
fftwf_plan planned(bool may_measure, const Make& make)
{
    const fftw_lock lock;
    [[maybe_unused]] static const int has_threads = fftwf_init_threads();
    fftwf_plan_with_nthreads(1);
    const bool measures = may_measure && measures_ffts();
    fftwf_plan plan = make(measures ? FFTW_MEASURE | FFTW_WISDOM_ONLY : FFTW_ESTIMATE);
    const fs::path path = plan == nullptr ? wisdom_path() : fs::path();
    if (!path.empty()) {
        fftwf_import_wisdom_from_filename(path.string().c_str());
        plan = make(FFTW_MEASURE | FFTW_WISDOM_ONLY);
    }
    if (plan == nullptr) {
        plan = make(FFTW_MEASURE);
        if (!path.empty()) {
            save_wisdom(path);
        }
    }
    return plan != nullptr ? plan
                           : throw std::runtime_error("FFTW could not plan a transform");
}

fftwf_complex* for_fftw(std::complex<float>* samples)
{
    return reinterpret_cast<fftwf_complex*>(samples);
}

} // namespace

fft::fft(size_t size, direction way, size_t transforms, order layout, planning effort)
    : d_input(size * transforms), d_output(size * transforms + padding),
      d_from_real(way == direction::from_real),
      d_plan(planned(
          effort == planning::as_set && size <= longest_measured, [&](unsigned flags) {
              const auto length = static_cast<int>(size);
              const auto count = static_cast<int>(transforms);
              if (d_from_real) {
                  return fftwf_plan_dft_r2c_1d(length,
                                               reinterpret_cast<float*>(d_input.data()),
                                               for_fftw(d_output.data()), flags);
              }
              const bool mixed_in = layout == order::inputs_interleaved;
              return fftwf_plan_many_dft(
                  1, &length, count, for_fftw(d_input.data()), nullptr,
                  mixed_in ? count : 1, mixed_in ? 1 : length, for_fftw(d_output.data()),
                  nullptr, mixed_in ? 1 : count, mixed_in ? length : 1,
                  way == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD, flags);
          }))
{
}

fft::~fft()
{
    const fftw_lock lock;
    fftwf_destroy_plan(d_plan);
}

void fft::run() { fftwf_execute(d_plan); }

void fft::run_on(const float* input)
{
    auto* samples = const_cast<float*>(input); // these transforms leave it as it is
    if (d_from_real) {
        fftwf_execute_dft_r2c(d_plan, samples, for_fftw(d_output.data()));
    } else {
        fftwf_execute_dft(d_plan, reinterpret_cast<fftwf_complex*>(samples),
                          for_fftw(d_output.data()));
    }
}

void fft::run_into(float* output)
{
    fftwf_execute_dft(d_plan, for_fftw(d_input.data()),
                      reinterpret_cast<fftwf_complex*>(output));
}

column_fft::column_fft(size_t rows, size_t columns, pitches apart, fft::direction way)
    : d_plan(planned(false, [&](unsigned flags) {
          // A guess looks only at how the arrays are aligned, and whether they are one.
          volk::vector<std::complex<float>> in(1);
          volk::vector<std::complex<float>> out(1);
          const auto length = static_cast<int>(rows);
          return fftwf_plan_many_dft(
              1, &length, static_cast<int>(columns), for_fftw(in.data()), nullptr,
              static_cast<int>(apart.in), 1, for_fftw(out.data()), nullptr,
              static_cast<int>(apart.out), 1,
              way == fft::direction::forward ? FFTW_FORWARD : FFTW_BACKWARD, flags);
      }))
{
}

column_fft::~column_fft()
{
    const fftw_lock lock;
    fftwf_destroy_plan(d_plan);
}

void column_fft::run(const float* x, float* y) const
{
    fftwf_execute_dft(d_plan, reinterpret_cast<fftwf_complex*>(const_cast<float*>(x)),
                      reinterpret_cast<fftwf_complex*>(y));
}

} // namespace gr::farrow::simd
