// SPDX-License-Identifier: GPL-3.0-or-later
// Horner's rule on the branches of the direct Farrow structure. See loops.h.

/// The outputs of one segment, a vector at a time. Its branch values stay in registers,
/// and only mu moves.
template <size_t Width, size_t Planes>
class segment_outputs
{
public:
    HWY_INLINE segment_outputs(branch_planes<const float> v, uint64_t mu, vec slope)
        : d_start(hn::Set(df, centred_mu(mu))), d_slope(slope),
          d_n(sample_numbers<Width>())
    {
        HWY_UNROLL(16)
        for (size_t m = 0; m < Planes; ++m) {
            d_branches[m] = repeated<Width>(v[m]);
        }
    }

    HWY_INLINE vec next()
    {
        // Counting samples is exact, where stepping s itself would drift.
        const vec s = hn::MulAdd(d_n, d_slope, d_start);
        d_n = hn::Add(d_n, hn::Set(df, float{ lanes } / Width));
        vec sum = d_branches[Planes - 1];
        HWY_UNROLL(16)
        for (size_t m = Planes - 1; m > 0; --m) {
            sum = hn::MulAdd(sum, s, d_branches[m - 1]);
        }
        return sum;
    }

private:
    vec d_branches[Planes];
    vec d_start;
    vec d_slope;
    vec d_n;
};

/// For many outputs to a segment.
template <size_t Width, size_t Planes>
HWY_NOINLINE void horner_by_segment(
    branch_planes<const float> v, position first, position step, size_t count, float* y)
{
    constexpr size_t samples = lanes / Width;
    segment_walk walk(first, step, count);
    const vec slope = hn::Set(df, 2 * to_float(step));
    // Every segment takes as many vectors as the longest, which keeps the loop
    // predictable. Spare lanes are overwritten by the next segment.
    const size_t longest = (walk.shortest() / samples + 1) * samples;
    for (; walk.left() >= 2 * longest; v.data += Width) {
        segment_outputs<Width, Planes> outputs(v, walk.mu(), slope);
        float* out = y;
        do {
            hn::StoreU(outputs.next(), df, out);
        } while ((out += lanes) != y + longest * Width);
        y += walk.take_whole() * Width;
    }
    for (; walk.left() > 0; v.data += Width) {
        segment_outputs<Width, Planes> outputs(v, walk.mu(), slope);
        size_t floats = walk.take() * Width;
        for (; floats > lanes; floats -= lanes, y += lanes) {
            hn::StoreU(outputs.next(), df, y);
        }
        store_first(outputs.next(), floats, y);
        y += floats;
    }
}

// A lane holds its position from its vector's first input in 64 bits, so that it agrees
// with the time base on which side of a joint it is.
constexpr int lane_index_bits = 4;
static_assert(lanes <= 1U << lane_index_bits);

/// Where the outputs of one vector lie from the first, at some step.
struct lane_layout {
    position step = 0;
    size_t outputs = 0;
    std::array<uint64_t, lanes> offsets{};

    void set(position new_step, size_t samples)
    {
        *this = { new_step };
        // Below a ratio of 1, fewer outputs than lanes have their inputs in one vector.
        for (position offset = 0;
             outputs < samples && offset <= position{ samples - 1 } << 64;
             offset += step) {
            offsets[outputs++] = static_cast<uint64_t>(offset >> lane_index_bits);
        }
    }
};

/// The outputs of a few segments, a vector at a time. Their branch values lie within one
/// vector of each plane, so one load and one permute gather them, far faster than a
/// gather instruction. With `Planes` 0 it takes however many there are.
template <size_t Width, size_t Planes>
class gathered_outputs
{
public:
    HWY_INLINE gathered_outputs(branch_planes<const float> v,
                                position first,
                                const lane_layout& layout)
        : d_v(v), d_at(static_cast<uint64_t>(first >> tile_bits)),
          d_leap(static_cast<uint64_t>(layout.outputs * layout.step >> tile_bits)),
          d_fraction(hn::Set(d64, fraction_of(d_at))),
          d_fraction_leap(hn::Set(d64, fraction_of(d_leap)))
    {
        d_offsets[0] = hn::LoadU(d64, layout.offsets.data());
        d_offsets[1] = hn::LoadU(d64, layout.offsets.data() + lanes / 2);
    }

