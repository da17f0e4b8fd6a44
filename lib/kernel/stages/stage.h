// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/stream/ports.h"

#include <cstdint>

namespace gr::farrow::detail {

/// Where a chain gets its inputs.
class input_source
{
public:
    /// Points x at up to `most` inputs from `first` on, and returns how many.
    virtual size_t read(int64_t first, size_t most, in_ports& x) = 0;
    /// False if `read` is sure to return nothing from there on.
    virtual bool may_have(int64_t /*first*/) const { return true; }
    /// Whether more is sure to come at once, when `read` has returned nothing.
    virtual bool has_more_soon() const { return false; }

protected:
    ~input_source() = default;
};

/// One filter of a chain. Index 0 of its input and of its output both lie at time zero,
/// so a stage has no delay, only look-ahead.
class stage
{
public:
    virtual ~stage() = default;

    /// Forgets the signal, to go on from that output. Returns the first input needed.
    virtual int64_t start(int64_t first_output) = 0;

    /// Writes outputs until it has `most` or lacks input, and returns how many.
    virtual size_t pull(out_ports y, size_t most) = 0;

    /// After a pull fell short: how many inputs to push next, for about that many more
    /// outputs. At least 1.
    virtual size_t wanted(size_t outputs) = 0;

    /// Takes no more inputs than `wanted` returned.
    virtual void push(in_ports x, size_t count) = 0;

    /// After a pull fell short, when no input is to be had for now. A stage that waits
    /// for long blocks makes do with what it has. Returns whether to pull again.
    virtual bool drain() { return false; }
};

/// The floats that a stage takes at once: few enough that a chain works within L1.
constexpr size_t batch_floats = 1024;

} // namespace gr::farrow::detail
