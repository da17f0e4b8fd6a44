// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/rate/filter_edges.h"

#include "filter/filter_limits.h"

#include <array>

namespace gr::farrow::detail {

namespace {

using shape = filter_edges::shape;

// Rates are often typed to a few digits, and a cutoff at half of one is meant to fit.
constexpr double typed = 1 + 1e-6;

std::string in_hz(double value) { return number_text(value, 9) + " Hz"; }

/// Makes each kind of filter from one lowpass. Frequencies are fractions of the input
/// rate.
///
/// A band ends at half the lower rate or before, so that its aliases and images stay in
/// its skirt.
class band_maker
{
public:
    band_maker(const filter_edges& edges, rates rate, bool steady)
        : d_lower(std::min(rate.ratio(), 1.0)), d_half(d_lower / 2),
          d_skirt(edges.transition / rate.input), d_result{
              { design::lowpass_mask::for_floats(
                    0, 0, edges.attenuation_db, edges.ripple_db),
                {},
                std::nullopt,
                rate.ratio(),
                steady },
              false
          }
    {
    }

    const filter_edges::fitted& result() const { return d_result; }

    void lowpass(double cutoff)
    {
        if (is_cut_at(cutoff,
                      d_half)) { // then as much is flat as in the default resampler
            d_skirt = std::min(d_skirt, 0.2 * d_lower);
        }
        // A stopband of under a tenth of the rate is cheaper to make than all the rest.
        if (is_whole() && cutoff > 0.45 && cutoff + d_skirt / 2 <= 0.5) {
            place(cutoff, 1 - cutoff, 1);
            return invert();
        }
        place(-cutoff, cutoff, d_half);
    }

    void highpass(double cutoff)
    {
        // The narrower of the passband and the stopband is the cheaper to make.
        if (cutoff > d_half / 2) {
            d_result.is_narrowed = !is_whole();
            return bandpass(cutoff, d_half);
        }
        if (!is_whole()) { // something must be flat between this skirt and the last
            d_skirt = std::min(d_skirt, 2 * (top().first - cutoff));
        }
        place(-cutoff, cutoff, d_half);
        invert();
    }

    void bandpass(double low, double high)
    {
        if (low == 0) {
            return lowpass(high);
        }
        // A band that lies within one Nyquist zone of the output keeps all that it holds.
        // Of any other, the first part stays, unless it is under half of the second.
        double end = std::min((std::floor(low / d_half * (1 + 1e-12)) + 1) * d_half, 0.5);
        if (const double next = std::min(end + d_half, 0.5);
            2 * (end - low) < std::min(high, next) - end) {
            d_result.is_narrowed = true;
            low = std::exchange(end, next);
        }
        is_cut_at(high, end);
        // Both skirts have one width. So where 0 Hz cuts the lower one short, the upper
        // one is as short, and still has its cutoff in the middle.
        if (const double cut = low + d_skirt / 2; cut < d_skirt && 1.5 * cut < high) {
            d_skirt = cut;
            low = cut / 2;
        }
        place(low, high, end);
        d_result.job.place.mirrored = true;
        stop_by(d_result.job.place.centre); // so that 0 Hz is in the stopband
    }

    void bandstop(double low, double high)
    {
        if (low == 0) {
            return highpass(high);
        }
        if (high - d_skirt / 2 > top().first || high >= d_half) {
            d_result.is_narrowed = !is_whole();
            return lowpass(low);
        }
        bandpass(low, high);
        invert();
    }

    void one_sided(double low, double high)
    {
        low = -low;
        is_cut_at(low, 0.5);
        low = -low;
        is_cut_at(high, 0.5);
        // Complex samples hold any band as wide as their rate. Of a wider one, the part
        // nearest to 0 Hz stays.
        if (double width = high - low; is_cut_at(width, d_lower)) {
            low = std::max(low, std::min(-d_half, high - d_lower));
        }
        high = std::min(high, low + d_lower);
        place(low, high, (low + high) / 2 + d_half);
    }

private:
    /// Whether the output can hold all of the input's spectrum, with no images to stop.
    bool is_whole() const { return d_result.job.steady && d_result.job.ratio == 1; }

    bool is_cut_at(double& edge, double most)
    {
        const bool cuts = edge > most * typed;
        d_result.is_narrowed = d_result.is_narrowed || cuts;
        edge = std::min(edge, most);
        return cuts;
    }

    /// The passband's mirror image about `end` must be in the stopband.
    void place(double low, double high, double end)
    {
        auto& job = d_result.job;
        job.place.centre = (low + high) / 2;
        job.mask.pass = std::max((high - low - d_skirt) / 2, 0.0);
        job.mask.stop = (high - low + d_skirt) / 2;
        stop_by(2 * (end - job.place.centre) - job.mask.pass);
    }

    void stop_by(double offset)
    {
        d_result.job.mask.stop = std::min(d_result.job.mask.stop, offset);
    }

