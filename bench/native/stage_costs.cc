// SPDX-License-Identifier: GPL-3.0-or-later
// Times each kind of stage at many sizes, and prints a table for cost_model.py.
#include "kernel/stages/chain.h"
#include "simd/back_ends.h"

#include <chrono>
#include <iostream>

namespace {

using namespace gr::farrow;
using namespace gr::farrow::detail;

class endless final : public chain::source
{
public:
    size_t read(int64_t first, size_t most, in_ports& x) override
    {
        x = { &d_first, static_cast<size_t>(first & 8191) * 2 };
        d_count += most;
        return most;
    }
    size_t count() const { return d_count; }

private:
    volk::vector<float> d_data = volk::vector<float>(1 << 16, 1);
    const float* d_first = d_data.data();
    size_t d_count = 0;
};

/// Nanoseconds for each complex input.
double cost(const plan& filters, double ratio)
{
    chain stages(std::make_shared<plan>(filters), { 2, 1 },
                 simd::back_end::named("fused"));
    stages.start({ 0, {}, slope::of_rates(1, ratio) }, 0);
    const auto outputs = static_cast<size_t>(4096 * std::min(ratio, 1.0)) + 1;
    volk::vector<float> out(2 * outputs);
    float* const y = out.data();
    double best = HUGE_VAL;
    for (int trial = 0; trial < 4; ++trial) {
        endless source;
        const auto start = std::chrono::steady_clock::now();
        for (int call = 0; call < 4; ++call) {
            stages.pull(source, { &y }, outputs);
        }
        const std::chrono::duration<double, std::nano> took =
            std::chrono::steady_clock::now() - start;
        best = std::min(best, took.count() / static_cast<double>(source.count()));
    }
    return best;
}

bool is_in_lanes(const plan& direct)
{
    const chain stages(std::make_shared<plan>(direct), { 2, 1 },
                       simd::back_end::named("fused"));
    return stages.describe(direct.usual_ratio).find("lane") != std::string::npos;
}

plan farrow_alone(int segments, int degree, bool transposed, double ratio)
{
    std::vector<std::vector<double>> rows(degree + 1, std::vector<double>(segments, 0.1));
    for (int m = 1; m <= degree; m += 2) {
        std::fill_n(rows[m].begin(), segments / 2, -0.1);
    }
    return plan::of(poly_filter(rows), transposed, ratio);
}

fir_stage half_band(int multipliers)
{
    std::vector<double> taps(4 * multipliers - 5);
    for (size_t i = 0; i < taps.size(); i += 2) {
        taps[i] = 0.1;
    }
    taps[taps.size() / 2] = 0.5;
    return { 2, taps };
}

} // namespace

int main()
try {
    std::cout << "stage,size,degree or period,ratio,ns\n";
    const auto row = [](const char* stage, int size, int degree, double ratio,
                        double ns) {
        std::cout << stage << ',' << size << ',' << degree << ',' << ratio << ',' << ns
                  << '\n';
    };
    for (const int segments : { 4, 8, 18, 32 }) {
        for (const int degree : { 2, 3, 4, 5, 7 }) {
            for (const double ratio :
                 { 0.13, 0.37, 0.54, 0.83, 1.09, 1.5, 1.9, 2.7, 4.3 }) {
                const plan direct = farrow_alone(segments, degree, false, ratio);
                row(is_in_lanes(direct) ? "lanes" : "branches", segments, degree, ratio,
                    cost(direct, ratio));
            }
            for (const double ratio :
                 { 0.0021, 0.011, 0.023, 0.047, 0.097, 0.14, 0.21, 0.33, 0.47, 0.73 }) {
                row("transposed", segments, degree, ratio,
                    cost(farrow_alone(segments, degree, true, ratio), ratio));
            }
        }
    }
    for (const int segments : { 6, 18, 32 }) {
        for (const chain_period period : { chain_period{ 1, 7 },
                                           { 24, 125 },
                                           { 1, 2 },
                                           { 147, 160 },
                                           { 999, 1000 },
                                           { 625, 576 },
                                           { 3, 1 },
                                           { 10, 1 } }) {
            plan repeating =
                farrow_alone(segments, 3, period.ratio() < 1, period.ratio());
            repeating.period = period;
            row("repeating", segments,
                static_cast<int>(std::max(period.outputs, period.inputs)), period.ratio(),
                cost(repeating, period.ratio()));
        }
    }
    // An FIR stage costs what it adds to a small Farrow stage, for each sample on its
    // slow side.
    const plan small = farrow_alone(4, 2, false, 1.01);
    row("small", 0, 0, 1, cost(small, 1.01));
    for (const int multipliers : { 3, 4, 6, 9, 14, 25, 50, 100 }) {
        const auto after_fir = [&](fir_plan::direction way) {
            plan both = small;
            both.stages.insert(both.stages.begin(),
                               std::make_shared<fir_plan>(half_band(multipliers), way));
            return both;
        };
        row("down_by_2", multipliers, 0, 0.5,
            2 * cost(after_fir(fir_plan::direction::down), 0.505));
        row("up_by_2", multipliers, 0, 2, cost(after_fir(fir_plan::direction::up), 2.02));
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
