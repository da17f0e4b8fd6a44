// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/command.h"
#include "kernel/stream/look_ahead_limit.h"
#include "kernel/stream/mailbox.h"
#include "kernel/stream/one_warning.h"
#include "kernel/tuners/tuner_set.h"

namespace gr::farrow::detail {

/// The side of a tuner bank that any thread may touch.
class tuner_control
{
public:
    struct setting {
        double center_freq;
        bool enabled;
        double bandwidth;
        double transition;
        std::shared_ptr<const route_plan> route;
        double rx_freq; ///< the radio's, the same for all; 0 unless it is followed

        // The counts tell that one has been asked for. Each `since` is a command's.
        uint64_t calls = 0;
        double call_since = 0;
        uint64_t phases = 0;
        double phase = 0;
        double phase_since = 0;

        double offset() const { return center_freq - rx_freq; }
    };

    /// With no `channel`, a list has a value for every channel.
    struct request {
        std::optional<command::list> channel;
        std::optional<command::list> center_freq;
        std::optional<command::list> enabled;
        /// With no `channel`, it moves the nearest one that is enabled.
        std::optional<double> freq;
        std::optional<command::list> bandwidth;
        std::optional<command::list> transition;
        /// It cannot change. GRC gives it, so that a slider on it gets a warning.
        std::optional<command::list> channel_rate;
        std::optional<command::list> phase;
        std::optional<double> rx_freq;
        double since = 0;
        bool starts_call = false; ///< even on a channel that is on
    };

    /// Checks the job, and picks its structure.
    explicit tuner_control(tuner_job given);

    std::vector<std::string> command_keys() const;

    /// \throws std::invalid_argument with nothing changed
    void update(const request& asked);
    void update(const command& values);
    /// \throws std::invalid_argument if there is no such channel
    size_t checked_index(double index) const;

    const tuner_job job;
    const std::unique_ptr<const tuner_plan> plan;
    const std::string description; ///< as it was made
    mailbox<std::vector<setting>> settings;
    one_warning warning;
    look_ahead_limit limit;

private:
    void edit(const request& asked, std::vector<setting>& draft);
    void note_call(const setting& before, const request& asked, setting& now) const;
    /// \param like  a channel whose route will do if it has the same band
    void set_widths(size_t index,
                    std::optional<double> bandwidth,
                    std::optional<double> transition,
                    std::vector<setting>& draft,
                    size_t like) const;
};

} // namespace gr::farrow::detail
