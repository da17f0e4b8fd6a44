// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/timing_detector.h"

#include "kernel/sync/detectors.h"
#include "support/arguments.h"

#include <array>
#include <cmath>

namespace gr::farrow::detail {

namespace {

/// Far beyond what any signal gives at its own level. NaN counts as no error.
float bounded(float error) { return std::abs(error) < 16 ? error : 0; }

/// Runs one of the classes of detectors.h over a batch, with its formula inlined.
template <class Rule>
class detector_of final : public timing_detector
{
public:
    detector_of(slicer points, const detectors::pulse& g, double samples_per_symbol)
        : d_slicer(std::move(points)),
          d_gain((Rule::mean(g, resolution) - Rule::mean(g, -resolution)) /
                 (2 * resolution)),
          d_per_symbol(Rule::needs_slopes ? static_cast<float>(samples_per_symbol) : 1)
    {
        if (!(d_gain > 1e-3)) {
            reject("the " + name() + " detector's gain with this filter", d_gain,
                   "over 0.001: the filter must be a pulse of about one symbol");
        }
    }

    std::string name() const override { return Rule::name; }
    double gain() const override { return d_gain; }
    double preamble_gain() const override
    {
        if constexpr (Rule::decides) {
            return 1;
        } else {
            return Rule::preamble_slope / d_gain;
        }
    }
    bool needs_slopes() const override { return Rule::needs_slopes; }

    void measure(const strobes<float>& y, float* errors) override { run(y, errors); }
    void measure(const strobes<std::complex<float>>& y, float* errors) override
    {
        run(y, errors);
    }
    void restart() override { d_agreement = {}; }

private:
    /// The mean product of a decision and its strobe. It scales the gain of a detector
    /// that decides, so that the gain holds for a signal with other points.
    struct agreement {
        static constexpr int group = 16;

        float mean = 1;
        float decisions = 0;
        float pending = 0;
        int waiting = 0;

        /// Returns whether the mean has moved.
        bool add(float product)
        {
            pending += product;
            if (++waiting < group) {
                return false;
            }
            decisions = std::min(decisions + group, 512.0F);
            *this = { std::clamp(mean + (pending - group * mean) / decisions, 0.5F, 1.2F),
                      decisions };
            return true;
        }
    };

    template <class T>
    void run(const strobes<T>& y, float* errors)
    {
        agreement agreed = d_agreement; // a copy stays in registers
        const auto inverse_gain = static_cast<float>(1 / d_gain);
        float scale = inverse_gain / agreed.mean;
        const float per_symbol = d_per_symbol;
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(y.count); ++k) {
            const float gain = y.gains[k];
            if constexpr (Rule::decides) {
                const T decision = Rule::decide(d_slicer, y.on(k) * gain);
                const T before = Rule::decide(d_slicer, y.on(k - 1) * gain);
                errors[k] =
                    bounded(per_symbol * Rule::error(y, k, decision, before) * gain) *
                    scale;
                if (agreed.add(gain > 0 ? dot(decision, y.on(k)) * gain : agreed.mean)) {
                    scale = inverse_gain / agreed.mean;
                }
            } else {
                errors[k] = bounded(per_symbol * Rule::error(y, k) * gain * gain) * scale;
            }
        }
        d_agreement = agreed;
    }

    slicer d_slicer;
    double d_gain;
    float d_per_symbol; // slopes come per input sample
    agreement d_agreement;
};

struct detector_kind {
    const char* name;
    std::unique_ptr<timing_detector> (*make)(slicer, const detectors::pulse&, double);
};

template <class... Rules>
constexpr std::array<detector_kind, sizeof...(Rules)> kinds_of{ detector_kind{
    Rules::name,
    [](slicer points, const detectors::pulse& g, double period)
        -> std::unique_ptr<timing_detector> {
        return std::make_unique<detector_of<Rules>>(std::move(points), g, period);
    } }... };

} // namespace

std::unique_ptr<timing_detector>
timing_detector::make(const std::string& name,
                      const std::vector<std::complex<float>>& constellation,
                      const std::function<double(double)>& pulse,
                      int span,
                      double samples_per_symbol)
{
    using namespace detectors;
    std::string allowed;
    for (const auto& kind : kinds_of<gardner, mueller_muller, zero_crossing, early_late,
                                     signal_times_slope, sign_times_slope, feedforward>) {
        if (name == kind.name) {
            return kind.make(slicer(constellation), { pulse, span }, samples_per_symbol);
        }
        allowed += std::string(allowed.empty() ? "one of '" : ", '") + kind.name + "'";
    }
    reject("detector", "'" + name + "'", allowed);
}

} // namespace gr::farrow::detail
