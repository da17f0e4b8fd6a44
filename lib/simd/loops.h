// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/int128.h"

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

// The inner loops, over whole buffers. Coefficients are real, so a complex sample is just
// `width` = 2 floats side by side, and a real one is 1.
namespace gr::farrow::simd {

/// The loops work in whole vectors. Buffers marked "padded" must have this many floats
/// past their end that may be read, or overwritten if the buffer is an output.
constexpr size_t padding = 128;

/// The branch filters of a Farrow structure.
struct branch_bank {
    size_t taps = 0;
    size_t branches = 0;
    /// If set, even branches are symmetric, odd ones antisymmetric, and only the first
    /// (taps + 1) / 2 taps are stored, with a middle tap halved.
    bool symmetric = false;
    std::vector<float> coefficients; ///< by tap, oldest input first; then by branch

    size_t stored_taps() const { return symmetric ? (taps + 1) / 2 : taps; }
};

/// One array for each power of 2 mu - 1. Padded.
template <class Float>
struct planes {
    Float* data;
    size_t stride;
    size_t count;

    Float* operator[](size_t m) const { return data + m * stride; }
};

/// The planes of a direct Farrow filter's branches. Their spacing is a constant, which
/// spares the loops a pointer for each.
template <class Float>
struct branch_planes {
    /// In each of several planes: whole blocks of 1 to 4 vectors, few enough for L1.
    static constexpr size_t floats = 768;
    /// With padding, and spread over the cache's sets.
    static constexpr size_t stride = floats + padding + 48;

    Float* data;
    size_t count;

    Float* operator[](size_t m) const { return data + m * stride; }
};

/// Positions in samples with 64 fraction bits.
using position = uint128;

/// The loops add steps with no rounding if positions have no more fraction bits than
/// this.
constexpr int position_bits = 54;

/// y[i] = sum over terms of gain * (x[i + a] + sign * x[i + b]), with a sign of 1, -1 or
/// 0.
///
/// The loops add the small terms first. Each addition rounds by a share of the sum so
/// far, and for a tone of a short period those errors repeat, and so make a spur.
struct fir_terms {
    struct term {
        uint32_t a;
        uint32_t b;
        float gain;
        int sign = 0;
    };
    std::vector<term> terms;

    /// The same sum as a back end may lay it out: taps that lie one vector apart.
    struct tap_group {
        static constexpr size_t most = 8;

        uint32_t offset;
        uint32_t count;
        std::array<float, most> gains;
        /// Unless `sign` is 0, each has a twin. Those run backwards from `mirror`.
        uint32_t mirror = 0;
        int sign = 0;
    };
    std::vector<tap_group> groups;
    bool has_twins = false;

    /// Or, for a few outputs, taps that lie side by side, each once for each float of a
    /// sample.
    struct slice {
        std::array<float, 16> gains;
        uint32_t offset;
    };
    std::vector<slice> slices;
    std::vector<term> scratch; ///< the back end's own
};

/// A filter whose taps repeat. Output k * outputs + j is the sum over i of
/// taps[j * length + i] * x[k * inputs + starts[j] + i].
struct periodic_taps {
    size_t outputs = 0; ///< in a period
    size_t inputs = 0;
    size_t length = 0;
    std::vector<uint32_t> starts; ///< from 0, and never falling
    std::vector<float> taps;

    /// The loops may read this many samples on each side of those that they need.
    size_t margin() const { return 16 * (inputs / outputs + 2); }
    size_t start_of(size_t output) const
    {
        return output / outputs * inputs + starts[output % outputs];
    }

    /// The same as a back end lays it out: groups of outputs, over one or more periods.
    struct layout {
        size_t periods = 1;
        size_t steps = 0;
        std::vector<uint32_t> starts;
        volk::vector<float> taps;
    } groups;
};

/// The taps of a filter bank: a row for each period of its window. Each row is padded.
struct tap_rows {
    const float* data;
    size_t rows;
    size_t floats; ///< in a period
    size_t stride;
    size_t pitch = floats; ///< between the signal's rows, in a fold
};

struct fold_frame {
    const float* x; ///< padded
    float* sums;    ///< padded
    float keep;     ///< if 0, the sums need hold nothing yet
};

/// A filter bank's prototype as polynomials: the tap for float i of a row is the sum over
/// m of c[row * powers + m] * (s[i] + shift)^m. Rows are `floats` apart in the signal.
struct polynomial_rows {
    static constexpr size_t most_powers = 256;

