// SPDX-License-Identifier: GPL-3.0-or-later
// The combiner's public kernel.
#include "kernel/combiner/combiner_stream.h"
#include "kernel/stream/driver.h"

#include <gnuradio/farrow/kernel/combiner.h>

namespace gr::farrow::kernel {

namespace {

/// Calls write(space), and returns how many outputs that wrote.
template <class Out, class Write>
size_t written(void* out, size_t capacity, const Write& write)
{
    auto* y = static_cast<float*>(out);
    detail::output_space::level level{ 0, capacity };
    write(detail::output_space{ &y, &level, detail::widths::of<Out, Out>().out });
    return level.filled;
}

} // namespace

template <class Out>
combiner<Out>::combiner(double output_rate,
                        const std::vector<carrier>& carriers,
                        double attenuation_db,
                        double ripple_db,
                        const combiner_options& options)
    : live_combiner(std::make_shared<detail::combiner_control>(
          detail::combiner_job{ detail::widths::of<Out, Out>().out, output_rate, carriers,
                                attenuation_db, ripple_db, options })),
      d_engine(std::make_unique<detail::combiner_stream>(control()))
{
    reset();
}

template <class Out>
combiner<Out>::~combiner() = default;
template <class Out>
combiner<Out>::combiner(combiner&&) noexcept = default;
template <class Out>
combiner<Out>& combiner<Out>::operator=(combiner&&) noexcept = default;

template <class Out>
int combiner<Out>::input_streams() const
{
    return static_cast<int>(d_engine->inputs());
}

template <class Out>
size_t combiner<Out>::process(const std::complex<float>* const* in,
                              const size_t* count,
                              size_t* consumed,
                              Out* out,
                              size_t capacity)
{
    detail::require_float_output(d_engine->encoder());
    if (!d_engine->decoder().takes_floats()) {
        reject("input_format", "set", "unset for process(): call process_to_raw()");
    }
    d_arrays.assign(in, in + input_streams());
    return process_to_raw(d_arrays.data(), count, consumed, out, capacity);
}

template <class Out>
size_t combiner<Out>::process_to_raw(const void* const* in,
                                     const size_t* count,
                                     size_t* consumed,
                                     void* out,
                                     size_t capacity)
{
    std::fill_n(consumed, input_streams(), 0);
    return written<Out>(out, capacity, [&](const detail::output_space& space) {
        if (!d_engine->is_open(0) && !finish(space)) {
            return;
        }
        const detail::merger::input_space inputs{ in, count, consumed };
        d_engine->apply_changes();
        d_engine->advance(detail::merger::never, inputs, space);
        for (size_t p = 0; p < d_engine->inputs() && space.levels->room() > 0; ++p) {
            d_engine->take_rest(p, inputs);
        }
    });
}

/// Returns whether the tail is complete.
template <class Out>
bool combiner<Out>::finish(const detail::output_space& space)
{
    for (size_t p = 0; p < d_engine->inputs(); ++p) {
        d_engine->end(p);
    }
    d_engine->finish(d_engine->next_output() + static_cast<int64_t>(outputs_for()),
                     space);
    if (outputs_for() > 0) {
        return false;
    }
    reset();
    return true;
}

template <class Out>
size_t combiner<Out>::flush_raw(void* out, size_t capacity)
{
    return written<Out>(out, capacity,
                        [&](const detail::output_space& space) { finish(space); });
}

template <class Out>
size_t combiner<Out>::flush(Out* out, size_t capacity)
{
    detail::require_float_output(d_engine->encoder());
    return flush_raw(out, capacity);
}

template <class Out>
std::vector<Out>
combiner<Out>::process(const std::vector<std::vector<std::complex<float>>>& in)
{
    if (in.size() != d_engine->inputs()) {
        reject("the length of in", static_cast<double>(in.size()),
               std::to_string(d_engine->inputs()) + ", the number of carriers");
    }
    std::vector<const std::complex<float>*> arrays;
    std::vector<size_t> count;
    for (const auto& one : in) {
        arrays.push_back(one.data());
        count.push_back(one.size());
    }
    std::vector<size_t> consumed(in.size());
    std::vector<Out> out(outputs_for(count.data()) +
                         1); // so that room is left for all to be taken
    out.resize(
        process(arrays.data(), count.data(), consumed.data(), out.data(), out.size()));
    return out;
}

template <class Out>
std::vector<Out> combiner<Out>::flush()
{
    std::vector<Out> out(outputs_for());
    out.resize(flush(out.data(), out.size()));
    return out;
}

template <class Out>
size_t combiner<Out>::outputs_for(const size_t* count) const
{
    const bool is_ending = !d_engine->is_open(0);
    detail::fixed end;
    detail::fixed next_end; // of the stream after a tail that is under way
    for (size_t p = 0; p < d_engine->inputs(); ++p) {
        const auto more = static_cast<int64_t>(
            count != nullptr
                ? require_between("count", static_cast<double>(count[p]), 0, 1e12)
                : 0);
        end = std::max(end, d_engine->time_of(p, is_ending ? 0 : more));
        next_end = std::max(next_end, d_engine->time_of(p, is_ending ? more : 0) -
                                          d_engine->time_of(p));
    }
    const auto outputs = [&](const detail::fixed& time, int64_t first) {
        return time == detail::fixed{} ? 0 : d_engine->end_for(time) - first;
    };
    return array_size(outputs(end, d_engine->next_output()) +
                      outputs(next_end, -d_engine->ringing()));
}

template <class Out>
void combiner<Out>::reset()
{
    d_arrays.reserve(d_engine->inputs());
    d_engine->reset();
    for (size_t p = 0; p < d_engine->inputs(); ++p) {
        d_engine->begin(p, {});
    }
}

template <class Out>
std::optional<std::string> combiner<Out>::take_warning()
{
    return control()->warning.take();
}

template <class Out>
std::optional<std::string> combiner<Out>::take_clipping_warning()
{
    return control()->clipping->warning.take();
}

template class combiner<float>;
template class combiner<std::complex<float>>;

} // namespace gr::farrow::kernel
