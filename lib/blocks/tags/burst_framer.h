// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags/tag_keys.h"
#include "blocks/tags/tag_queue.h"

#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/logger.h>

#include <limits>

namespace gr::farrow::detail {

/// Finds where bursts start and end. Every sample is in exactly one: a stretch that no
/// tag accounts for is a burst of its own, and with no burst mode so is the whole stream.
class burst_framer
{
public:
    burst_framer(const stream_options& options, gr::logger& log);

    /// Whether the framer must see this tag before its sample is consumed.
    bool frames(const pmt::pmt_t& key) const;
    bool is_length(const pmt::pmt_t& key) const { return key == d_length_key; }

    /// Takes note of a tag on an input that is not consumed yet.
    void foresee(const carried_tag& tag);
    /// Whether a burst may end among the inputs before `end`.
    bool may_end_before(int64_t end) const
    {
        return std::min(d_end, d_foreseen_end) <= end;
    }
    /// Every tag that it was shown has now been read.
    void caught_up() { d_foreseen_end = never; }

    /// The length that a tag gives its packet, if it is a good length tag.
    std::optional<int64_t> packet_length(const carried_tag& tag) const;

    /// Whether the tag starts a burst, in a mode that it has.
    bool starts_burst(const carried_tag& tag) const
    {
        return packet_length(tag) || (d_burst_tags && marks(tag, d_keys.tx_sob));
    }

    /// Whether the tag, on the next input, cuts the present burst short.
    bool interrupts(const carried_tag& tag) const;

    /// Reads the first `count` tags, which are all those on `input`, and anchors those
    /// that belong at a burst's ends. `offset` is the input's number in warnings.
    void read(tag_queue& tags, size_t count, int64_t input, uint64_t offset);

    /// Input may have been lost, so the next length tag overrules the present one.
    void doubt() { d_doubted = d_promised; }

    /// Closes the burst at `input`, whether or not it was to end there.
    void close(int64_t input, uint64_t offset);

    bool open() const { return d_open; }
    int64_t begin() const { return d_begin; }
    int64_t end() const { return d_end; }
    /// Whether a length tag has fixed how many outputs the burst has.
    bool promised() const { return d_promised; }

private:
    static constexpr int64_t never = std::numeric_limits<int64_t>::max();

    bool retunes(const pmt::pmt_t& key) const
    {
        return key == d_keys.tx_freq || key == d_keys.tx_command;
    }
    bool marks(const carried_tag& tag, const pmt::pmt_t& key) const;
    void read_length(carried_tag& tag, uint64_t offset);

    gr::logger& d_log;
    tag_keys d_keys;
    pmt::pmt_t d_length_key; // null if there is none
    bool d_burst_tags;
    bool d_open = false;
    bool d_promised = false;
    bool d_doubted = false;
    int64_t d_rival_end =
        never; // where the last overlapping tag would have ended its packet
    int64_t d_begin = 0;
    int64_t d_end = never;
    int64_t d_foreseen_end = never;
};

} // namespace gr::farrow::detail
