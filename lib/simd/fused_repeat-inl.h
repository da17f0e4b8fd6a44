// SPDX-License-Identifier: GPL-3.0-or-later
// A filter whose taps repeat, as a banded matrix product. See loops.h.
//
// A group is as many consecutive outputs as fill a vector. Its taps are laid out by
// input, with zeros outside each output's window. Each step repeats two inputs across a
// vector, and multiplies them into two vectors of sums, which have a place for each
// output and each of the two inputs. Several periods run at once, as rows that share the
// loads of the taps.

constexpr size_t most_rows = registers == 16 ? 6 : 8;

template <size_t Width>
void lay_out_groups(periodic_taps& filter)
{
    constexpr size_t group = lanes / Width;
    auto& laid = filter.groups;
    // The last group runs on into the next period, which makes those outputs again. A few
    // groups in a row share the cost of setting up.
    const auto groups_in = [&](size_t periods) {
        return (periods * filter.outputs + group - 1) / group;
    };
    for (laid.periods = (4 * group + filter.outputs - 1) / filter.outputs;
         16 * groups_in(laid.periods) * group > 17 * laid.periods * filter.outputs;) {
        ++laid.periods;
    }
    laid.starts.resize(groups_in(laid.periods));
    const auto used = [&](size_t output) {
        const float* taps = &filter.taps[output % filter.outputs * filter.length];
        size_t length = filter.length;
        for (; length > 1 && taps[length - 1] == 0; --length) {
        }
        return length;
    };
    laid.steps = 0;
    for (size_t k = 0; k < laid.starts.size() * group; ++k) {
        laid.starts[k / group] = filter.start_of(k / group * group);
        laid.steps = std::max(
            laid.steps, (filter.start_of(k) - laid.starts[k / group] + used(k) + 1) / 2);
    }
    if (laid.taps.empty()) {
        laid.taps.reserve(laid.starts.size() * (filter.length + filter.margin() + 4) *
                          lanes);
    }
    laid.taps.assign(laid.starts.size() * laid.steps * 2 * lanes, 0);
    for (size_t k = 0; k < laid.starts.size() * group; ++k) {
        float* to =
            &laid.taps[k / group * laid.steps * 2 * lanes + k % group * 2 * Width];
        const float* taps = &filter.taps[k % filter.outputs * filter.length];
        const size_t skipped = filter.start_of(k) - laid.starts[k / group];
        for (size_t i = skipped, end = skipped + used(k); i < end; ++i) {
            std::fill_n(to + i / 2 * 2 * lanes + i % 2 * Width, Width, taps[i - skipped]);
        }
    }
}

/// Consecutive groups, each on several rows.
struct group_run {
    const float* taps;
    const uint32_t* starts;
    size_t groups;
    size_t steps;
    const float* x; ///< where `starts` counts from
    size_t x_stride;
    float* y;
    size_t y_stride;
};

/// Adds the steps whose inputs run from x up to `last`.
template <size_t Width, size_t Rows>
HWY_INLINE void add_steps(
    const float* x, const float* last, size_t x_stride, const float* taps, vec (*sum)[2])
{
    do {
        const vec low = hn::Load(df, taps);
        const vec high = hn::Load(df, taps + lanes);
        HWY_UNROLL(8)
        for (size_t r = 0; r < Rows; ++r) {
            const vec pair = Width == 2 ? hn::LoadDup128(df, x + r * x_stride)
                                        : repeated<2>(x + r * x_stride);
            sum[r][0] = hn::MulAdd(low, pair, sum[r][0]);
            sum[r][1] = hn::MulAdd(high, pair, sum[r][1]);
        }
        taps += 2 * lanes;
    } while ((x += 2 * Width) != last);
}

template <size_t Width, size_t Rows>
HWY_NOINLINE void repeat_rows(const group_run& run)
{
    const sample_tag<Width> d;
    const size_t x_stride = run.x_stride;
    const size_t y_stride = run.y_stride;
    const size_t floats = run.steps * 2 * Width;
    // Each step after the main lobe rounds by a share of the whole sum. Over 16 of them
    // could make a spur at 130 dB, so a long filter takes those first, while the sum is
    // small.
    const size_t early = run.steps > 32 ? run.steps / 2 + run.steps / 32 + 2 : run.steps;
    const float* taps = run.taps;
    float* y = run.y;
    for (const uint32_t *start = run.starts, *end = start + run.groups; start != end;
         ++start, y += lanes) {
        vec sum[Rows][2];
        clear(sum);
        const float* x = run.x + *start * Width;
        const float* const late = x + early * 2 * Width;
        if (early < run.steps) {
            add_steps<Width, Rows>(late, x + floats, x_stride, taps + early * 2 * lanes,
                                   sum);
        }
        add_steps<Width, Rows>(x, late, x_stride, taps, sum);
        taps += run.steps * 2 * lanes;
        HWY_UNROLL(8)
        for (size_t r = 0; r < Rows; ++r) {
            const auto low = hn::BitCast(d, sum[r][0]);
            const auto high = hn::BitCast(d, sum[r][1]);
            const vec outputs = hn::Add(hn::BitCast(df, hn::ConcatEven(d, high, low)),
                                        hn::BitCast(df, hn::ConcatOdd(d, high, low)));
            hn::StoreU(outputs, df, y + r * y_stride);
        }
    }
}

