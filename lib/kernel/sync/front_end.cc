// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/front_end.h"

#include <utility>

namespace gr::farrow::detail {

namespace {

constexpr size_t piece = 64; // of the decimator's outputs: two to four symbols

std::unique_ptr<converter> decimator_for(const symbol_plan& plan)
{
    if (plan.decimation == 1) {
        return nullptr;
    }
    rate_options options;
    options.rate_range = 0;
    options.backend = plan.backend;
    return std::make_unique<converter>(
        conversion::lowpass({ static_cast<double>(plan.decimation), 1 }, filter_spec(),
                            options, structure::any, { plan.width, plan.width }),
        converter::use::kernel);
}

} // namespace

front_end::front_end(const symbol_plan& plan, size_t kept, size_t span)
    : d_width(plan.width), d_factor(plan.decimation), d_window(plan.width, kept, span),
      d_decimator(decimator_for(plan)),
      d_mixer(plan.carrier_range > 0
                  ? std::make_unique<carrier_mixer>(plan, 2 * kept + input_window::batch)
                  : nullptr),
      d_fast(d_decimator ? piece * d_width * static_cast<size_t>(d_factor) : 0),
      d_slow(d_decimator ? (4 * piece +
                            static_cast<size_t>(d_decimator->look_ahead() / d_factor)) *
                               d_width
                         : 0)
{
}

double front_end::delay() const
{
    return (d_decimator
                ? d_decimator->look_ahead() + static_cast<double>(piece + 1) * d_factor
                : 0) +
           (d_mixer
                ? static_cast<double>(carrier_mixer::delay_for(d_mixer->estimator())) *
                      d_factor
                : 0);
}

std::vector<std::string> front_end::describe() const
{
    std::vector<std::string> stages;
    if (d_decimator) {
        stages.push_back("decimator: down by " + std::to_string(d_factor));
    }
    if (d_mixer) {
        stages.push_back("mixer: tuned by spectra of " +
                         std::to_string(d_mixer->estimator().hop()) + " samples");
    }
    return stages;
}

void front_end::reset()
{
    d_window.reset();
    if (d_decimator) {
        d_decimator->reset();
    }
    if (d_mixer) {
        d_mixer->reset();
    }
    d_decimated = d_mixed = {};
    d_filled = 0;
    d_inputs = 0;
    d_closed = false;
}

size_t front_end::pass_on(const float* x, size_t count, int64_t needed)
{
    return d_mixer ? d_mixer->take(x, count, d_mixed) : d_window.take(x, count, needed);
}

/// The slow array has room for all that a piece can complete.
void front_end::decimate()
{
    const float* fast = d_fast.data();
    float* slow = d_slow.data();
    const size_t room = d_slow.size() / d_width;
    d_decimated = { slow, d_filled > 0 ? d_decimator
                                             ->process(&fast, std::exchange(d_filled, 0),
                                                       { &slow }, room)
                                             .produced
                                       : d_decimator->finish({ &slow }, room) };
}

bool front_end::advance(int64_t needed)
{
    const auto drop = [this](samples& from, size_t count) {
        from = { from.data + count * d_width, from.count - count };
    };
    if (d_mixed.count > 0) {
        drop(d_mixed, d_window.take(d_mixed.data, d_mixed.count, needed));
    } else if (d_decimated.count > 0) {
        drop(d_decimated, pass_on(d_decimated.data, d_decimated.count, needed));
    } else if (!d_closed || d_window.closed()) {
        return false;
    } else if (d_decimator && !d_decimator->finished()) {
        decimate();
    } else if (!d_mixer || !d_mixer->drain(d_mixed)) {
        d_window.close();
    }
    return true;
}

size_t front_end::take(const float* x, size_t count, int64_t needed)
{
    if (d_decimator) {
        count = std::min(count, d_fast.size() / d_width - d_filled);
        std::copy_n(x, count * d_width, &d_fast[d_filled * d_width]);
        d_filled += count;
        if (d_filled * d_width == d_fast.size()) {
            decimate();
        }
    } else {
        count = pass_on(x, count, needed);
    }
    d_inputs += static_cast<int64_t>(count);
    return count;
}

} // namespace gr::farrow::detail
