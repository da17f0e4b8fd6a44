// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/symbol_stream.h"

#include "simd/flush_denormals.h"
#include "support/arguments.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr size_t most_lock_changes = 64;

} // namespace

symbol_stream::symbol_stream(const sync_job& job, std::optional<double> loop_bw)
    : stream_kernel({ input_format_in(job.options, job.width), { job.width, 1 } }),
      d_width(job.width), d_per_symbol(job.options.outputs_per_symbol),
      d_control(std::make_shared<sync_control>(job, loop_bw)),
      d_receiver(d_control->asked.get().receiver), d_wanted(d_receiver),
      d_loop(d_control->asked.get().loop)
{
    d_lock_changes.reserve(most_lock_changes);
}

port_list symbol_stream::ports() const
{
    const auto samples = port_list::side::of({ d_width, 1 });
    return { { decoder().item_sizes() },
             { { samples.sizes[0], sizeof(float), sizeof(float), sizeof(double) }, 3 },
             port_list::routing::one_to_all };
}

bool symbol_stream::apply_changes()
{
    const auto* asked = d_ending ? nullptr : d_control->asked.take();
    if (asked != nullptr) {
        d_loop = asked->loop;
        d_wanted = asked->receiver;
    }
    // A packet's length has gone out, and holds for the old rate.
    const bool is_new =
        d_wanted.get() != &latest() && !d_ending && !latest().strobes().is_promised();
    if (is_new) {
        d_receiver->strobes().input().close();
        d_successor = d_wanted;
    }
    if (asked != nullptr || is_new) {
        latest().strobes().redesign(d_loop);
    }
    return asked != nullptr || is_new;
}

void symbol_stream::set_timing(double offset, std::optional<double> period)
{
    const double nominal = latest().samples_per_symbol();
    require_between("offset", offset, -1, 1);
    if (period) {
        require_between("period", *period, (2 - slowest_clock) * nominal,
                        slowest_clock * nominal);
    }
    latest().strobes().set_timing(offset, period ? std::optional(*period / nominal - 1)
                                                 : std::nullopt);
}

progress
symbol_stream::process(const float* const* in, size_t count, out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    progress made{ 0, 0 };
    begin_call();
    while (true) {
        made.produced += pull(y.after(made.produced * d_width), most - made.produced);
        if (made.produced == most || made.consumed == count || call_is_full()) {
            break;
        }
        strober& strobes = d_receiver->strobes();
        made.consumed += strobes.input().take(in[0] + made.consumed * d_width,
                                              count - made.consumed, strobes.needed());
    }
    end_call();
    return made;
}

size_t symbol_stream::finish(out_ports y, size_t most)
{
    const simd::flush_denormals guard;
    d_ending = true;
    latest().strobes().input().close();
    begin_call();
    const size_t produced = pull(y, most);
    end_call();
    return produced;
}

void symbol_stream::begin_call()
{
    d_times.begin(d_origin + d_receiver->strobes().input().inputs());
    d_lock_changes.clear();
}

bool symbol_stream::call_is_full() const
{
    return d_times.is_full() || d_lock_changes.size() == most_lock_changes;
}

void symbol_stream::end_call()
{
    d_times.add(d_next, time_at(d_origin) + d_receiver->next_time(), 1);
    d_control->period.store(d_receiver->period(), std::memory_order_relaxed);
    d_control->locked.store(d_told_lock, std::memory_order_relaxed);
    d_control->carrier_offset.store(d_receiver->carrier_offset(),
                                    std::memory_order_relaxed);
}

size_t symbol_stream::pull(out_ports y, size_t most)
{
    size_t done = 0;
    while (true) {
        if (d_receiver->ready() > 0) {
            if (done == most || call_is_full()) {
                return done;
            }
            done += send(y.after(done * d_width), most - done);
        } else if (!d_receiver->advance()) {
            if (!d_successor) {
                return done;
            }
            hand_over();
        }
    }
}

/// The new clock starts where the old one's next symbol was due.
void symbol_stream::hand_over()
{
    const int64_t inputs = d_receiver->strobes().input().inputs();
    d_successor->start_at(
        std::clamp<sample_time>(d_receiver->next_time() - time_at(inputs), 0,
                                span_of(d_successor->samples_per_symbol())));
    d_origin += inputs;
    d_receiver = std::move(d_successor);
}

size_t symbol_stream::send(out_ports y, size_t most)
{
    const size_t item = y.offset / d_width;
    const auto run = d_receiver->send(
        y[0], y.arrays[1] != nullptr ? y.arrays[1] + item : nullptr, most);
    const sample_time first = time_at(d_origin) + run.time;
    if (y.arrays[2] != nullptr) {
        std::fill_n(y.arrays[2] + item, run.count, samples_in(run.step * d_per_symbol));
    }
    for (size_t i = 0; y.arrays[3] != nullptr && i < run.count; ++i) {
        reinterpret_cast<double*>(y.arrays[3])[item + i] =
            samples_in(first + run.step * i);
    }
    if (std::exchange(d_told_lock, run.locked) != run.locked && d_times.kept()) {
        d_lock_changes.push_back({ d_next, run.locked });
    }
    d_times.add(d_next, first, samples_in(run.step));
    d_next += static_cast<int64_t>(run.count);
    return run.count;
}

void symbol_stream::reset()
{
    if (d_successor) {
        d_receiver = std::move(d_successor);
    }
    d_receiver->reset();
    d_origin = d_next = 0;
    d_ending = d_told_lock = false;
}

int64_t symbol_stream::outputs_for(int64_t count) const
{
    return latest().outputs_for(d_ending ? 0 : count) +
           (d_successor ? d_receiver->outputs_for(0) : 0);
}

} // namespace gr::farrow::detail
