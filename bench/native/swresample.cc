// SPDX-License-Identifier: GPL-3.0-or-later
// FFmpeg's libswresample, on planar floats: I and Q are two channels that it need not
// take apart.
#include "contender.h"

extern "C" {
#include <libavutil/opt.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <array>
#include <stdexcept>

namespace bench {

namespace {

class swr final : public contender
{
public:
    swr(int input_rate,
        int output_rate,
        const std::map<std::string, double>& options,
        bool real,
        bool interleaved)
        : d_width(real ? 1 : 2),
          d_state(swr_alloc(), [](SwrContext* state) { swr_free(&state); })
    {
        const char* const layout = real ? "mono" : "stereo";
        int faults = 0;
        for (const std::string side : { "in", "out" }) {
            faults |= av_opt_set(d_state.get(), (side + "_chlayout").c_str(), layout, 0);
            faults |= av_opt_set_int(d_state.get(), (side + "_sample_rate").c_str(),
                                     side == "in" ? input_rate : output_rate, 0);
            faults |= av_opt_set_sample_fmt(
                d_state.get(), (side + "_sample_fmt").c_str(),
                interleaved ? AV_SAMPLE_FMT_FLT : AV_SAMPLE_FMT_FLTP, 0);
        }
        for (const auto& [name, value] : options) {
            faults |= av_opt_set_double(d_state.get(), name.c_str(), value, 0);
        }
        if (faults != 0 || swr_init(d_state.get()) < 0) {
            throw std::invalid_argument("libswresample refuses its settings");
        }
    }

    /// In planes, each array is taken for two halves.
    size_t process(const float* in, size_t count, float* out, size_t capacity) override
    {
        capacity = std::min(capacity, contender::slack) / 16 * 16;
        std::array<const uint8_t*, 2> from{ reinterpret_cast<const uint8_t*>(in),
                                            reinterpret_cast<const uint8_t*>(in +
                                                                             count) };
        std::array<uint8_t*, 2> to{ reinterpret_cast<uint8_t*>(out),
                                    reinterpret_cast<uint8_t*>(out + capacity - 80) };
        return swr_convert(d_state.get(), to.data(), static_cast<int>(capacity - 80),
                           from.data(), static_cast<int>(count));
    }
    size_t width() const override { return d_width; }

private:
    size_t d_width;
    std::unique_ptr<SwrContext, void (*)(SwrContext*)> d_state;
};

} // namespace

entry make_swresample(int input_rate,
                      int output_rate,
                      const std::map<std::string, double>& options,
                      bool real,
                      bool interleaved)
{
    return std::make_unique<swr>(input_rate, output_rate, options, real, interleaved);
}

} // namespace bench
