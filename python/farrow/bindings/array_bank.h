// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "array_kernel.h"

namespace gr::farrow::bindings {

/// A filter bank on arrays. One that joins its channels gives one axis, and one that
/// splits gives two.
template <class Kernel, class In, class Out, bool Joins>
class array_bank final : public array_kernel<Kernel, In, Out>
{
public:
    using array_kernel<Kernel, In, Out>::array_kernel;

private:
    using call = array_stream::call;

    array_stream::shapes array_shapes() const override
    {
        using axes = array_stream::shapes::axes;
        return { static_cast<size_t>(this->input_streams()),
                 static_cast<size_t>(this->output_streams()),
                 Joins ? axes::one : axes::two, "ratios" };
    }
    kernel::progress run(const call& c) override
    {
        if (c.control != nullptr) {
            throw py::value_error("ratios is given, but a filter bank has no ratio port");
        }
        return this->process_to_raw(c.in.data(), c.count, c.outputs<void>().data(),
                                    c.capacity);
    }
    size_t run_tail(const call& c) override
    {
        return this->flush_raw(c.outputs<void>().data(), c.capacity);
    }
};

} // namespace gr::farrow::bindings
