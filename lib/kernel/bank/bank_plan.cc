// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/bank_plan.h"

#include "design/lowpass.h"
#include "filter/given_filter.h"
#include "kernel/stages/plan.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/classical.h>

#include <algorithm>

namespace gr::farrow::detail {

namespace {

constexpr double max_bins = 65536;
constexpr double max_window = 1 << 24;
constexpr double max_periods = 65536; // of the spacing, in a window

bool nearly_whole(double value)
{
    return std::abs(value - std::round(value)) <= 0x1p-50 * value;
}

bank_structure structure_of(const std::string& name)
{
    if (name != "auto" && name != "expanded" && name != "prolonged" &&
        name != "transposed") {
        reject("structure", "'" + name + "'",
               "'auto', 'expanded', 'prolonged' or 'transposed'");
    }
    return name == "prolonged"    ? bank_structure::prolonged
           : name == "transposed" ? bank_structure::transposed
                                  : bank_structure::expanded;
}

/// Whether the prolonged structure's few coefficients beat expanded taps, which then
/// leave the cache. They do so sooner where each tap is a polynomial in the frame's time.
bool prolonged_is_faster(const bank_job& job, const bank_plan& plan)
{
    const double least_bins = plan.hop == std::floor(plan.hop) ? 32768 : 256;
    return !job.synthesis && plan.bins >= least_bins && plan.taps.degree() <= 5;
}

poly_filter scaled(const poly_filter& filter, double gain, bool mirror)
{
    auto rows = filter.coefficients();
    for (auto& row : rows) {
        std::transform(row.begin(), row.end(), row.begin(),
                       [&](double c) { return c * gain; });
        if (mirror) {
            std::reverse(row.begin(), row.end());
            gain = -gain;
        }
    }
    return poly_filter(std::move(rows));
}

/// The least count from `least` up that is quick for an FFT, with a whole hop if one is
/// near.
double quick_bins(double least, double hop_per_bin)
{
    double best = HUGE_VAL;
    double cost = HUGE_VAL;
    for (int twos = 1; twos < 1 << 19; twos *= 2) {
        for (const int odd : { 1, 3, 5, 9, 15, 25, 27, 45, 75 }) {
            const double bins = twos * odd;
            if (const double weighted =
                    bins * (nearly_whole(bins * hop_per_bin) ? 1 : 1.4);
                bins >= least && weighted < cost) {
                best = bins;
                cost = weighted;
            }
        }
    }
    return best;
}

/// Moves the bank to a whole multiple of the spacing. That rate is higher by half, so the
/// wide filter can pass the whole band with a gentle slope, and no channel at its edge
/// suffers.
void resample_wide_side(const bank_job& job,
                        design::lowpass_mask& mask,
                        double lower,
                        bank_plan& plan)
{
    const double wide = job.wide_rate();
    const double edge = wide / 2 + mask.stop * lower;
    plan.bins =
        quick_bins((2 * edge + wide / 2) / job.spacing, job.spacing / job.channel_rate());
    plan.bank_rate = plan.bins * job.spacing;
    plan.whole = true;
    const double rate = job.synthesis ? plan.bank_rate : wide; // of its input
    plan.wide_filter = design::cheapest_wideband(
        { edge / rate, (plan.bank_rate - edge) / rate, 0.2 * mask.ripple,
          std::min(mask.leak / 4, mask.ripple / 20) });
    mask.ripple *= 0.65;
    mask.leak = std::min(0.5 * mask.leak, 0.15 * mask.ripple);
}

/// Names the argument that makes the prototype too long, with what would work.
[[noreturn]] void
reject_length(const bank_job& job, const design::lowpass_mask& mask, double bins)
{
    const double most = std::min(max_periods, max_window / bins);
    const double lowest =
        1.05 * job.spacing * (design::windowed_segments(mask) + 2) / most;
    if (lowest > job.spacing) {
        reject("filter",
               "about " + number_text(design::windowed_segments(mask)) +
                   " periods of channel_spacing long",
               "at most " + number_text(std::floor(most)) +
                   " with so many channels: widen its transition");
    }
    reject(job.synthesis ? "input_rate" : "output_rate", job.channel_rate(),
           "at least " + number_text(lowest, 3) +
               " with this channel_spacing and filter. " +
               (job.synthesis ? "Put a resampler before" : "Put a resampler after") +
               " each channel to go lower");
}

/// A channel may be as wide as its own rate, whatever the spacing.
design::lowpass_mask
channel_mask(const bank_job& job, const filter_spec& spec, double lower)
{
    const double width = spec.passband() + spec.stopband();
    if (width <= 1 + 1e-8) {
        return design::lowpass_mask::for_floats(spec);
    }
    const double most = std::min(job.channel_rate(), job.wide_rate());
    if (width * lower > most * (1 + 1e-8)) {
        reject("passband + stopband", number_text(width * lower, 9) + " Hz",
               "at most " + number_text(most, 9) +
                   " Hz, the lower of the two sample rates");
    }
    return design::lowpass_mask::for_floats(spec.passband(), spec.stopband(),
                                            spec.attenuation_db(), spec.ripple_db());
}

/// For a mask whose edges are fractions of `lower`, in segments of one period of the
/// spacing.
poly_filter prototype_for(const bank_job& job,
                          const design::lowpass_mask& mask,
                          double lower,
                          double bins)
{
    // Segments of whole periods of the spacing keep their joints on the bins.
    const double stretch = std::min(std::floor(job.spacing / lower * (1 + 1e-12)), 16.0);
    auto stretched = mask;
    stretched.pass *= stretch * lower / job.spacing;
    stretched.stop *= stretch * lower / job.spacing;
    if (design::windowed_segments(stretched) * stretch > max_periods) {
        reject_length(job, mask, bins);
    }
    const poly_filter table = design::single_stage(stretched, bins * stretch);
    if (table.segments() * stretch * bins > max_window) {
        reject_length(job, mask, bins);
    }
    return design::flattened(poly_filter(table.coefficients(), stretch));
}

} // namespace

bank_plan bank_plan::of(const bank_job& job)
{
    require_positive("input_rate", job.rate.input);
    require_positive("channel_spacing", job.spacing);
    require_positive("output_rate", job.rate.output);
    const double wide = job.wide_rate();
    const double bins = nearly_whole(wide / job.spacing) ? std::round(wide / job.spacing)
                                                         : wide / job.spacing;
    require_between(job.synthesis ? "output_rate / channel_spacing"
                                  : "input_rate / channel_spacing",
                    bins, 2, max_bins);
    require_between("output_rate / input_rate", job.rate.ratio(), ratio_limits.low,
                    ratio_limits.high);
    if (job.synthesis && job.options.streams != 1) {
        reject("streams", job.options.streams, "1 in a synthesizer");
    }
    require_between("grid_offset", job.options.grid_offset, -wide, wide);
    require_between("the number of channels", static_cast<double>(job.channels.size()), 1,
                    max_bins);
    check_channels(job, job.channels, job.channels.size());

    bank_plan plan{ {},
                    wide,
                    bins,
                    nearly_whole(bins),
                    design::lagrange(0),
                    bins,
                    0,
                    structure_of(job.options.structure),
                    1e-7 };
    if (const auto* spec = std::get_if<filter_spec>(&job.filter)) {
        const double lower = std::min(job.spacing, job.channel_rate());
        auto mask = channel_mask(job, *spec, lower);
        mask.leak = std::min(mask.leak, mask.ripple); // an alias can land on the tone
        if (!plan.whole) {
            resample_wide_side(job, mask, lower, plan);
        }
        plan.taps = prototype_for(job, mask, lower, plan.bins);
        plan.segment = plan.bins;
        plan.tolerance = 0.01 * std::min(mask.leak, mask.ripple);
    } else {
        const cascade given = design::as_cascade(job.filter);
        plan.taps = design::flattened(given);
        plan.segment = bins / given.factor();
    }
    require_between("filter's length in samples of the wide signal",
                    std::ceil(plan.taps.segments() * plan.segment), 1, max_window);
    plan.hop = plan.bank_rate / job.channel_rate();
    plan.hop = nearly_whole(plan.hop) ? std::round(plan.hop) : plan.hop;
    if (job.options.structure == "auto" && prolonged_is_faster(job, plan)) {
        plan.structure = bank_structure::prolonged;
    }
    plan.taps =
        scaled(plan.taps, (job.synthesis ? plan.hop : 1) / plan.segment, job.synthesis);
    return plan;
}

size_t bank_plan::length() const
{
    if (whole && segment == bins) {
        return static_cast<size_t>(taps.segments() * bins);
    }
    const double samples = std::ceil(taps.segments() * segment) + 1;
    return static_cast<size_t>(whole ? bins * std::ceil(samples / bins) : samples);
}

double bank_plan::latency(const bank_job& job) const
{
    const double wide_seconds =
        !wide_filter
            ? 0
            : wide_filter->segments() / (job.synthesis ? bank_rate : job.rate.input);
    return (static_cast<double>(length()) / bank_rate + wide_seconds) / 2 *
           job.rate.input;
}

void check_channels(const bank_job& job, const std::vector<int>& channels, size_t count)
{
    if (channels.size() != count) {
        reject("channels", std::to_string(channels.size()) + " long",
               std::to_string(count) + " long, as it was made");
    }
    const double half = job.wide_rate() / 2 * (1 + 1e-12);
    const double low = std::ceil((-half - job.options.grid_offset) / job.spacing) + 0.0;
    const double high = std::floor((half - job.options.grid_offset) / job.spacing);
    for (size_t i = 0; i < count; ++i) {
        if (channels[i] < low || channels[i] > high) {
            reject("channels[" + std::to_string(i) + "]", channels[i],
                   "from " + number_text(low) + " to " + number_text(high) +
                       ", within the " + (job.synthesis ? "output" : "input") +
                       "'s band; channels below 0 Hz are negative");
        }
    }
}

} // namespace gr::farrow::detail
