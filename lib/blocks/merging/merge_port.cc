// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/merging/merge_port.h"

namespace gr::farrow::detail {

namespace {

/// `sample_rate` is the first port's, and the others keep their proportion.
std::optional<double> true_rate_of(size_t index, const merge_port::surroundings& around)
{
    const auto first = around.options.sample_rate;
    const double share =
        around.kernel.rates_of(index).input / around.kernel.rates_of(0).input;
    return first ? std::optional(*first * share) : std::nullopt;
}

} // namespace

merge_port::merge_port(size_t index, const surroundings& around)
    : d_index(index), d_kernel(around.kernel), d_last_output(around.last_output),
      d_ratio(d_kernel.time_of(index, 1) - d_kernel.time_of(index)),
      bursts(around.options, around.log),
      // It is the one input of a single complex stream.
      tags(
          { port_list::side::of({ 2, 1 }), port_list::side::of({ 2, 1 }) },
          [index, read = around.read_tags](std::vector<gr::tag_t>& found,
                                           size_t /*port*/,
                                           uint64_t begin,
                                           uint64_t end) {
              read(found, index, begin, end);
          },
          [this, &commands = around.commands](carried_tag& tag) {
              tag.is_command =
                  tag.key == d_keys.command && commands.is_addressed(tag.value);
              const bool frames = tag.key == d_keys.tx_time || bursts.frames(tag.key);
              has_own_tags = has_own_tags || frames;
              return frames || tag.is_command || tag.key == d_keys.rx_time ||
                     tag.key == d_keys.rx_rate;
          }),
      mapper(*this,
             true_rate_of(index, around),
             around.log,
             [index, send = around.send_tag](const carried_tag& tag, int64_t output) {
                 send(index, tag, output);
             })
{
    d_runs.set_capacity(16);
}

merge_port::heading merge_port::heading_at(int64_t input) const
{
    heading found;
    auto tag =
        std::partition_point(tags.tags.begin(), tags.tags.end(),
                             [&](const carried_tag& one) { return one.input < input; });
    for (; tag != tags.tags.end() && tag->input == input; ++tag) {
        found.length = found.length ? found.length : bursts.packet_length(*tag);
        // As a radio does, it takes only whole and fractional seconds.
        if (tag->key == d_keys.tx_time && later_time(tag->value, 0)) {
            found.time = time_in(tag->value);
        }
    }
    return found;
}

size_t merge_port::clear_inputs() const
{
    const int64_t stop = tags.stops.empty() ? arrived : tags.stops.front();
    return static_cast<size_t>(std::min({ arrived, stop, bursts.end() }) - consumed);
}

size_t merge_port::tags_on_next() const
{
    size_t count = 0;
    while (count < tags.tags.size() && tags.tags[count].input == consumed) {
        ++count;
    }
    return count;
}

void merge_port::begin(const fixed& start)
{
    d_kernel.begin(d_index, start);
    if (!mapper.holds_any()) {
        d_runs.clear();
    }
    d_runs.add({ consumed - d_origin, start });
    seen.reset();
}

fixed merge_port::time_of(int64_t input) const
{
    const auto after =
        std::partition_point(d_runs.begin() + 1, d_runs.end(),
                             [&](const run& one) { return one.input <= input; });
    return std::prev(after)->time + d_ratio * (input - std::prev(after)->input);
}

void merge_port::hold(carried_tag tag)
{
    tag.input -= d_origin;
    mapper.hold(std::move(tag));
}

void merge_port::release(size_t made)
{
    if (mapper.holds_any() && !d_runs.empty()) {
        mapper.release(0, made);
    }
}

void merge_port::renumber()
{
    mapper.renumber(consumed - std::exchange(d_origin, consumed));
    d_runs.clear();
    ended.reset();
}

} // namespace gr::farrow::detail
