// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/bandpass_tuners.h"

#include "kernel/mixing/mixer_loops.h"
#include "kernel/mixing/repeating_tone.h"
#include "kernel/planning/cost_model.h"
#include "kernel/planning/planner.h"
#include "kernel/stages/chain.h"
#include "kernel/stream/input_history.h"
#include "simd/volk_steps.h"
#include "support/integers.h"

#include <deque>

namespace gr::farrow::detail {

namespace {

constexpr size_t mixed_at_once = 2048;
constexpr double longest_step = 65536; // samples on the faster side
constexpr double longest_history = 1 << 20;
constexpr mixer_rates mixing{ 1, 0 };

std::optional<filter_spec> spec_of(const tuner_job& job, const channel_band& band)
{
    const double lower = std::min(job.input_rate, band.rate);
    const double pass = band.pass / lower;
    const double stop = std::min(band.stop() / lower, 1 - pass);
    if (pass < 0.01 || pass > 0.49 || stop < pass + 0.01 - 1e-9) {
        return std::nullopt;
    }
    return filter_spec(pass, stop, job.attenuation_db, job.ripple_db);
}

/// The caller's input, and before it enough of the past for a channel to start again.
struct shared_input {
    size_t width;
    input_history history;
    const float* fresh = nullptr;
    int64_t end = 0;
    bool ending = false;

    size_t read(int64_t first, size_t most, in_ports& x) const
    {
        if (first < history.end() || ending) {
            return history.read(first, most, x);
        }
        x = { &fresh, static_cast<size_t>(first - history.end()) * width };
        return smaller_count(most, std::max<int64_t>(end - first, 0));
    }
};

class bandpass_tuner final : private chain::source
{
public:
    bandpass_tuner(const shared_input& input,
                   tuner_ends ends,
                   const std::shared_ptr<const plan>& filters,
                   const slope& pace,
                   const simd::back_end& chosen)
        : d_input(input), d_ends(ends), d_pace(pace),
          d_chain(filters, { 2, 1 }, chosen, mixing.least_time()),
          d_loops(chosen, d_chain.allowance(), mixing), d_oscillator(d_loops.down),
          d_mixed(2 * mixed_at_once + simd::padding),
          d_zeros(oscillator::longest + simd::padding), d_mixed_array(d_mixed.data())
    {
    }

    void reset() { d_next = none; }

    /// Makes every output that it can, and returns the first input that it still needs.
    int64_t run()
    {
        // An output waits until the next is due, by when all its tags have been read.
        const int64_t end =
            d_input.ending ? INT64_MAX : (d_pace.ratio * (d_input.end - 1)).whole;
        d_ends.track->forget_before(d_input.history.begin());
        for (auto span = d_ends.sink->wanted(end); !span.empty();
             span = d_ends.sink->wanted(end)) {
            if (span.first != d_next) {
                const int64_t input = (d_pace.period * span.first).whole;
                d_chain.start({ input, d_pace.ratio * input, d_pace }, span.first);
            }
            const auto count = static_cast<size_t>(span.end - span.first);
            float* y = d_ends.sink->room_for(count);
            const size_t made = d_chain.pull(*this, { &y }, count);
            d_ends.sink->take(made);
            d_next = span.first + static_cast<int64_t>(made);
            if (made < count) {
                break;
            }
        }
        const auto next = d_ends.sink->wanted(INT64_MAX);
        return !next.empty() && next.first == d_next ? d_chain.next_input() : d_input.end;
    }

private:
    static constexpr int64_t none = INT64_MIN;

    bool may_have(int64_t first) const override
    {
        return d_input.ending || first < d_input.end;
    }

    size_t read(int64_t first, size_t most, in_ports& x) override
    {
        const auto [carrier, retuned] = d_ends.track->find(first);
        const auto steady = static_cast<uint64_t>(retuned) - static_cast<uint64_t>(first);
        const size_t count =
            d_input.read(first, smaller_count(std::min(most, mixed_at_once), steady), x);
        const phase_word step =
            0 - static_cast<phase_word>(carrier.cycles.fraction >> 64);
        for (size_t done = 0; done < count; done += oscillator::longest) {
            const size_t n = std::min(count - done, oscillator::longest);
            const float* from = x[0] + done * d_input.width;
            float* to = &d_mixed[2 * done];
            if (d_input.width == 1) {
                simd::merge_floats(from, d_zeros.data(), n, to);
                from = to;
            }
            const auto phase = carrier.phase_at(first + static_cast<int64_t>(done));
            d_oscillator.mix(from, 0 - static_cast<phase_word>(phase >> 64), step, n, to);
        }
        x = { &d_mixed_array };
        return count;
    }

