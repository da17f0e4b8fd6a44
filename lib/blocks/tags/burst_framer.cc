// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tags/burst_framer.h"

#include "blocks/tags/pmt_values.h"

#include <cmath>

namespace gr::farrow::detail {

namespace {

using anchor = carried_tag::anchor;

std::optional<int64_t> length_in(const carried_tag& tag)
{
    const auto length = real_number(tag.value);
    if (!length || !(*length >= 1 && *length <= 1e12) || *length != std::floor(*length)) {
        return std::nullopt;
    }
    return static_cast<int64_t>(*length);
}

} // namespace

burst_framer::burst_framer(const stream_options& options, gr::logger& log)
    : d_log(log),
      d_length_key(options.length_tag_key.empty() ? nullptr
                                                  : pmt::intern(options.length_tag_key)),
      d_burst_tags(options.burst_tags)
{
}

bool burst_framer::frames(const pmt::pmt_t& key) const
{
    return is_length(key) ||
           ((d_burst_tags || d_length_key) &&
            (key == d_keys.tx_sob || key == d_keys.tx_eob || retunes(key)));
}

bool burst_framer::marks(const carried_tag& tag, const pmt::pmt_t& key) const
{
    return tag.key == key && frames(key) && !pmt::is_false(tag.value);
}

void burst_framer::foresee(const carried_tag& tag)
{
    // With no burst mode, a transmitter downstream still wants a burst's end at once.
    if (tag.key == d_keys.tx_eob || marks(tag, d_keys.tx_sob)) {
        d_foreseen_end = std::min(d_foreseen_end, tag.input + 1);
    } else if (is_length(tag.key)) {
        d_foreseen_end = std::min(d_foreseen_end, tag.input + length_in(tag).value_or(1));
    }
}

std::optional<int64_t> burst_framer::packet_length(const carried_tag& tag) const
{
    return is_length(tag.key) ? length_in(tag) : std::nullopt;
}

bool burst_framer::interrupts(const carried_tag& tag) const
{
    if (d_promised) { // two tags that agree with each other outvote the one around them
        return packet_length(tag) && (d_doubted || tag.input == d_rival_end);
    }
    return d_open && starts_burst(tag);
}

void burst_framer::read(tag_queue& tags, size_t count, int64_t input, uint64_t offset)
{
    const bool starts = !d_open;
    if (starts) {
        d_open = true;
        d_begin = input;
    }
    bool excused = !d_length_key;
    for (size_t i = 0; i < count; ++i) {
        if (is_length(tags[i].key)) {
            read_length(tags[i], offset);
            excused = true;
        }
        excused = excused || (d_burst_tags && marks(tags[i], d_keys.tx_sob));
    }
    if (starts && !excused) {
        d_log.warn("the length tag '{}' is missing at offset {}; the samples up to the "
                   "next go out untagged",
                   brief(d_length_key), offset);
    }
    for (size_t i = 0; i < count; ++i) {
        carried_tag& tag = tags[i];
        if (marks(tag, d_keys.tx_eob)) {
            d_end = d_burst_tags && !d_promised ? input + 1 : d_end;
            tag.place = d_end == input + 1 ? anchor::last_output : anchor::nearest;
        } else if (starts && (marks(tag, d_keys.tx_sob) || tag.key == d_keys.tx_time)) {
            tag.place = anchor::first_output;
        }
    }
    // Anywhere inside a burst, these would make gr-uhd's sink split it.
    for (size_t i = 0; i < count; ++i) {
        if (retunes(tags[i].key) && (starts || d_end == input + 1)) {
            tags[i].place = starts ? anchor::first_output : anchor::last_output;
        }
    }
}

/// Anchors a good length tag. Any other stays unanchored, and goes no further.
void burst_framer::read_length(carried_tag& tag, uint64_t offset)
{
    const auto length = length_in(tag);
    if (!length) {
        d_log.warn("dropped the length tag at offset {}: it is {}, but must be a whole "
                   "number from 1 to 1e12",
                   offset, brief(tag.value));
    } else if (d_promised && (tag.input != d_begin || tag.input + *length != d_end)) {
        d_log.warn("dropped the length tag at offset {}: it overlaps a packet with {} "
                   "samples to go",
                   offset, d_end - tag.input);
        d_rival_end = tag.input + *length;
    } else {
        d_promised = true;
        d_end = tag.input + *length;
        tag.place = anchor::first_output;
    }
}

void burst_framer::close(int64_t input, uint64_t offset)
{
    if (d_promised && input < d_end) {
        d_log.warn("a packet ended at offset {}, {} samples short of its length tag",
                   offset, d_end - input);
    }
    d_open = d_promised = d_doubted = false;
    d_end = d_rival_end = never;
}

} // namespace gr::farrow::detail
