// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <samplerate.h>

#include <stdexcept>

namespace bench {

namespace {

class samplerate final : public contender
{
public:
    samplerate(double ratio, int converter, bool real)
        : d_ratio(ratio), d_width(real ? 1 : 2)
    {
        int error = 0;
        d_state.reset(src_new(converter, d_width, &error));
        if (!d_state || src_is_valid_ratio(ratio) == 0) {
            throw std::invalid_argument("libsamplerate does not take this ratio");
        }
    }

    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        SRC_DATA call{
            in, out,    static_cast<long>(count), static_cast<long>(capacity), 0, 0,
            0,  d_ratio
        };
        src_process(d_state.get(), &call);
        return call.output_frames_gen;
    }
    size_t width() const override { return d_width; }

private:
    double d_ratio;
    int d_width;
    std::unique_ptr<SRC_STATE, decltype(&src_delete)> d_state{ nullptr, src_delete };
};

} // namespace

entry make_samplerate(double ratio, int converter, bool real)
{
    return std::make_unique<samplerate>(ratio, converter, real);
}

} // namespace bench
