// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <gnuradio/sync_block.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace bench {

namespace {

/// Sends zeros as a radio sends samples: a piece at a time, by the clock.
class paced_source final : public gr::sync_block
{
public:
    paced_source(double rate, int piece)
        : gr::sync_block("paced_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(complex))),
          d_rate(rate), d_piece(piece)
    {
    }

    bool start() override
    {
        d_start = std::chrono::steady_clock::now();
        return true;
    }

    int
    work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        const int count = std::min(room, d_piece);
        const auto sent = static_cast<double>(nitems_written(0) + count);
        std::this_thread::sleep_until(d_start +
                                      std::chrono::duration<double>(sent / d_rate));
        std::fill_n(static_cast<complex*>(out[0]), count, 0);
        return count;
    }

private:
    double d_rate;
    int d_piece;
    std::chrono::steady_clock::time_point d_start;
};

} // namespace

std::shared_ptr<gr::block> make_paced_source(double rate, int piece)
{
    return gnuradio::make_block_sptr<paced_source>(rate, piece);
}

} // namespace bench
