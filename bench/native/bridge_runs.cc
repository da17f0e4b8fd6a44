// SPDX-License-Identifier: GPL-3.0-or-later
// The clock bridge over simulated days, and its cost beside the resampler. It prints rows
// of cells with tabs between.
#include <gnuradio/farrow/kernel/clock_bridge.h>
#include <gnuradio/farrow/kernel/resampler.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <random>

namespace {

using namespace gr::farrow;
using complex = std::complex<float>;

constexpr double pi = 3.141592653589793;
constexpr double input_rate = 48000;
constexpr double output_rate = 44100;
constexpr size_t cycle = 4096; // of the tone, in inputs

struct day {
    size_t lump_in;
    size_t lump_out;
    double ppm;
};

/// The source's clock swings by 20 ppm each hour.
double time_of_input(double input, double ppm)
{
    const double t = input / input_rate / (1 + ppm * 1e-6);
    return t - 20e-6 * 3600 / (2 * pi) * std::sin(2 * pi * t / 3600);
}

/// Takes the delay of the first output of each second.
struct delay_log {
    void add(double delay)
    {
        if (++seconds > 60) {
            pitch += std::pow(delay - last, 2);
        }
        if (seconds >= 10) {
            least = std::min(least, delay);
            most = std::max(most, delay);
        }
        last = delay;
    }

    double seconds = 0;
    double last = 0;
    double least = HUGE_VAL;
    double most = 0;
    double pitch = 0;
};

void simulate(const day& run, double hours)
{
    const double latency = 0.02 + static_cast<double>(run.lump_in) / input_rate +
                           static_cast<double>(run.lump_out) / output_rate;
    kernel::clock_bridge_cc bridge(input_rate, output_rate, latency);
    std::vector<complex> x(2 * cycle);
    for (size_t n = 0; n < x.size(); ++n) {
        x[n] = std::polar(1.0, 2 * pi * static_cast<double>(n) / cycle);
    }
    std::vector<complex> y(run.lump_out);
    std::mt19937 random(1);
    std::normal_distribution jitter(0.0, 1e-3);
    delay_log delays;
    double worst_ppm = 0;
    double place = (1 - latency) * input_rate; // of the output that is logged next
    double push_time = 0;
    double pull_time = 0;
    for (size_t pushed = 0, pulled = 0; pull_time < 3600 * hours; pulled += y.size()) {
        pull_time = std::max(pull_time,
                             static_cast<double>(pulled) / output_rate + jitter(random));
        while (push_time <= pull_time) {
            bridge.push(&x[(pushed + cycle - run.lump_in) % cycle],
                        pushed > 0 ? run.lump_in : 0, push_time);
            pushed += run.lump_in;
            push_time =
                std::max(push_time, time_of_input(static_cast<double>(pushed), run.ppm) +
                                        jitter(random));
        }
        bridge.pull(y.data(), y.size(), pull_time);
        const auto next = static_cast<size_t>((delays.seconds + 1) * output_rate);
        if (next < pulled + y.size()) {
            place += std::remainder(std::arg(std::complex<double>(y[next - pulled])) /
                                            (2 * pi) * cycle -
                                        place,
                                    cycle);
            delays.add(delays.seconds + 1 - time_of_input(place, run.ppm));
            const double ppm = (1 / (time_of_input(place + input_rate, run.ppm) -
                                     time_of_input(place, run.ppm)) -
                                1) *
                               1e6;
            worst_ppm = std::max(worst_ppm, delays.seconds >= 60
                                                ? std::abs(bridge.clock_error_ppm() - ppm)
                                                : 0);
            place += input_rate;
        }
    }
    std::printf("%zu, %zu\t%+.0f\t%.0f\t%d\t%.2f\t%.1f\t%.1f\n", run.lump_in,
                run.lump_out, run.ppm, 1e3 * latency,
                static_cast<int>(bridge.underruns() + bridge.overruns()),
                1e3 * (delays.most - delays.least),
                1e6 * std::sqrt(delays.pitch / (delays.seconds - 60)), worst_ppm);
}

template <class Call>
double seconds_for(size_t calls, const Call& call)
{
    const auto start = std::chrono::steady_clock::now();
    for (size_t k = 0; k < calls; ++k) {
        call();
    }
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
        .count();
}

/// The resampler runs at the ratio that the clocks have.
void cost(double rate, size_t lump)
{
    const double true_rate = rate * 1.000300123;
    kernel::clock_bridge_ff bridge(rate, 48000, 0.3);
    kernel::resampler_ff resampler(true_rate, 48000);
    const std::vector<float> x(lump, 0.5F);
    std::vector<float> y(2 * lump);
    std::mt19937 random(1);
    std::vector<double> jitter(1009);
    std::generate(jitter.begin(), jitter.end(),
                  [&] { return std::normal_distribution(0.0, 1e-3)(random); });
    size_t calls = 0;
    double pulled = 0;
    const auto bridged = [&] {
        const double time = static_cast<double>(++calls * lump) / true_rate;
        bridge.push(x.data(), lump, time + jitter[calls % jitter.size()]);
        const auto count = static_cast<size_t>(time * 48000 - pulled);
        bridge.pull(y.data(), count, pulled / 48000);
        pulled += static_cast<double>(count);
    };
    const size_t batch = static_cast<size_t>(2 * rate) / lump;
    std::array<std::vector<double>, 2> times;
    for (int round = 0; round < 301; ++round) {
        times[0].push_back(seconds_for(batch, bridged));
        times[1].push_back(seconds_for(
            batch, [&] { resampler.process(x.data(), lump, y.data(), y.size()); }));
    }
    const auto median_ns = [&](std::vector<double>& all) {
        std::sort(all.begin(), all.end());
        return 1e9 * all[all.size() / 2] / static_cast<double>(batch * lump);
    };
    std::printf("%g to 48 kHz\t%zu\t%.2f\t%.2f\t%.2f\n", rate / 1e3, lump,
                median_ns(times[0]), median_ns(times[1]),
                median_ns(times[0]) / median_ns(times[1]));
}

} // namespace

/// With an argument, it simulates that many hours. With none, it measures the cost.
int main(int count, char** arguments)
try {
    if (count > 1) {
        for (const day& run : { day{ 4096, 4096, 1000 }, day{ 64, 4096, -1000 },
                                day{ 4096, 64, -1000 }, day{ 64, 64, 1000 } }) {
            simulate(run, std::stod(arguments[1]));
        }
        return 0;
    }
    for (const double rate : { 48e3, 44.1e3, 240e3 }) {
        for (const size_t lump : { 64, 512, 4096 }) {
            cost(rate, lump);
        }
    }
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
