// SPDX-License-Identifier: GPL-3.0-or-later
// A symmetric Farrow filter with an output in each lane. See planar_loops in loops.h.
//
// Tap j and its mirror image are E + s O and E - s O, where E and O are polynomials in
// s^2. A vector of each serves both I and Q, which spares a third of the branch filters'
// multiplications, and no sum leaves the registers.

// With AVX-512 the loads set the pace, and the permutes cost nothing.
constexpr bool avoids_permutes = lanes <= 8;

/// As many outputs as have their windows start within one vector of inputs. One load and
/// one permute then gather a sample for each.
struct lane_group {
    vec s;
    hn::Vec<decltype(du)> pick; ///< each window's start, from the first one's
    std::ptrdiff_t input;
    size_t outputs;

    // One that the compiler writes would not be built for NEON.
    HWY_INLINE lane_group() {} // NOLINT(modernize-use-equals-default)

    HWY_INLINE void set(hn::Vec<decltype(du)> start, hn::Vec<decltype(du)> centred_mu)
    {
        pick = start;
        s = hn::Mul(hn::ConvertTo(df, hn::BitCast(di, centred_mu)),
                    hn::Set(df, 0x1p-31F));
    }
};

/// Groups of outputs at even steps.
template <size_t Width>
class even_groups
{
public:
    /// Whether the samples of two groups need permutes.
    static constexpr bool gather(const lane_group* /*two*/) { return true; }

    struct layout {
        position step = 0;
        /// Of the even lanes' outputs, then the odd lanes', with `lane_index_bits`.
        std::array<uint64_t, lanes> offsets{};
        size_t fewest = 0;
        uint64_t one_more_below = 0; ///< the first output's fraction

        void set(position new_step)
        {
            constexpr position one = position{ 1 } << 64;
            if (std::exchange(step, new_step) == new_step) {
                return;
            }
            for (size_t lane = 0; lane < lanes; ++lane) {
                offsets[lane / 2 + lane % 2 * lanes / 2] =
                    static_cast<uint64_t>(output_in(lane) * step >> lane_index_bits);
            }
            fewest = std::min(steps_in((lanes - 1) * one, step) + 1, lanes);
            one_more_below = fewest < lanes && fewest * step < lanes * one
                                 ? static_cast<uint64_t>((lanes * one - fewest * step) >>
                                                         lane_index_bits)
                                 : 0;
        }
    };

    even_groups(const layout& steps, position first)
        : d_layout(steps), d_at(static_cast<uint64_t>(first >> whole_bits)),
          d_step(static_cast<uint64_t>(steps.step >> whole_bits))
    {
    }

    HWY_INLINE void read(lane_group& group) const
    {
        const uint64_t fraction = next_fraction();
        const auto half = [&](size_t which) HWY_ATTR {
            return hn::Add(hn::Set(d64, fraction),
                           hn::LoadU(d64, &d_layout.offsets[which * lanes / 2]));
        };
        const auto at = hn::OddEven(hn::BitCast(du, half(1)),
                                    hn::BitCast(du, hn::ShiftRight<32>(half(0))));
        auto start = hn::ShiftRight<32 - lane_index_bits>(at);
        if constexpr (lanes < 1U << lane_index_bits) {
            start = hn::And(start, hn::Set(du, lanes - 1));
        }
        group.set(start,
                  hn::Xor(hn::ShiftLeft<lane_index_bits>(at), hn::Set(du, 1U << 31)));
        group.input = static_cast<std::ptrdiff_t>(d_at >> position_bits);
        group.outputs = d_layout.fewest + (fraction < d_layout.one_more_below ? 1 : 0);
    }
    void skip(size_t outputs) { d_at += outputs * d_step; }
    /// The next output's mu, with `lane_index_bits`.
    uint64_t next_fraction() const { return d_at << whole_bits >> lane_index_bits; }

    HWY_INLINE static void store_pairs(vec real, vec imaginary, float* y)
    {
        hn::StoreU(hn::InterleaveLower(df, real, imaginary), df, y);
        hn::StoreU(hn::InterleaveUpper(df, real, imaginary), df, y + lanes);
    }

private:
    static constexpr int whole_bits = 64 - position_bits;

    /// In this order I and Q interleave with no shuffle across 128-bit blocks.
    static constexpr size_t output_in(size_t lane)
    {
        return Width == 1 ? lane : lane / 4 * 2 + lane % 2 + lane / 2 % 2 * lanes / 2;
    }

    const layout& d_layout;
    uint64_t d_at;
    uint64_t d_step;
};

