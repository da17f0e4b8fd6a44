// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/scheduler/buffer_fitting.h"

#include "blocks/scheduler/metered_buffer.h"
#include "blocks/scheduler/neighbours.h"
#include "blocks/scheduler/rejoining_paths.h"
#include "blocks/scheduler/releases.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>

#include <climits>
#include <mutex>
#include <thread>

namespace gr::farrow::detail {

namespace {

constexpr double most_bytes_at_a_fork = 1 << 30;

class fitter
{
public:
    fitter(gr::block& member, gr::logger& log) : d_graph(member), d_log(log) {}

    void run()
    {
        for (const auto& node : d_graph.nodes) {
            if (node.ours != nullptr) {
                node.ours->is_fitted = true;
                node.ours->rejoins = false;
                node.ours->most_look_ahead = HUGE_VAL;
            }
        }
        for (size_t n = 0; n < d_graph.nodes.size(); ++n) {
            const auto& node = d_graph.nodes[n];
            const paths_from paths(d_graph, n);
            double spare = HUGE_VAL;
            d_bytes = 0;
            for (int port = 0; port < node.block->detail()->noutputs(); ++port) {
                const double ratio = node.ratio(port);
                const double needed = paths.wait_at(port) * ratio;
                const double held = fit(node, port, needed);
                spare = needed < 0 ? spare : std::min(spare, (held - needed) / ratio);
            }
            paths.allow(std::max(spare, 0.0));
        }
    }

private:
    using node_type = stream_graph::node;

    /// Returns the items that the buffer is then sure to hold.
    int fit(const node_type& writer, int port, double needed)
    {
        const auto old = writer.block->detail()->output(port);
        const bool was_metered = dynamic_cast<metered_buffer*>(old.get()) != nullptr;
        bool is_ours = was_metered;
        bool has_strangers = false;
        double seconds = 0;
        const auto consider = [&](const node_type& node) {
            is_ours = is_ours || node.ours != nullptr;
            has_strangers = has_strangers || !takes_large_calls(node);
            seconds = std::max(seconds,
                               node.ours != nullptr ? node.ours->guessed_seconds() : 0);
        };
        consider(writer);
        for (const auto& edge : writer.edges) {
            if (edge.port == port) {
                consider(d_graph.nodes[edge.to]);
            }
        }

        const auto size = static_cast<int>(old->bufsize());
        const bool may_meter =
            is_ours && is_plain(*old) && is_known_here(internal::buffer_swap);
        const int usual = std::min(usual_size(d_graph, writer, port), size);
        double least = may_meter && seconds > 0 ? usual : size;
        auto memory = old;
        // The rest of the buffer is the room in which the blocks work.
        if (needed >= 0 && least < 1.25 * needed + 64) {
            least = std::ceil(least + 1.5 * needed);
            memory = size < least ? enlarged(writer, old, needed, least) : old;
        }
        const auto held = static_cast<int>(std::min<double>(least, memory->bufsize()));
        if (memory != old || was_metered ||
            (may_meter && size > usual && (has_strangers || held < size))) {
            meter(writer, port, memory, { usual, held, seconds });
        }
        return held;
    }

    static bool is_plain(gr::buffer& buffer)
    {
        return buffer.get_mapping_type() == gr::buffer_mapping_type::double_mapped;
    }

    /// The old one if it cannot be.
    gr::buffer_sptr enlarged(const node_type& writer,
                             const gr::buffer_sptr& old,
                             double needed,
                             double items)
    {
        d_bytes += items * static_cast<double>(old->get_sizeof_item());
        const char* obstacle = !is_plain(*old)                  ? "is a custom one"
                               : d_bytes > most_bytes_at_a_fork ? "would take over 1 GiB"
                               : !may_use(internal::buffer_swap, d_log)
                                   ? "cannot be replaced on this release of GNU Radio"
                                   : nullptr;
        if (obstacle != nullptr) {
            d_log.error(
                "the flowgraph may hang: paths from {} meet again, and one looks "
                "{:.0f} samples ahead, but its buffer holds {} and {}. Call "
                "set_min_output_buffer({:.0f}) on that block, or shorten the filters",
                writer.block->alias(), needed, old->bufsize(), obstacle, items);
            return old;
        }
        // GNU Radio maps a buffer twice at an address that it has just freed. If a new
        // thread's stack lands there first, it logs an error and tries again.
        std::this_thread::sleep_until(d_begun + (d_graph.nodes.size() + 30) *
                                                    std::chrono::microseconds(100));
        return gr::buffer_double_mapped::make_buffer(
            static_cast<int>(items), old->get_sizeof_item(),
            old->get_downstream_lcm_nitems(), old->get_max_reader_output_multiple(),
            writer.block);
    }

    /// `usual.writer` is the size that strangers see.
    void meter(const node_type& writer,
               int port,
               const gr::buffer_sptr& memory,
               const metered_buffer::limits& usual) const
    {
        const auto size_for = [&](const node_type& node) {
            return takes_large_calls(node) ? INT_MAX : usual.writer;
        };
        const auto buffer = std::make_shared<metered_buffer>(
            memory,
            metered_buffer::limits{ size_for(writer), usual.least, usual.seconds });
        for (const auto& edge : writer.edges) {
            if (const auto& reader = d_graph.nodes[edge.to]; edge.port == port) {
                const auto was = reader.block->detail()->input(edge.input);
                const auto now =
                    metered_buffer::add_reader(buffer, reader.block, items_waiting(*was),
                                               size_for(reader), reader.ours != nullptr);
                now->declare_sample_delay(was->sample_delay());
                reader.block->detail()->set_input(edge.input, now);
            }
        }
        writer.block->detail()->set_output(port, buffer);
    }

    stream_graph d_graph;
    gr::logger& d_log;
    std::chrono::steady_clock::time_point d_begun = std::chrono::steady_clock::now();
    double d_bytes = 0; // at the present fork
};

} // namespace

void fit_buffers(gr::block& block, gr::logger& log)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    try {
        if (!dynamic_cast<graph_member&>(block).is_fitted) {
            fitter(block, log).run();
        }
    } catch (const std::exception& error) { // a throw would hang wait()
        log.error("cannot fit the buffers to the flowgraph: {}", error.what());
    }
}

} // namespace gr::farrow::detail
