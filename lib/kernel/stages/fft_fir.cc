// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/fft_fir.h"

#include "design/closed_form.h"
#include "filter/fir_response.h"
#include "simd/volk_steps.h"
#include "support/integers.h"

namespace gr::farrow::detail {

/// Real samples go two windows at a time, as I and Q.
class fft_plan::running final : public stage
{
public:
    running(const fft_plan& filter, format samples)
        : d_filter(filter), d_format(samples), d_up(filter.fixed_change().up),
          d_down(filter.fixed_change().down),
          d_margin(static_cast<int64_t>(filter.d_margin)),
          d_hop(static_cast<int64_t>(filter.d_hop)),
          d_step(static_cast<int64_t>(filter.d_step)), d_convolver(filter.d_window),
          d_inputs(samples.streams, volk::vector<float>(2 * filter.d_window.inputs())),
          d_outputs(samples.streams, volk::vector<float>(2 * filter.d_window.outputs())),
          d_paired_inputs(samples.width == 1 ? d_inputs[0].size() : 0),
          d_paired_outputs(samples.width == 1 ? d_outputs[0].size() : 0),
          d_saved(new float[d_inputs[0].size()])
    {
    }

    int64_t start(int64_t first_output) override
    {
        d_next_output = first_output;
        d_group = floor_div(first_output, d_up);
        d_next_input = first_input();
        return d_next_input;
    }

    size_t pull(out_ports y, size_t most) override
    {
        const size_t count =
            smaller_count(most, std::max<int64_t>(d_group * d_up - d_next_output, 0));
        for (size_t s = 0; count > 0 && s < d_format.streams; ++s) {
            std::copy_n(&d_outputs[s][floats_in(d_next_output - d_first_stored)],
                        count * d_format.width, y[s]);
        }
        d_next_output += static_cast<int64_t>(count);
        return count;
    }

    size_t wanted(size_t /*outputs*/) override
    {
        return static_cast<size_t>((full_end() + d_margin) * d_down - d_next_input);
    }

    void push(in_ports x, size_t count) override
    {
        for (size_t s = 0; s < d_format.streams; ++s) {
            std::copy_n(x[s], count * d_format.width,
                        &d_inputs[s][floats_in(d_next_input - first_input())]);
        }
        d_next_input += static_cast<int64_t>(count);
        if (wanted(0) == 0) {
            run_to(full_end());
        }
    }

    bool drain() override
    {
        const int64_t end = whole_steps(floor_div(d_next_input, d_down) - d_margin);
        if (end <= d_group) {
            return false;
        }
        run_to(end);
        return true;
    }

private:
    size_t floats_in(int64_t samples) const
    {
        return static_cast<size_t>(samples) * d_format.width;
    }
    int64_t first_input() const { return (d_group - d_margin) * d_down; }
    int64_t whole_steps(int64_t group) const { return floor_div(group, d_step) * d_step; }
    int64_t full_end() const
    {
        return whole_steps(d_group + (d_format.width == 1 ? 2 : 1) * d_hop);
    }

    /// Makes the outputs of the groups before `end`, and moves the window on.
    void run_to(int64_t end)
    {
        const size_t filled = floats_in(d_next_input - first_input());
        d_first_stored = (d_group - d_margin) * d_up;
        for (size_t s = 0; s < d_format.streams; ++s) {
            float* x = d_inputs[s].data();
            std::fill(x + filled, x + d_inputs[s].size(), 0.0F);
            if (simd::surely_finite(x, filled)) {
                filter(x, d_outputs[s].data());
            } else {
                filter_past_bad_samples(x, filled, d_outputs[s].data());
            }
            std::copy(x + floats_in((end - d_group) * d_down), x + filled, x);
        }
        d_group = end;
    }

    /// y lines up with x, margin and all.
    void filter(const float* x, float* y)
    {
        if (d_format.width == 2) {
            return d_convolver.run(x, d_filter.d_gains, y);
        }
        simd::merge_floats(x, x + d_hop * d_down, d_filter.d_window.inputs(),
                           d_paired_inputs.data());
        d_convolver.run(d_paired_inputs.data(), d_filter.d_gains,
                        d_paired_outputs.data());
        simd::split_floats(&d_paired_outputs[2 * d_margin * d_up], d_hop * d_up,
                           y + d_margin * d_up, y + (d_margin + d_hop) * d_up);
    }

