// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"
#include "kernel/stream/look_ahead_limit.h"
#include "kernel/stream/mailbox.h"
#include "kernel/sync/symbol_receiver.h"

namespace gr::farrow::detail {

/// The side of a synchroniser that any thread may touch.
class sync_control
{
public:
    struct request {
        std::optional<double> loop_bw;
        std::optional<double> damping;
        std::optional<double> max_deviation;
        std::optional<double> samples_per_symbol;
    };
    struct settings {
        double loop_bw;   ///< for each symbol
        loop_design loop; ///< for each strobe
        /// Only the thread that filters may run it.
        std::shared_ptr<symbol_receiver> receiver;
    };

    /// \throws std::invalid_argument naming the argument that is bad
    sync_control(const sync_job& job, std::optional<double> loop_bw);

    /// \throws std::invalid_argument with nothing changed
    void update(const request& wanted) { update(wanted, true); }
    /// The same. It returns false with nothing changed if it needs a design, and may not
    /// make one.
    bool update(const command& values, bool may_design);

    static std::vector<std::string> command_keys();
    void list_settings(command& values) const;
    std::string describe() const;

    mailbox<settings> asked;
    look_ahead_limit limit;
    // As of the latest output.
    std::atomic<double> period;
    std::atomic<bool> locked{ false };
    std::atomic<double> carrier_offset{ 0 };

private:
    sync_control(const sync_job& job,
                 const symbol_plan& plan,
                 std::optional<double> loop_bw);
    bool update(const request& wanted, bool may_design);

    sync_job d_job;
    size_t d_strobes;
    bool d_has_loop;
};

} // namespace gr::farrow::detail
