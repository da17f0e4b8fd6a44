// SPDX-License-Identifier: GPL-3.0-or-later
// Designs the default filters between common rates, and writes them as C++ for the
// library. A search takes 0.05 to 0.3 s, which is most of the time for a short file.
#include "design/spec/searches.h"

#include <gnuradio/farrow/kernel/resampler.h>

#include <fstream>
#include <future>
#include <iostream>
#include <stdexcept>

namespace {

using namespace gr::farrow;
using design::search_cache;

std::vector<std::pair<double, double>> common_rates()
{
    const std::vector<double> audio{ 8000,  16000, 22050, 24000, 32000,
                                     44100, 48000, 88200, 96000, 192000 };
    const std::vector<double> radio{ 250e3, 1e6, 1.024e6, 2e6, 2.048e6, 2.4e6 };
    std::vector<std::pair<double, double>> pairs;
    for (const auto& rates : { audio, radio }) {
        for (const double from : rates) {
            for (const double to : rates) {
                pairs.emplace_back(from, to);
            }
        }
    }
    for (const double fast : radio) {
        for (const double slow : { 24000, 44100, 48000 }) {
            pairs.emplace_back(fast, slow);
            pairs.emplace_back(slow, fast);
        }
    }
    pairs.emplace_back(1, 0.77003); // every table has its prototype
    return pairs;
}

search_cache::table designs_for(const filter_spec& spec, const rate_options& options)
{
    search_cache::table all;
    for (const auto& [from, to] : common_rates()) {
        const kernel::resampler_ff planned(from, to, spec, options);
        all.merge(design::searches().made()); // before the cache fills, and forgets
    }
    return all;
}

void write(const search_cache::table& designs, const char* path)
{
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(path);
    file << "#include \"design/spec/searches.h\"\n\n"
            "static const double packed[] = {\n"
         << std::hexfloat;
    for (const auto& [key, filter] : designs) {
        for (const design::numbers* part : { &key, &filter }) {
            file << part->size() << ',';
            for (const double value : *part) {
                file << value << ',';
            }
            file << '\n';
        }
    }
    file << "};\n\nstd::vector<double> gr::farrow::design::prebuilt_searches()\n"
            "{\n    return { std::begin(packed), std::end(packed) };\n}\n";
    file.close();
}

} // namespace

int main(int count, char** words)
try {
    if (count != 2) {
        throw std::invalid_argument("name the file to write");
    }
    rate_options steady;
    steady.rate_range = 0;
    auto of_the_command = std::async(std::launch::async, designs_for,
                                     filter_spec(0.45, 0.5, 100, 0.01), steady);
    search_cache::table all = designs_for(filter_spec(), rate_options());
    all.merge(of_the_command.get());
    write(all, words[1]);
    return 0;
} catch (const std::exception& error) {
    std::cerr << "make_designs: " << error.what() << '\n';
    return 1;
}
