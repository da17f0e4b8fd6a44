// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sync/sync_control.h"

#include "support/arguments.h"

namespace gr::farrow::detail {

namespace {

using request = sync_control::request;

constexpr std::array<command_key<request>, 4> sync_commands{ {
    { "loop_bw", &request::loop_bw },
    { "damping", &request::damping },
    { "max_deviation", &request::max_deviation },
    { "samples_per_symbol", &request::samples_per_symbol },
} };

loop_design loop_for(double loop_bw, double damping, double max_deviation, size_t strobes)
{
    return loop_design::of(require_between("loop_bw", loop_bw, 0, 0.2) /
                               static_cast<double>(strobes),
                           damping, max_deviation);
}

sync_control::settings
first_settings(const symbol_plan& plan, double loop_bw, const sync_options& options)
{
    const auto loop =
        loop_for(loop_bw, options.damping, options.max_deviation, plan.strobes);
    return { loop_bw, loop, std::make_shared<symbol_receiver>(plan, loop) };
}

} // namespace

sync_control::sync_control(const sync_job& job, std::optional<double> loop_bw)
    : sync_control(job, symbol_plan(job), loop_bw)
{
}

sync_control::sync_control(const sync_job& job,
                           const symbol_plan& plan,
                           std::optional<double> loop_bw)
    : asked(first_settings(plan, loop_bw.value_or(plan.loop_bw), job.options)),
      period(job.samples_per_symbol), d_job(job), d_strobes(plan.strobes),
      d_has_loop(plan.has_loop())
{
}

std::vector<std::string> sync_control::command_keys() { return keys_in(sync_commands); }

bool sync_control::update(const command& values, bool may_design)
{
    return update(request_from<request>(values, sync_commands), may_design);
}

bool sync_control::update(const request& wanted, bool may_design)
{
    return asked.try_change([&](settings& now) {
        now.loop_bw = wanted.loop_bw.value_or(now.loop_bw);
        now.loop =
            loop_for(now.loop_bw, wanted.damping.value_or(now.loop.damping),
                     wanted.max_deviation.value_or(now.loop.max_deviation), d_strobes);
        const double before = now.receiver->samples_per_symbol();
        if (wanted.samples_per_symbol.value_or(before) == before) {
            return true;
        }
        if (may_design) {
            sync_job job = d_job;
            job.samples_per_symbol = wanted.samples_per_symbol.value_or(before);
            now.receiver = std::make_shared<symbol_receiver>(symbol_plan(job), now.loop);
            limit.check(now.receiver->latency());
        }
        return may_design;
    });
}

void sync_control::list_settings(command& values) const
{
    const settings now = asked.get();
    values.add("loop_bw", now.loop_bw);
    values.add("damping", now.loop.damping);
    values.add("max_deviation", now.loop.max_deviation);
    values.add("samples_per_symbol", now.receiver->samples_per_symbol());
}

std::string sync_control::describe() const
{
    const settings now = asked.get();
    auto stages = now.receiver->describe();
    if (d_has_loop) {
        stages.push_back("loop: gains " + number_text(now.loop.to_time, 4) + " and " +
                         number_text(now.loop.to_period, 4) + ", in batches of " +
                         std::to_string(now.loop.batch));
    }
    std::string text;
    for (size_t i = 0; i < stages.size(); ++i) {
        text += std::to_string(i + 1) + ". " + stages[i] + "\n";
    }
    return text + "latency: " + number_text(now.receiver->latency(), 7) +
           " input samples";
}

} // namespace gr::farrow::detail
