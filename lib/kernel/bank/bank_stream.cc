// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/bank_stream.h"

#include "kernel/stream/stream_array.h"
#include "simd/volk_steps.h"
#include "support/arguments.h"

#include <climits>
#include <iomanip>
#include <sstream>

namespace gr::farrow::detail {

namespace {

constexpr size_t batch = 2048;     // samples between two filters
constexpr double least_time = 1.2; // nanoseconds for each wide sample, on AVX-512

constexpr std::array<command_key<bank_control::request>, 1> bank_commands{
    { { "channels", nullptr, &bank_control::request::channels } }
};

input_decoder decoder_for(const bank_job& job)
{
    // A channelizer writes each port a cache line or two at a time.
    const double piece = job.synthesis ? 0 : std::min(16 / job.rate.ratio(), 32768.0);
    return { input_format_in(job.options, job.input_width), job.input_samples(),
             static_cast<size_t>(piece) };
}

/// A new list waits for as many frames as the bank looks ahead.
size_t lists_in_flight(const bank_job& job, const bank_plan& plan)
{
    return job.synthesis ? 2
                         : static_cast<size_t>(
                               std::min(plan.latency(job) * job.rate.ratio(), 124.0)) +
                               4;
}

std::string description_of(const bank_job& job,
                           const bank_plan& plan,
                           const dft_bank& bank,
                           const simd::light_loops& mixer)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::setprecision(8);
    if (job.options.grid_offset != 0) {
        text << "grid offset mixed by "
             << repeating_tone::describe(job.options.grid_offset / job.wide_rate(), mixer)
             << '\n';
    }
    if (const auto& wide = plan.wide_filter) {
        text << "wide side resampled " << (job.synthesis ? "from " : "to ")
             << plan.bank_rate << ": direct Farrow, N = " << wide->segments()
             << ", M = " << wide->degree() << '\n';
    }
    text << "prototype: N = " << plan.taps.segments() << ", M = " << plan.taps.degree()
         << "; " << plan.bins << " bins, a frame every " << plan.hop << " samples\n"
         << bank.describe() << '\n'
         << std::fixed << std::setprecision(1) << "latency: " << plan.latency(job)
         << " input samples";
    return text.str();
}

} // namespace

void bank_control::update(const request& asked)
{
    if (!asked.channels) {
        return;
    }
    channels.change([&](std::vector<int>& list) {
        list.clear();
        for (const double channel : *asked.channels) {
            list.push_back(
                static_cast<int>(require_whole("a channel", channel, INT_MIN, INT_MAX)));
        }
        check_channels(job, list, job.channels.size());
    });
}

std::unique_ptr<block_kernel>
bank_stream::make(const std::shared_ptr<bank_control>& control, bool for_block)
{
    return stream_array::of(
        checked_streams(control->job.options.streams), [&](bool leads) {
            return std::make_unique<bank_stream>(control, for_block, leads);
        });
}

bank_stream::bank_stream(std::shared_ptr<bank_control> control,
                         bool for_block,
                         bool leads)
    : fixed_rate_stream(decoder_for(control->job),
                        { output_format_in(control->job.options, 2),
                          control->job.output_samples(), control->clipping },
                        { control->job.rate, control->job.input_samples(),
                          control->job.output_samples(),
                          control->plan.latency(control->job),
                          control->job.options.keep_ringing, for_block }),
      d_control(std::move(control)), d_leads(leads), d_job(d_control->job),
      d_plan(d_control->plan), d_back_end(simd::back_end::named(d_job.options.backend)),
      d_loops(d_back_end, { d_back_end, least_time }, { 1, 0 }),
      d_bank(d_job, d_plan, *d_loops.own), d_oscillator(d_loops.down),
      d_shift(fixed::signed_quotient(d_job.synthesis ? d_job.options.grid_offset
                                                     : -d_job.options.grid_offset,
                                     d_job.wide_rate())),
      d_buffers(6 * batch),
      d_arrays({ d_buffers.data(), &d_buffers[2 * batch], &d_buffers[4 * batch] }),
      d_channels(d_job.channels, lists_in_flight(d_job, d_plan))
{
    if (const auto& filter = d_plan.wide_filter) {
        const double widening = d_plan.bank_rate / d_job.wide_rate();
        d_wide = std::make_unique<chain>(
            std::make_shared<const plan>(
                plan::of(*filter, false, d_job.synthesis ? 1 / widening : widening)),
            format{ 2, 1 }, d_back_end);
    }
    d_control->description = description_of(d_job, d_plan, d_bank, d_loops.down);
    d_bank.select(d_job.channels);
    reset();
}

