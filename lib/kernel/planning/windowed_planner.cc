// SPDX-License-Identifier: GPL-3.0-or-later
// Plans a chain of closed-form filters, for a band of any width:
//
//     down by 2^k  ->  the sharp filter  ->  up by 2^m  ->  direct Farrow filter
//
// The sharp filter runs at a rate that just holds the band, so its cost for each input
// does not grow as the band narrows. The other stages only keep aliases and images away
// from the band. Where the ratio is steady, whole factors may do without the last.
#include "filter/filter_limits.h"
#include "kernel/planning/chain_draft.h"
#include "kernel/planning/planner.h"
#include "support/arguments.h"

#include <map>

namespace gr::farrow::detail {

namespace {

// The share of its lower rate up to which a half-band filter is asked to be flat.
constexpr double widest_half_band = 0.45;
constexpr int most_half_bands = 3; // on each side
// Past this, a filter's phases are better split by a stage before it.
constexpr int most_fir_factor = 8;

struct recipe {
    int octaves;  ///< that a transposed Farrow filter goes down by
    int halvings; ///< after it
    bool moved;   ///< whether the sharp filter is a moved lowpass, and not an FIR
    stage_plan::factors change; ///< of the sharp filter
    int doublings;
};

class windowed_search
{
public:
    /// \param allowed  the look-ahead
    windowed_search(const band_job& job, double allowed)
        : d_job(job), d_highest(job.highest()), d_allowed(allowed)
    {
        const int deepest = std::max(0, std::ilogb(widest_half_band / d_highest));
        // Six octaves up, the outer stages' look-ahead is a small share of any filter's.
        for (int down = std::max(0, deepest - 6); down <= deepest; ++down) {
            for (int halvings = 0; halvings <= std::min(down, most_half_bands);
                 ++halvings) {
                consider_all({ down - halvings, halvings, false, {}, 0 });
            }
            if (down >= deepest - 1 && (job.place.centre != 0 || job.place.inverted)) {
                for (int halvings = 0; halvings <= std::min(down, most_half_bands);
                     ++halvings) {
                    consider_all({ down - halvings, halvings, true, {}, 0 });
                }
            }
        }
    }

    const chain_draft& estimate() const { return d_estimate; }
    bool found() const { return d_best.has_value(); }
    chain_draft design()
    {
        return *draft(*d_best, std::max(d_allowed - d_estimate.look_ahead(), 0.0));
    }

private:
    void consider_all(recipe stages)
    {
        const double rest =
            std::ldexp(1 / d_job.ratio, -stages.octaves - stages.halvings);
        std::vector<stage_plan::factors> changes{ { 1, 1 }, { 1, 2 }, { 2, 1 } };
        if (rest > 2.5 && rest < most_fir_factor + 0.5) {
            changes.push_back({ 1, static_cast<int>(std::lround(rest)) });
        }
        for (const auto& change : changes) {
            stages.change = change;
            for (stages.doublings = 0; stages.doublings <= most_half_bands;
                 ++stages.doublings) {
                consider(stages);
            }
        }
    }

    void consider(const recipe& stages)
    {
        const auto made = draft(stages, std::nullopt);
        if (!made || !std::isfinite(made->cost())) {
            return;
        }
        // If none is short enough, twice the look-ahead is worth four times the cost.
        const auto rank = [&](const chain_draft& one) {
            const double excess = std::max(one.look_ahead() / d_allowed, 1.0);
            return std::pair(excess > 1, one.cost() * excess * excess);
        };
        if (!d_best || rank(*made) < rank(d_estimate)) {
            d_best = stages;
            d_estimate = *made;
        }
    }

    /// The errors that each stage may have. Ripples add. So may the images of the stages
    /// that raise the rate, at a simple ratio. An alias meets one stopband only.
    struct shares {
        double ripple; ///< of an outer stage
        double alias;
        double image;
    };

    shares shares_of(const recipe& stages, bool has_farrow) const
    {
        const int raising = stages.doublings + (has_farrow ? 1 : 0);
        const int outer = (stages.octaves > 0 ? 1 : 0) + stages.halvings + raising;
        const double ripple = d_job.mask.ripple / 4 / std::max(outer, 1);
        const double leak =
            std::min(d_job.mask.leak / (1 + d_job.mask.ripple), d_job.mask.ripple);
        return { ripple, leak, leak / std::max(raising + stages.change.up - 1, 1) };
    }

    /// For each of the lowpass filters that make up the band. Their errors add, and an
    /// inverted one's ripple is the band's leak.
    design::lowpass_mask part_mask(double pass, double stop, double leak) const
    {
        const int parts = 1 + (d_job.place.mirrored ? 1 : 0) + (d_job.top ? 1 : 0);
        const double ripple = 0.7 * d_job.mask.ripple / parts;
        leak = std::min(leak / parts, ripple);
        return { pass, stop, d_job.place.inverted ? leak : ripple, leak };
    }

