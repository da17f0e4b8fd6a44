// SPDX-License-Identifier: GPL-3.0-or-later
#include "contender.h"

#include <liquid.h>

#include <algorithm>

namespace bench {

namespace {

/// Half-band stages down to a ratio of 1/2 or more, then the polyphase resampler. Its own
/// multi-stage object is the same chain with fixed, shorter filters.
class liquid final : public contender
{
public:
    liquid(double ratio, unsigned half_length, float attenuation_db, unsigned phases)
    {
        unsigned halvings = 0;
        for (; ratio < 0.5; ratio *= 2) {
            ++halvings;
        }
        d_group = size_t{ 1 } << halvings;
        if (halvings > 0) {
            d_halvers.reset(msresamp2_crcf_create(LIQUID_RESAMP_DECIM, halvings, 0.48F, 0,
                                                  attenuation_db));
        }
        const auto cutoff = static_cast<float>(0.4999 * std::min(ratio, 1.0));
        d_last.reset(resamp_crcf_create(static_cast<float>(ratio), half_length, cutoff,
                                        attenuation_db, phases));
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        auto* x = reinterpret_cast<complex*>(const_cast<float*>(in));
        if (d_halvers) {
            d_between.clear();
            for (; d_index < count; d_index += d_group) {
                msresamp2_crcf_execute(d_halvers.get(), x + d_index,
                                       &d_between.emplace_back());
            }
            d_index -= count;
            x = d_between.data();
            count = d_between.size();
        }
        unsigned made = 0;
        resamp_crcf_execute_block(d_last.get(), x, count, reinterpret_cast<complex*>(out),
                                  &made);
        return made;
    }

private:
    std::unique_ptr<msresamp2_crcf_s, decltype(&msresamp2_crcf_destroy)> d_halvers{
        nullptr, msresamp2_crcf_destroy
    };
    std::unique_ptr<resamp_crcf_s, decltype(&resamp_crcf_destroy)> d_last{
        nullptr, resamp_crcf_destroy
    };
    std::vector<complex> d_between;
    size_t d_group;
    size_t d_index = 0;
};

/// It makes every channel of a frame side by side, and gives channel 1 as its output.
class liquid_bank final : public contender
{
public:
    liquid_bank(unsigned bins, unsigned rate, std::vector<float> taps)
        : d_hop(bins / rate), d_frame(bins)
    {
        const auto length = static_cast<unsigned>(taps.size() / bins);
        if (rate == 1) {
            d_once.reset(
                firpfbch_crcf_create(LIQUID_ANALYZER, bins, length, taps.data()));
            return;
        }
        for (float& tap : taps) {
            tap *= static_cast<float>(bins);
        }
        taps.push_back(0);
        d_twice.reset(
            firpfbch2_crcf_create(LIQUID_ANALYZER, bins, length / 2, taps.data()));
    }

    size_t
    process(const float* in, size_t count, float* out, size_t /*capacity*/) override
    {
        auto* x = reinterpret_cast<complex*>(const_cast<float*>(in));
        for (size_t k = 0; k < count / d_hop; ++k, x += d_hop) {
            d_once ? firpfbch_crcf_analyzer_execute(d_once.get(), x, d_frame.data())
                   : firpfbch2_crcf_execute(d_twice.get(), x, d_frame.data());
            reinterpret_cast<complex*>(out)[k] = d_frame[1];
        }
        return count / d_hop;
    }

private:
    std::unique_ptr<firpfbch_crcf_s, decltype(&firpfbch_crcf_destroy)> d_once{
        nullptr, firpfbch_crcf_destroy
    };
    std::unique_ptr<firpfbch2_crcf_s, decltype(&firpfbch2_crcf_destroy)> d_twice{
        nullptr, firpfbch2_crcf_destroy
    };
    size_t d_hop;
    std::vector<complex> d_frame;
};

} // namespace

entry make_liquid_bank(int bins, int rate, std::vector<float> taps)
{
    return std::make_unique<liquid_bank>(bins, rate, std::move(taps));
}

entry make_liquid(double ratio,
                  unsigned half_length,
                  double attenuation_db,
                  unsigned phases)
{
    return std::make_unique<liquid>(ratio, half_length,
                                    static_cast<float>(attenuation_db), phases);
}

} // namespace bench