/// The same where few inputs start more than one window. Each output is then worked out
/// in the lane of its window's first input, so the samples need no permute, and only the
/// sums do. On a processor with slow permutes that saves a third.
class input_groups
{
public:
    static constexpr bool gather(const lane_group* /*two*/) { return false; }

    /// At shorter steps, too many groups would end early.
    static bool takes(position step) { return step > (position{ 31 } << 59); }

    input_groups(const even_groups<1>::layout& steps, position first)
        : d_even(steps, first), d_rate(1 / to_float(std::min(steps.step, 255 * one))),
          d_loss(steps.step < one
                     ? static_cast<uint64_t>((one - steps.step) >> lane_index_bits)
                     : 0),
          d_gain(steps.step > one && steps.step < one + hair
                     ? static_cast<uint64_t>((steps.step - one) >> lane_index_bits)
                     : 0),
          d_skips(steps.step >= one + hair)
    {
    }

    HWY_INLINE void read(lane_group& group) const
    {
        d_even.read(group);
        const uint64_t fraction = d_even.next_fraction();
        if (d_skips) {
            // The output that is nearest the middle of each input's period.
            const float mu = static_cast<float>(static_cast<int32_t>(
                                 fraction >> (40 - lane_index_bits))) *
                             0x1p-24F;
            const vec middle = hn::Add(sample_numbers<1>(), hn::Set(df, 0.5F - mu));
            const auto output = hn::ConvertTo(
                di, hn::MulAdd(middle, hn::Set(df, d_rate), hn::Set(df, 0.5F)));
            group.s = hn::TableLookupLanes(
                group.s, hn::IndicesFromVec(df, hn::And(output, hn::Set(di, lanes - 1))));
        } else if (HWY_UNLIKELY(fraction < (lanes - 1) * d_loss)) {
            group.outputs = static_cast<size_t>(fraction / d_loss) + 1;
        } else if (HWY_UNLIKELY(last - fraction < (lanes - 1) * d_gain)) {
            group.outputs = static_cast<size_t>((last - fraction) / d_gain) + 1;
        }
    }
    void skip(size_t outputs) { d_even.skip(outputs); }

    HWY_INLINE static void store_pairs(vec real, vec imaginary, float* y)
    {
        hn::StoreInterleaved2(real, imaginary, df, y);
    }

private:
    static constexpr position one = position{ 1 } << 64;
    static constexpr uint64_t last = UINT64_MAX >> lane_index_bits; // fraction
    // Floats can tell the nearest output only where outputs are this much over one input
    // apart. Otherwise a group ends where an input is skipped or used twice.
    static constexpr position hair = position{ 1 } << 54;

    even_groups<1> d_even;
    float d_rate;
    uint64_t d_loss; // of mu, from one output to the next
    uint64_t d_gain;
    bool d_skips;
};

/// Groups of outputs from a list.
class listed_groups
{
public:
    /// A delay that moves slowly has nearly every window start one input after the last.
    HWY_INLINE static bool gather(const lane_group* two)
    {
        const auto straight = hn::Iota(du, 0);
        return !avoids_permutes ||
               !hn::AllTrue(du, hn::And(hn::Eq(two[0].pick, straight),
                                        hn::Eq(two[1].pick, straight)));
    }

    explicit listed_groups(const place* at) : d_at(at), d_origin(*at >> 32) {}

    HWY_INLINE void read(lane_group& group) const
    {
        const hn::ScalableTag<place> dp;
        const auto low = hn::BitCast(du, hn::LoadU(dp, d_at));
        const auto high = hn::BitCast(du, hn::LoadU(dp, d_at + lanes / 2));
        const auto input = static_cast<uint32_t>(*d_at >> 32);
        const auto start = hn::Sub(hn::ConcatOdd(du, high, low), hn::Set(du, input));
        const auto within = hn::And(start, hn::Set(du, lanes - 1));
        const auto beyond = hn::Ne(start, within);
        group.set(within, hn::Xor(hn::ConcatEven(du, high, low), hn::Set(du, 1U << 31)));
        group.input = static_cast<std::ptrdiff_t>((*d_at >> 32) - d_origin);
        group.outputs = HWY_LIKELY(hn::AllFalse(du, beyond))
                            ? lanes
                            : static_cast<size_t>(hn::FindFirstTrue(du, beyond));
    }
    void skip(size_t outputs) { d_at += outputs; }

    HWY_INLINE static void store_pairs(vec real, vec imaginary, float* y)
    {
        hn::StoreInterleaved2(real, imaginary, df, y);
    }

private:
    const place* d_at;
    int64_t d_origin;
};

