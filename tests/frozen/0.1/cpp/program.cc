// SPDX-License-Identifier: GPL-3.0-or-later
// Uses all of release 0.1's C++ interface.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/farrow/any_filter.h>
#include <gnuradio/farrow/api.h>
#include <gnuradio/farrow/backend.h>
#include <gnuradio/farrow/bandpass.h>
#include <gnuradio/farrow/cascade.h>
#include <gnuradio/farrow/decimator.h>
#include <gnuradio/farrow/delay.h>
#include <gnuradio/farrow/design.h>
#include <gnuradio/farrow/design/bands.h>
#include <gnuradio/farrow/design/classical.h>
#include <gnuradio/farrow/design/convert.h>
#include <gnuradio/farrow/design/measure.h>
#include <gnuradio/farrow/design/modulate.h>
#include <gnuradio/farrow/design/optimise.h>
#include <gnuradio/farrow/design/progress.h>
#include <gnuradio/farrow/design/reconstruction.h>
#include <gnuradio/farrow/design/sizes.h>
#include <gnuradio/farrow/filter_bank.h>
#include <gnuradio/farrow/filter_spec.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/interpolator.h>
#include <gnuradio/farrow/kernel/rate_changer.h>
#include <gnuradio/farrow/kernel/resampler.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/live_bank.h>
#include <gnuradio/farrow/live_delay.h>
#include <gnuradio/farrow/live_rate.h>
#include <gnuradio/farrow/live_sync.h>
#include <gnuradio/farrow/poly_filter.h>
#include <gnuradio/farrow/rate_options.h>
#include <gnuradio/farrow/resample.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/stream_options.h>
#include <gnuradio/farrow/symbol_sync.h>
#include <gnuradio/farrow/tuning.h>
#include <gnuradio/top_block.h>

#include <cmath>
#include <iostream>
#include <random>
#include <stdexcept>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

namespace farrow = gr::farrow;
namespace design = farrow::design;
namespace kernel = farrow::kernel;
using complex = std::complex<float>;
using numbers = std::vector<double>;

constexpr double pi = 3.141592653589793;
constexpr size_t count = 4800;
int failures = 0;

void check(bool holds, const char* text, int line)
{
    if (!holds) {
        std::cerr << "line " << line << ": " << text << '\n';
        ++failures;
    }
}

bool near(std::complex<double> a, std::complex<double> b, double tolerance = 1e-6)
{
    return std::abs(a - b) <= tolerance;
}

farrow::filter_spec wide() { return farrow::filter_spec(0.2, 0.7, 60, 0.1); }

/// A tenth of a second of it, or of its real part.
template <class T>
std::vector<T> tone(double freq, double rate = 48e3, double gain = 1, double delay = 0)
{
    std::vector<T> x(static_cast<size_t>(rate / 10));
    for (size_t n = 0; n < x.size(); ++n) {
        const complex value(std::polar(gain, 2 * pi * freq * (double(n) - delay) / rate));
        if constexpr (std::is_same_v<T, float>) {
            x[n] = value.real();
        } else {
            x[n] = value;
        }
    }
    return x;
}

/// As long, and alike away from the ends.
template <class T>
bool same(const std::vector<T>& y, const std::vector<T>& expected, double within = 0.03)
{
    bool alike = y.size() == expected.size();
    for (size_t k = y.size() / 3; alike && k < 2 * y.size() / 3; ++k) {
        alike = near(y[k], expected[k], within);
    }
    return alike;
}

template <class Out, class In>
std::vector<Out> run(const gr::block_sptr& block, const std::vector<In>& x)
{
    const auto top = gr::make_top_block("frozen");
    const auto sink = gr::blocks::vector_sink<Out>::make();
    top->connect(gr::blocks::vector_source<In>::make(x), 0, block, 0);
    top->connect(block, 0, sink, 0);
    top->run();
    return sink->data();
}

/// Runs a signal through a kernel, after a false start and a move there and back.
template <class Kernel, class In>
auto whole(Kernel& used, const std::vector<In>& x)
{
    used.process(std::vector<In>(101));
    used.reset();
    Kernel moved(std::move(used));
    const size_t most = moved.outputs_for(x.size());
    auto y = moved.process(x);
    const auto tail = moved.flush();
    y.insert(y.end(), tail.begin(), tail.end());
    CHECK(y.size() <= most);
    used = std::move(moved);
    return y;
}

