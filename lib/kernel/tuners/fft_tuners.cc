// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/fft_tuners.h"

#include "kernel/tuners/bin_tuner.h"
#include "support/integers.h"

#include <deque>

namespace gr::farrow::detail {

namespace {

double ripple_of(const tuner_job& job) { return 1 - std::pow(10, -job.ripple_db / 40); }

/// How far down a stage's errors must be. Those of several stages add in the passband.
/// Under 50 dB a window's ends would be too short for the interpolator.
double db_for(const tuner_job& job)
{
    return std::max(
        { job.attenuation_db + 1, -20 * std::log10(ripple_of(job) / 8), 50.0 });
}

/// The bands as they run, with skirts that take up some of what the mask allows.
std::vector<band_list::entry> bands_to_run(const tuner_job& job,
                                           std::vector<band_list::entry> bands)
{
    const double db = db_for(job);
    const skirt edge(db);
    for (auto& kind : bands) {
        kind.band =
            edge.widened(kind.band, 0.7 * ripple_of(job), 0.4 * std::pow(10, -db / 20));
    }
    return bands;
}

/// One overlap-save stage. Its windows end at whole hops from time zero. The first is the
/// one that the signal begins in, so it also gives the ring-in, which a later stage
/// needs.
class fft_stage final : public tuner_sink
{
public:
    fft_stage(const fft_layout& layout, int depth, bin_tools& tools)
        : d_layout(layout), d_depth(depth), d_tools(tools),
          d_window(layout.size * layout.input_width),
          d_bins(layout,
                 tools.transform(window_bins::transform_size(layout),
                                 window_bins::transform_direction(layout),
                                 depth),
                 d_window.data()),
          d_untuned({}, 1)
    {
    }

    void add_channel(const fft_layout::cut& cut, tuner_ends ends)
    {
        if (!cut.next) {
            d_tuners.emplace_back(d_layout, cut, d_depth, ends, d_tools);
            return;
        }
        auto next = std::make_unique<fft_stage>(*cut.next, d_depth + 1, d_tools);
        next->add_channel(cut.next->cuts[0], { &next->d_untuned, ends.sink });
        next->d_feeder = &d_tuners.emplace_back(
            d_layout, cut, d_depth, tuner_ends{ ends.track, next.get() }, d_tools);
        d_later.push_back(std::move(next));
    }

    /// The signal begins at `input`, and the samples that it gets at `first`.
    void start_at(int64_t input, int64_t first)
    {
        d_start = input -
                  static_cast<int64_t>(modulo(input, d_layout.hop()) + d_layout.overlap);
        d_filled = static_cast<size_t>(std::max<int64_t>(first - d_start, 0));
        std::fill_n(d_window.begin(), d_filled * d_layout.input_width, 0.0F);
        d_silence = 0;
        const int64_t first_exact = d_start + static_cast<int64_t>(d_layout.overlap / 2);
        for (auto& next : d_later) {
            next->start_at(next->d_feeder->output_from(input),
                           next->d_feeder->output_from(first_exact));
        }
    }

    size_t room() const { return d_layout.size - d_filled; }
    span wanted(int64_t end) const override
    {
        return { d_start + static_cast<int64_t>(d_filled),
                 std::min(end, d_start + static_cast<int64_t>(d_layout.size)) };
    }
    float* room_for(size_t /*count*/) override
    {
        return &d_window[d_filled * d_layout.input_width];
    }
    void take(size_t count) override
    {
        d_filled += count;
        if (room() > 0) {
            return;
        }
        d_bins.forget();
        for (auto& tuner : d_tuners) {
            tuner.run(d_start, d_bins);
        }
        std::copy(d_window.begin() +
                      static_cast<std::ptrdiff_t>(d_layout.hop() * d_layout.input_width),
                  d_window.end(), d_window.begin());
        d_start += static_cast<int64_t>(d_layout.hop());
        d_filled = d_layout.overlap;
    }

    /// Once its own filters have rung out, the silence goes straight to the later stages,
    /// which may need far more of it.
    void push_silence()
    {
        if (d_silence < d_layout.overlap || d_later.empty()) {
            d_silence += room();
            std::fill_n(room_for(room()), room() * d_layout.input_width, 0.0F);
            return take(room());
        }
        for (auto& next : d_later) {
            next->push_silence();
        }
    }

private:
    const fft_layout& d_layout;
    int d_depth;
    bin_tools& d_tools;
    volk::vector<float> d_window;
    window_bins d_bins;
    phase_track d_untuned; // for a later stage, whose channel is at 0 Hz already
    std::deque<bin_tuner> d_tuners;
    std::vector<std::unique_ptr<fft_stage>> d_later;

