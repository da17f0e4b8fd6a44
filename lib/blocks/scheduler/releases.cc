// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/releases.h"

#include <gnuradio/constants.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <sstream>

namespace gr::farrow::detail {

namespace {

using release = std::array<int, 3>;

struct known_use {
    release first;
    release last;
    const char* loss_and_remedy;
};

// In the order of `internal`. Raise a row's last release once scripts/test passes on it
// with FARROW_GNURADIO_RELEASE set.
constexpr std::array<known_use, 5> known_uses{ {
    { { 3, 10, 0 },
      { 3, 10, 12 },
      "buffer_time does not enlarge the buffers, which costs speed. Call "
      "set_min_output_buffer on this block and on the one before it" },
    { { 3, 10, 0 },
      { 3, 10, 12 },
      "buffers are not enlarged where paths part to meet again. Call "
      "set_min_output_buffer on the block where they part" },
    { { 3, 10, 0 },
      { 3, 10, 12 },
      "optional ports cannot come or go between lock() and unlock(). Use stop(), wait() "
      "and start() for that" },
    { { 3, 10, 0 },
      { 3, 10, 12 },
      "batch_time has no effect, which costs CPU time. Have the source send larger "
      "pieces" },
    { { 3, 10, 0 },
      { 3, 10, 12 },
      "a slow channel shortens the calls of fast ones, which costs speed. Call "
      "set_min_output_buffer on this block with the size that its fastest port needs" },
} };

/// All zeros if the text is no release.
release numbers_in(const std::string& text)
{
    std::istringstream words(text);
    release numbers{};
    char dot = 0;
    words >> numbers[0] >> dot >> numbers[1] >> dot >> numbers[2];
    return words ? numbers : release{};
}

} // namespace

std::string gnuradio_release()
{
    const char* given = std::getenv("FARROW_GNURADIO_RELEASE");
    return given != nullptr && *given != '\0'
               ? given
               : gr::major_version() + '.' + gr::api_version() + '.' +
                     gr::minor_version();
}

bool is_known_here(internal use)
{
    const known_use& known = known_uses.at(static_cast<size_t>(use));
    const release here = numbers_in(gnuradio_release());
    return known.first <= here && here <= known.last;
}

bool may_use(internal use, gr::logger& log)
{
    static std::array<std::atomic<bool>, known_uses.size()> has_warned{};
    if (is_known_here(use)) {
        return true;
    }
    const auto row = static_cast<size_t>(use);
    if (!has_warned.at(row).exchange(true)) {
        const known_use& known = known_uses.at(row);
        log.warn("gr-farrow does not know the scheduler of GNU Radio {}, so {}. Or set "
                 "FARROW_GNURADIO_RELEASE={}.{}.{} to have it treated as that release",
                 gnuradio_release(), known.loss_and_remedy, known.last[0], known.last[1],
                 known.last[2]);
    }
    return false;
}

} // namespace gr::farrow::detail
