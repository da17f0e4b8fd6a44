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

#include <list>

namespace gr::farrow::detail {

namespace {

constexpr size_t mixed_at_once = 2048;
constexpr double longest_step = 65536;    // samples on the faster side
constexpr double shortest_history = 4096; // for a first change of width
constexpr double longest_history = 1 << 20;
constexpr mixer_rates mixing{ 1, 0 };

/// Nothing if the optimiser cannot take it.
std::optional<filter_spec> spec_of(const tuner_job& job, const channel_band& band)
{
    const double lower = std::min(job.input_rate, band.rate);
    const double pass = band.pass / lower;
    const double stop = std::min(band.stop() / lower, 1 - pass);
    if (!design::lowpass_mask{ pass, stop, 0, 0 }.suits_optimisers()) {
        return std::nullopt;
    }
    return filter_spec(pass, stop, job.attenuation_db, job.ripple_db);
}

class bandpass_route final : public route_plan
{
public:
    bandpass_route(std::shared_ptr<const plan> made,
                   rates rate,
                   simd::back_end chosen,
                   double step)
        : filters(std::move(made)), pace(slope::of_rates(rate.input, rate.output)),
          back_end(std::move(chosen)), d_ratio(rate.ratio()), d_step(step)
    {
    }

    double latency() const override
    {
        return std::max(filters->latency(d_ratio), 1 / d_ratio + 1);
    }
    size_t most_outputs() const override
    {
        return static_cast<size_t>((d_step + 2 * latency() + 16) * d_ratio) + 16;
    }
    /// The past that it needs. A channel that is enabled again first finishes the outputs
    /// from before.
    size_t history() const
    {
        const auto own = static_cast<size_t>(
            std::clamp(2 * latency() + 2 / d_ratio + 64 + tuner_set::short_step,
                       shortest_history, longest_history));
        return filters->is_windowed ? std::max(own, input_history::length_for(latency()))
                                    : own;
    }
    gain_list response(const std::vector<double>& offsets) const override
    {
        return filters->response(offsets, d_ratio);
    }
    std::string describe() const override
    {
        const chain stages(filters, { 2, 1 }, back_end, mixing.least_time());
        const mixer_loops mixer(back_end, stages.allowance(), mixing);
        return "\nmixer: " + mixer.down.describe(simd::loop::mix) +
               ", or a table on volk if its tone repeats\n" + stages.describe(d_ratio);
    }

    const std::shared_ptr<const plan> filters;
    const slope pace;
    const simd::back_end back_end;

private:
    double d_ratio;
    double d_step;
};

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
                   const bandpass_route& route)
        : d_input(input), d_ends(ends), d_pace(route.pace),
          d_chain(route.filters, { 2, 1 }, route.back_end, mixing.least_time()),
          d_loops(route.back_end, d_chain.allowance(), mixing),
          d_oscillator(d_loops.down), d_mixed(2 * mixed_at_once + simd::padding),
          d_zeros(oscillator::longest + simd::padding), d_mixed_array(d_mixed.data())
    {
    }

    void reset() { d_next = none; }

    /// Gets ready for that output, or the first after it whose inputs are all kept.
    int64_t start_from(int64_t first)
    {
        start(first);
        start(first +
              (d_pace.ratio * d_input.history.lacks(d_chain.next_input())).ceil());
        return d_next;
    }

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
                start(span.first);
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

    void start(int64_t output)
    {
        const int64_t input = (d_pace.period * output).whole;
        d_chain.start({ input, d_pace.ratio * input, d_pace }, output);
        d_next = output;
    }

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
    bandpass_tuners(const tuner_job& job, size_t history, size_t step)
        : d_input{ job.input_width,
                   input_history({ job.input_width, 1 }, history + job.past()) },
          d_past(job.past()), d_step(step)
    {
    }

    added add_route(std::shared_ptr<const route_plan> route,
                    tuner_ends ends,
                    int64_t first) override
    {
        const auto& ours = dynamic_cast<const bandpass_route&>(*route);
        const auto tuner = d_tuners.emplace(d_tuners.end(), d_input, ends, ours);
        d_input.history.lengthen(ours.history() + d_past);
        return { tuner->start_from(first), [this, tuner] { d_tuners.erase(tuner); },
                 [tuner](int64_t /*input*/) {
                     tuner->reset();
                     tuner->run();
                 } };
    }

    bool keeps_past() const override { return true; }

    size_t push(const float* x, size_t count) override
    {
        count = std::min(count, d_step);
        d_input.fresh = x;
        d_input.end += static_cast<int64_t>(count);
        int64_t needed = d_input.end;
        for (auto& tuner : d_tuners) {
            needed = std::min(needed, tuner.run());
        }
        d_input.history.append({ &x }, count, needed);
        return count;
    }
    void push_silence() override
    {
        d_input.ending = true;
        for (auto& tuner : d_tuners) {
            tuner.run();
        }
    }
    void start_at(int64_t first) override
    {
        d_input.history.reset(first);
        d_input.end = first;
        d_input.ending = false;
        for (auto& tuner : d_tuners) {
            tuner.reset();
        }
    }

private:
    shared_input d_input;
    std::list<bandpass_tuner> d_tuners;
    size_t d_past;
    size_t d_step;
};

class bandpass_tuners_plan final : public tuner_plan
{
public:
    bandpass_tuners_plan(const tuner_job& job, const band_list& list)
        : d_job(job), d_list(list), d_back_end(simd::back_end::named(job.options.backend))
    {
        for (const auto& kind : list.bands) {
            d_step = std::min(d_step, longest_step * job.input_rate / kind.band.rate);
        }
        for (const auto& kind : list.bands) {
            const double ratio = kind.band.rate / job.input_rate;
            const auto spec = spec_of(job, kind.band);
            d_routes.push_back(route_of(
                kind.band,
                spec ? best_plan(*spec, ratio, { ratio, ratio }, false) : nullptr));
        }
    }

    std::shared_ptr<const route_plan> first_route(size_t channel) const override
    {
        return d_routes[d_list.band_of[channel]];
    }
    std::shared_ptr<const route_plan> route_for(const channel_band& band) const override
    {
        return route_of(band, nullptr);
    }

    std::string describe() const override
    {
        std::string text = "structure: bandpass, a mixer and filters for each channel";
        for (size_t b = 0; b < d_routes.size(); ++b) {
            text += '\n' + text_of(d_list.bands[b]) + ':' + d_routes[b]->describe();
        }
        return text;
    }

    std::unique_ptr<tuner_set> make() const override
    {
        size_t history = 0;
        for (const auto& route : d_routes) {
            history = std::max(history, route->history());
        }
        return std::make_unique<bandpass_tuners>(d_job, history,
                                                 static_cast<size_t>(d_step));
    }

private:
    /// \param filters  null for windowed ones
    std::shared_ptr<const bandpass_route>
    route_of(const channel_band& band, std::shared_ptr<const plan> filters) const
    {
        const rates rate{ d_job.input_rate, band.rate };
        if (!filters) {
            const auto mask = design::lowpass_mask::for_floats(
                band.pass / rate.input, band.stop() / rate.input, d_job.attenuation_db,
                d_job.ripple_db);
            filters = windowed_plan({ mask, {}, std::nullopt, rate.ratio(), true });
        }
        return std::make_shared<bandpass_route>(std::move(filters), rate, d_back_end,
                                                d_step);
    }

    tuner_job d_job;
    band_list d_list;
    simd::back_end d_back_end;
    std::vector<std::shared_ptr<const bandpass_route>> d_routes; // for each band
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
