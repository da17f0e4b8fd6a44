// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <chrono>
#include <memory>

namespace gr::farrow::detail {

/// Stands in for one of GNU Radio's buffers, on the same memory, and shows the scheduler
/// only a part of it. So the buffer can be large for our block, and small for another.
class metered_buffer final : public gr::buffer
{
public:
    struct limits {
        int writer; ///< the size that the writer sees
        int least;  ///< the items that it can always hold
        /// It holds more than `least` only if the readers take as many in this time.
        double seconds;
    };

    /// `memory` must be a plain buffer, or one of these.
    metered_buffer(const gr::buffer_sptr& memory, const limits& shown);

    /// A reader that sees a buffer of `size`, with `preload` zeros in it. A patient one
    /// can do with less than its forecast.
    static gr::buffer_reader_sptr
    add_reader(const std::shared_ptr<metered_buffer>& buffer,
               const gr::block_sptr& block,
               int preload,
               int size,
               bool is_patient);

    int size() const { return d_size; }
    int space_available() override;
    void post_work(int /*count*/) override {}

private:
    class metered_reader;

    unsigned index_add(unsigned a, unsigned b) override
    {
        return a + b < d_bufsize ? a + b : a + b - d_bufsize;
    }
    unsigned index_sub(unsigned a, unsigned b) override
    {
        return a >= b ? a - b : a + d_bufsize - b;
    }
    int writers_piece() const;
    int size_now(uint64_t read);

    gr::buffer_sptr d_memory;
    gr::block* d_writer; // only it asks for space
    limits d_limits;
    int d_size;        // as far as it may fill for now
    double d_pace = 0; // of the slowest reader, in items a second
    std::chrono::steady_clock::time_point d_paced_at;
};

/// How far a buffer may fill for now. Hold its mutex.
int present_size(const gr::buffer& buffer);

/// All that waits for a reader, whether it is shown or not. Hold the buffer's mutex.
int items_waiting(const gr::buffer_reader& reader);

} // namespace gr::farrow::detail