template <size_t Width, size_t Rows = most_rows>
HWY_INLINE void repeat_some_rows(size_t rows, const group_run& run)
{
    if constexpr (Rows > 1) {
        if (rows < Rows) {
            return repeat_some_rows<Width, Rows - 1>(rows, run);
        }
    }
    repeat_rows<Width, Rows>(run);
}

/// One call's walk through the groups.
template <size_t Width>
class group_walk
{
public:
    group_walk(const periodic_taps& filter, const float* x, size_t first, float* y)
        : d_laid(filter.groups), d_outputs(d_laid.periods * filter.outputs),
          d_inputs(d_laid.periods * filter.inputs), d_x(x), d_y(y),
          d_group(first % d_outputs / group),
          d_output(-static_cast<std::ptrdiff_t>(first % d_outputs)),
          d_input(-static_cast<std::ptrdiff_t>(filter.start_of(first % d_outputs)))
    {
    }

    HWY_INLINE void run(size_t count)
    {
        const auto end = static_cast<std::ptrdiff_t>(count);
        while (next_output() < 0) {
            part(end);
        }
        const size_t groups = d_laid.starts.size();
        size_t left = 0; // whole groups
        if (const std::ptrdiff_t last = end - std::ptrdiff_t{ group } - d_output;
            last >= 0) {
            left = std::max(last / d_outputs * groups + last % d_outputs / group + 1,
                            d_group) -
                   d_group;
        }
        for (size_t rows = (left + groups - 1) / groups; rows > most_rows;) {
            const size_t some =
                std::min(most_rows, (rows + 1) / 2); // so that no row runs alone
            whole(groups, some);
            skip(some - 1);
            left -= some * groups;
            rows -= some;
        }
        const size_t rows = left / groups;
        const size_t longer = left % groups;
        whole(longer, rows + 1);
        if (rows > 0) {
            whole(groups - longer, rows);
            skip(rows - 1);
            step(longer);
        }
        if (next_output() < end) {
            part(end);
        }
    }

private:
    static constexpr size_t group = lanes / Width;

    std::ptrdiff_t next_output() const
    {
        return d_output + static_cast<std::ptrdiff_t>(d_group * group);
    }
    void skip(size_t periods)
    {
        d_output += static_cast<std::ptrdiff_t>(periods * d_outputs);
        d_input += static_cast<std::ptrdiff_t>(periods * d_inputs);
    }
    void step(size_t groups)
    {
        if ((d_group += groups) >= d_laid.starts.size()) {
            d_group -= d_laid.starts.size();
            skip(1);
        }
    }

    HWY_INLINE void make(size_t groups, size_t rows, float* y)
    {
        const group_run run{ &d_laid.taps[d_group * d_laid.steps * 2 * lanes],
                             &d_laid.starts[d_group],
                             groups,
                             d_laid.steps,
                             d_x + d_input * std::ptrdiff_t{ Width },
                             d_inputs * Width,
                             y,
                             d_outputs * Width };
        repeat_some_rows<Width>(rows, run);
        step(groups);
    }

    HWY_INLINE void whole(size_t groups, size_t rows)
    {
        while (groups > 0) {
            const size_t some = std::min(groups, d_laid.starts.size() - d_group);
            make(some, rows, d_y + next_output() * Width);
            groups -= some;
        }
    }

    /// A group of which only some outputs are wanted.
    HWY_INLINE void part(std::ptrdiff_t end)
    {
        HWY_ALIGN float spill[lanes];
        const std::ptrdiff_t first = next_output();
        const std::ptrdiff_t from = std::max<std::ptrdiff_t>(first, 0);
        make(1, 1, spill);
        std::copy(spill + (from - first) * Width,
                  spill + std::min<std::ptrdiff_t>(group, end - first) * Width,
                  d_y + from * Width);
    }

    const periodic_taps::layout& d_laid;
    size_t d_outputs; // in the periods that are laid out
    size_t d_inputs;
    const float* d_x;
    float* d_y;
    size_t d_group;
    std::ptrdiff_t d_output; // where those periods start, from the call's first
    std::ptrdiff_t d_input;
};
