// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/fft_tuners.h"

#include "kernel/stream/input_history.h"
#include "kernel/tuners/bin_tuner.h"
#include "support/integers.h"

#include <list>

namespace gr::farrow::detail {

namespace {

class fft_route final : public route_plan
{
public:
    /// \param floor  the level of the errors that wrap round a window
    fft_route(const fft_layout& first,
              fft_layout::cut taken,
              std::shared_ptr<const skirt> edge,
              double floor)
        : cut(std::move(taken)), d_input_rate(first.input_rate),
          d_latency(first.latency(cut)), d_edge(std::move(edge)), d_floor(floor)
    {
    }

    double latency() const override { return d_latency; }
    size_t most_outputs() const override
    {
        const fft_layout::cut* last = &cut;
        while (last->next) {
            last = last->next->cuts.data();
        }
        return static_cast<size_t>(d_latency * last->band.rate / d_input_rate) + 4;
    }

    /// The errors hang on where in a window an output lies, so their bound stands for
    /// them.
    std::vector<std::complex<double>>
    response(const std::vector<double>& offsets) const override
    {
        std::vector<std::complex<double>> gains;
        for (double offset : offsets) {
            offset *= d_input_rate;
            double gain = 1;
            for (const auto* each = &cut; each != nullptr;
                 each = each->next ? each->next->cuts.data() : nullptr) {
                gain *= d_edge->gain((std::abs(offset) - each->band.pass) /
                                     each->band.transition);
                offset = std::remainder(offset, each->band.rate);
            }
            gains.emplace_back(std::max(gain, d_floor));
        }
        return gains;
    }

    std::string describe() const override
    {
        return ' ' + text_of(cut, false) +
               "; latency: " + std::to_string(std::llround(d_latency)) + " input samples";
    }

    const fft_layout::cut cut;

private:
    double d_input_rate;
    double d_latency;
    std::shared_ptr<const skirt> d_edge;
    double d_floor;
};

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

    struct branch {
        bin_tuner tuner;
        phase_track* track;
        std::unique_ptr<fft_stage> later; // null if the tuner feeds a port
    };
    using handle = std::list<branch>::iterator;

    /// The cut must last until it is removed.
    handle add_channel(const fft_layout::cut& cut, tuner_ends ends)
    {
        std::unique_ptr<fft_stage> later;
        if (cut.next) {
            later = std::make_unique<fft_stage>(*cut.next, d_depth + 1, d_tools);
            later->add_channel(cut.next->cuts[0], { &later->d_untuned, ends.sink });
            ends.sink = later.get();
        }
        d_branches.push_back({ bin_tuner(d_layout, cut, d_depth, ends, d_tools),
                               ends.track, std::move(later) });
        const auto added = std::prev(d_branches.end());
        if (added->later) {
            const int64_t first = added->tuner.output_from(first_exact());
            added->later->start_at(first, first);
        }
        return added;
    }

    void remove(handle channel) { d_branches.erase(channel); }

    /// Has a channel start afresh with the window whose outputs hold that input, or with
    /// the present one. bins_at(start) gives those of an earlier window.
    template <class Bins>
    void restart(branch& channel, int64_t input, const Bins& bins_at)
    {
        const auto hop = static_cast<int64_t>(d_layout.hop());
        const int64_t back =
            (std::max<int64_t>(first_exact() - input, 0) + hop - 1) / hop * hop;
        if (channel.later) {
            const int64_t first = channel.tuner.output_from(first_exact() - back);
            channel.later->start_at(first, first);
        }
        for (int64_t start = d_start - back; start < d_start; start += hop) {
            channel.tuner.run(start, bins_at(start));
        }
    }

    /// The signal begins at `input`, and the samples that it gets at `first`.
    void start_at(int64_t input, int64_t first)
    {
        d_start = input -
                  static_cast<int64_t>(modulo(input, d_layout.hop()) + d_layout.overlap);
        d_filled = static_cast<size_t>(std::max<int64_t>(first - d_start, 0));
        std::fill_n(d_window.begin(), d_filled * d_layout.input_width, 0.0F);
        d_silence = 0;
        for (auto& [tuner, track, later] : d_branches) {
            if (later) {
                later->start_at(tuner.output_from(input),
                                tuner.output_from(first_exact()));
            }
        }
    }

    /// The time of the present window's first outputs.
    int64_t first_exact() const
    {
        return d_start + static_cast<int64_t>(d_layout.overlap / 2);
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
        for (auto& each : d_branches) {
            each.tuner.run(d_start, d_bins);
        }
        std::copy(d_window.begin() +
                      static_cast<std::ptrdiff_t>(d_layout.hop() * d_layout.input_width),
                  d_window.end(), d_window.begin());
        d_start += static_cast<int64_t>(d_layout.hop());
        d_filled = d_layout.overlap;
        for (auto& each : d_branches) {
            each.track->forget_before(first_exact() - 1);
        }
    }

    /// Once its own filters have rung out, the silence goes straight to the later stages,
    /// which may need far more of it.
    void push_silence()
    {
        const auto goes_on = [](const branch& each) { return each.later != nullptr; };
        if (d_silence < d_layout.overlap ||
            std::none_of(d_branches.begin(), d_branches.end(), goes_on)) {
            d_silence += room();
            std::fill_n(room_for(room()), room() * d_layout.input_width, 0.0F);
            return take(room());
        }
        for (auto& each : d_branches) {
            if (each.later) {
                each.later->push_silence();
            }
        }
    }

private:
    const fft_layout& d_layout;
    int d_depth;
    bin_tools& d_tools;
    volk::vector<float> d_window;
    window_bins d_bins;
    phase_track d_untuned; // for a later stage, whose channel is at 0 Hz already
    std::list<branch> d_branches;

