// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stream/driver.h"

#include "support/integers.h"

namespace gr::farrow::detail {

bool flush(block_kernel& kernel, const output_space& out)
{
    output_encoder& encoder = kernel.encoder();
    do {
        encoder.fill(out, [&](const output_space& space) { kernel.run_tail(space); });
    } while (encoder.stopped_short());
    const bool complete = kernel.finished();
    if (complete) {
        kernel.reset();
    }
    return complete;
}

size_t resume(block_kernel& kernel,
              const void* const* in,
              size_t ports,
              size_t count,
              const output_space& out)
{
    if (kernel.ending() && !flush(kernel, out)) {
        return 0;
    }
    kernel.apply_changes();
    input_decoder& decoder = kernel.decoder();
    size_t done = 0;
    for (bool more = true; more;) {
        const size_t ready = decoder.decode(in, ports, done, count - done);
        size_t taken = 0;
        kernel.encoder().fill(out, [&](const output_space& space) {
            taken = kernel.run(decoder.floats(), ready, space);
        });
        done += taken;
        more = (taken == ready && done < count) || kernel.encoder().stopped_short();
    }
    return done;
}

size_t flush(stream_kernel& kernel, out_ports y, size_t width, size_t most)
{
    const size_t first = y.offset / width;
    output_space::level level{ first, first + most };
    flush(kernel, { y.arrays, &level, width });
    return level.filled - first;
}

progress resume(stream_kernel& kernel,
                const void* const* in,
                size_t ports,
                size_t count,
                out_ports y,
                size_t width,
                size_t most)
{
    const size_t first = y.offset / width;
    output_space::level level{ first, first + most };
    const size_t consumed = resume(kernel, in, ports, count, { y.arrays, &level, width });
    return { consumed, level.filled - first };
}

void require_one_stream(int streams)
{
    if (streams != 1) {
        reject("streams", streams, "1 for this call: pass a pointer for each stream");
    }
}

void require_float_output(const output_encoder& encoder)
{
    if (!encoder.gives_floats()) {
        reject("output_format", "set",
               "unset for this call: use process_to_raw() and flush_raw()");
    }
}

void require_floats(const block_kernel& kernel)
{
    if (!kernel.decoder().takes_floats()) {
        reject("input_format", "set", "unset for process(): call process_raw()");
    }
}

size_t outputs_for(const output_grid& grid, size_t count)
{
    require_between("count", static_cast<double>(count), 0, 1e12);
    return array_size(grid.outputs_for(static_cast<int64_t>(count)));
}

void require_seekable(int64_t input, double ratio)
{
    // Beyond this, a count is no longer told from its neighbours.
    const double most = 0x1p48 / std::max(1.0, ratio);
    require_between("input", static_cast<double>(input), -most, most);
}

array_driver::array_driver(std::unique_ptr<block_kernel> kernel)
    : d_kernel(std::move(kernel)), d_grids(d_kernel->grids()), d_levels(d_grids.size())
{
    const port_list ports = d_kernel->ports();
    d_in.resize(ports.inputs.sizes.size());
    d_out.resize(ports.outputs.sizes.size());
    d_width = ports.outputs.sizes[0] / sizeof(float);
}

void array_driver::tell(size_t* produced) const
{
    std::transform(d_levels.begin(), d_levels.end(), produced,
                   [](const auto& level) { return level.filled; });
}

} // namespace gr::farrow::detail
