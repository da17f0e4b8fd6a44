// SPDX-License-Identifier: GPL-3.0-or-later
// Times each inner loop on each back end, at the default filter's sizes, for loops.py.
#include "simd/back_ends.h"

#include <gnuradio/farrow/backend.h>

#include <chrono>
#include <cmath>
#include <functional>
#include <iostream>
#include <numeric>

namespace {

using namespace gr::farrow;
using namespace gr::farrow::simd;

constexpr size_t count = 384; // complex samples in a call, unless noted

position rounded_position(double samples)
{
    return position{ static_cast<uint64_t>(samples * 0x1p50) } << 14;
}

branch_bank bank_of(size_t taps, size_t branches)
{
    return { taps, branches, true, std::vector<float>(taps / 2 * branches, 0.1F) };
}

/// The loops of one back end, with all that they work on.
class bench
{
public:
    explicit bench(const std::string& instruction_set)
        : d_loops(back_end{ instruction_set }.make_loops(2))
    {
        for (uint32_t tap = 0; tap < 13; ++tap) {
            d_half_band.terms.push_back({ 2 * tap, 2 * (25 - tap), 0.1F, 1 });
        }
        d_half_band.terms.push_back({ 1040, 1040, 0.5F });
        d_loops->prepare(d_half_band);
        for (uint32_t output = 0; output < d_periodic.outputs; ++output) {
            d_periodic.starts.push_back(output * 147 / 160);
        }
        d_loops->prepare(d_periodic);
        for (uint32_t k = 0; k < count; ++k) {
            d_instants.push_back({ &d_x[4 * k], k * 0x1234'5678 });
        }
    }

    struct trial {
        const char* name;
        size_t samples;
        std::function<void()> run;
        bool is_planar = false;
    };

    std::vector<trial> trials()
    {
        loops& on = *d_loops;
        const float* x = d_x.data();
        float* y = d_y.data();
        const auto sums = [=, &on](double step) {
            return [=, &on] {
                on.power_sums(x, 0, rounded_position(step), 2048, { y, 1712, 6 });
            };
        };
        const branch_planes<float> outputs{ y, 6 };
        const branch_planes<const float> inputs{ x, 6 };
        const tap_rows taps{ x, 18, 128, 144 };
        return {
            { "branches", count, [=, &on] { on.branches(d_long, x, count, outputs); } },
            { "horner", count,
              [=, &on] { on.horner(inputs, 0, rounded_position(0.9187), count, y); } },
            { "an output in each lane", count,
              [=, &on] {
                  if (planar_loops* lanes = on.planar()) {
                      lanes->evenly(d_long, { x, 1040, 2 }, 0, rounded_position(0.9187),
                                    count, y);
                  }
              },
              true },
            { "a table of 24 taps", count,
              [=, &on] {
                  if (planar_loops* planar = on.planar()) {
                      planar->evenly(d_table, { x, 1040, 2 }, 0, rounded_position(1.2987),
                                     count, y);
                  }
              },
              true },
            { "power_sums at 0.2113", 2048, sums(0.2113) },
            { "power_sums at 1/42.67", 2048, sums(1 / 42.67) },
            { "fir: half-band", count, [=, &on] { on.fir(d_half_band, x, count, y); } },
            { "repeat at 160/147", 3840,
              [=, &on] { on.repeat(d_periodic, x + 128, 0, 3840, y); } },
            { "split", count, [=, &on] { on.split(x, count / 2, y, y + 1040); } },
            { "merge", count, [=, &on] { on.merge(x, x + 1040, count / 2, y); } },
            { "mix", count, [=, &on] { on.mix(x, x + 1040, 1, count, y); } },
            { "fold: 64 bins", 8 * 64, [=] { fold(); } },
            { "spread: 64 bins", 64, [=, &on] { on.spread(taps, x, 1e-9F, y); } },
            { "sample", count,
              [=, &on] { on.sample(d_polynomials, d_instants.data(), count, y); } },
        };
    }

private:
    void fold()
    {
        std::array<fold_frame, 8> frames{};
        for (size_t f = 0; f < frames.size(); ++f) {
            frames[f] = { &d_x[3072 + 128 * f], &d_y[128 * f], 0 };
        }
        d_loops->fold({ d_x.data(), 18, 128, 144 }, frames.data(), frames.size());
    }

    std::unique_ptr<loops> d_loops;
    volk::vector<float> d_x = volk::vector<float>(1 << 14, 0.5F);
    volk::vector<float> d_y = volk::vector<float>(1 << 14);
    branch_bank d_long = bank_of(18, 6);
    fir_terms d_half_band;
    periodic_taps d_periodic{ 160, 147, 18, {}, std::vector<float>(160 * 18, 0.1F), {} };
    tap_polynomials d_polynomials{ { { 0, 1U << 31, 0x1p-31F, d_x.data() } }, 18, 6, 32 };
    tap_polynomials d_table{ { 111, { 0, 0, 0, &d_x[4096] } }, 24, 2, 24, true };
    std::vector<instant> d_instants;
};

} // namespace

int main()
try {
    std::vector<std::string> names = instruction_sets();
    names.insert(names.begin(), "");
    std::vector<std::unique_ptr<bench>> benches;
    benches.reserve(names.size());
    for (const auto& name : names) {
        benches.push_back(std::make_unique<bench>(name));
    }
    for (size_t b = 0; b < names.size(); ++b) {
        for (const auto& [loop, samples, run, is_planar] : benches[b]->trials()) {
            if (b == 0 && is_planar) {
                continue; // VOLK has no planar loops
            }
            double best = HUGE_VAL;
            for (int round = 0; round < 20; ++round) {
                const auto start = std::chrono::steady_clock::now();
                for (int call = 0; call < 8; ++call) {
                    run();
                }
                const std::chrono::duration<double, std::nano> took =
                    std::chrono::steady_clock::now() - start;
                best = std::min(best, took.count() / 8 / static_cast<double>(samples));
            }
            std::cout << loop << ',' << (b == 0 ? "volk" : names[b]) << ',' << best
                      << '\n';
        }
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
