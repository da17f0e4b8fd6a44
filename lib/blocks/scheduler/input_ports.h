// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/buffer_reader.h>

namespace gr::farrow::detail {

/// The state of a block's input buffers, which the scheduler does not tell it.
class input_ports
{
public:
    /// After a start.
    void attach(gr::block& block);
    size_t size() const { return d_readers.size(); }
    size_t smallest_buffer() const;

    struct state {
        int available; ///< on every port
        bool any_done; ///< a writer, or another of its readers, has finished
        bool over;     ///< and that port is empty
    };
    state look() const;
    bool is_done(size_t port) const;

    struct port_state {
        int available;
        bool is_done;
        bool is_half_full;
    };
    port_state look(size_t port) const;
    /// Whether a writer would soon have to wait.
    bool is_half_full() const;

private:
    std::vector<gr::buffer_reader*> d_readers;
};

/// For stop(): whether the block ran to its end, and was not just stopped.
bool has_finished(const gr::block& block);

} // namespace gr::farrow::detail