/// The sums of two groups, which share each load of a coefficient.
template <size_t Width, size_t Branches, class Groups, bool Gathers>
class group_sums
{
public:
    static constexpr size_t groups = 2;

    HWY_INLINE group_sums(const planes<const float>& x, const lane_group* group)
        : d_stride(x.stride)
    {
        HWY_UNROLL(2)
        for (size_t g = 0; g < groups; ++g) {
            d_x[g] = x.data + group[g].input;
            d_s[g] = group[g].s;
            d_square[g] = hn::Mul(d_s[g], d_s[g]);
            d_pick[g] = hn::IndicesFromVec(df, hn::BitCast(di, group[g].pick));
        }
        clear(d_sum);
    }

    /// From the window's ends inwards, so that small terms come first.
    HWY_INLINE void add_taps(const float* gain, size_t taps)
    {
        size_t early = 0;
        size_t late = taps - 1;
        do {
            vec part[2][groups]; // E and O
            HWY_UNROLL(16)
            for (size_t i = 0; i < Branches; ++i) {
                const size_t m = Branches - 1 - i;
                const vec c = hn::Set(df, gain[m]);
                HWY_UNROLL(2)
                for (size_t g = 0; g < groups; ++g) {
                    part[m % 2][g] =
                        i < 2 ? c : hn::MulAdd(part[m % 2][g], d_square[g], c);
                }
            }
            HWY_UNROLL(2)
            for (size_t g = 0; g < groups; ++g) {
                add_tap(g, hn::MulAdd(part[1][g], d_s[g], part[0][g]), early);
                add_tap(g, hn::NegMulAdd(part[1][g], d_s[g], part[0][g]), late);
            }
            gain += Branches;
        } while (++early < --late);
    }

    HWY_INLINE void store(size_t g, float* y) const
    {
        const vec first = picked<!Gathers>(g, d_sum[g][0]);
        if constexpr (Width == 2) {
            Groups::store_pairs(first, picked<!Gathers>(g, d_sum[g][1]), y);
        } else {
            hn::StoreU(first, df, y);
        }
    }

private:
    template <bool Permutes>
    HWY_INLINE vec picked(size_t g, vec by_input) const
    {
        return Permutes ? hn::TableLookupLanes(by_input, d_pick[g]) : by_input;
    }

    HWY_INLINE void add_tap(size_t g, vec tap, size_t j)
    {
        HWY_UNROLL(2)
        for (size_t p = 0; p < Width; ++p) {
            const vec x = hn::LoadU(df, d_x[g] + p * d_stride + j);
            d_sum[g][p] = hn::MulAdd(picked<Gathers>(g, x), tap, d_sum[g][p]);
        }
    }

    size_t d_stride;
    const float* d_x[groups];
    vec d_s[groups];
    vec d_square[groups];
    decltype(hn::IndicesFromVec(df, hn::Zero(di))) d_pick[groups];
    vec d_sum[groups][Width];
};

template <size_t Width, size_t Branches, class Groups>
HWY_NOINLINE void run_lanes(const branch_bank& bank,
                            const planes<const float>& x,
                            const Groups& first_group,
                            size_t count,
                            float* y)
{
    Groups from = first_group;
    const float* gains = bank.coefficients.data();
    const size_t taps = bank.taps;
    // Spare lanes are overwritten by the next group, so the last ones go here first.
    HWY_ALIGN float spill[4 * lanes * Width];
    float* to = y;
    float* rest = nullptr;
    for (auto left = static_cast<std::ptrdiff_t>(count); left > 0;) {
        if (HWY_UNLIKELY(left < std::ptrdiff_t{ 2 * lanes } && rest == nullptr)) {
            rest = std::exchange(to, spill);
        }
        lane_group group[2];
        from.read(group[0]);
        const size_t first = group[0].outputs;
        if (HWY_LIKELY(static_cast<std::ptrdiff_t>(first) < left)) {
            from.skip(first);
        }
        from.read(group[1]);
        const size_t both = first + group[1].outputs;
        from.skip(group[1].outputs);

        const auto sum_up = [&](auto gathers) HWY_ATTR {
            group_sums<Width, Branches, Groups, gathers> sums(x, group);
            sums.add_taps(gains, taps);
            sums.store(0, to);
            sums.store(1, to + first * Width);
        };
        Groups::gather(group) ? sum_up(std::true_type()) : sum_up(std::false_type());
        to += both * Width;
        left -= static_cast<std::ptrdiff_t>(both);
    }
    if (rest != nullptr) {
        std::copy_n(spill, y + count * Width - rest, rest);
    }
}
