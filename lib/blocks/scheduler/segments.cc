// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/segments.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_double_mapped.h>

#include <algorithm>
#include <fstream>

namespace gr::farrow::detail {

namespace {

/// Where GNU Radio keeps its choice differs between releases, so this makes a buffer.
bool uses_segments()
{
    try {
        const auto buffer = gr::buffer_double_mapped::make_buffer(1024, 4, 1, 1);
        std::ifstream maps("/proc/self/maps");
        for (std::string line; std::getline(maps, line);) {
            if (std::stoull(line, nullptr, 16) ==
                reinterpret_cast<uintptr_t>(buffer->base())) {
                return line.find("/SYSV") != std::string::npos;
            }
        }
        return false;
    } catch (const std::bad_alloc&) {
        return true;
    }
}

} // namespace

void check_segments(gr::block& block, int outputs, gr::logger& log)
{
    const int buffers = outputs - (block.detail() ? block.detail()->noutputs() : 0);
    constexpr long each = 2; // its samples, and the guard pages around them
    long limit = 0;
    if (buffers < 2 || !(std::ifstream("/proc/sys/kernel/shmmni") >> limit)) {
        return;
    }
    std::ifstream list("/proc/sysvipc/shm");
    const long taken = std::count(std::istreambuf_iterator<char>(list), {}, '\n') - 1;
    if (taken + each * buffers > limit && uses_segments()) {
        log.warn("the flowgraph may fail to start: the buffers of {} ports take {} "
                 "System V segments, and Linux has {} of its {} left. Run \"sudo sysctl "
                 "kernel.shmmni=32768\", or write gr::vmcircbuf_mmap_shm_open_factory "
                 "into the file prefs/vmcircbuf_default_factory, with no newline, in the "
                 "folder that \"gnuradio-config-info --userprefsdir\" names",
                 buffers, each * buffers, limit - taken, limit);
    }
}

} // namespace gr::farrow::detail