    const bin_tuner* d_feeder = nullptr; // of a later stage
    int64_t d_start = 0;                 // of the window
    size_t d_filled = 0;
    size_t d_silence = 0;
};

class fft_tuners final : public tuner_set
{
public:
    fft_tuners(const fft_layout& layout,
               double db,
               const simd::back_end& chosen,
               double output_ns)
        : d_tools(db, chosen, output_ns), d_first(layout, 0, d_tools),
          d_width(layout.input_width)
    {
    }

    void add_channel(const fft_layout::cut& cut, tuner_ends ends)
    {
        d_first.add_channel(cut, ends);
    }

    size_t push(const float* x, size_t count) override
    {
        count = std::min(count, d_first.room());
        std::copy_n(x, count * d_width, d_first.room_for(count));
        d_first.take(count);
        return count;
    }
    void push_silence() override { d_first.push_silence(); }
    void start_at(int64_t input) override { d_first.start_at(input, input); }

private:
    bin_tools d_tools;
    fft_stage d_first;
    size_t d_width;
};

std::string windows_of(const fft_layout& stage)
{
    return "an FFT of " + std::to_string(stage.size) + " for every " +
           std::to_string(stage.hop()) + " samples";
}

std::string route_of(const fft_layout::cut& cut)
{
    std::string text = "an inverse FFT of " + std::to_string(cut.inverse_size) +
                       (cut.on_grid ? "" : " and a Farrow filter");
    if (cut.next) {
        text += ", to " + number_text(cut.band.rate, 9) + "; then " +
                windows_of(*cut.next) + ", " + route_of(cut.next->cuts[0]);
    }
    return text;
}

} // namespace

fft_tuners_plan::fft_tuners_plan(const tuner_job& job, const band_list& list)
    : d_list(list), d_db(db_for(job)),
      d_back_end(simd::back_end::named(job.options.backend)),
      d_first(best_fft_layout(
          job.input_rate, job.input_width, bands_to_run(job, list.bands), d_db))
{
}

double fft_tuners_plan::latency(size_t channel) const
{
    return d_first.latency(d_first.cuts[d_list.band_of[channel]]);
}

size_t fft_tuners_plan::most_outputs(size_t channel) const
{
    const double rate = d_list.bands[d_list.band_of[channel]].band.rate;
    return static_cast<size_t>(latency(channel) * rate / d_first.input_rate) + 4;
}

/// Nanoseconds for each output of the first stage's channels, which all have a mixer.
double fft_tuners_plan::output_time() const
{
    double outputs = 0;
    for (size_t b = 0; b < d_list.bands.size(); ++b) {
        outputs +=
            static_cast<double>(d_list.bands[b].channels) * d_first.cuts[b].band.rate;
    }
    // The model knows AVX2.
    return 0.75 * d_first.cost * d_first.input_rate / outputs;
}

std::string fft_tuners_plan::describe() const
{
    std::string text = "structure: fft, with " + windows_of(d_first);
    for (size_t b = 0; b < d_list.bands.size(); ++b) {
        text += '\n' + text_of(d_list.bands[b]) + ": " + route_of(d_first.cuts[b]) +
                "; latency: " +
                std::to_string(std::llround(d_first.latency(d_first.cuts[b]))) +
                " input samples";
    }
    const bin_tools tools(d_db, d_back_end, output_time());
    return text +
           "\nFFTs on FFTW; bins weighted by volk (volk_32f_x2_multiply_32f); mixers: " +
           tools.loops.up.describe(simd::loop::mix) +
           "\nFarrow filters: " + tools.interpolator.describe();
}

std::unique_ptr<tuner_set>
fft_tuners_plan::make(const std::vector<tuner_ends>& channels) const
{
    auto made = std::make_unique<fft_tuners>(d_first, d_db, d_back_end, output_time());
    for (size_t c = 0; c < channels.size(); ++c) {
        made->add_channel(d_first.cuts[d_list.band_of[c]], channels[c]);
    }
    made->start_at(0);
    return made;
}

} // namespace gr::farrow::detail