    const float* c;
    size_t rows;
    size_t powers;
    size_t floats;
    const float* s; ///< padded
    float shift;
    /// Whether the branch filters come before the powers of s in a fold, or after them.
    bool prolonged;
};

/// Taps that are polynomials in mu, the fraction of a sample. The range of mu is cut into
/// pieces, each with polynomials of its own.
struct tap_polynomials {
    struct piece {
        uint32_t begin;
        uint32_t middle;
        float scale; ///< takes mu - middle to a variable from -1 to 1
        /// A row for each power, with zeros up to the next. The last is padded.
        const float* rows;

        float variable(uint32_t mu) const
        {
            return static_cast<float>(static_cast<int32_t>(mu - middle)) * scale;
        }
    };
    std::vector<piece> pieces;
    size_t taps = 0;
    size_t rows = 0;
    size_t stride = 0; ///< a multiple of 8
    bool even =
        false; ///< whether the pieces are of one length, and their rows in one array

    const piece& piece_at(uint32_t mu) const
    {
        if (even) {
            return pieces[uint64_t{ mu } * pieces.size() >> 32];
        }
        const auto is_before = [](uint32_t at, const piece& next) {
            return at < next.begin;
        };
        return std::upper_bound(pieces.begin(), pieces.end(), mu, is_before)[-1];
    }
};

/// Where to evaluate a filter.
struct instant {
    const float* window; ///< padded
    uint32_t mu;
};

/// An input's number in the upper 32 bits, and mu in the lower.
using place = int64_t;

inline place place_of(position p) { return static_cast<place>(p >> 32); }

/// Direct Farrow filters that make each output's taps first, and use them for both I and
/// Q. For an output at i + mu,
///
///     y = sum over taps j of x[i + j] * (tap j at mu)
///
/// x has a padded plane for each float of a sample. A `branch_bank` runs with an output
/// in each lane of a vector, which is quick where outputs follow each other by about one
/// input or less. A table runs as a dot product for each output.
class planar_loops
{
public:
    static constexpr size_t most_branches = 10;
    static constexpr size_t most_table_taps = 32;
    static constexpr size_t longest = 1 << (64 - position_bits); ///< inputs in a call

    static bool takes(const branch_bank& bank)
    {
        return bank.symmetric && bank.taps % 2 == 0 && bank.branches >= 2 &&
               bank.branches <= most_branches;
    }

    static bool takes(const tap_polynomials& table)
    {
        return table.even && table.pieces.size() < 1 << 16 && table.rows == 2 &&
               table.stride <= most_table_taps && table.stride < table.taps + 8;
    }

    /// How many times as long a `branch_bank` takes at this step as its multiply-adds
    /// alone.
    virtual double permute_toll(position step) const = 0;

    /// Output k is at first + k * step.
    virtual void evenly(const branch_bank& bank,
                        const planes<const float>& x,
                        position first,
                        position step,
                        size_t count,
                        float* y) = 0;

    /// x starts at the first output's window. `at` is padded, and in any order.
    virtual void listed(const branch_bank& bank,
                        const planes<const float>& x,
                        const place* at,
                        size_t count,
                        float* y) = 0;

    /// The same for a table.
    virtual void evenly(const tap_polynomials& table,
                        const planes<const float>& x,
                        position first,
                        position step,
                        size_t count,
                        float* y) = 0;
    virtual void listed(const tap_polynomials& table,
                        const planes<const float>& x,
                        const place* at,
                        size_t count,
                        float* y) = 0;

protected:
    ~planar_loops() = default;
};

enum class loop { branches, horner, power_sums, fir, repeat, split, mix, fold, sample };

/// The loops that pass once over complex samples, and keep nothing. VOLK is near enough
/// on these to take them in a block that runs on the fused loops.
class light_loops
{
public:
    virtual ~light_loops() = default;