    /// A transform would spread a NaN over its whole window. So it runs on zeros in their
    /// place, and the outputs that they reach are spoilt afterwards.
    void filter_past_bad_samples(float* x, size_t filled, float* y)
    {
        const auto is_bad = [](float value) { return !std::isfinite(value); };
        std::copy_n(x, filled, d_saved.get());
        std::replace_if(x, x + filled, is_bad, 0.0F);
        filter(x, y);
        std::copy_n(d_saved.get(), filled, x);

        const auto reach = static_cast<int64_t>(d_filter.d_taps.size() / 2);
        const auto outputs = static_cast<int64_t>(d_outputs[0].size() / d_format.width);
        int64_t done = 0;
        for (size_t i = 0; i < filled; ++i) {
            if (is_bad(x[i])) {
                const auto time = static_cast<int64_t>(i / d_format.width) * d_up;
                const int64_t first =
                    std::clamp(-floor_div(reach - time, d_down), done, outputs);
                done = std::clamp((time + reach) / d_down + 1, first, outputs);
                std::fill(y + floats_in(first), y + floats_in(done), NAN);
            }
        }
    }

    const fft_plan& d_filter;
    format d_format;
    int64_t d_up;
    int64_t d_down;
    int64_t d_margin; // in groups, as are the next two
    int64_t d_hop;
    int64_t d_step;
    simd::convolver d_convolver;
    std::vector<volk::vector<float>> d_inputs; // for each stream, from first_input() on
    std::vector<volk::vector<float>> d_outputs;
    volk::vector<float> d_paired_inputs; // of real samples
    volk::vector<float> d_paired_outputs;
    std::unique_ptr<float[]> d_saved; // not touched until there is a NaN

    int64_t d_group = 0; // the first that has no outputs yet
    int64_t d_first_stored = 0;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
};

fft_plan::fft_plan(std::vector<std::complex<double>> taps,
                   simd::convolver::shape window,
                   size_t step)
    : d_taps(std::move(taps)), d_window(window),
      d_margin(static_cast<size_t>(
          margin_for(static_cast<double>(d_taps.size()), fixed_change()))),
      d_hop(window.rows * window.columns - 2 * d_margin),
      d_step(d_hop / ((d_hop + step - 1) / step)), // so that whole steps fill a window
      d_gains(simd::convolver::arranged(
          design::gains_of(d_taps, window.inputs() * window.up), window))
{
}

double fft_plan::margin_for(double taps, factors change)
{
    return std::ceil(((taps - 1) / 2 + change.up - 1) / (change.up * change.down));
}

double fft_plan::look_ahead(double /*ratio*/) const
{
    return static_cast<double>((d_margin + d_step) * d_window.down);
}

double fft_plan::multiplications(double /*ratio*/) const
{
    // For each float of a sample, a transform of n points takes about n log2(n).
    const auto inputs = static_cast<double>(d_window.inputs());
    const auto outputs = static_cast<double>(d_window.outputs());
    return (inputs * std::log2(inputs) + outputs * std::log2(outputs) +
            static_cast<double>(d_gains.size())) /
           static_cast<double>(d_hop * d_window.down);
}

std::string fft_plan::describe(double /*ratio*/, const stage_loops& /*loops*/) const
{
    return "FIR by FFT" + fixed_change().text() + ": " + std::to_string(d_taps.size()) +
           " taps, in windows of " + std::to_string(d_window.inputs()) +
           "; FFTs on FFTW; bins weighted by volk (volk_32fc_32f_multiply_32fc)";
}

gain_list fft_plan::response(const std::vector<double>& freq, double /*ratio*/) const
{
    return design::fir_response(d_taps, freq, fixed_change().up);
}

std::unique_ptr<stage> fft_plan::make(const surroundings& chain,
                                      const stage_loops& /*loops*/) const
{
    return std::make_unique<running>(*this, chain.samples);
}

} // namespace gr::farrow::detail