port_list bank_stream::ports() const
{
    return { { decoder().item_sizes() },
             { encoder().item_sizes() },
             d_job.synthesis ? port_list::routing::all_to_one
                             : port_list::routing::one_to_all };
}

std::vector<std::string> bank_stream::command_keys() const
{
    return keys_in(bank_commands);
}

void bank_stream::request(const command& values)
{
    d_control->update(request_from<bank_control::request>(values, bank_commands));
}

void bank_stream::list_settings(command& values) const
{
    values.add_key("channels", true);
    for (const int channel : d_control->channels.get()) {
        values.add_value(channel);
    }
}

bool bank_stream::apply_changes()
{
    const auto* channels = ending() ? nullptr : d_control->channels.take(d_leads);
    if (channels != nullptr) {
        select(*channels);
    }
    return channels != nullptr;
}

void bank_stream::select(const std::vector<int>& channels)
{
    d_channels.add(outputs_due(), channels);
    if (d_job.synthesis || consumed() == 0) { // no output is owed to the old list
        d_channels.restart();
        d_bank.select(channels);
    }
}

std::optional<double> bank_stream::translation(size_t port) const
{
    if (d_job.options.vector_port) {
        return std::nullopt;
    }
    return (d_job.synthesis ? -1 : 1) *
           (d_channels.latest()[port] * d_job.spacing + d_job.options.grid_offset);
}

void bank_stream::start(int64_t first_output)
{
    d_channels.restart();
    if (!d_wide) {
        d_bank.start(first_output);
    } else if (d_job.synthesis) {
        d_wide->start({ 0, {}, slope::of_rates(d_plan.bank_rate, d_job.rate.output) },
                      first_output);
        d_bank.start(d_wide->next_input());
    } else {
        d_wide->start({ 0, {}, slope::of_rates(d_job.rate.input, d_plan.bank_rate) },
                      d_bank.start(first_output));
    }
}

size_t bank_stream::pull(int64_t first, out_ports y, size_t most)
{
    if (!d_job.synthesis) {
        return pull_frames(first, y, most);
    }
    feed between(*this, &bank_stream::read_between);
    const size_t made =
        d_wide ? d_wide->pull(between, y, most) : d_bank.pull(*this, y, most);
    if (d_job.options.grid_offset != 0) {
        shift_grid(first, made, y[0], y[0]);
    }
    return made;
}

size_t bank_stream::pull_frames(int64_t first, out_ports y, size_t most)
{
    feed wide(*this, d_wide ? &bank_stream::read_between : &bank_stream::read_shifted);
    return d_channels.run(
        first, most, [&](const auto& list, bool is_new, size_t done, size_t wanted) {
            if (is_new) {
                d_bank.select(list);
            }
            return d_bank.pull(wide, y.after(done * d_job.channel_format().width),
                               wanted);
        });
}

/// A channelizer's input, complex and with its grid on 0 Hz.
size_t bank_stream::read_shifted(int64_t first, size_t most, in_ports& x)
{
    const bool real = d_job.input_width == 1;
    const bool shifts = d_job.options.grid_offset != 0;
    const size_t count = read(first, real || shifts ? std::min(most, batch) : most, x);
    if (real && count > 0) {
        simd::merge_floats(x[0], d_arrays[2], count, d_arrays[0]);
        x = { d_arrays.data() };
    }
    if (shifts && count > 0) {
        shift_grid(first, count, x[0], d_arrays[0]);
        x = { d_arrays.data() };
    }
    return count;
}

/// The signal between the wide filter and the bank, from whichever comes first.
size_t bank_stream::read_between(int64_t /*first*/, size_t most, in_ports& x)
{
    feed before(*this, d_job.synthesis ? &bank_stream::read : &bank_stream::read_shifted);
    const out_ports y{ &d_arrays[1] };
    x = { &d_arrays[1] };
    most = std::min(most, batch);
    return d_job.synthesis ? d_bank.pull(before, y, most) : d_wide->pull(before, y, most);
}

void bank_stream::shift_grid(int64_t first, size_t count, const float* x, float* y)
{
    for (size_t done = 0; done < count; done += oscillator::longest) {
        const fixed::wide phase =
            d_shift.fraction *
            static_cast<fixed::wide>(first + static_cast<int64_t>(done));
        d_oscillator.mix(x + 2 * done, static_cast<phase_word>(phase >> 64),
                         static_cast<phase_word>(d_shift.fraction >> 64),
                         std::min(oscillator::longest, count - done), y + 2 * done);
    }
}

} // namespace gr::farrow::detail