    /// What carries that loop, for people to read.
    virtual std::string describe(loop which) const = 0;
    /// The same for two steps, each under its name if they differ.
    std::string describe_both(const char* first_name,
                              loop first,
                              const char* second_name,
                              loop second) const
    {
        return describe(first) == describe(second)
                   ? describe(first)
                   : first_name + (" on " + describe(first)) + ", " + second_name +
                         " on " + describe(second);
    }

    /// even[i] = x[2i] and odd[i] = x[2i + 1], for `pairs` values of i; and the reverse.
    virtual void split(const float* x, size_t pairs, float* even, float* odd) const = 0;
    virtual void
    merge(const float* even, const float* odd, size_t pairs, float* y) const = 0;

    /// y[i] = x[i] * wave[i] * rotation. The wave is padded, and y may be x.
    virtual void mix(const float* x,
                     const float* wave,
                     std::complex<float> rotation,
                     size_t count,
                     float* y) const = 0;
};

/// One back end, for one sample width. Objects hold scratch memory, so each belongs to
/// one thread at a time. No loop allocates.
class loops : public light_loops
{
public:
    /// Null in a back end that cannot permute a vector.
    virtual planar_loops* planar() const { return nullptr; }

    /// v[m][i] = sum over taps j of coefficient(j, m) * x[i + j], for `count` samples.
    /// x is padded.
    virtual void branches(const branch_bank& bank,
                          const float* x,
                          size_t count,
                          branch_planes<float> v) = 0;

    /// y[k] = sum over m of v[m][i] * (2 mu - 1)^m, where i + mu = first + k * step.
    virtual void horner(branch_planes<const float> v,
                        position first,
                        position step,
                        size_t count,
                        float* y) = 0;

    /// The transpose of `horner`: v[m][i] = the sum of x[n] * (2 mu - 1)^m over the n
    /// whose first + n * step is i + mu. Writes every i from 0 to that of the last n.
    /// `first` is under 1, `step` at most 1, and `count` from 1 to max_summed.
    virtual void power_sums(
        const float* x, position first, position step, size_t count, planes<float> v) = 0;

    /// Call this before `fir`, and again if the terms change. It allocates only when
    /// there are more of them than before.
    virtual void prepare(fir_terms& terms) const = 0;

    /// `count` samples of the sum in fir_terms, whose offsets are in floats. x is padded.
    virtual void fir(const fir_terms& terms, const float* x, size_t count, float* y) = 0;

    /// Call this before `repeat`, and again if the taps change. It allocates only the
    /// first time, if `length` then has not grown by more than 2.
    virtual void prepare(periodic_taps& filter) const = 0;

    /// `count` outputs from number `first` on. x points at the first one's first input.
    /// It multiplies samples within the margin of an output's window by zero, so one that
    /// is not finite spoils too many.
    virtual void repeat(const periodic_taps& filter,
                        const float* x,
                        size_t first,
                        size_t count,
                        float* y) = 0;

    /// For each frame, sums[i] = keep * sums[i] + the sum over rows of taps[row][i] *
    /// x[row * pitch + i].
    virtual void fold(const tap_rows& taps, const fold_frame* frames, size_t count) = 0;
    /// Its transpose: sums[row * floats + i] += gain * taps[row][i] * x[i]. Both are
    /// padded.
    virtual void
    spread(const tap_rows& taps, const float* x, float gain, float* sums) = 0;

    /// `fold` with nothing kept, and `spread` with a gain of 1, for taps that stay
    /// polynomials.
    virtual void fold(const polynomial_rows& taps, const float* x, float* sums) = 0;
    virtual void spread(const polynomial_rows& taps, const float* x, float* sums) = 0;