/// The same, into memory of our own.
template <class Out, class Kernel, class In, class... More>
std::vector<Out> in_place(Kernel& used, const std::vector<In>& x, More... more)
{
    std::vector<Out> y(used.outputs_for(x.size()) + 1);
    auto [consumed, produced] =
        used.process(x.data(), x.size(), y.data(), y.size(), more...);
    CHECK(consumed == x.size());
    y.resize(produced + used.flush(&y[produced], y.size() - produced));
    return y;
}

/// Members are given by position and read by name, so their order is held.
void check_structs()
{
    const farrow::rate_options rate{ 0.01, 20, 2, true, false };
    CHECK(rate.rate_range == 0.01 && rate.ramp == 20 && rate.streams == 2 &&
          rate.ratio_port && !rate.keep_ringing);
    const farrow::stream_options tags{ "size", true, 1e3, false };
    CHECK(tags.length_tag_key == "size" && tags.burst_tags && tags.sample_rate == 1e3 &&
          !tags.follow_rx_rate);
    const farrow::modulator_options carrier{ "polynomial", 7, "taylor" };
    CHECK(carrier.modulator == "polynomial" && carrier.modulator_degree == 7 &&
          carrier.modulator_fit == "taylor");
    const farrow::bank_options bank{ 1e3, "expanded", true, false };
    CHECK(bank.grid_offset == 1e3 && bank.structure == "expanded" && bank.vector_port &&
          !bank.keep_ringing);
    const farrow::delay_options delay{ 20, true };
    CHECK(delay.ramp == 20 && delay.keep_tail);
    const farrow::sync_options sync{
        "early_late", { -1, 1 }, 3, 0.1, 2, true, wide(), 0.5
    };
    CHECK(sync.detector == "early_late" && sync.constellation.size() == 2 &&
          sync.damping == 3 && sync.max_deviation == 0.1 &&
          sync.outputs_per_symbol == 2 && sync.normalize && sync.filter.has_value() &&
          sync.pulse_rolloff == 0.5);
    float error = 0;
    float period = 0;
    double time = 0;
    const kernel::symbol_details more{ &error, &period, &time };
    CHECK(more.error == &error && more.period == &period && more.time == &time);
    const kernel::progress made{ 1, 2 };
    CHECK(made.consumed == 1 && made.produced == 2);
    const farrow::fir_stage stage{ 2, { 1 } };
    CHECK(stage.factor == 2 && stage.taps.size() == 1 &&
          stage == farrow::fir_stage{ 2, { 1 } });
    const design::filter_size size{ 4, 3 };
    CHECK(size.segments == 4 && size.degree == 3);
    const design::measurement got{ 1, 2, 3, 4, 5 };
    CHECK(got.deviation == 1 && got.ripple_db == 2 && got.attenuation_db == 3 &&
          got.multipliers == 4 && got.multiplication_rate == 5);
    const design::condition held{ [](const farrow::poly_filter&) { return 1.0; }, 2 };
    CHECK(held.quantity(design::lagrange(1)) == 1 && held.value == 2);
}

void steer(farrow::live_rate& rate)
{
    const double to = rate.output_rate();
    rate.set_ramp(20);
    rate.set_input_rate(48001);
    rate.set_output_rate(to + 1);
    CHECK(rate.ramp() == 20 && rate.input_rate() == 48001 &&
          rate.output_rate() == to + 1);
    rate.set_rates(48e3, to);
    rate.shift_time(0.25);
    CHECK(rate.input_rate() == 48e3 && rate.output_rate() == to);
    CHECK(rate.latency() > 0 && !rate.describe().empty());
}

