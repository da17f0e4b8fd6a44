// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/plan.h"

#include "filter/given_filter.h"

#include <iomanip>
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
        const double own = stage.get() == &whole.farrow() ? ratio : fixed_ratio(*stage);
        visit(*stage, rate, own);
        rate *= own;
    }
}

} // namespace

std::optional<chain_period> chain_period::of(double ratio, size_t down)
{
    constexpr size_t longest =
        2048; // beyond this, a call holds too few periods to share their taps
    for (size_t inputs = down; inputs <= longest; inputs += down) {
        const double outputs = static_cast<double>(inputs) * ratio;
        if (outputs < longest + 0.5 &&
            std::abs(std::round(outputs) / outputs - 1) < 1e-15) {
            return chain_period{ static_cast<size_t>(std::lround(outputs)), inputs };
        }
    }
    return std::nullopt;
}

plan plan::of(const cascade& filter, bool transposed)
{
    plan result{ {}, { ratio_limits.low, transposed ? 1 : ratio_limits.high } };
    for (const auto& stage : filter.stages()) {
        result.stages.push_back(std::make_shared<fir_plan>(
            stage, transposed ? fir_plan::direction::down : fir_plan::direction::up));
    }
    result.stages.push_back(
        std::make_shared<farrow_plan>(design::unstretched(filter.filter()), transposed));
    if (transposed) {
        std::reverse(result.stages.begin(), result.stages.end());
    }
    return result;
}

const farrow_plan& plan::farrow() const
{
    for (size_t i = 0;; ++i) {
        if (const auto* found = dynamic_cast<const farrow_plan*>(stages.at(i).get())) {
            return *found;
        }
    }
}

schedule::grids plan::grids() const
{
    const farrow_plan& variable = farrow();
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
    const fixed offset =
        fixed::of(variable.filter.segments() / 2.0 + late) + schedule::nudge();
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

std::string plan::describe(double ratio, const simd::loops& loops) const
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::setprecision(4);
    int number = 0;
    double multiplications = 0;
    for_each_stage(*this, ratio, [&](const stage_plan& stage, double rate, double own) {
        multiplications += rate * stage.multiplications(own);
        text << ++number << ". " << stage.describe(own, loops) << '\n';
    });
    if (period && std::abs(ratio / period->ratio() - 1) < 1e-14) {
        text << "at this ratio they run as one filter, whose taps repeat every "
             << period->outputs << (period->outputs == 1 ? " output; " : " outputs; ")
             << loops.describe(simd::loop::repeat) << '\n';
    }
    text << "multiplications: " << multiplications << " per input sample, "
         << multiplications / ratio << " per output sample\n"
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