    /// Nothing if the stages do not suit the job.
    std::optional<chain_draft> draft(const recipe& stages, std::optional<double> spare)
    {
        const auto [up, down, late] = stages.change;
        const double sharp_rate = std::ldexp(1, -stages.octaves - stages.halvings);
        const double after_sharp = sharp_rate * up / down;
        const double last_rate = std::ldexp(after_sharp, stages.doublings);
        const bool has_farrow =
            !d_job.steady || std::abs(last_rate / d_job.ratio - 1) > 0x1p-51;
        const auto holds = [&](double rate, double share) {
            return d_highest <= share * rate;
        };
        constexpr double widest = design::interpolator_goal::widest;
        if ((stages.octaves > 0 && !holds(std::ldexp(1, -stages.octaves), widest)) ||
            (stages.doublings > 0 && !holds(after_sharp, widest_half_band)) ||
            (has_farrow && (!holds(last_rate, widest) || down > 2)) ||
            (stages.moved && !d_job.top && up * down > 1)) {
            return std::nullopt;
        }

        const shares error = shares_of(stages, has_farrow);
        chain_draft chain(spare);
        if (stages.octaves > 0) {
            chain.add_decimator(1 << stages.octaves,
                                { d_highest, std::min(error.ripple, error.alias) });
        }
        for (int i = 0; i < stages.halvings; ++i) {
            const double stop = chain.rate() / 2 - d_highest;
            chain.add_fir({ { d_highest, stop, error.ripple, error.alias } }, { 1, 2 });
        }
        if (!add_sharp(chain, stages, error, spare.has_value())) {
            return std::nullopt;
        }
        for (int i = 0; i < stages.doublings; ++i) {
            const double stop = chain.rate() - d_highest;
            chain.add_fir({ { d_highest, stop, error.ripple, error.image } }, { 2, 1 });
        }
        if (has_farrow) {
            chain.add_interpolator(d_job.ratio,
                                   { d_highest, std::min(error.ripple, error.image) });
        }
        return chain;
    }

    bool add_sharp(chain_draft& chain, const recipe& stages, shares error, bool designs)
    {
        const double leak = stages.change.up > 1 ? error.image : error.alias;
        std::optional<design::lowpass_mask> top;
        if (d_job.top) {
            top = part_mask(d_job.top->first, d_job.top->second, leak);
        }
        if (!stages.moved) {
            chain.add_fir(
                { part_mask(d_job.mask.pass, d_job.mask.stop, leak), d_job.place, top },
                stages.change);
            return true;
        }
        windowed_search& lowpass = inner_search(chain.rate(), error.alias);
        if (!lowpass.found()) {
            return false;
        }
        chain.add_moved(designs ? lowpass.design() : lowpass.estimate(), d_job.place);
        if (top) {
            chain.add_fir({ *top }, stages.change);
        }
        return true;
    }

    windowed_search& inner_search(double rate, double leak)
    {
        auto& search = d_inner[rate];
        if (!search) {
            const band_job lowpass{ part_mask(d_job.mask.pass / rate,
                                              d_job.mask.stop / rate, leak),
                                    {},
                                    std::nullopt,
                                    1,
                                    true };
            // The outer stages take about this many of its samples.
            const double outer = rate == 1 && d_job.ratio == 1 && d_job.steady ? 0 : 24;
            search = std::make_unique<windowed_search>(
                lowpass, std::max(d_allowed * rate - outer, 1.0));
        }
        return *search;
    }

    band_job d_job;
    double d_highest;
    double d_allowed;
    std::optional<recipe> d_best;
    chain_draft d_estimate;
    std::map<double, std::unique_ptr<windowed_search>> d_inner; // by its rate
};

} // namespace

std::shared_ptr<const plan> windowed_plan(const band_job& job)
{
    const double transition = job.mask.stop - job.mask.pass;
    const auto refuse = [&](const char* allowed) {
        reject("the transition", number_text(transition, 3) + " of the input's rate",
               allowed);
    };
    if (transition <
        filter_limits::least_of_input / 3) { // a skirt may have been cut short
        refuse("at least 1e-08 of it: lower the rate in a block before this one");
    }
    // Twice that of one equiripple filter, less what the designs may outgrow their
    // estimates by.
    const double look_ahead = 0.94 * job.mask.estimated_length();
    // The band must end where a filter at twice the input's rate can still hold it.
    band_job held = job;
    held.mask.stop =
        std::min(job.mask.stop, 2 * widest_half_band - 1e-9 - std::abs(job.place.centre));
    windowed_search search(held, look_ahead);
    if (!search.found()) {
        refuse("wider for this band, whose filter would be too long");
    }
    plan made = search.design().whole();
    made.usual_ratio = job.ratio;
    made.attenuation_db = -20 * std::log10(job.mask.leak);
    made.ripple_db = -40 * std::log10(1 - job.mask.ripple);
    made.is_windowed = true;
    return std::make_shared<const plan>(std::move(made));
}

} // namespace gr::farrow::detail
