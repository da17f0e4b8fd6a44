// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/tuners/tuner_stream.h"

#include "support/integers.h"

#include <gnuradio/farrow/kernel/tuner_bank.h>

namespace gr::farrow {

namespace detail {

/// Runs a tuner_stream on the arrays of a public kernel's caller.
class tuner_caller
{
public:
    explicit tuner_caller(const tuner_job& job)
        : stream(job), d_arrays(job.channels.size()), d_levels(job.channels.size())
    {
    }

    size_t size() const { return d_arrays.size(); }

    /// Returns what call(space) does.
    template <class Call>
    auto write(std::complex<float>* const* out,
               const size_t* capacity,
               size_t* produced,
               const Call& call)
    {
        for (size_t c = 0; c < size(); ++c) {
            d_arrays[c] = reinterpret_cast<float*>(out[c]);
            d_levels[c] = { 0, capacity[c] };
        }
        const auto result = call(output_space{ d_arrays.data(), d_levels.data(), 2 });
        std::transform(d_levels.begin(), d_levels.end(), produced,
                       [](const auto& level) { return level.filled; });
        return result;
    }

    bool flush(const output_space& space)
    {
        stream.run_tail(space);
        const bool complete = stream.finished();
        if (complete) {
            stream.reset();
        }
        return complete;
    }

    /// What is left of a tail comes first, then the setters' changes start.
    size_t resume(const void* in, size_t count, const output_space& space)
    {
        if (stream.ending() && !flush(space)) {
            return 0;
        }
        stream.apply_changes();
        size_t done = 0;
        for (bool more = true; more;) {
            const size_t ready = stream.decoder().decode(&in, 1, done, count - done);
            const size_t taken = stream.run(stream.decoder().floats(), ready, space);
            done += taken;
            more = taken == ready && done < count;
        }
        return done;
    }

    tuner_stream stream;

private:
    std::vector<float*> d_arrays;
    std::vector<output_space::level> d_levels;
};

} // namespace detail

namespace kernel {

namespace {

/// Makes room for the outputs of `count` inputs, and appends those that call(out,
/// capacity, produced) writes. Returns whether a channel ran out of room.
template <class Bank, class Call>
bool append_outputs(Bank& bank,
                    size_t count,
                    typename Bank::outputs& all,
                    const Call& call)
{
    std::vector<std::complex<float>*> out;
    std::vector<size_t> capacity;
    for (auto& one : all) {
        capacity.push_back(bank.outputs_for(static_cast<int>(out.size()), count) + 1);
        one.resize(one.size() + capacity.back());
        out.push_back(&one[one.size() - capacity.back()]);
    }
    std::vector<size_t> produced(all.size());
    call(out.data(), capacity.data(), produced.data());
    bool filled = false;
    for (size_t c = 0; c < all.size(); ++c) {
        all[c].resize(all[c].size() - capacity[c] + produced[c]);
        filled = filled || produced[c] == capacity[c];
    }
    return filled;
}

} // namespace

template <class In>
tuner_bank<In>::tuner_bank(double input_rate,
                           const std::vector<channel>& channels,
                           double attenuation_db,
                           double ripple_db,
                           const tuner_options& options)
    : tuner_bank(std::make_unique<detail::tuner_caller>(
          detail::tuner_job{ detail::widths::of<In, In>().in, input_rate, channels,
                             attenuation_db, ripple_db, options }))
{
}

template <class In>
tuner_bank<In>::tuner_bank(std::unique_ptr<detail::tuner_caller> engine)
    : live_tuners(engine->stream.control()), d_engine(std::move(engine))
{
}

template <class In>
tuner_bank<In>::~tuner_bank() = default;
template <class In>
tuner_bank<In>::tuner_bank(tuner_bank&&) noexcept = default;
template <class In>
tuner_bank<In>& tuner_bank<In>::operator=(tuner_bank&&) noexcept = default;

template <class In>
int tuner_bank<In>::output_streams() const
{
    return static_cast<int>(d_engine->size());
}

template <class In>
size_t tuner_bank<In>::process(const In* in,
                               size_t count,
                               std::complex<float>* const* out,
                               const size_t* capacity,
                               size_t* produced)
{
    detail::require_floats(d_engine->stream);
    return process_raw(in, count, out, capacity, produced);
}

template <class In>
size_t tuner_bank<In>::process_raw(const void* in,
                                   size_t count,
                                   std::complex<float>* const* out,
                                   const size_t* capacity,
                                   size_t* produced)
{
    return d_engine->write(out, capacity, produced, [&](const auto& space) {
        return d_engine->resume(in, count, space);
    });
}

template <class In>
bool tuner_bank<In>::flush(std::complex<float>* const* out,
                           const size_t* capacity,
                           size_t* produced)
{
    return d_engine->write(out, capacity, produced,
                           [&](const auto& space) { return d_engine->flush(space); });
}

template <class In>
typename tuner_bank<In>::outputs tuner_bank<In>::process(const std::vector<In>& in)
{
    outputs all(d_engine->size());
    size_t done = 0;
    const auto call = [&](const auto&... arrays) {
        done += process(in.data() + done, in.size() - done, arrays...);
    };
    // More than once only after half a flush, or if a setter enables a channel meanwhile.
    while (append_outputs(*this, in.size() - done, all, call) || done < in.size()) {
    }
    return all;
}

template <class In>
typename tuner_bank<In>::outputs tuner_bank<In>::flush()
{
    outputs all(d_engine->size());
    append_outputs(*this, 0, all, [&](const auto&... arrays) { flush(arrays...); });
    return all;
}

template <class In>
size_t tuner_bank<In>::outputs_for(int index, size_t count)
{
    detail::tuner_stream& stream = d_engine->stream;
    const size_t port = stream.control()->checked_index(index);
    require_between("count", static_cast<double>(count), 0, 1e12);
    stream.apply_changes();
    return array_size(stream.outputs_for(port, static_cast<int64_t>(count)));
}

template <class In>
void tuner_bank<In>::reset()
{
    d_engine->stream.reset();
}

template <class In>
std::optional<std::string> tuner_bank<In>::take_warning()
{
    return d_engine->stream.control()->offsets.take_warning();
}

template class tuner_bank<float>;
template class tuner_bank<std::complex<float>>;

} // namespace kernel

} // namespace gr::farrow
