// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/mixing/offset_watch.h"
#include "kernel/stream/command.h"
#include "kernel/stream/mailbox.h"
#include "kernel/tuners/tuner_job.h"
#include "kernel/tuners/tuner_set.h"

namespace gr::farrow::detail {

/// The side of a tuner bank that any thread may touch.
class tuner_control
{
public:
    struct setting {
        double center_freq;
        bool enabled;
    };

    /// With no `channel`, a list has a value for every channel.
    struct request {
        std::optional<command::list> channel;
        std::optional<command::list> center_freq;
        std::optional<command::list> enabled;
        /// With no `channel`, it moves the nearest one that is enabled.
        std::optional<double> freq;
    };

    /// Checks the job, and picks its structure.
    explicit tuner_control(tuner_job given);

    /// \throws std::invalid_argument with nothing changed
    void update(const request& asked);
    void update(const command& values);
    /// \throws std::invalid_argument if there is no such channel
    size_t checked_index(double index) const;

    const tuner_job job;
    const std::unique_ptr<const tuner_plan> plan;
    const std::string description;
    const double latency; ///< the longest
    mailbox<std::vector<setting>> settings;
    offset_watch offsets;

private:
    void edit(const request& asked, std::vector<setting>& draft);
};

} // namespace gr::farrow::detail
