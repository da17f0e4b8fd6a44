// SPDX-License-Identifier: GPL-3.0-or-later
// What a bridge tells its user: figures and warnings.
#include "kernel/bridge/bridge.h"
#include "support/arguments.h"

namespace gr::farrow::detail {

double bridge::safe_latency(const input_state& in) const
{
    // Pauses inflate the tracker's jitter. True jitter spans four times its rms, or more.
    const double lump = static_cast<double>(in.lump) / d_nominal.input;
    const double jitter = std::hypot(
        std::min(in.clock.jitter, std::max(in.verdict.lateness - lump, 0.0) / 4),
        d_clock.line().jitter);
    const double source = std::max(lump + 6 * jitter, in.verdict.lateness + 2 * jitter) +
                          d_look_ahead / d_nominal.input + 0.002;
    return d_reserve ? std::max((source + d_reserve->more) / (1 - d_reserve->share),
                                source + d_reserve->least)
                     : source + static_cast<double>(d_lump) / d_nominal.output;
}

void bridge::measure(const input_state& in)
{
    d_measured_at = d_made;
    const clock_line& out = d_clock.line();
    const bool has_two = !in.verdict.is_free() && !sink_runs_free();
    d_figures.clock_error.store(
        has_two ? out.period / in.clock.period * d_nominal.ratio() - 1 : 0,
        std::memory_order_relaxed);
    d_clocks_doubt = std::hypot(in.clock.doubt, out.doubt);
    d_figures.safe_latency.store(safe_latency(in), std::memory_order_relaxed);
    d_figures.input_has_clock.store(in.verdict.has_clock, std::memory_order_relaxed);
    d_figures.output_has_clock.store(sink().has_clock, std::memory_order_relaxed);
}

std::optional<std::string> bridge::take_warning()
{
    const auto is_news = [&](size_t number, bool holds) {
        return holds && !std::exchange(d_has_warned.at(number), true);
    };
    const clock_verdict& source = d_input.latest().verdict;
    if (is_news(0, d_reserve && source.is_free() && !source.was_told)) {
        return "the input runs ahead of input_rate, so it has no clock. The bridge works "
               "as a plain resampler, at the pace of the output. Set input_has_clock to "
               "say which is right";
    }
    if (is_news(1, d_reserve && sink().is_free() && !sink().was_told &&
                       !source.is_free() && !d_sink_had_clock && !d_is_last)) {
        return "the output is taken faster than output_rate, so it has no clock. The "
               "bridge works as a plain resampler, at the pace of the input. If the sink "
               "is an Audio Sink, set its \"OK to Block\" to Yes. Otherwise set "
               "output_has_clock to say which is right";
    }
    if (static_cast<double>(d_made) < 2 * d_nominal.output) { // the figures need as long
        return std::nullopt;
    }
    const bool shows = d_figures.underruns > 1 ||
                       (d_has_held && d_figures.delay > 1.25 * d_latency) ||
                       (d_reserve && d_reserve->least > d_latency);
    if (source.may_be_clocked() && !sink_runs_free() && shows &&
        d_figures.safe_latency > std::max(d_latency, d_advised) &&
        d_advised < longest_latency) {
        d_advised =
            std::min(std::ceil(d_figures.safe_latency * 110) / 100, longest_latency);
        return "latency is " + number_text(d_latency) +
               " s, which is too small for the lumps and stalls in which samples come "
               "and "
               "go. Set it to " +
               number_text(d_advised) + " or more";
    }
    if (is_news(2, std::abs(d_figures.clock_error) > widest_error + 4 * d_clocks_doubt &&
                       d_figures.underruns + d_figures.overruns > 1)) {
        return "the clocks are over " + number_text(widest_error * 1e6) +
               " ppm apart, which is more than it can follow. Check input_rate and "
               "output_rate";
    }
    return std::nullopt;
}

} // namespace gr::farrow::detail
