// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/stages/moved_lowpass.h"

#include "kernel/mixing/oscillator.h"
#include "kernel/stages/chain.h"
#include "kernel/stream/input_history.h"
#include "simd/volk_steps.h"
#include "support/arguments.h"

#include <sstream>

namespace gr::farrow::detail {

namespace {

/// What the lowpass runs on. A real signal's mirror image is its conjugate, so it needs
/// only one of the two bands. A complex one has a stream for each.
format inner_format(band_place place, format outer)
{
    const size_t bands = place.mirrored && outer.width == 2 ? 2 : 1;
    return { place.centre != 0 ? 2 : outer.width, bands * outer.streams };
}

class moved_lowpass final : public stage, private input_source
{
public:
    moved_lowpass(const std::shared_ptr<const plan>& lowpass,
                  band_place place,
                  format samples,
                  const stage_loops& loops)
        : d_place(place), d_format(samples), d_inner(inner_format(place, samples)),
          d_lowpass(lowpass, d_inner, loops.chosen), d_loops(loops.chosen.make_loops(2)),
          d_step(phase_word_of(place.centre)), d_upwards(*d_loops), d_downwards(*d_loops),
          d_room(place.inverted
                     ? power_of_two_from(
                           static_cast<size_t>(1.125 * lowpass->latency(1)) + 8 * piece)
                     : 0),
          d_unfiltered(samples, d_room), d_floats((2 * d_inner.streams + 2) * stride)
    {
        for (size_t s = 0; s < d_inner.streams; ++s) {
            d_mixed.push_back(&d_floats[(2 * s + 2) * stride]);
            d_filtered.push_back(d_mixed.back() + stride);
        }
    }

    int64_t start(int64_t first_output) override
    {
        d_next_output = first_output;
        d_lowpass.start({ first_output, fixed{ first_output }, slope::of_rates(1, 1) },
                        first_output);
        d_first_mixed = d_next_input = d_lowpass.next_input();
        d_unfiltered.reset(d_next_input);
        d_drains = false;
        return d_next_input;
    }

    size_t pull(out_ports y, size_t most) override
    {
        size_t done = 0;
        for (bool more = true; more && done < most;) {
            const size_t asked = std::min(most - done, piece);
            const size_t made = d_lowpass.pull(*this, { d_filtered.data() }, asked);
            const out_ports to = y.after(done * d_format.width);
            for (size_t s = 0; s < d_format.streams; ++s) {
                move_up(s, made, to[s]);
            }
            if (d_place.inverted) {
                take_from_input(made, to);
            }
            d_next_output += static_cast<int64_t>(made);
            done += made;
            more = made == asked;
        }
        return done;
    }

    size_t wanted(size_t /*outputs*/) override { return piece; }

    void push(in_ports x, size_t count) override
    {
        d_first_mixed = d_next_input;
        d_next_input += static_cast<int64_t>(count);
        for (size_t s = 0; s < d_format.streams; ++s) {
            move_down(s, x[s], count);
        }
        d_drains = false;
        if (d_place.inverted) {
            d_unfiltered.append(x, count, d_next_output);
            // A window may be many times the look-ahead, and the inputs would pile up.
            d_drains =
                d_next_input - d_next_output > static_cast<int64_t>(d_room - piece);
        }
    }

    bool drain() override { return d_drains = true; }

private:
    static constexpr size_t piece = 1024;
    static constexpr size_t stride = 2 * piece + simd::padding;

    size_t read(int64_t first, size_t most, in_ports& x) override
    {
        x = { d_mixed.data(),
              static_cast<size_t>(first - d_first_mixed) * d_inner.width };
        return smaller_count(most, d_next_input - first);
    }
    bool may_have(int64_t first) const override { return first < d_next_input; }
    bool has_more_soon() const override { return !d_drains; }

    const float* zeros() const { return d_floats.data(); }
    float* spare() { return &d_floats[stride]; }
    size_t bands() const { return d_inner.streams / d_format.streams; }

    /// The carrier has a phase of zero at time zero.
    void mix(bool upwards, const float* x, int64_t first, size_t count, float* y)
    {
        const phase_word step = upwards ? d_step : 0 - d_step;
        for (size_t done = 0; done < count; done += oscillator::longest) {
            (upwards ? d_upwards : d_downwards)
                .mix(x + 2 * done, step * (static_cast<phase_word>(first) + done), step,
                     std::min(count - done, oscillator::longest), y + 2 * done);
        }
    }

