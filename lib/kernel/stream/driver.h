// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/stream_kernel.h"
#include "support/run_whole.h"

#include <cmath>
#include <memory>

// Runs any block_kernel with no flowgraph. The public kernels are thin faces on this.
namespace gr::farrow::detail {

/// Writes the tail. Once that is complete, it goes back to time zero and returns true.
bool flush(block_kernel& kernel, const output_space& out);

/// What is left of a tail comes first, then the setters' changes start, and then the
/// inputs go in. `in` has a pointer for each of `ports`. Returns how many it took.
size_t resume(block_kernel& kernel,
              const void* const* in,
              size_t ports,
              size_t count,
              const output_space& out);

/// The same two for a kernel of one grid, with room for `most` outputs of `width` floats.
size_t flush(stream_kernel& kernel, out_ports y, size_t width, size_t most);
progress resume(stream_kernel& kernel,
                const void* const* in,
                size_t ports,
                size_t count,
                out_ports y,
                size_t width,
                size_t most);

/// For a public kernel's `process`.
void require_floats(const block_kernel& kernel);

/// For those of its members that take one array.
void require_one_stream(int streams);

/// For those of its members that write floats.
void require_float_output(const output_encoder& encoder);

/// A public kernel's `outputs_for`.
size_t outputs_for(const output_grid& grid, size_t count);

/// For a public kernel's `seek`, whose fastest output runs at this ratio.
void require_seekable(int64_t input, double ratio);

/// The inputs by which the parts of a signal must overlap. A filter reaches as far back
/// as it looks ahead, and an output's time is rounded by up to one input each way.
inline size_t overlap_for(double latency)
{
    return static_cast<size_t>(std::ceil(latency)) + 2;
}

/// A kernel with any number of ports, and room to pass its caller's arrays on.
class array_driver
{
public:
    explicit array_driver(std::unique_ptr<block_kernel> kernel);

    block_kernel& kernel() { return *d_kernel; }
    const block_kernel& kernel() const { return *d_kernel; }
    const output_grid& grid(size_t number) const { return *d_grids[number]; }
    size_t grids() const { return d_grids.size(); }
    size_t inputs() const { return d_in.size(); }
    size_t outputs() const { return d_out.size(); }

    /// `capacity` and `produced` have a count for each grid. Returns the inputs taken.
    template <class In, class Out>
    size_t process(const In* const* in,
                   size_t count,
                   Out* const* out,
                   const size_t* capacity,
                   size_t* produced)
    {
        std::copy_n(in, d_in.size(), d_in.begin());
        const size_t consumed =
            resume(*d_kernel, d_in.data(), d_in.size(), count, space(out, capacity));
        tell(produced);
        return consumed;
    }

    template <class Out>
    bool flush(Out* const* out, const size_t* capacity, size_t* produced)
    {
        const bool complete = detail::flush(*d_kernel, space(out, capacity));
        tell(produced);
        return complete;
    }

private:
    template <class Out>
    output_space space(Out* const* out, const size_t* capacity)
    {
        std::transform(out, out + d_out.size(), d_out.begin(),
                       [](Out* array) { return reinterpret_cast<float*>(array); });
        for (size_t g = 0; g < d_levels.size(); ++g) {
            d_levels[g] = { 0, capacity[g] };
        }
        return { d_out.data(), d_levels.data(), d_width };
    }
    void tell(size_t* produced) const;

    std::unique_ptr<block_kernel> d_kernel;
    std::vector<output_grid*> d_grids;
    std::vector<output_space::level> d_levels;
    std::vector<const void*> d_in;
    std::vector<float*> d_out;
    size_t d_width = 0;
};

/// `run_whole` into a new vector for each grid. call(done, out, capacity, produced)
/// returns the inputs that it took.
template <class Out, class Most, class Call>
std::vector<std::vector<Out>>
into_vectors(size_t grids, size_t count, const Most& most_outputs, const Call& call)
{
    std::vector<std::vector<Out>> all(grids);
    std::vector<Out*> out(grids);
    run_whole(grids, count, most_outputs,
              [&](size_t done, const size_t* room, size_t* produced) {
                  for (size_t g = 0; g < grids; ++g) {
                      all[g].resize(all[g].size() + room[g]);
                      out[g] = &all[g][all[g].size() - room[g]];
                  }
                  const size_t consumed = call(done, out.data(), room, produced);
                  for (size_t g = 0; g < grids; ++g) {
                      all[g].resize(all[g].size() - room[g] + produced[g]);
                  }
                  return consumed;
              });
    return all;
}

/// Runs a whole vector through a public kernel of one stream.
template <class Out, class Kernel, class In>
std::vector<Out> process_all(Kernel& kernel, const std::vector<In>& in)
{
    const auto most = [&](size_t /*grid*/, size_t left) {
        return kernel.outputs_for(left);
    };
    const auto call = [&](size_t done, Out** out, const size_t* room, size_t* produced) {
        const progress made =
            kernel.process(in.data() + done, in.size() - done, *out, *room);
        *produced = made.produced;
        return made.consumed;
    };
    return std::move(into_vectors<Out>(1, in.size(), most, call)[0]);
}

template <class Out, class Kernel>
std::vector<Out> flush_all(Kernel& kernel)
{
    std::vector<Out> out(kernel.outputs_for(0));
    out.resize(kernel.flush(out.data(), out.size()));
    return out;
}

} // namespace gr::farrow::detail
