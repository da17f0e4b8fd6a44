// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/back_ends.h"

#include "support/arguments.h"

#include <gnuradio/farrow/backend.h>

#include <algorithm>
#include <cstdlib>

namespace gr::farrow {

namespace {

/// An environment variable that is one of `allowed`, and the first of them if unset.
std::string
setting(const char* name, const std::vector<std::string>& allowed, const char* note)
{
    const char* value = std::getenv(name);
    if (value == nullptr || *value == '\0') {
        return allowed.front();
    }
    if (std::find(allowed.begin(), allowed.end(), value) == allowed.end()) {
        std::string list;
        for (const auto& choice : allowed) {
            list += (list.empty() ? "" : ", ") + choice;
        }
        reject(name, "'" + std::string(value) + "'", "one of " + list + note);
    }
    return value;
}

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
    if (instruction_sets().empty()) {
        return setting("FARROW_BACKEND", { "auto", "volk" },
                       " (fused needs Highway, and a processor that it supports)");
    }
    return setting("FARROW_BACKEND", { "auto", "volk", "fused" }, "");
}

std::string simd::chosen_instruction_set()
{
    // VOLK comes within 10% of the fused loops in none of the present stages.
    if (backend() == "volk" || instruction_sets().empty()) {
        return "";
    }
    return setting("FARROW_INSTRUCTION_SET", instruction_sets(), " on this processor");
}

bool simd::measures_ffts()
{
    return setting("FARROW_FFT_PLANNING", { "measure", "estimate" }, "") == "measure";
}

std::unique_ptr<simd::loops>
simd::make_loops(size_t width, [[maybe_unused]] const std::string& instruction_set)
{
#ifdef FARROW_HAVE_HIGHWAY
    if (!instruction_set.empty()) {
        return make_fused_loops(width, instruction_set);
    }
#endif
    return make_volk_loops(width);
}

} // namespace gr::farrow
