// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_of.h"
#include "blocks/tags/pmt_values.h"
#include "kernel/sync/symbol_stream.h"

#include <gnuradio/farrow/symbol_sync.h>

namespace gr::farrow {

namespace {

using detail::symbol_stream;

/// The tags that set the timing, and the one that tells of lock.
class timing_tags final : public detail::family_tags
{
public:
    explicit timing_tags(symbol_stream& engine) : d_engine(engine) {}

    bool reads(const pmt::pmt_t& key) const override
    {
        return pmt::eq(key, d_time_est) || pmt::eq(key, d_clock_est);
    }

    void read(const detail::carried_tag& tag) override
    {
        const bool with_period = tag.key == d_clock_est;
        const bool is_pair = pmt::is_tuple(tag.value) && pmt::length(tag.value) == 2;
        const auto item = [&](size_t i) {
            const auto number = detail::real_number(
                with_period && is_pair ? pmt::tuple_ref(tag.value, i) : tag.value);
            if (!number || with_period != is_pair) {
                reject("it", detail::brief(tag.value),
                       with_period ? "a tuple of offset and period" : "a number");
            }
            return *number;
        };
        d_engine.set_timing(item(0), with_period ? std::optional(item(1)) : std::nullopt);
    }

    void write(const writer& add) override
    {
        for (const auto& change : d_engine.lock_changes()) {
            add(0, change.output, d_lock, pmt::from_bool(change.locked));
        }
    }

private:
    symbol_stream& d_engine;
    pmt::pmt_t d_time_est = pmt::intern("time_est");
    pmt::pmt_t d_clock_est = pmt::intern("clock_est");
    pmt::pmt_t d_lock = pmt::intern("farrow_lock");
};

} // namespace

template <class T>
typename symbol_sync<T>::sptr symbol_sync<T>::make(double samples_per_symbol,
                                                   std::optional<double> loop_bw,
                                                   std::optional<double> rolloff,
                                                   const sync_options& options,
                                                   const stream_options& tags)
{
    detail::refuse_follow_rx_rate(tags, "symbol_sync, which counts in samples");
    constexpr auto samples = detail::widths::of<T, T>();
    auto kernel = std::make_unique<symbol_stream>(
        detail::sync_job{ samples_per_symbol, rolloff, options, samples.in }, loop_bw);
    kernel->keep_times();
    auto own_tags = std::make_unique<timing_tags>(*kernel);
    auto block = detail::make_block<symbol_sync>(
        detail::block_name("symbol_sync", samples), std::move(kernel), tags);
    block->set_family_tags(std::move(own_tags));
    return block;
}

template class symbol_sync<float>;
template class symbol_sync<gr_complex>;

} // namespace gr::farrow