    const shared_input& d_input;
    tuner_ends d_ends;
    slope d_pace;
    chain d_chain;
    mixer_loops d_loops;
    repeating_tone d_oscillator;
    volk::vector<float> d_mixed;
    volk::vector<float> d_zeros;
    const float* d_mixed_array;
    int64_t d_next = none; // the output that the chain is set to make
};

class bandpass_tuners final : public tuner_set
{
public:
    bandpass_tuners(size_t width, size_t history, size_t step)
        : input{ width, input_history({ width, 1 }, history) }, d_step(step)
    {
    }

    size_t push(const float* x, size_t count) override
    {
        count = std::min(count, d_step);
        input.fresh = x;
        input.end += static_cast<int64_t>(count);
        int64_t needed = input.end;
        for (auto& tuner : tuners) {
            needed = std::min(needed, tuner.run());
        }
        input.history.append({ &x }, count, needed);
        return count;
    }
    void push_silence() override
    {
        input.ending = true;
        for (auto& tuner : tuners) {
            tuner.run();
        }
    }
    void start_at(int64_t first) override
    {
        input.history.reset(first);
        input.end = first;
        input.ending = false;
        for (auto& tuner : tuners) {
            tuner.reset();
        }
    }

    shared_input input;
    std::deque<bandpass_tuner> tuners;

private:
    size_t d_step;
};

class bandpass_tuners_plan final : public tuner_plan
{
public:
    bandpass_tuners_plan(const tuner_job& job, const band_list& list)
        : d_width(job.input_width), d_input_rate(job.input_rate), d_list(list),
          d_back_end(simd::back_end::named(job.options.backend))
    {
        for (const auto& kind : list.bands) {
            const auto spec = spec_of(job, kind.band);
            if (!spec) {
                reject("structure", "'bandpass'",
                       "'auto' or 'fft' for the " + text_of(kind) +
                           ": a bandpass needs a bandwidth from 2% to 98% of its lower "
                           "rate, and a transition of 1%");
            }
            const double ratio = kind.band.rate / job.input_rate;
            d_filters.push_back(best_plan(*spec, ratio, { ratio, ratio }, false));
            d_step = std::min(d_step, longest_step / ratio);
        }
    }

    double latency(size_t channel) const override
    {
        const double ratio = ratio_of(channel);
        return std::max(d_filters[d_list.band_of[channel]]->latency(ratio),
                        1 / ratio + 1);
    }
    size_t most_outputs(size_t channel) const override
    {
        return static_cast<size_t>((d_step + 2 * latency(channel) + 16) *
                                   ratio_of(channel)) +
               16;
    }

    std::string describe() const override
    {
        std::string text = "structure: bandpass, a mixer and filters for each channel";
        for (size_t b = 0; b < d_filters.size(); ++b) {
            const chain filters(d_filters[b], { 2, 1 }, d_back_end, mixing.least_time());
            const mixer_loops mixer(d_back_end, filters.allowance(), mixing);
            text += '\n' + text_of(d_list.bands[b]) +
                    ":\nmixer: " + mixer.down.describe(simd::loop::mix) +
                    ", or a table on volk if its tone repeats\n" +
                    filters.describe(d_filters[b]->usual_ratio);
        }
        return text;
    }

    std::unique_ptr<tuner_set>
    make(const std::vector<tuner_ends>& channels) const override
    {
        // A channel that is enabled again first finishes the outputs from before.
        double reach = 0;
        for (size_t c = 0; c < channels.size(); ++c) {
            reach = std::max(reach, 2 * latency(c) + 2 / ratio_of(c) + 64);
        }
        auto made = std::make_unique<bandpass_tuners>(
            d_width, static_cast<size_t>(std::min(reach, longest_history)),
            static_cast<size_t>(d_step));
        for (size_t c = 0; c < channels.size(); ++c) {
            const size_t b = d_list.band_of[c];
            made->tuners.emplace_back(
                made->input, channels[c], d_filters[b],
                slope::of_rates(d_input_rate, d_list.bands[b].band.rate), d_back_end);
        }
        return made;
    }

private:
    double ratio_of(size_t channel) const
    {
        return d_list.bands[d_list.band_of[channel]].band.rate / d_input_rate;
    }

    size_t d_width;
    double d_input_rate;
    band_list d_list;
    simd::back_end d_back_end;
    std::vector<std::shared_ptr<const plan>> d_filters; // for each band
    double d_step = longest_step;
};

} // namespace

double bandpass_tuners_cost(const tuner_job& job, const band_list& list)
{
    double total = 0;
    for (const auto& kind : list.bands) {
        const auto spec = spec_of(job, kind.band);
        if (!spec) {
            return HUGE_VAL;
        }
        total += static_cast<double>(kind.channels) *
                 (cost::mixer + least_cost(*spec, kind.band.rate / job.input_rate));
    }
    return total;
}

std::unique_ptr<tuner_plan> plan_bandpass_tuners(const tuner_job& job,
                                                 const band_list& list)
{
    return std::make_unique<bandpass_tuners_plan>(job, list);
}

} // namespace gr::farrow::detail