template <class Block, class Kernel, class T>
void check_rate(double to)
{
    const farrow::any_filter filter = wide();
    const auto x = tone<T>(500);
    const auto expected = tone<T>(500, to);
    const typename Block::sptr block = Block::make(
        48e3, to, filter, { 0.01, 0, 1, false, false }, { "", false, 48e3, true });
    Kernel alone(48e3, to);
    CHECK(same(run<T>(block, x), expected) && same(whole(alone, x), expected));
    CHECK(same(in_place<T>(alone, x), expected));
    CHECK(same(farrow::resample(x, 48e3, to), expected));
    CHECK(farrow::resample(x, 48e3, to, filter, { 0, 0, 1, false, true }).size() >
          expected.size());
    steer(*block);
    steer(*Block::make(48e3, to));
    steer(alone);

    Kernel pair(48e3, to + 100, filter, { 0.02, 0, 2, true, false });
    kernel::rate_changer<T>& base = pair;
    const std::vector<float> ratios(count, static_cast<float>(to / 48e3));
    std::vector<T> a(2 * count);
    std::vector<T> b(2 * count);
    const T* const in[] = { x.data(), x.data() };
    T* const out[] = { a.data(), b.data() };
    const size_t made = base.process(in, count, out, a.size(), ratios.data()).produced;
    T* const rest[] = { &a[made], &b[made] };
    b.resize(made + base.flush(rest, a.size() - made));
    CHECK(base.streams() == 2 && same(b, expected));
}

template <class Block, class Kernel, class In, class Out>
void check_bandpass(const std::vector<In>& x,
                    const std::vector<Out>& expected,
                    bool down,
                    bool up,
                    const farrow::modulator_options& carrier)
{
    const farrow::filter_spec narrow(0.1, 0.2, 50);
    const typename Block::sptr block =
        Block::make(48e3, 60e3, 12e3, narrow, down, up, carrier, { 0.01 }, {});
    Kernel alone(48e3, 60e3, 12e3, narrow, down, up, carrier, { 0.01 });
    CHECK(same(run<Out>(block, x), expected) && same(whole(alone, x), expected));
    for (auto* each : std::vector<farrow::live_tuning*>{ block.get(), &alone }) {
        each->set_center_freq(12100);
        CHECK(each->center_freq() == 12100);
    }
    steer(*block);
    steer(alone);
}

template <class Block, class Kernel, class In>
void check_bank(double to,
                const std::string& structure,
                const std::vector<In>& x,
                const std::vector<complex>& expected)
{
    const farrow::bank_options options{ 1e3, structure, false, false };
    const typename Block::sptr block =
        Block::make(48e3, 6e3, to, { 2 }, wide(), options, {});
    CHECK(same(run<complex>(block, x), expected));
    Kernel first(48e3, 6e3, to, { 2 }, wide(), options);
    Kernel alone(48e3, 6e3, to, { 0, 1 });
    CHECK(alone.input_streams() + alone.output_streams() == 3);
    alone = Kernel(std::move(first));
    kernel::filter_bank<In>& base = alone;
    base.reset();
    std::vector<complex> y(base.outputs_for(count) + 1);
    const In* const in[] = { x.data() };
    complex* const out[] = { y.data() };
    const size_t made = base.process(in, count, out, y.size()).produced;
    complex* const rest[] = { &y[made] };
    y.resize(made + base.flush(rest, y.size() - made));
    CHECK(same(y, expected) && Block::make(48e3, 6e3, to, { 0 })->channels().size() == 1);
    for (auto* each : std::vector<farrow::live_bank*>{ block.get(), &alone }) {
        each->set_channels({ -1 });
        CHECK(each->channels() == std::vector<int>{ -1 });
        CHECK(each->latency() > 0 && !each->describe().empty());
    }
}