    /// The skirt that ends an inverted band. A sharper one would limit the transition to
    /// 1e-4 of the rate, for a thousandth more of the band.
    std::pair<double, double> top() const
    {
        const double skirt =
            is_whole() ? 0 : std::clamp(d_skirt, 1e-3 * d_lower, 0.2 * d_lower);
        return { d_half - skirt / 2, d_half + skirt / 2 };
    }

    void invert()
    {
        auto& job = d_result.job;
        job.place.inverted = true;
        if (!is_whole()) {
            job.top = top();
            d_result.is_narrowed = true;
            stop_by(d_half - job.place.centre);
        }
    }

    double d_lower;
    double d_half;
    double d_skirt;
    filter_edges::fitted d_result;
};

std::string cutoff_text(const filter_edges& edges)
{
    return edges.has_two_cutoffs() ? "(" + number_text(edges.low, 9) + ", " +
                                         number_text(edges.high, 9) + ") Hz"
                                   : in_hz(edges.high);
}

void check_cutoffs(const filter_edges& edges, rates rate)
{
    const auto require = [&](bool holds, const std::string& allowed) {
        if (!holds) {
            reject("cutoff", cutoff_text(edges), allowed);
        }
    };
    require(std::isfinite(edges.low) && std::isfinite(edges.high), "finite");
    const double half = std::min(rate.input, rate.output) / 2;
    const std::string under_half =
        "under " + in_hz(half) + ", half the lower rate, or nothing passes";
    if (!edges.has_two_cutoffs()) {
        require(edges.high > 0, "above 0 Hz");
        return require(edges.kind == shape::lowpass || edges.high < half, under_half);
    }
    require(edges.low <= edges.high && (edges.low < edges.high || edges.low != 0),
            "a low cutoff and then a higher one");
    require(edges.kind == shape::complex_bandpass || edges.low >= 0,
            "from 0 Hz up, since this kind acts at both signs: for one side, use "
            "complex_bandpass");
    if (edges.kind == shape::bandstop) {
        return require(edges.low > 0 || edges.high < half, under_half);
    }
    require(edges.low < rate.input / 2 && edges.high > -rate.input / 2,
            "at least partly within " + in_hz(rate.input / 2) +
                " of 0 Hz, which is half the input's rate");
}

} // namespace

shape filter_edges::kind_named(const std::string& name)
{
    constexpr std::array names{ "lowpass", "highpass", "bandpass", "bandstop",
                                "complex_bandpass" };
    const auto* found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
        reject("kind", "'" + name + "'",
               "'lowpass', 'highpass', 'bandpass', 'bandstop' or 'complex_bandpass'");
    }
    return static_cast<shape>(found - names.begin());
}

void filter_edges::set_cutoffs(command::list cutoffs)
{
    if (cutoffs.count != (has_two_cutoffs() ? 2 : 1)) {
        reject("cutoff",
               cutoffs.count == 1 ? "one number"
                                  : std::to_string(cutoffs.count) + " numbers",
               has_two_cutoffs() ? "two for a band: (low, high)"
                                 : "one for a lowpass or a highpass");
    }
    low = cutoffs.first[0];
    high = cutoffs.first[cutoffs.count - 1];
}

bool filter_edges::operator==(const filter_edges& other) const
{
    return std::tie(kind, low, high, transition, attenuation_db, ripple_db) ==
           std::tie(other.kind, other.low, other.high, other.transition,
                    other.attenuation_db, other.ripple_db);
}

filter_edges::fitted filter_edges::fit_to(rates rate, bool steady) const
{
    check_cutoffs(*this, rate);
    require_positive("transition", transition);
    filter_limits::checked_attenuation(attenuation_db);
    filter_limits::checked_ripple(ripple_db);

    band_maker maker(*this, rate, steady);
    const double from = low / rate.input;
    const double to = high / rate.input;
    switch (kind) {
    case shape::lowpass:
        maker.lowpass(to);
        break;
    case shape::highpass:
        maker.highpass(to);
        break;
    case shape::bandpass:
        maker.bandpass(from, to);
        break;
    case shape::bandstop:
        maker.bandstop(from, to);
        break;
    case shape::complex_bandpass:
        maker.one_sided(from, to);
        break;
    }

    const design::lowpass_mask& mask = maker.result().job.mask;
    const double lower = std::min(rate.input, rate.output);
    const double least =
        std::max(lower * filter_limits::least_transition(mask.pass * rate.input / lower),
                 filter_limits::least_of_input * rate.input);
    if (transition * typed < least) {
        reject("transition", in_hz(transition),
               "at least " + number_text(least, 3) + " Hz for this band at these rates");
    }
    // A skirt is cut short where it would cross 0 Hz or half the rate.
    if ((mask.stop - mask.pass) * rate.input * typed < least / 2) {
        reject("cutoff", cutoff_text(*this),
               "at least " + number_text(least, 3) +
                   " Hz from 0 Hz and from half the rate");
    }
    return maker.result();
}

} // namespace gr::farrow::detail