    HWY_INLINE vec next()
    {
        const auto at = lane_positions();
        const vec mu = hn::ConvertTo(
            df, hn::BitCast(di, hn::And(at, hn::Set(du, ~0U >> lane_index_bits))));
        const vec s = hn::MulAdd(mu, hn::Set(df, 0x1p-31F * (1 << lane_index_bits)),
                                 hn::Set(df, -1));
        auto lane = hn::ShiftRight<32 - lane_index_bits - (Width - 1)>(at);
        if constexpr (Width == 2) { // the lowest bit picks the real or imaginary part
            const auto odd = hn::And(hn::Iota(du, 0), hn::Set(du, 1));
            lane = hn::OrAnd(odd, lane, hn::Set(du, ~1U));
        }
        const auto pick = hn::IndicesFromVec(df, hn::BitCast(di, lane));

        const size_t count = Planes > 0 ? Planes : d_v.count;
        const size_t i = (d_at >> (64 - tile_bits)) * Width;
        vec sum = hn::TableLookupLanes(hn::LoadU(df, d_v[count - 1] + i), pick);
        HWY_UNROLL(16)
        for (size_t m = count - 1; m > 0; --m) {
            sum = hn::MulAdd(sum, s,
                             hn::TableLookupLanes(hn::LoadU(df, d_v[m - 1] + i), pick));
        }
        d_at += d_leap;
        d_fraction = hn::And(hn::Add(d_fraction, d_fraction_leap),
                             hn::Set(d64, fraction_of(~uint64_t{ 0 })));
        return sum;
    }

private:
    using wide_vec = hn::Vec<decltype(d64)>;

    // A position in a tile fits one word.
    static constexpr int tile_bits = 64 - position_bits;
    static_assert(branch_planes<float>::floats <= 1U << tile_bits);

    static uint64_t fraction_of(uint64_t at)
    {
        return at << tile_bits >> lane_index_bits;
    }

    /// The top 32 bits of each.
    HWY_INLINE auto lane_positions() const
    {
        const auto low = hn::BitCast(du, hn::Add(d_fraction, d_offsets[0]));
        if constexpr (Width == 2) {
            return hn::DupOdd(low);
        } else {
            return hn::ConcatOdd(du, hn::BitCast(du, hn::Add(d_fraction, d_offsets[1])),
                                 low);
        }
    }

    branch_planes<const float> d_v;
    uint64_t d_at;
    uint64_t d_leap;
    wide_vec d_fraction; // of d_at, in step with it
    wide_vec d_fraction_leap;
    wide_vec d_offsets[2];
};

template <size_t Width, size_t Planes>
HWY_NOINLINE void horner_by_vector(branch_planes<const float> v,
                                   position first,
                                   const lane_layout& layout,
                                   size_t count,
                                   float* y)
{
    gathered_outputs<Width, Planes> outputs(v, first, layout);
    const auto advance = static_cast<std::ptrdiff_t>(layout.outputs * Width);
    auto left = static_cast<std::ptrdiff_t>(count * Width);
    // Spare lanes are overwritten by the next store.
    for (; left >= advance + std::ptrdiff_t{ lanes };
         left -= 2 * advance, y += 2 * advance) {
        const vec one = outputs.next();
        const vec two = outputs.next();
        hn::StoreU(one, df, y);
        hn::StoreU(two, df, y + advance);
    }
    for (std::ptrdiff_t i = 0; i < left; i += advance) {
        store_first(outputs.next(), std::min<size_t>(left - i, lanes), y + i);
    }
}

template <size_t Width>
class horner_loop
{
public:
    void run(branch_planes<const float> v,
             position first,
             position step,
             size_t count,
             float* y)
    {
        v.data += whole_part(first) * Width;
        const position mu = static_cast<uint64_t>(first);
        if (step * least_by_segment < position{ 1 } << 64 && v.count <= max_unrolled) {
            return unrolled<by_segment>(v.count, v, mu, step, count, y);
        }
        if (step != d_layout.step) {
            d_layout.set(step, lanes / Width);
        }
        v.count <= max_unrolled ? unrolled<by_vector>(v.count, v, mu, d_layout, count, y)
                                : by_vector<0>::run(v, mu, d_layout, count, y);
    }

private:
    static constexpr size_t least_by_segment = 3 * lanes / Width / 2; // outputs

    template <size_t Planes>
    struct by_segment {
        static constexpr auto run = horner_by_segment<Width, Planes>;
    };
    template <size_t Planes>
    struct by_vector {
        static constexpr auto run = horner_by_vector<Width, Planes>;
    };

    lane_layout d_layout;
};