template <class Block, class Kernel, class Interpolator, class T>
void check_delay()
{
    const auto x = tone<T>(500);
    const auto expected = tone<T>(500, 48e3, 1, 2.5);
    const typename Block::sptr block = Block::make(2.5, 10, wide(), { 0, false }, {});
    Kernel alone(2.5, 10);
    CHECK(same(run<T>(block, x), expected) && same(whole(alone, x), expected));
    CHECK(same(run<T>(Block::make(2.5, 10), x), expected));
    const std::vector<float> delays(count, -3.25);
    CHECK(same(in_place<T>(alone, x, delays.data()), tone<T>(500, 48e3, 1, -3.25)));
    Kernel longer(0, 9.5, wide(), { 0, true });
    CHECK(in_place<T>(longer, x).size() == count + 10);
    for (auto* each : std::vector<farrow::live_delay*>{ block.get(), &alone }) {
        each->set_ramp(20);
        each->set_delay(-1.5);
        CHECK(each->ramp() == 20 && each->delay() == -1.5 && each->max_delay() == 10);
        CHECK(each->latency() >= 0 && !each->describe().empty());
    }

    Interpolator first;
    Interpolator at(wide(), 1);
    at = Interpolator(std::move(first));
    const double time = 997.5;
    // A tone's slope is the same tone, a quarter of its 96 samples earlier.
    const T slope = tone<T>(500, 48e3, 2 * pi / 96, 2.5 - 24)[1000];
    T y[2];
    at.values(x.data(), count, &time, 1, &y[0]);
    at.derivatives(x.data(), count, &time, 1, &y[1]);
    CHECK(near(y[0], expected[1000], 0.02) && near(y[1], slope, 0.02) &&
          at.latency() > 0);
    CHECK(near(at.value(x.data(), count, time), expected[1000], 0.02));
    CHECK(near(at.derivative(x.data(), count, time), slope, 0.02));
}

template <class Block, class Kernel, class T>
void check_sync()
{
    std::vector<T> symbols(2400);
    std::minstd_rand random;
    for (auto& symbol : symbols) {
        symbol = (random() & 1024) != 0 ? 1 : -1;
    }
    const auto pulse = design::root_raised_cosine(12, 5, 0.35);
    const auto x = farrow::resample(symbols, 1, 4, pulse);
    const auto received = [&](std::vector<T> y) {
        const bool complete = near(double(y.size()), 2400, 2);
        y.resize(2400);
        return complete && same(y, symbols, 0.3);
    };
    const farrow::sync_options options{ "zero_crossing", { -1, 1 }, 1, 0.02, 1, true,
                                        pulse,           0.35 };
    const typename Block::sptr block = Block::make(4, 0.005, 0.35, options, {});
    Kernel alone(4);
    CHECK(received(run<T>(block, x)) && received(run<T>(Block::make(4), x)));
    CHECK(received(whole(alone, x)) && received(in_place<T>(alone, x)));
    alone.process(x);
    CHECK(alone.locked());
    for (auto* each : std::vector<farrow::live_sync*>{ block.get(), &alone }) {
        each->set_loop_bw(0.02);
        each->set_damping(2);
        each->set_max_deviation(0.03);
        CHECK(each->loop_bw() == 0.02 && each->damping() == 2 &&
              each->max_deviation() == 0.03 && each->samples_per_symbol() == 4);
        CHECK(near(each->period(), 4, 0.15) && each->detector_gain() != 0);
        CHECK(each->latency() > 0 && !each->describe().empty());
    }

    // With the clock held, the strobes stay where an estimate puts them.
    Kernel held(4, 0, 0.35, options);
    std::vector<T> y(count);
    std::vector<float> error(count);
    std::vector<float> period(count);
    numbers time(count);
    held.set_timing(0.5, 4.01);
    held.process(x.data(), x.size(), y.data(), count,
                 { error.data(), period.data(), time.data() });
    CHECK(near(time[10], 40.6, 0.01) && near(period[10], 4.01, 1e-3) &&
          std::isfinite(error[10]));
    CHECK(held.flush(y.data(), count, { error.data(), period.data(), time.data() }) <
          count);
    held.set_timing(0);
}