    void move_down(size_t stream, const float* x, size_t count)
    {
        float* const* y = &d_mixed[stream * bands()];
        if (d_place.centre == 0) {
            std::copy_n(x, count * d_format.width, y[0]);
            return;
        }
        if (d_format.width == 1) {
            simd::merge_floats(x, zeros(), count, y[0]);
            x = y[0];
        }
        for (size_t band = 0; band < bands(); ++band) {
            mix(band == 1, x, d_first_mixed, count, y[band]);
        }
    }

    void move_up(size_t stream, size_t count, float* y)
    {
        float* const* x = &d_filtered[stream * bands()];
        if (d_place.centre == 0) {
            std::copy_n(x[0], count * d_format.width, y);
        } else if (d_format.width == 1) {
            mix(true, x[0], d_next_output, count, x[0]);
            simd::split_floats(x[0], count, y, spare());
            if (d_place.mirrored) {
                volk_32f_s32f_multiply_32f(y, y, 2, count);
            }
        } else {
            mix(true, x[0], d_next_output, count, y);
        }
        if (bands() == 2) {
            mix(false, x[1], d_next_output, count, x[1]);
            volk_32f_x2_add_32f(y, y, x[1], 2 * count);
        }
    }

    void take_from_input(size_t count, out_ports y) const
    {
        for (size_t done = 0; done < count;) {
            in_ports x;
            const size_t some = d_unfiltered.read(
                d_next_output + static_cast<int64_t>(done), count - done, x);
            for (size_t s = 0; s < d_format.streams; ++s) {
                float* band = y[s] + done * d_format.width;
                volk_32f_x2_subtract_32f(band, x[s], band, some * d_format.width);
            }
            done += some;
        }
    }

    band_place d_place;
    format d_format;
    format d_inner;
    chain d_lowpass;
    std::unique_ptr<simd::loops> d_loops;
    phase_word d_step;
    oscillator d_upwards;
    oscillator d_downwards;
    size_t d_room;
    input_history d_unfiltered; // for an inverted band
    volk::vector<float> d_floats;
    std::vector<float*> d_mixed; // the latest piece, for each inner stream
    std::vector<float*> d_filtered;

    int64_t d_first_mixed = 0;
    int64_t d_next_input = 0;
    int64_t d_next_output = 0;
    bool d_drains = false;
};

} // namespace

double moved_lowpass_plan::multiplications(double /*ratio*/) const
{
    // Each of the two mixers takes four for each float.
    return (d_place.mirrored ? 2 : 1) *
           (d_lowpass->multiplications(1) + (d_place.centre != 0 ? 8 : 0));
}

std::string moved_lowpass_plan::describe(double /*ratio*/, const stage_loops& loops) const
{
    std::string text = d_place.inverted ? "the input less a lowpass" : "a lowpass";
    if (d_place.centre != 0) {
        text += " that is moved to " + std::string(d_place.mirrored ? "+-" : "") +
                number_text(d_place.centre, 4) +
                " of the rate; mixers: " + loops.own.describe(simd::loop::mix);
    }
    const chain inner(d_lowpass, inner_format(d_place, { loops.width, 1 }), loops.chosen);
    std::istringstream stages(inner.describe_stages(1));
    for (std::string line; std::getline(stages, line);) {
        text += "\n   " + line;
    }
    return text;
}

gain_list moved_lowpass_plan::response(const std::vector<double>& freq,
                                       double /*ratio*/) const
{
    gain_list gains(freq.size(), d_place.inverted ? 1 : 0);
    std::vector<double> offsets(freq.size());
    for (int band = 0; band < (d_place.mirrored ? 2 : 1); ++band) {
        const double centre = band == 0 ? d_place.centre : -d_place.centre;
        std::transform(freq.begin(), freq.end(), offsets.begin(),
                       [&](double f) { return std::remainder(f - centre, 1); });
        const gain_list each = d_lowpass->response(offsets, 1);
        for (size_t i = 0; i < gains.size(); ++i) {
            gains[i] += d_place.inverted ? -each[i] : each[i];
        }
    }
    return gains;
}

std::unique_ptr<stage> moved_lowpass_plan::make(const surroundings& chain,
                                                const stage_loops& loops) const
{
    return std::make_unique<moved_lowpass>(d_lowpass, d_place, chain.samples, loops);
}

} // namespace gr::farrow::detail
