// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/block_kernel.h"

#include <memory>

namespace gr::farrow::detail {

/// Runs copies of a kernel of one input in step, each on a stream of its own. They share
/// one control, whose settings the first takes and the others follow. What a kernel
/// consumes and gives does not hang on the samples, so equal room keeps them together.
class stream_array final : public block_kernel
{
public:
    /// make(leads) gives a copy. With one stream it returns that, with its own formats.
    template <class Make>
    static std::unique_ptr<block_kernel> of(size_t streams, const Make& make)
    {
        std::vector<std::unique_ptr<block_kernel>> copies;
        copies.reserve(streams);
        for (size_t s = 0; s < streams; ++s) {
            copies.push_back(make(s == 0));
        }
        return streams == 1 ? std::move(copies[0])
                            : std::make_unique<stream_array>(std::move(copies));
    }

    explicit stream_array(std::vector<std::unique_ptr<block_kernel>> copies);

    port_list ports() const override;
    std::vector<output_grid*> grids() override;
    rates applied_rates() const override { return first().applied_rates(); }
    bool has_rates() const override { return first().has_rates(); }
    std::optional<double> translation(size_t port) const override
    {
        return first().translation(port % d_outputs);
    }
    bool translates_radio_freq() const override
    {
        return first().translates_radio_freq();
    }

    std::vector<std::string> command_keys() const override
    {
        return first().command_keys();
    }
    void request(const command& values) override { first().request(values); }
    void list_settings(command& values) const override { first().list_settings(values); }
    double history() const override { return first().history(); }
    void follow_input_freq(double freq) override { first().follow_input_freq(freq); }
    void set_clock(clock_time now, double rate) override;
    bool sends_by_the_clock() const override { return first().sends_by_the_clock(); }
    bool apply_changes() override;
    double look_ahead() const override { return first().look_ahead(); }
    void limit_look_ahead(double inputs) override { first().limit_look_ahead(inputs); }

    size_t run(const float* const* in, size_t count, const output_space& out) override;
    bool stopped_short() const override { return first().stopped_short(); }
    void run_tail(const output_space& out) override;
    bool ending() const override { return first().ending(); }
    bool finished() const override { return first().finished(); }
    void reset() override;
    void start_at(int64_t input) override;
    void settle() override;

private:
    block_kernel& first() const { return *d_copies[0]; }

    template <class Run>
    void run_each(const output_space& out, const Run& run);

    std::vector<std::unique_ptr<block_kernel>> d_copies;
    size_t d_outputs; // of a copy
    size_t d_grids;   // likewise
    std::vector<output_space::level> d_levels;
    std::vector<size_t> d_rooms;
};

} // namespace gr::farrow::detail
