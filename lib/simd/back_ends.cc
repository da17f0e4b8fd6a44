// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/back_ends.h"

#include "support/arguments.h"

#include <gnuradio/farrow/backend.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace gr::farrow {

namespace {

std::string one_of(const char* name,
                   const std::string& value,
                   const std::vector<std::string>& allowed,
                   const char* note)
{
    if (std::find(allowed.begin(), allowed.end(), value) == allowed.end()) {
        std::string list;
        for (const auto& choice : allowed) {
            list += (list.empty() ? "" : ", ") + choice;
        }
        reject(name, "'" + value + "'", "one of " + list + note);
    }
    return value;
}

/// An environment variable, or `usual` if it is unset.
std::string variable(const char* name, const std::string& usual)
{
    const char* value = std::getenv(name);
    return value == nullptr || *value == '\0' ? usual : value;
}

std::string checked_backend(const char* name, const std::string& value)
{
    if (instruction_sets().empty()) {
        return one_of(name, value, { "auto", "volk" },
                      " (fused needs Highway, and a processor that it supports)");
    }
    return one_of(name, value, { "auto", "volk", "fused" }, "");
}

// Nanoseconds for a complex sample, from `bench/run loops`. The fused loops' columns are
// for vectors of 512, 256 and 128 bits.
struct light_times {
    double volk;
    std::array<double, 3> fused;
};
constexpr light_times split_times{ 0.25, { 0.06, 0.09, 0.16 } };
constexpr light_times mix_times{ 0.33, { 0.17, 0.26, 0.53 } };
// The least by which a whole block slows down in each column.
constexpr std::array<double, 3> slowdown{ 1, 1.3, 2.2 };

} // namespace

std::vector<std::string> instruction_sets()
{
#ifdef FARROW_HAVE_HIGHWAY
    // Never destroyed, since a thread may still be making kernels at exit.
    static const auto& sets = *new auto(simd::fused_instruction_sets());
    return sets;
#else
    return {};
#endif
}

std::string backend()
{
    return checked_backend("FARROW_BACKEND", variable("FARROW_BACKEND", "auto"));
}

namespace simd {

back_end back_end::named(const std::string& name)
{
    const std::string meant =
        checked_backend("backend", name) == "auto" ? backend() : name;
    const auto sets = instruction_sets();
    if (meant == "volk" || sets.empty()) {
        return {};
    }
    const char* const forced = "FARROW_INSTRUCTION_SET";
    return { one_of(forced, variable(forced, sets.front()), sets, " on this processor"),
             meant == "auto" };
}

std::unique_ptr<loops> back_end::make_loops(size_t width) const
{
#ifdef FARROW_HAVE_HIGHWAY
    if (!instruction_set.empty()) {
        return make_fused_loops(width, instruction_set);
    }
#endif
    return make_volk_loops(width);
}

volk_allowance::volk_allowance(const back_end& chosen, double block_ns)
    : d_column(chosen.instruction_set.rfind("avx512", 0) == 0 ? 0
               : chosen.instruction_set == "avx2"             ? 1
                                                              : 2),
      d_left(chosen.prefers_volk ? 0.1 * block_ns * slowdown[d_column] : -HUGE_VAL)
{
}

const light_loops&
volk_allowance::spend_on(loop which, double rate, const light_loops& own)
{
    const light_times& ns = which == loop::mix ? mix_times : split_times;
    const double lost = rate * std::max(ns.volk - ns.fused[d_column], 0.0);
    if (lost > d_left) {
        return own;
    }
    d_left -= lost;
    return volk_light_loops();
}

bool measures_ffts()
{
    const char* const name = "FARROW_FFT_PLANNING";
    return one_of(name, variable(name, "measure"), { "measure", "estimate" }, "") ==
           "measure";
}

} // namespace simd

} // namespace gr::farrow
