// SPDX-License-Identifier: GPL-3.0-or-later
// The light loops on VOLK. See loops.h.
#include "simd/back_ends.h"
#include "simd/volk_steps.h"

#include <volk/volk_version.h>

namespace gr::farrow::simd {

namespace {

class on_volk final : public light_loops
{
public:
    std::string describe(loop which) const override
    {
        return which == loop::mix
                   ? "volk (volk_32fc_s32fc_multiply_32fc, volk_32fc_x2_multiply_32fc)"
                   : "volk (volk_32fc_deinterleave_32f_x2, volk_32f_x2_interleave_32fc)";
    }

    // VOLK parts floats, and not complex samples. Parting them twice leaves the even
    // samples' I and Q, then the odd ones'.
    void split(const float* x, size_t pairs, float* even, float* odd) const override
    {
        alignas(64) std::array<float, 4 * piece> once;
        alignas(64) std::array<float, 4 * piece> twice;
        for (size_t done = 0; done < pairs; done += piece) {
            const size_t n = std::min(piece, pairs - done);
            split_floats(x + 4 * done, 2 * n, once.data(), &once[2 * n]);
            split_floats(once.data(), 2 * n, twice.data(), &twice[2 * n]);
            merge_floats(twice.data(), &twice[n], n, even + 2 * done);
            merge_floats(&twice[2 * n], &twice[3 * n], n, odd + 2 * done);
        }
    }

    void merge(const float* even, const float* odd, size_t pairs, float* y) const override
    {
        alignas(64) std::array<float, 4 * piece> once;
        alignas(64) std::array<float, 4 * piece> twice;
        for (size_t done = 0; done < pairs; done += piece) {
            const size_t n = std::min(piece, pairs - done);
            split_floats(even + 2 * done, n, twice.data(), &twice[n]);
            split_floats(odd + 2 * done, n, &twice[2 * n], &twice[3 * n]);
            merge_floats(twice.data(), &twice[2 * n], 2 * n, once.data());
            merge_floats(once.data(), &once[2 * n], 2 * n, y + 4 * done);
        }
    }

    void mix(const float* x,
             const float* wave,
             std::complex<float> rotation,
             size_t count,
             float* y) const override
    {
        using complex = std::complex<float>;
        alignas(64) std::array<float, 4 * piece> floats;
        auto* carrier = reinterpret_cast<complex*>(floats.data());
        for (size_t done = 0; done < count; done += 2 * piece) {
            const size_t n = std::min(2 * piece, count - done);
            const auto* part = reinterpret_cast<const complex*>(wave) + done;
            const size_t padded = (n + 7) / 8 * 8;
#if VOLK_VERSION >= 030100
            volk_32fc_s32fc_multiply2_32fc(carrier, part, &rotation, padded);
#else
            volk_32fc_s32fc_multiply_32fc(carrier, part, rotation, padded);
#endif
            volk_32fc_x2_multiply_32fc(reinterpret_cast<complex*>(y) + done,
                                       reinterpret_cast<const complex*>(x) + done,
                                       carrier, n);
        }
    }

private:
    static constexpr size_t piece = 256;
};

} // namespace

const light_loops& volk_light_loops()
{
    // Never destroyed, since a thread may still be filtering at exit.
    static const auto& loops = *new on_volk;
    return loops;
}

} // namespace gr::farrow::simd
