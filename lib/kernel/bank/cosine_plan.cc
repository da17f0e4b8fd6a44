// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/bank/cosine_plan.h"

#include "filter/given_filter.h"
#include "support/arguments.h"

#include <gnuradio/farrow/design/reconstruction.h>

#include <cmath>

namespace gr::farrow::detail {

namespace {

cascade given_or_usual(const std::optional<any_filter>& filter)
{
    if (!filter) {
        static const auto& usual =
            *new poly_filter(design::reconstruction_prototype(16, 8));
        return design::as_cascade(usual);
    }
    if (std::holds_alternative<filter_spec>(*filter)) {
        reject(
            "filter", "a filter_spec",
            "a prototype whose aliases cancel, as from design.reconstruction_prototype");
    }
    return design::as_cascade(*filter);
}

} // namespace

cosine_plan cosine_plan::of(bool synthesis,
                            int bands,
                            const std::optional<any_filter>& filter,
                            const cosine_options& options)
{
    require_whole("bands", bands, 2, 4096);
    const cascade given = given_or_usual(filter);
    const poly_filter prototype = design::flattened(given);
    const double rows = 2 * std::ceil(prototype.segments() / (2.0 * given.factor()));
    require_between("filter's length in samples of the wide signal", 2 * bands * rows, 1,
                    1 << 24);
    return { synthesis, static_cast<size_t>(bands),   options,
             prototype, 2.0 * bands / given.factor(), static_cast<size_t>(rows) };
}

float cosine_plan::tap(size_t i) const
{
    // A sample on a joint belongs to the segment on its right.
    const double t =
        static_cast<double>(bands * rows) - 1 - static_cast<double>(i) + 1e-8;
    const double sign = (rows / 2 + 1 + i / (2 * bands)) % 2 == 0 ? 1 : -1;
    const double gain =
        std::sqrt(2.0) / segment * (synthesis ? static_cast<double>(bands) : 1);
    return static_cast<float>(sign * gain * prototype.impulse_response(t / segment));
}

} // namespace gr::farrow::detail
