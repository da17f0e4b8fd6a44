// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <soxr.h>

#include <stdexcept>

namespace bench {

namespace {

class sox final : public contender
{
public:
    sox(double ratio, double passband, double stopband, int bits, bool real)
        : d_width(real ? 1 : 2)
    {
        auto quality = soxr_quality_spec(bits <= 16 ? SOXR_MQ : SOXR_HQ, 0);
        quality.passband_end = 2 * passband; // its unit is the Nyquist frequency
        quality.stopband_begin = 2 * stopband;
        const auto one_thread = soxr_runtime_spec(1);
        soxr_error_t error = nullptr;
        d_state.reset(
            soxr_create(1, ratio, d_width, &error, nullptr, &quality, &one_thread));
        if (error != nullptr) {
            throw std::invalid_argument(error);
        }
    }

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        size_t made = 0;
        soxr_process(d_state.get(), in, count, nullptr, out, capacity, &made);
        return made;
    }
    size_t width() const override { return d_width; }

private:
    unsigned d_width;
    std::unique_ptr<soxr, decltype(&soxr_delete)> d_state{ nullptr, soxr_delete };
};

} // namespace

entry make_soxr(double ratio, double passband, double stopband, int bits, bool real)
{
    return std::make_unique<sox>(ratio, passband, stopband, bits, real);
}

} // namespace bench
