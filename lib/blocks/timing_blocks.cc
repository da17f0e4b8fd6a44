// SPDX-License-Identifier: GPL-3.0-or-later
// The delay and symbol synchroniser blocks.
#include "blocks/messages.h"
#include "blocks/stream_block.h"
#include "kernel/delay/delay_stream.h"
#include "kernel/sync/symbol_stream.h"
#include "support/arguments.h"

#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/io_signature.h>

namespace gr::farrow {

namespace {

using detail::delay_stream;
using detail::symbol_stream;
using detail::widths;

template <class T>
std::string name_for(const std::string& block, const stream_options& tags)
{
    if (tags.follow_rx_rate) {
        reject("follow_rx_rate", "true",
               "false in " + block + ", which counts in samples");
    }
    return "farrow_" + block + (std::is_same_v<T, float> ? "_ff" : "_cc");
}

template <class T>
class delay_block final : public fractional_delay<T>, public detail::stream_block
{
public:
    delay_block(std::unique_ptr<delay_stream> engine, const stream_options& tags)
        : gr::block(name_for<T>("delay", tags),
                    gr::io_signature::makev(1, 2, { sizeof(T), sizeof(float) }),
                    gr::io_signature::make(1, 1, sizeof(T))),
          fractional_delay<T>(engine->control()), stream_block(std::move(engine), tags)
    {
    }
};

template <class T>
class sync_block final : public symbol_sync<T>, public detail::stream_block
{
public:
    sync_block(symbol_stream& engine,
               std::unique_ptr<symbol_stream> owner,
               const stream_options& tags)
        : gr::block(
              name_for<T>("symbol_sync", tags),
              gr::io_signature::make(1, 1, sizeof(T)),
              gr::io_signature::makev(
                  1, 4, { sizeof(T), sizeof(float), sizeof(float), sizeof(double) })),
          symbol_sync<T>(engine.control()),
          stream_block(std::move(owner), tags, routing::one_to_all), d_engine(engine)
    {
    }

private:
    bool heeds(const pmt::pmt_t& key) const override
    {
        return pmt::eq(key, d_time_est) || pmt::eq(key, d_clock_est);
    }

    void heed(const detail::carried_tag& tag) override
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

    void mark_outputs() override
    {
        for (const auto& change : d_engine.lock_changes()) {
            mark(change.output, d_lock, pmt::from_bool(change.locked));
        }
    }

    symbol_stream& d_engine;
    pmt::pmt_t d_time_est = pmt::intern("time_est");
    pmt::pmt_t d_clock_est = pmt::intern("clock_est");
    pmt::pmt_t d_lock = pmt::intern("farrow_lock");
};

} // namespace

template <class T>
typename fractional_delay<T>::sptr fractional_delay<T>::make(double delay,
                                                             double max_delay,
                                                             const any_filter& filter,
                                                             const delay_options& options,
                                                             const stream_options& tags)
{
    auto engine = std::make_unique<delay_stream>(delay, max_delay, filter, options,
                                                 widths::of<T, T>().in);
    engine->keep_times();
    return gnuradio::make_block_sptr<delay_block<T>>(std::move(engine), tags);
}

template <class T>
typename symbol_sync<T>::sptr symbol_sync<T>::make(double samples_per_symbol,
                                                   double loop_bw,
                                                   double rolloff,
                                                   const sync_options& options,
                                                   const stream_options& tags)
{
    auto owner = std::make_unique<symbol_stream>(samples_per_symbol, loop_bw, rolloff,
                                                 options, widths::of<T, T>().in);
    symbol_stream& engine = *owner;
    engine.keep_times();
    return gnuradio::make_block_sptr<sync_block<T>>(engine, std::move(owner), tags);
}

template class fractional_delay<float>;
template class fractional_delay<gr_complex>;
template class symbol_sync<float>;
template class symbol_sync<gr_complex>;

} // namespace gr::farrow
