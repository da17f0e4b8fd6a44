// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/metered_buffer.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::farrow::detail {

class metered_buffer::metered_reader final : public gr::buffer_reader
{
public:
    metered_reader(const std::shared_ptr<metered_buffer>& buffer,
                   unsigned index,
                   const gr::block_sptr& block,
                   int size,
                   bool is_patient)
        : gr::buffer_reader(buffer, index, block), d_metered(*buffer), d_block(*block),
          d_size(size), d_granted(std::min(size, buffer->d_limits.least) / 2),
          d_is_patient(is_patient)
    {
    }

    int items_available() const override
    {
        // A sink that raises its multiple is blocked before the scheduler would say so.
        if (d_block.output_multiple() > d_granted) {
            grant(d_block.output_multiple());
        }
        return std::min(gr::buffer_reader::items_available(), d_size - 1);
    }

    // The scheduler calls these two for a block that lacks input. One that needs more
    // than it is shown, as for a long packet, gets it.
    bool input_blkd_cb_ready(int required) const override
    {
        return !d_is_patient && required > d_granted &&
               required <= max_possible_items_available();
    }
    bool input_blocked_callback(int required, int /*available*/) override
    {
        grant(required);
        return true;
    }

private:
    void grant(int required) const
    {
        d_granted = required;
        d_size = std::max(d_size, required + 1);
        if (2 * required > d_metered.d_limits.least) {
            d_metered.d_limits.least = 2 * required;
            d_metered.link()->detail()->d_tpb.notify_msg();
        }
    }

    metered_buffer& d_metered;
    const gr::block& d_block; // only it asks what is available
    mutable int d_size;
    mutable int d_granted; // the most that it is sure to be shown
    bool d_is_patient;
};

metered_buffer::metered_buffer(const gr::buffer_sptr& memory, const limits& shown)
    : gr::buffer(gr::buffer_mapping_type::double_mapped,
                 static_cast<int>(memory->bufsize()),
                 memory->get_sizeof_item(),
                 memory->get_downstream_lcm_nitems(),
                 memory->get_max_reader_output_multiple(),
                 memory->link()),
      d_memory(memory), d_writer(memory->link().get()), d_limits(shown),
      d_size(shown.least)
{
    if (const auto* metered = dynamic_cast<const metered_buffer*>(memory.get())) {
        d_memory = metered->d_memory;
    }
    d_base = const_cast<char*>(memory->base()); // NOLINT: it has no other getter
    d_bufsize = memory->bufsize();
    set_transfer_type(gr::transfer_type::HOST_TO_HOST);
}

gr::buffer_reader_sptr
metered_buffer::add_reader(const std::shared_ptr<metered_buffer>& buffer,
                           const gr::block_sptr& block,
                           int preload,
                           int size,
                           bool is_patient)
{
    auto reader = std::make_shared<metered_reader>(buffer, buffer->index_sub(0, preload),
                                                   block, size, is_patient);
    buffer->d_readers.push_back(reader.get());
    return reader;
}

/// Either may change while it runs.
int metered_buffer::writers_piece() const
{
    return std::max(d_writer->min_noutput_items(), d_writer->output_multiple());
}

/// The pace is a mean over a second, so that a sink which takes a whole buffer at once
/// does not pass for a fast one.
int metered_buffer::size_now(uint64_t read)
{
    const auto size = static_cast<int>(d_bufsize);
    const int least = std::max(d_limits.least, 2 * writers_piece());
    if (least >= size) {
        return size;
    }
    if (read > d_last_min_items_read) {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> gone = now - std::exchange(d_paced_at, now);
        d_pace = d_pace * std::exp(-gone.count()) +
                 static_cast<double>(read - d_last_min_items_read);
    }
    return static_cast<int>(std::clamp<double>(d_pace * d_limits.seconds, least, size));
}

int metered_buffer::space_available()
{
    int held = 0;
    uint64_t read = d_abs_write_offset;
    for (const auto* reader : d_readers) {
        held = std::max(held, reader->gr::buffer_reader::items_available());
        read = std::min(read, reader->nitems_read());
    }
    const int size = d_size = size_now(read);
    if (read != d_last_min_items_read) {
        prune_tags(std::min(read, std::exchange(d_last_min_items_read, read)));
    }
    // The scheduler offers half a buffer at most, so that both sides can work at once.
    const int call = std::max(std::min(size, d_limits.writer) / 2, writers_piece());
    return std::clamp(size - 1 - held, 0, call);
}

int present_size(const gr::buffer& buffer)
{
    const auto* metered = dynamic_cast<const metered_buffer*>(&buffer);
    return metered != nullptr ? metered->size() : static_cast<int>(buffer.bufsize());
}

int items_waiting(const gr::buffer_reader& reader)
{
    return reader.buffer()->get_mapping_type() == gr::buffer_mapping_type::double_mapped
               ? reader.gr::buffer_reader::items_available()
               : reader.items_available();
}

} // namespace gr::farrow::detail