    int64_t d_start = 0; // of the window
    size_t d_filled = 0;
    size_t d_silence = 0;
};

/// The first stage's windows of the past, for a call that starts there.
class past_windows
{
public:
    past_windows(const fft_layout& layout, bin_tools& tools, size_t length)
        : history({ layout.input_width, 1 }, length), d_width(layout.input_width),
          d_window(layout.size * d_width),
          d_bins(layout,
                 tools.transform(window_bins::transform_size(layout),
                                 window_bins::transform_direction(layout),
                                 0),
                 d_window.data())
    {
    }

    window_bins& at(int64_t start)
    {
        const size_t size = d_window.size() / d_width;
        for (size_t done = 0, count = 0; done < size; done += count) {
            in_ports x;
            count = history.read(start + static_cast<int64_t>(done), size - done, x);
            std::copy_n(x[0], count * d_width, &d_window[done * d_width]);
        }
        d_bins.forget();
        return d_bins;
    }

    input_history history;

private:
    size_t d_width;
    volk::vector<float> d_window;
    window_bins d_bins;
};

class fft_tuners final : public tuner_set
{
public:
    fft_tuners(const fft_layout& layout,
               double db,
               const simd::back_end& chosen,
               double output_ns,
               size_t past)
        : d_tools(db, chosen, output_ns), d_first(layout, 0, d_tools),
          d_width(layout.input_width), d_input_rate(layout.input_rate),
          d_past_inputs(past)
    {
        if (past > 0) {
            d_past.emplace(layout, d_tools, past);
        }
    }

    bool keeps_past() const override { return d_past.has_value(); }

    added add_route(std::shared_ptr<const route_plan> route,
                    tuner_ends ends,
                    int64_t first) override
    {
        const fft_layout::cut* cut = &dynamic_cast<const fft_route&>(*route).cut;
        const auto channel = d_first.add_channel(*cut, ends);
        // A later stage looks back no further than ahead.
        const auto reach = static_cast<int64_t>(cut->next ? route->latency() : 0);
        if (d_past) { // for the old call to finish, the windows, and that reach
            d_past->history.lengthen(
                d_past_inputs + static_cast<size_t>(4 * route->latency()) + short_step);
        }
        const auto restart = [this, channel, reach](int64_t input) {
            d_first.restart(
                *channel, d_past ? input - reach : INT64_MAX / 2,
                [this](int64_t start) -> window_bins& { return d_past->at(start); });
        };
        // A later stage has no past. It starts with this window, and needs half an
        // overlap.
        double seconds = static_cast<double>(d_first.first_exact()) / d_input_rate;
        for (; cut->next; cut = cut->next->cuts.data()) {
            seconds += (static_cast<double>(cut->next->overlap) / 2 + 1) / cut->band.rate;
        }
        return { std::max(first,
                          static_cast<int64_t>(std::ceil(seconds * cut->band.rate))),
                 [this, channel] { d_first.remove(channel); }, restart };
    }

    size_t push(const float* x, size_t count) override
    {
        count = std::min(count, d_first.room());
        std::copy_n(x, count * d_width, d_first.room_for(count));
        d_first.take(count);
        if (d_past) {
            d_past->history.append({ &x }, count, INT64_MAX);
        }
        return count;
    }
    void push_silence() override { d_first.push_silence(); }
    void start_at(int64_t input) override
    {
        d_tools.planning = simd::fft::planning::at_once;
        d_first.start_at(input, input);
        if (d_past) {
            d_past->history.reset(input);
        }
    }

private:
    bin_tools d_tools;
    fft_stage d_first;
    size_t d_width;
    double d_input_rate;
    size_t d_past_inputs;
    std::optional<past_windows> d_past;
};

} // namespace

fft_tuners_plan::fft_tuners_plan(const tuner_job& job, const band_list& list)
    : d_list(list), d_past(job.past()), d_mask(job.attenuation_db, job.ripple_db),
      d_back_end(simd::back_end::named(job.options.backend)), d_first(first_stage(job))
{
    for (const auto& cut : d_first.cuts) {
        d_routes.push_back(
            std::make_shared<fft_route>(d_first, cut, d_mask.edge(), d_mask.leak()));
    }
}

fft_layout fft_tuners_plan::first_stage(const tuner_job& job) const
{
    auto bands = d_list.bands;
    for (auto& kind : bands) {
        kind.band = d_mask.to_run(kind.band);
    }
    return best_fft_layout(job.input_rate, job.input_width, bands, d_mask.db());
}

std::shared_ptr<const route_plan>
fft_tuners_plan::route_for(const channel_band& band) const
{
    return std::make_shared<fft_route>(
        d_first, another_cut(d_first, d_mask.to_run(band), d_mask.db()), d_mask.edge(),
        d_mask.leak());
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
    std::string text = "structure: fft, with " + text_of(d_first, false);
    for (size_t b = 0; b < d_list.bands.size(); ++b) {
        text += '\n' + text_of(d_list.bands[b]) + ':' + d_routes[b]->describe();
    }
    const bin_tools tools(d_mask.db(), d_back_end, output_time());
    return text +
           "\nFFTs on FFTW; bins weighted by volk (volk_32f_x2_multiply_32f); mixers: " +
           tools.loops.up.describe(simd::loop::mix) +
           "\nFarrow filters: " + tools.interpolator.describe();
}

std::unique_ptr<tuner_set> fft_tuners_plan::make() const
{
    return std::make_unique<fft_tuners>(d_first, d_mask.db(), d_back_end, output_time(),
                                        d_past);
}

} // namespace gr::farrow::detail