void check_filters()
{
    const farrow::filter_spec spec(0.3, 0.6, 50, 1);
    CHECK(spec.passband() == 0.3 && spec.stopband() == 0.6 &&
          spec.attenuation_db() == 50 && spec.ripple_db() == 1 && spec != wide());
    CHECK(farrow::filter_spec() == farrow::filter_spec(0.4, std::nullopt, 80, 0.1));
    const farrow::poly_filter linear({ { 0.5, 0.5 }, { 0.5, -0.5 } }, 1);
    const double at_half = 4 / (pi * pi);
    CHECK(linear.segments() == 2 && linear.degree() == 1 && linear.stretch() == 1 &&
          linear.symmetric() && linear == farrow::poly_filter(linear.coefficients()));
    CHECK(near(linear.impulse_response(0.25), 0.75) &&
          near(linear.impulse_response(numbers{ 0.25 })[0], 0.75));
    CHECK(near(linear.frequency_response(0.5), at_half) &&
          near(linear.frequency_response(numbers{ 0.5 })[0], at_half));
    const farrow::cascade two({ { 2, { 0.25, 0.5, 0.25 } } }, linear);
    const farrow::cascade one = linear;
    CHECK(two.stages().size() == 1 && two.factor() == 2 && two.filter() == linear &&
          near(two.length(), 2) && two != one && one == farrow::cascade({}, linear));
    CHECK(near(two.impulse_response({ 0.25 })[0], 0.75) &&
          near(two.frequency_response({ 0.5 })[0], at_half));
    CHECK(same(farrow::resample(tone<float>(500), 4, 5, two), tone<float>(500, 60e3)));

    const auto powers = design::to_mu_powers(linear);
    CHECK(near(powers[1][1], -1) && design::from_mu_powers(powers, 2) != linear);
    for (const auto& each :
         { design::from_mu_powers(powers), design::lagrange(1), design::parabolic(0),
           design::from_function([](double t) { return 1 - std::abs(t); }, 2, 1) }) {
        CHECK(near(each.impulse_response(0.25), 0.75));
    }
    const auto taps = design::to_taps(linear, 32);
    CHECK(design::fit_error(design::from_taps(taps, 32, 3), taps, 32) < 0.05);

    CHECK(!farrow::backend().empty());
    for (const std::string& name : farrow::instruction_sets()) {
        CHECK(!name.empty());
    }
    try {
        farrow::resampler_cc::make(-1, 48e3);
        CHECK(false);
    } catch (const std::invalid_argument& error) {
        CHECK(std::string(error.what()).find("input_rate") != std::string::npos);
    }
}

void check_designs()
{
    const design::curve rising = [](double freq) { return 1 + freq; };
    const design::band band(0, 0.2, rising, 2.0);
    CHECK(band.low() == 0 && band.high() == 0.2 && near(band.gain_at(0.1), 1.1) &&
          band.weight_at(0.1) == 2 && std::get<double>(band.weight()) == 2);
    CHECK(!std::holds_alternative<double>(band.gain()) &&
          design::band(1, 2, 0.0).stops());
    CHECK(design::stopbands("A", 0.2, 3.0)[0].weight_at(0.5) == 3 &&
          near(design::stopbands("B", 0.2)[0].low(), 0.8) &&
          near(design::bands(wide(), "C")[1].low(), 0.8));

    int rounds = 0;
    const design::progress_watch::observer counter = [&](double, double) { ++rounds; };
    const design::progress_watch watch(counter);
    const auto bands = design::bands(wide());
    const std::vector conditions{ design::gain_at(0, 1), design::value_at(1, 0) };
    for (const auto& each :
         { design::minimax(6, 4, bands, "smooth", conditions, 1),
           design::least_squares(6, 4, bands, "continuous", conditions, 1) }) {
        CHECK(near(each.frequency_response(0), 1) && near(each.impulse_response(1), 0));
    }
    CHECK(rounds > 0);
    for (const auto& each : std::vector<farrow::cascade>{
             design::minimax(6, 3, bands), design::least_squares(6, 3, bands),
             design::two_stage({ 2 }, { 11 }, 4, 2, bands, false),
             design::two_stage({ 2 }, { 11 }, 4, 2, bands), design::lowpass(),
             design::b_spline(3), design::b_spline(3, 7, 0.2), design::parabolic(),
             design::l2_farrow(6, 3, 0.2), design::windowed_sinc(8, 4),
             design::windowed_sinc(8, 4, 0.45, 6) }) {
        const auto gains = each.frequency_response({ 0.05, 0.95 });
        CHECK(near(gains[0], 1, 0.05) && near(gains[1], 0, 0.05));
    }
    const auto cheapest = design::lowpass(wide(), "", 1);
    CHECK(design::measure(cheapest, bands).attenuation_db > 59.9 &&
          design::measure(cheapest, bands, 2).ripple_db < 0.101);
    CHECK(design::estimate_size().segments > 0 &&
          design::estimate_size(wide(), "C", 1, 2, true).degree > 0);

    for (const auto& each :
         { design::modulate(design::modulated_prototype(6, 3, wide(), 1, 8), 1),
           design::modulate(design::modulated_prototype(6, 3, wide(), 1, 8, "taylor"), 1,
                            8, "taylor", 40, 0) }) {
        CHECK(near(each.frequency_response(1), 1, 0.05));
    }
    for (const auto& each : { design::reconstruction_prototype(),
                              design::reconstruction_prototype(6, 5, 1, 2) }) {
        CHECK(near(design::distortion(each, { 0.1 })[0], 0, 0.03));
        CHECK(design::aliasing(each, { 0.1 })[0] + design::aliasing(each, { 0.1 }, 4)[0] <
              0.03);
    }
}

