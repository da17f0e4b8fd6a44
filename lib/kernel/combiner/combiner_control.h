// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/combiner/combiner_plan.h"
#include "kernel/stream/command.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/output_encoder.h"

namespace gr::farrow::detail {

/// The side of a combiner that any thread may touch.
class combiner_control
{
public:
    struct setting {
        double center_freq;
        double gain;
        bool enabled;
        uint64_t phases = 0; ///< counts those that were set
        double phase = 0;
        double phase_since = 0; ///< in seconds
    };

    /// With no `carrier`, a list has a value for every one.
    struct request {
        std::optional<command::list> carrier;
        std::optional<command::list> center_freq;
        std::optional<command::list> gain;
        std::optional<command::list> enabled;
        std::optional<command::list> phase;
        // These cannot change. GRC gives them, so that a slider on one gets a warning.
        std::optional<command::list> carrier_rate;
        std::optional<command::list> carrier_width;
        double since = 0;
    };

    explicit combiner_control(combiner_job job);

    static std::vector<std::string> command_keys();

    /// \throws std::invalid_argument with nothing changed
    void update(const request& asked);
    void update(const command& values);
    void list_settings(command& values) const;

    /// \throws std::invalid_argument if there is no such carrier
    size_t checked_index(double index) const;

    const combiner_plan plan;
    mailbox<std::vector<setting>> settings;
    one_warning warning;
    const std::shared_ptr<clip_meter> clipping = std::make_shared<clip_meter>();

private:
    void edit(const request& asked, std::vector<setting>& draft);
    void watch_center(size_t index, double center_freq);
};

} // namespace gr::farrow::detail
