// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/filter_goal.h"

namespace gr::farrow::detail {

namespace {

/// 0 if it is the default, which follows the passband.
double stopband_of(const filter_spec& spec)
{
    return spec.stopband() == 1 - spec.passband() ? 0 : spec.stopband();
}

filter_spec spec_after(const filter_spec& old, const rate_request& asked, double lower)
{
    const double attenuation_db = asked.attenuation_db.value_or(old.attenuation_db());
    const double ripple_db = asked.ripple_db.value_or(old.ripple_db());
    const double pass = asked.passband_fraction.value_or(old.passband());
    const double stop = asked.stopband_fraction.value_or(stopband_of(old));
    const auto given = [](double edge) {
        return edge != 0 ? std::optional(edge) : std::nullopt;
    };
    if (!asked.passband && !asked.stopband) {
        return filter_spec(pass, given(stop), attenuation_db, ripple_db);
    }
    return filter_spec::from_hz(lower, asked.passband.value_or(pass * lower),
                                given(asked.stopband.value_or(stop * lower)),
                                attenuation_db, ripple_db);
}

/// Edges in Hz that move with the rate are no change, and leave an optimised filter in
/// place.
bool is_same_but_for_rounding(const filter_spec& a, const filter_spec& b)
{
    const auto near = [](double x, double y) { return std::abs(x - y) <= 0x1p-50 * x; };
    return near(a.passband(), b.passband()) && near(a.stopband(), b.stopband()) &&
           a.attenuation_db() == b.attenuation_db() && a.ripple_db() == b.ripple_db();
}

filter_edges edges_after(filter_edges edges, const rate_request& asked)
{
    if (asked.spec) {
        reject("filter", "a filter_spec", "set by set_cutoff in a tunable filter");
    }
    if (asked.cutoff) {
        edges.set_cutoffs(*asked.cutoff);
    }
    edges.transition = asked.transition.value_or(edges.transition);
    edges.attenuation_db = asked.attenuation_db.value_or(edges.attenuation_db);
    edges.ripple_db = asked.ripple_db.value_or(edges.ripple_db);
    return edges;
}

} // namespace

filter_goal goal_after(const filter_goal& goal, const rate_request& asked, rates rate)
{
    if (const auto* edges = std::get_if<filter_edges>(&goal)) {
        return edges_after(*edges, asked);
    }
    if (asked.spec) {
        return *asked.spec;
    }
    const bool has_passband = asked.passband || asked.passband_fraction;
    if (!has_passband && !asked.stopband && !asked.stopband_fraction &&
        !asked.attenuation_db && !asked.ripple_db) {
        return goal;
    }
    const auto* spec = std::get_if<filter_spec>(&goal);
    if (spec == nullptr && !has_passband) {
        reject("passband", "missing",
               "given first, since the filter was not made to a specification");
    }
    const filter_spec after = spec_after(spec != nullptr ? *spec : filter_spec(), asked,
                                         std::min(rate.input, rate.output));
    return spec != nullptr && is_same_but_for_rounding(*spec, after) ? *spec : after;
}

void list_goal(const filter_goal& goal, rates rate, command& values)
{
    if (const auto* spec = std::get_if<filter_spec>(&goal)) {
        const double lower = std::min(rate.input, rate.output);
        values.add("passband", spec->passband() * lower);
        values.add("stopband", stopband_of(*spec) * lower);
        values.add("passband_fraction", spec->passband());
        values.add("stopband_fraction", stopband_of(*spec));
        values.add("attenuation_db", spec->attenuation_db());
        values.add("ripple_db", spec->ripple_db());
    } else if (const auto* edges = std::get_if<filter_edges>(&goal)) {
        values.add_key("cutoff", true);
        if (edges->has_two_cutoffs()) {
            values.add_value(edges->low);
        }
        values.add_value(edges->high);
        values.add("transition", edges->transition);
        values.add("attenuation_db", edges->attenuation_db);
        values.add("ripple_db", edges->ripple_db);
    }
}

} // namespace gr::farrow::detail
