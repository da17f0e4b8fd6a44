// SPDX-License-Identifier: GPL-3.0-or-later
#include "design/spec/spur_probes.h"

#include "support/legendre.h"

#include <algorithm>
#include <cmath>

namespace gr::farrow::design {

namespace {

using band = mask_problem::band;

/// The outputs of a ratio with numerator p fall on p evenly spaced values of mu, starting
/// anywhere once the rate has been changed.
struct phase_set {
    std::vector<double> mu;
    std::vector<std::vector<double>> legendre;             // by mu, then degree
    std::vector<int> images;                               // one for each sum measured
    std::vector<std::vector<std::complex<double>>> kernel; // by image, then mu
    bool gain_only = false;
};

phase_set make_phase_set(int p, double offset, int degree)
{
    phase_set set;
    for (int l = 0; l < p; ++l) {
        set.mu.push_back((l + offset) / p);
        set.legendre.push_back(legendre_values(degree, 2 * set.mu.back() - 1));
    }
    // Sums that hold none of the strong images near 0 Hz are small.
    const int count = std::min(p, degree + 5);
    for (int image = -count / 2; image < count - count / 2; ++image) {
        set.images.push_back(image);
        auto& kernel = set.kernel.emplace_back();
        for (const double mu : set.mu) {
            kernel.push_back(std::polar(1.0 / p, -2 * pi * image * mu));
        }
    }
    return set;
}

std::vector<phase_set>
phase_sets(const lowpass_mask& mask, spurs kind, int degree, bool dense)
{
    if (kind == spurs::separate) {
        return {};
    }
    // Sums tend steadily to single images as p grows, so a few large p stand for all.
    std::vector<int> numerators{ many_phases };
    // A filter that lets its passband's first images through only ever raises the rate.
    if (band_of(mask, 1 - mask.pass) == band::stop) {
        numerators.insert(numerators.begin(), 1);
    }
    if (kind == spurs::all_ratios) {
        numerators.insert(numerators.end(), { 2, 3, 4, 5, 6, 7, 8, 9 });
    }
    if (dense) {
        numerators.insert(numerators.end(), { 11, 12, 14, 19 });
    }

    std::vector<phase_set> sets;
    for (const int p : numerators) {
        // Offsets past 1/2 mirror those below. The error wiggles fastest near the joints.
        const int steps = 1 + (dense ? 4 : 2) * (degree + 1) / p;
        for (int step = 0; step <= steps; ++step) {
            const double offset = (1 - std::cos(pi / 2 * step / steps)) / 2;
            sets.push_back(make_phase_set(p, offset, degree));
            sets.back().gain_only = p == 1 && kind != spurs::all_ratios;
        }
    }
    return sets;
}

/// H(v + k) = sum over m of (-1)^k j_m(pi (v + k)) B_m(v). It decays past |k| = M/2 + 1.
void add_images(mask_problem::tone& tone, const lowpass_mask& mask, int degree, int reach)
{
    for (int k = -reach - 1; k <= reach; ++k) {
        tone.probes.push_back({ band_of(mask, tone.frequency + k), true });
        for (const double j :
             spherical_bessel_values(degree, pi * (tone.frequency + k))) {
            tone.shapes.emplace_back(k % 2 == 0 ? j : -j);
        }
    }
}

/// At one mu the gain is the sum over m of j^m P_m(2 mu - 1) exp(-j 2 pi v (mu - 1/2))
/// B_m(v). Its DFT over the set's phases gives the sums of coinciding images.
void add_sums(mask_problem::tone& tone, const lowpass_mask& mask, const phase_set& set)
{
    const auto p = static_cast<int>(set.mu.size());
    const size_t branches = set.legendre.front().size();
    std::vector<std::complex<double>> delay;
    delay.reserve(set.mu.size());
    for (const double mu : set.mu) {
        delay.push_back(std::polar(1.0, -2 * pi * tone.frequency * (mu - 0.5)));
    }
    for (size_t i = 0; i < set.images.size(); ++i) {
        // Only v and v - 1 can lie below the stopband, and v is the lower.
        const int image = set.images[i];
        const band kind = image == 0 || image == -1
                              ? band_of(mask, tone.frequency + image)
                              : band::stop;
        tone.probes.push_back(
            { set.gain_only && kind == band::stop ? band::transition : kind, false });

        const size_t first = tone.shapes.size();
        tone.shapes.resize(first + branches);
        for (int l = 0; l < p; ++l) {
            std::complex<double> weight = delay[l] * set.kernel[i][l];
            for (size_t m = 0; m < branches; ++m) {
                tone.shapes[first + m] += weight * set.legendre[l][m];
                weight = { -weight.imag(), weight.real() };
            }
        }
    }
}

} // namespace

mask_problem farrow_problem(const lowpass_mask& mask,
                            int segments,
                            int degree,
                            spurs kind,
                            bool dense,
                            const tone_levels& levels)
{
    const auto sets = phase_sets(mask, kind, degree, dense);
    std::vector<mask_problem::tone> tones;
    for (const double frequency : tone_grid(mask, segments, dense ? 23 : 10)) {
        auto& tone = tones.emplace_back();
        tone.frequency = frequency;
        add_images(tone, mask, degree, dense ? 2 * degree + 8 : degree / 2 + 3);
        for (const auto& set : sets) {
            add_sums(tone, mask, set);
        }
        for (auto& probe : tone.probes) { // in a filter that runs, where sums count
            const bool pins = frequency == 0 && kind != spurs::separate;
            probe.kind = pins && probe.kind == band::pass ? band::pinned : probe.kind;
        }
        const double level = levels(frequency);
        for (size_t i = 0; i < tone.shapes.size(); ++i) {
            tone.shapes[i] *=
                tone.probes[i / (degree + 1)].kind == band::stop ? level : 1;
        }
    }
    std::vector<double> centres(segments / 2);
    for (size_t c = 0; c < centres.size(); ++c) {
        centres[c] = static_cast<double>(c) + 0.5;
    }
    return { mask, std::move(tones), centres, degree + 1 };
}

} // namespace gr::farrow::design