    /// With s = 2 frac(first + i * step) - 1, wave[i] has the even terms of the
    /// polynomial at s for its real part, and `sign` times the odd ones for its imaginary
    /// part. The sums are in double precision, since their terms cancel. `first` and
    /// `step` are not negative, and the wave is padded.
    virtual void carrier(const std::vector<double>& powers,
                         double first,
                         double step,
                         double sign,
                         size_t count,
                         float* wave) = 0;

    /// y[k] = the sum of at[k]'s window times the taps at its mu. The padding may hold
    /// NaN.
    virtual void
    sample(const tap_polynomials& taps, const instant* at, size_t count, float* y) = 0;

    /// The largest table of short pieces on which `sample` beats one piece with so many
    /// rows.
    virtual size_t most_table_bytes(size_t rows) const = 0;

    /// Single-precision sums stay accurate to 130 dB over this many samples.
    static constexpr size_t max_summed = 4096;
};

/// 2 mu - 1 at a position.
inline float centred_mu(position p)
{
    const auto fraction = static_cast<uint32_t>(static_cast<uint64_t>(p) >> 32);
    return static_cast<float>(static_cast<int32_t>(fraction ^ 0x80000000U)) * 0x1p-31F;
}

inline float to_float(position step) // up to 255
{
    return static_cast<float>(static_cast<uint64_t>(step >> 8)) * 0x1p-56F;
}

/// Rounded down. `value` is not negative.
inline position position_of(double value)
{
    const auto whole = static_cast<int64_t>(value);
    const auto half = static_cast<int64_t>((value - static_cast<double>(whole)) * 0x1p63);
    return position{ static_cast<uint64_t>(whole) } << 64 | static_cast<uint64_t>(half)
                                                                << 1;
}

inline size_t whole_part(position p) { return static_cast<size_t>(p >> 64); }

/// The quotient, rounded down, which is under 2^52. Dividing 128 bits takes several times
/// longer.
inline size_t steps_in(position length, position step)
{
    const auto rounded = [](position p) {
        return static_cast<double>(static_cast<int64_t>(p >> 62)) * 0x1p62 +
               static_cast<double>(static_cast<int64_t>(p & ((position{ 1 } << 62) - 1)));
    };
    auto steps =
        static_cast<size_t>(static_cast<int64_t>(rounded(length) / rounded(step)));
    while (steps * step > length) {
        --steps;
    }
    while ((steps + 1) * step <= length) {
        ++steps;
    }
    return steps;
}

/// Walks positions one segment at a time, as a line is drawn: with no division in the
/// loop. `first` is under 1, and `step` at most 1.
class segment_walk
{
public:
    segment_walk(position first, position step, size_t count)
        : d_mu(static_cast<uint64_t>(first)), d_step(static_cast<uint64_t>(step)),
          d_shortest(steps_in(one, step)), d_spare(0 - d_shortest * d_step),
          d_length(steps_in(one - first - 1, step) + 1), d_left(count)
    {
    }

    size_t left() const { return d_left; }
    /// Of the next position.
    uint64_t mu() const { return d_mu; }
    /// A whole segment holds this many positions, or one more.
    size_t shortest() const { return d_shortest; }

    /// How many of the positions left are in the next one's segment; moves past them.
    size_t take()
    {
        d_length = std::min(d_length, d_left);
        return take_whole();
    }

    /// The same, if more than `shortest` are left.
    size_t take_whole()
    {
        const size_t count = d_length;
        d_mu += count * d_step;
        d_left -= count;
        d_length = d_shortest + (d_mu < d_spare ? 1 : 0);
        return count;
    }

    /// The same with no multiplication to wait for, once the first segment is past.
    size_t take_inner()
    {
        const size_t count = d_length;
        d_mu = d_mu - d_spare + (d_mu < d_spare ? d_step : 0);
        d_left -= count;
        d_length = d_shortest + (d_mu < d_spare ? 1 : 0);
        return count;
    }

private:
    static constexpr position one = position{ 1 } << 64;

    uint64_t d_mu;
    uint64_t d_step;
    size_t d_shortest;
    uint64_t d_spare; // of a segment, after the shortest run of steps
    size_t d_length;
    size_t d_left;
};

} // namespace gr::farrow::simd
