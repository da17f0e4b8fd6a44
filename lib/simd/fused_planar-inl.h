// SPDX-License-Identifier: GPL-3.0-or-later
// The fused back end's planar_loops.

template <size_t Width>
class fused_planar final : public planar_loops
{
public:
    double permute_toll([[maybe_unused]] position step) const override
    {
#if HWY_TARGET == HWY_AVX2 && (HWY_COMPILER_GCC || HWY_COMPILER_CLANG)
        // Up to Zen 3, AMD's processors take two cycles for each permute of a whole
        // vector.
        if (__builtin_cpu_is("amd") && !__builtin_cpu_supports("avx512f") &&
            !input_groups::takes(step)) {
            return 1.35;
        }
#endif
        return 1;
    }

    void evenly(const branch_bank& bank,
                const planes<const float>& x,
                position first,
                position step,
                size_t count,
                float* y) override
    {
        if constexpr (avoids_permutes) {
            if (input_groups::takes(step)) {
                d_by_input.set(step);
                return unrolled<with_branches>(bank.branches, bank, x,
                                               input_groups(d_by_input, first), count, y);
            }
        }
        d_layout.set(step);
        unrolled<with_branches>(bank.branches, bank, x,
                                even_groups<Width>(d_layout, first), count, y);
    }

    void listed(const branch_bank& bank,
                const planes<const float>& x,
                const place* at,
                size_t count,
                float* y) override
    {
        unrolled<with_branches>(bank.branches, bank, x, listed_groups(at), count, y);
    }

    void evenly(const tap_polynomials& table,
                const planes<const float>& x,
                position first,
                position step,
                size_t count,
                float* y) override
    {
        run_table<Width>(table, x, even_places(first, step), count, y);
    }

    void listed(const tap_polynomials& table,
                const planes<const float>& x,
                const place* at,
                size_t count,
                float* y) override
    {
        run_table<Width>(table, x, listed_places(at), count, y);
    }

private:
    template <size_t Branches>
    struct with_branches {
        template <class... Args>
        static void run(const Args&... args)
        {
            if constexpr (Branches >= 2) {
                run_lanes<Width, Branches>(args...);
            }
        }
    };

    typename even_groups<Width>::layout d_layout;
    even_groups<1>::layout d_by_input;
};