void check_blocks()
{
    check_rate<farrow::resampler_cc, kernel::resampler_cc, complex>(60e3);
    check_rate<farrow::resampler_ff, kernel::resampler_ff, float>(60e3);
    check_rate<farrow::decimator_cc, kernel::decimator_cc, complex>(12e3);
    check_rate<farrow::decimator_ff, kernel::decimator_ff, float>(12e3);
    check_bandpass<farrow::bandpass_cc, kernel::bandpass_cc>(
        tone<complex>(12500), tone<complex>(500, 60e3), true, false,
        { "auto", {}, "chebyshev" });
    check_bandpass<farrow::bandpass_fc, kernel::bandpass_fc>(
        tone<float>(12500), tone<complex>(12500, 60e3, 0.5), false, false,
        { "exact", {}, "chebyshev" });
    check_bandpass<farrow::bandpass_cf, kernel::bandpass_cf>(
        tone<complex>(500), tone<float>(12500, 60e3), false, true,
        { "polynomial", 7, "taylor" });
    check_bandpass<farrow::bandpass_ff, kernel::bandpass_ff>(
        tone<float>(12500), tone<float>(12500, 60e3), false, false, {});
    CHECK(farrow::bandpass_cc::make(48e3, 12e3, 9e3)->center_freq() ==
          kernel::bandpass_cc(48e3, 12e3, 9e3).center_freq());
    check_bank<farrow::channelizer_cc, kernel::channelizer_cc>(
        12e3, "expanded", tone<complex>(13500), tone<complex>(500, 12e3));
    check_bank<farrow::channelizer_fc, kernel::channelizer_fc>(
        12e3, "prolonged", tone<float>(13500), tone<complex>(500, 12e3, 0.5));
    check_bank<farrow::synthesizer_cc, kernel::synthesizer_cc>(
        96e3, "transposed", tone<complex>(500), tone<complex>(13500, 96e3));
    check_delay<farrow::delay_cc, kernel::delay_cc, kernel::interpolator_cc, complex>();
    check_delay<farrow::delay_ff, kernel::delay_ff, kernel::interpolator_ff, float>();
    check_sync<farrow::symbol_sync_cc, kernel::symbol_sync_cc, complex>();
    check_sync<farrow::symbol_sync_ff, kernel::symbol_sync_ff, float>();
}

// The templates behind those names.
using std::is_same_v;
static_assert(is_same_v<farrow::resampler<float>, farrow::resampler_ff>);
static_assert(is_same_v<kernel::resampler<float>, kernel::resampler_ff>);
static_assert(is_same_v<farrow::decimator<float>, farrow::decimator_ff>);
static_assert(is_same_v<kernel::decimator<float>, kernel::decimator_ff>);
static_assert(is_same_v<farrow::bandpass<float, complex>, farrow::bandpass_fc>);
static_assert(is_same_v<kernel::bandpass<float, complex>, kernel::bandpass_fc>);
static_assert(is_same_v<farrow::channelizer<float>, farrow::channelizer_fc>);
static_assert(is_same_v<kernel::channelizer<float>, kernel::channelizer_fc>);
static_assert(is_same_v<farrow::fractional_delay<float>, farrow::delay_ff>);
static_assert(is_same_v<kernel::fractional_delay<float>, kernel::delay_ff>);
static_assert(is_same_v<farrow::symbol_sync<float>, farrow::symbol_sync_ff>);
static_assert(is_same_v<kernel::symbol_sync<float>, kernel::symbol_sync_ff>);
static_assert(is_same_v<kernel::interpolator<float>, kernel::interpolator_ff>);

} // namespace

int main()
{
    try {
        check_structs();
        check_blocks();
        check_filters();
        check_designs();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return failures == 0 ? 0 : 1;
}
