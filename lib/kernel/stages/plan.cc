// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/plan.h"

#include "filter/given_filter.h"
#include "filter/multipliers.h"

#include <iomanip>
#include <sstream>

namespace gr::farrow::detail {

namespace {

double reach(const fir_stage& stage)
{
    return static_cast<double>(stage.taps.size() - 1) / 2;
}

int product_of(const std::vector<fir_stage>& stages)
{
    int product = 1;
    for (const auto& stage : stages) {
        product *= stage.factor;
    }
    return product;
}

} // namespace

plan plan::of(const cascade& filter, bool transposed)
{
    const auto& stages = filter.stages();
    plan result{ {},         {}, design::unstretched(filter.filter()),
                 transposed, {}, { ratio_limits.low, transposed ? 1 : ratio_limits.high },
                 {},         {} };
    if (transposed) {
        result.down_after.assign(stages.rbegin(), stages.rend());
    } else {
        result.up_before = stages;
    }
    return result;
}

schedule::layout plan::grids() const
{
    // The core makes up for the half tap by which each stage of even length is late.
    double late = 0;
    for (const auto& stage : up_before) {
        late = late * stage.factor + std::fmod(reach(stage), 1);
    }
    for (auto stage = down_after.rbegin(); stage != down_after.rend(); ++stage) {
        late = late * stage->factor + std::fmod(reach(*stage), 1);
    }
    const fixed offset = fixed::of(core.segments() / 2.0 + late) + schedule::nudge();
    return { transposed, product_of(up_before), -static_cast<int>(down_before.size()),
             product_of(down_after), transposed ? fixed{} - offset : offset };
}

double plan::latency(double ratio) const
{
    double total = 0;
    double period = 1; // of the signal at this point, in the chain's inputs
    const auto lower = [&](const std::vector<fir_stage>& stages) {
        for (const auto& stage : stages) {
            total += reach(stage) * period;
            period *= stage.factor;
        }
    };
    lower(down_before);
    for (const auto& stage : up_before) {
        period /= stage.factor;
        total += reach(stage) * period;
    }
    const double core_output = 1 / ratio / product_of(down_after);
    total += core.segments() / 2.0 * (transposed ? core_output : period);
    period = core_output;
    lower(down_after);
    return total;
}

std::string plan::describe(double ratio, const simd::loops& loops) const
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::setprecision(4);
    int number = 0;
    double rate = 1;
    double multiplications = 0;

    const auto firs = [&](const std::vector<fir_stage>& stages, bool up) {
        for (const auto& [factor, taps] : stages) {
            const int multipliers = design::multipliers(taps);
            multiplications += multipliers * (up ? rate : rate / factor);
            rate = up ? rate * factor : rate / factor;
            const bool half_band = factor == 2 && taps.size() > 3 && taps[1] == 0;
            text << ++number << (half_band ? ". half-band FIR" : ". FIR")
                 << (up ? ", up by " : ", down by ") << factor << ": " << taps.size()
                 << " taps, " << multipliers << " multipliers; "
                 << loops.describe(simd::loop::fir) << '\n';
        }
    };
    firs(down_before, false);
    firs(up_before, true);

    const double core_output = ratio * product_of(down_after);
    const int multipliers = design::multipliers(core);
    multiplications += transposed ? core.degree() * rate + multipliers * core_output
                                  : multipliers * rate + core.degree() * core_output;
    const auto first =
        loops.describe(transposed ? simd::loop::moments : simd::loop::branches);
    const auto second = loops.describe(transposed ? simd::loop::fir : simd::loop::horner);
    text << ++number << (transposed ? ". transposed" : ". direct") << " Farrow, ratio "
         << core_output / rate << ": N = " << core.segments() << ", M = " << core.degree()
         << ", " << multipliers << " multipliers; " << first
         << (second != first ? " then " + second : "") << '\n';
    rate = core_output;
    firs(down_after, false);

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
