// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>

namespace bench {

namespace {

/// Calls a block as the scheduler would, but with no thread to wake.
class block_calls final : public contender
{
public:
    explicit block_calls(gr::block_sptr block)
        : d_block(std::move(block)), d_input(buffer()),
          d_out(d_block->output_signature()->min_streams())
    {
        const auto detail = gr::make_block_detail(1, d_out.size());
        detail->set_input(0, gr::buffer_add_reader(d_input, 0));
        for (size_t port = 0; port < d_out.size(); ++port) {
            detail->set_output(port, buffer());
            d_out[port] = detail->output(port)->write_pointer();
        }
        d_block->set_detail(detail);
        d_block->start();
    }

    size_t
    process(const float* in, size_t count, float* /*out*/, size_t /*capacity*/) override
    {
        d_input->update_write_pointer(static_cast<int>(count));
        d_block->forecast(items, d_counts);
        d_counts[0] = static_cast<int>(count);
        d_in[0] = in;
        return d_block->general_work(items, d_counts, d_in, d_out);
    }

private:
    static constexpr int items = 1 << 15;

    static gr::buffer_sptr buffer()
    {
        return gr::buffer_double_mapped::make_buffer(items, sizeof(complex), 1, 1);
    }

    gr::block_sptr d_block;
    gr::buffer_sptr d_input;
    gr_vector_int d_counts{ 0 };
    gr_vector_const_void_star d_in{ nullptr };
    gr_vector_void_star d_out;
};

} // namespace

entry make_block_calls(std::shared_ptr<gr::block> block)
{
    return std::make_unique<block_calls>(std::move(block));
}

} // namespace bench
