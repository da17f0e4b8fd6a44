// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/plan.h"

#include "filter/given_filter.h"
#include "simd/volk_steps.h"

#include <iomanip>
#include <numeric>
#include <sstream>

namespace gr::farrow::detail {

namespace {

/// Calls visit(stage, its input rate, its own ratio), for a chain whose input rate is 1.
template <class Visit>
void for_each_stage(const plan& whole, double ratio, const Visit& visit)
{
    const auto fixed_ratio = [](const stage_plan& stage) {
        const auto change = stage.fixed_change();
        return static_cast<double>(change.up) / change.down;
    };
    for (const auto& stage : whole.stages) {
        ratio /= fixed_ratio(*stage);
    }
    double rate = 1;
    for (const auto& stage : whole.stages) {
        const double own = stage.get() == whole.farrow() ? ratio : fixed_ratio(*stage);
        visit(*stage, rate, own);
        rate *= own;
    }
}

} // namespace

std::optional<chain_period> chain_period::of(double ratio, size_t down)
{
    const auto lowest = short_fraction::close_to(ratio);
    const size_t times = lowest ? down / std::gcd(down, lowest->inputs) : 0;
    if (!lowest ||
        times * std::max(lowest->outputs, lowest->inputs) > short_fraction::longest) {
        return std::nullopt;
    }
    return chain_period{ times * lowest->outputs, times * lowest->inputs };
}

plan plan::of(const cascade& filter, bool transposed, double ratio)
{
    plan result{ {}, ratio, { ratio_limits.low, transposed ? 1 : ratio_limits.high } };
    for (const auto& stage : filter.stages()) {
        result.stages.push_back(std::make_shared<fir_plan>(
            stage, transposed ? fir_plan::direction::down : fir_plan::direction::up));
    }
    result.stages.push_back(std::make_shared<farrow_plan>(
        design::unstretched(filter.filter()), transposed,
        transposed ? ratio * filter.factor() : ratio / filter.factor()));
    if (transposed) {
        std::reverse(result.stages.begin(), result.stages.end());
    }
    return result;
}

const farrow_plan* plan::farrow() const
{
    for (const auto& stage : stages) {
        if (const auto* found = dynamic_cast<const farrow_plan*>(stage.get())) {
            return found;
        }
    }
    return nullptr;
}

schedule::grids plan::grids() const
{
    if (farrow() == nullptr) {
        return {};
    }
    const farrow_plan& variable = *farrow();
    schedule::grids result{ variable.transposed, 1, 0, 1, {} };
    // The Farrow stage makes up for the half tap by which each stage of even length is
    // late.
    double late = 0;
    bool before = true;
    for (const auto& stage : stages) {
        const auto change = stage->fixed_change();
        before = before && stage.get() != &variable;
        if (before) {
            late = late * change.up + change.late;
            result.input_factor *= change.up;
            result.input_octaves -= std::ilogb(change.down);
        } else {
            late += change.late * result.output_factor;
            result.output_factor *= change.down;
        }
    }
    const fixed offset = fixed::of(variable.taps() / 2.0 + late) + schedule::nudge();
    result.offset = variable.transposed ? fixed{} - offset : offset;
    return result;
}

double plan::latency(double ratio) const
{
    double total = 0;
    for_each_stage(*this, ratio, [&](const stage_plan& stage, double rate, double own) {
        total += stage.look_ahead(own) / rate;
    });
    return total;
}

double plan::multiplications(double ratio) const
{
    double total = 0;
    for_each_stage(*this, ratio, [&](const stage_plan& stage, double rate, double own) {
        total += rate * stage.multiplications(own);
    });
    return total;
}

gain_list plan::response(const std::vector<double>& freq, double ratio) const
{
    gain_list gains(freq.size(), 1);
    std::vector<double> tones(freq.size()); // where each has been aliased to
    std::transform(freq.begin(), freq.end(), tones.begin(),
                   [](double f) { return std::remainder(f, 1); });
    std::vector<double> at(freq.size());
    for_each_stage(*this, ratio, [&](const stage_plan& stage, double rate, double own) {
        const bool lowers = stage.fixed_change().down > 1;
        for (size_t i = 0; i < freq.size(); ++i) {
            at[i] = (std::abs(freq[i]) > 0.5 && !lowers ? freq[i] : tones[i]) / rate;
            tones[i] = lowers ? std::remainder(tones[i], rate * own) : tones[i];
        }
        const gain_list each = stage.response(at, own);
        std::transform(gains.begin(), gains.end(), each.begin(), gains.begin(),
                       std::multiplies());
    });
    return gains;
}

double plan::least_time() const
{
    // Moving the samples, and multiply-adds at the processor's peak.
    const double ns =
        0.2 * std::max(usual_ratio, 1.0) + 0.015 * multiplications(usual_ratio);
    // Repeating taps take about this long for each sample on the faster side.
    return period ? std::min(ns, 0.6 * std::max(usual_ratio, 1.0)) : ns;
}

std::vector<stage_loops> plan::loops_for(const stage_loops& usual,
                                         simd::volk_allowance& allowance) const
{
    simd::loops& own = usual.own;
    std::vector<std::pair<double, size_t>> by_rate; // on a stage's faster side
    for_each_stage(*this, usual_ratio, [&](const stage_plan&, double rate, double ratio) {
        by_rate.emplace_back(rate * std::max(ratio, 1.0), by_rate.size());
    });
    std::sort(by_rate.begin(), by_rate.end());
    std::vector<const simd::light_loops*> shuffles(stages.size(), &own);
    for (const auto& [rate, i] : by_rate) {
        const auto change = stages[i]->fixed_change();
        // With repeating taps, the stages do not run.
        if (change.up * change.down == 2 && usual.width == 2 && !period) {
            shuffles[i] = &allowance.spend_on(simd::loop::split, rate, own);
        }
    }
    std::vector<stage_loops> all;
    all.reserve(shuffles.size());
    for (const auto* each : shuffles) {
        all.push_back({ own, *each, usual.width, usual.chosen });
    }
    return all;
}

std::string plan::describe_stages(double ratio,
                                  const std::vector<stage_loops>& loops) const
{
    std::string text;
    size_t done = 0;
    for_each_stage(*this, ratio, [&](const stage_plan& stage, double, double own) {
        text += std::to_string(done + 1) + ". " + stage.describe(own, loops[done]) + '\n';
        ++done;
    });
    return text;
}

std::string plan::describe(double ratio, const std::vector<stage_loops>& loops) const
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::setprecision(4) << describe_stages(ratio, loops);
    if (period && chain_period::of(ratio, 1) &&
        std::abs(ratio / period->ratio() - 1) < 1e-14) {
        text << "while the ratio stays exactly this, all that runs is one filter, whose "
                "taps repeat every "
             << period->outputs << (period->outputs == 1 ? " output; " : " outputs; ")
             << loops[0].own.describe(simd::loop::repeat) << "; checked for NaN by "
             << simd::checks_floats << '\n';
    }
    text << "multiplications: " << multiplications(ratio) << " per input sample, "
         << multiplications(ratio) / ratio << " per output sample\n"
         << std::fixed << std::setprecision(1) << "latency: " << latency(ratio)
         << " input samples\n";
    if (attenuation_db && ripple_db) {
        text << "attenuation: " << *attenuation_db
             << " dB, ripple: " << std::setprecision(4) << *ripple_db << " dB";
    } else {
        text << "attenuation: that of the filter given";
    }
    return text.str();
}

} // namespace gr::farrow::detail
