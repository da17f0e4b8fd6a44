// SPDX-License-Identifier: GPL-3.0-or-later
// Uses all that release 0.1b added to the C++ interface.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/farrow/clock_bridge.h>
#include <gnuradio/farrow/controls.h>
#include <gnuradio/farrow/cosine_bank.h>
#include <gnuradio/farrow/design.h>
#include <gnuradio/farrow/kernel/bandpass.h>
#include <gnuradio/farrow/kernel/clock_bridge.h>
#include <gnuradio/farrow/kernel/cosine_bank.h>
#include <gnuradio/farrow/kernel/decimator.h>
#include <gnuradio/farrow/kernel/delay.h>
#include <gnuradio/farrow/kernel/filter_bank.h>
#include <gnuradio/farrow/kernel/symbol_sync.h>
#include <gnuradio/farrow/kernel/tuner_bank.h>
#include <gnuradio/farrow/live_bridge.h>
#include <gnuradio/farrow/live_cosine_bank.h>
#include <gnuradio/farrow/live_tuners.h>
#include <gnuradio/farrow/resample.h>
#include <gnuradio/farrow/resampler.h>
#include <gnuradio/farrow/tuner_bank.h>
#include <gnuradio/top_block.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <stdexcept>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

namespace farrow = gr::farrow;
namespace design = farrow::design;
namespace kernel = farrow::kernel;
using complex = std::complex<float>;
using floats = std::vector<float>;
using shorts = std::vector<int16_t>;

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
std::vector<T> tone(double freq, double rate = 48e3, double gain = 0.5, double delay = 0)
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

template <class T>
const char* const format = std::is_same_v<T, float> ? "s16" : "cs16";

/// The samples in that format.
template <class T>
shorts encoded(const std::vector<T>& x)
{
    shorts integers;
    for (const T& value : x) {
        integers.push_back(static_cast<int16_t>(32768 * std::real(value)));
        if (std::is_same_v<T, complex>) {
            integers.push_back(static_cast<int16_t>(32768 * std::imag(value)));
        }
    }
    return integers;
}

/// As long, and alike away from the ends.
template <class T>
bool same(const std::vector<T>& y, const std::vector<T>& expected)
{
    bool alike = y.size() == expected.size();
    for (size_t k = y.size() / 3; alike && k < 2 * y.size() / 3; ++k) {
        alike = near(y[k], expected[k], 0.02);
    }
    return alike;
}

/// How many samples at 24 kHz are of a 1 kHz tone of amplitude 0.5, at any phase.
template <class T>
size_t length_of_tone(const std::vector<T>& y)
{
    const auto ideal = tone<complex>(-1000, 24e3, std::is_same_v<T, float> ? 2 : 1);
    size_t found = 0;
    for (size_t start = 0; start + 240 <= y.size(); start += 240) {
        complex sum = 0;
        for (size_t k = 0; k < 240; ++k) {
            sum += y[start + k] * ideal[k];
        }
        found += near(std::abs(sum) / 240, 0.5, 0.05) ? 240 : 0;
    }
    return found;
}

/// Runs integers through one block, or two in a row.
template <class Out>
std::vector<Out> run(const shorts& x,
                     const gr::basic_block_sptr& first,
                     const gr::basic_block_sptr& second = nullptr)
{
    const auto top = gr::make_top_block("frozen");
    const auto sink = gr::blocks::vector_sink<Out>::make();
    const auto parts = first->input_signature()->sizeof_stream_item(0) / 2;
    top->connect(gr::blocks::vector_source_s::make(x, false, parts), 0, first, 0);
    if (second) {
        top->connect(first, 0, second, 0);
    }
    top->connect(second ? second : first, 0, sink, 0);
    top->run();
    return sink->data();
}

/// Runs `count` samples through a kernel that takes an array of streams.
template <class Out, class Kernel, class... More>
std::vector<Out> raw_streams(Kernel& used, const void* x, More... more)
{
    std::vector<Out> y(3 * count);
    Out* out = y.data();
    const kernel::progress made = used.process_raw(&x, count, &out, y.size(), more...);
    CHECK(made.consumed == count);
    out += made.produced;
    y.resize(made.produced + used.flush(&out, y.size() - made.produced));
    return y;
}

/// The same for a kernel of one stream.
template <class Out, class Kernel, class... More>
std::vector<Out> raw(Kernel& used, const void* x, More... more)
{
    std::vector<Out> y(2 * count);
    const kernel::progress made = used.process_raw(x, count, y.data(), y.size(), more...);
    CHECK(made.consumed == count);
    y.resize(made.produced + used.flush(&y[made.produced], y.size() - made.produced));
    return y;
}

/// Members are given by position and read by name, so their order is held.
void check_structs()
{
    const farrow::stream_options tags{ "size", true, 1e3, false, 0.5, 0.25 };
    CHECK(tags.length_tag_key == "size" && tags.burst_tags && tags.sample_rate == 1e3 &&
          !tags.follow_rx_rate && tags.buffer_time == 0.5 && tags.batch_time == 0.25);
    const farrow::rate_options rate{ 0.01, 20, 2, true, false, "cs8" };
    CHECK(rate.ratio_port && !rate.keep_ringing && rate.input_format == "cs8");
    const farrow::bank_options bank{ 1e3, "expanded", true, false, "cs8" };
    CHECK(bank.vector_port && !bank.keep_ringing && bank.input_format == "cs8");
    const farrow::delay_options delay{ 20, true, "cs8" };
    CHECK(delay.ramp == 20 && delay.keep_tail && delay.input_format == "cs8");
    const farrow::sync_options sync{ "feedforward", { -1, 1 }, 3,   0.1,   2,
                                     true,          wide(),    0.5, "cs8", "gaussian",
                                     0.3,           64 };
    CHECK(sync.pulse_rolloff == 0.5 && sync.input_format == "cs8" &&
          sync.pulse == "gaussian" && sync.bt == 0.3 && sync.acquisition == 64);
    const farrow::tuner_options tuner{ "fft", "cs8" };
    CHECK(tuner.structure == "fft" && tuner.input_format == "cs8");
    const farrow::bridge_options bridge{ 2, "cs8" };
    CHECK(bridge.streams == 2 && bridge.input_format == "cs8");
    const farrow::cosine_options cosine{ true, false, "s16" };
    CHECK(cosine.vector_port && !cosine.keep_ringing && cosine.input_format == "s16");

    const farrow::channel one{ -1e3, 8e3, 3e3, 2e3, false };
    CHECK(one.center_freq == -1e3 && one.output_rate == 8e3 && one.bandwidth == 3e3 &&
          one.transition == 2e3 && !one.enabled);
    const farrow::channel usual(1e3, 10e3);
    CHECK(near(usual.bandwidth, 8e3) && near(usual.transition, 2e3) && usual.enabled);
    CHECK(near(farrow::channel(1e3, 10e3, std::nullopt, 1e3).bandwidth, 8e3));
    const farrow::control_value number{ "ramp", 20 };
    const farrow::control_value list{ "channels", std::vector<int>{ 1, 2 } };
    CHECK(number.key == "ramp" && number.values.at(0) == 20 && !number.is_list);
    CHECK(list.values == std::vector<double>{ 1, 2 } && list.is_list);

    CHECK(!farrow::rate_options().input_format && !farrow::sync_options().acquisition);
    CHECK(farrow::sync_options().pulse == "root_raised_cosine" &&
          farrow::sync_options().bt == 0.5);
    CHECK(farrow::tuner_options().structure == "auto" &&
          farrow::bridge_options().streams == 1 && !farrow::cosine_options().vector_port);
}

template <class T>
void check_integers()
{
    const shorts x = encoded(tone<T>(500));
    const farrow::rate_options options{ 0.001, 0, 1, false, false, format<T> };
    const farrow::stream_options buffers{ "", false, {}, false, 0.02, 0.005 };
    CHECK(
        same(run<T>(x, farrow::resampler<T>::make(48e3, 60e3, wide(), options, buffers)),
             tone<T>(500, 60e3)));
    kernel::decimator<T> down(48e3, 12e3, wide(), options);
    CHECK(same(raw_streams<T>(down, x.data()), tone<T>(500, 12e3)));
    kernel::resampler<T> up(48e3, 60.1e3, wide(), { 0.01, 0, 1, true, false, format<T> });
    const floats ratios(count, 1.25);
    CHECK(same(raw_streams<T>(up, x.data(), ratios.data()), tone<T>(500, 60e3)));

    kernel::fractional_delay<T> delay(2.5, 10, wide(), { 0, false, format<T> });
    CHECK(same(raw<T>(delay, x.data()), tone<T>(500, 48e3, 0.5, 2.5)));
    const floats delays(count, -3.25);
    CHECK(same(raw<T>(delay, x.data(), delays.data()), tone<T>(500, 48e3, 0.5, -3.25)));

    const shorts high = encoded(tone<T>(12500));
    const auto moved = tone<complex>(500, 12e3, std::is_same_v<T, float> ? 0.25 : 0.5);
    kernel::bandpass<T, complex> band(48e3, 12e3, 12e3, wide(), true, false, {}, options);
    CHECK(same(raw_streams<complex>(band, high.data()), moved));
    kernel::channelizer<T> bank(48e3, 6e3, 12e3, { 2 }, wide(),
                                { 0, "auto", false, false, format<T> });
    CHECK(same(raw_streams<complex>(bank, high.data()), moved));
}

void check_bytes()
{
    std::vector<int8_t> with_sign;
    std::vector<uint8_t> without;
    for (const int16_t value : encoded(tone<complex>(500))) {
        with_sign.push_back(static_cast<int8_t>(std::lround(value / 256.0)));
        without.push_back(static_cast<uint8_t>(std::lround(value / 256.0 + 127.5)));
    }
    kernel::delay_cc delay(0, 1, wide(), { 0, false, "cs8" });
    CHECK(same(raw<complex>(delay, with_sign.data()), tone<complex>(500)));
    kernel::synthesizer_cc bank(48e3, 6e3, 96e3, { 2 }, wide(),
                                { 0, "auto", false, false, "cu8" });
    CHECK(same(raw_streams<complex>(bank, without.data()), tone<complex>(12500, 96e3)));
}

void steer(farrow::live_tuners& bank)
{
    bank.set_center_freq(0, 7e3);
    bank.set_enabled(0, false);
    CHECK(bank.center_freq(0) == 7e3 && !bank.enabled(0));
    CHECK(bank.channels().at(0).center_freq == 7e3 && !bank.channels().at(0).enabled);
    CHECK(bank.latency(0) > 0 && bank.latency() >= bank.latency(0) &&
          !bank.describe().empty());
    try {
        bank.set_enabled(-1, true);
        CHECK(false);
    } catch (const std::invalid_argument&) { // there is no such channel
    }
}

template <class Block, class Kernel, class In>
void check_tuners(const std::string& structure, double gain)
{
    const auto x = tone<In>(6500);
    const shorts integers = encoded(x);
    const auto first = tone<complex>(500, 12e3, gain);
    const auto second = tone<complex>(-500, 8e3, gain);
    farrow::stream_options tags = Block::usual_stream_options();
    tags.buffer_time = 0.05;
    const typename Block::sptr block =
        Block::make(48e3, { { 6e3, 12e3 } }, 60, 0.1, { structure, format<In> }, tags);
    CHECK(same(run<complex>(integers, block), first));
    steer(*block);
    steer(*Block::make(48e3, { { 6e3, 12e3 } }));

    const std::vector<farrow::channel> channels{ { 6e3, 12e3 }, { 7e3, 8e3, 3e3, 2e3 } };
    Kernel made(48e3, channels);
    made.process(std::vector<In>(101));
    made.reset();
    Kernel bank(std::move(made));
    CHECK(bank.output_streams() == 2 && bank.outputs_for(1, count) == 800);
    typename Kernel::outputs y = bank.process(x);
    const auto tails = bank.flush();
    y[1].insert(y[1].end(), tails[1].begin(), tails[1].end());
    CHECK(same(y[1], second) && y[0].size() + tails[0].size() == 1200);

    for (const bool is_raw : { false, true }) {
        y.assign(2, std::vector<complex>(count));
        complex* const out[] = { y[0].data(), y[1].data() };
        const size_t room[] = { count / 2, count / 2 };
        size_t done[2];
        size_t more[2];
        if (is_raw) {
            bank = Kernel(48e3, channels, 60, 0.1, { structure, format<In> });
            CHECK(bank.process_raw(integers.data(), count, out, room, done) == count);
        } else {
            CHECK(bank.process(x.data(), count, out, room, done) == count);
        }
        complex* const rest[] = { &y[0][done[0]], &y[1][done[1]] };
        CHECK(bank.flush(rest, room, more));
        y[0].resize(done[0] + more[0]);
        y[1].resize(done[1] + more[1]);
        CHECK(same(y[0], first) && same(y[1], second));
    }
    steer(bank);
    Kernel mistyped(48e3, { { 145.8e6, 12e3 } });
    CHECK(mistyped.take_warning().has_value() && !mistyped.take_warning());
}

void check_cosine_bank()
{
    const auto x = tone<float>(1234);
    const shorts integers = encoded(x);
    const auto prototype = design::reconstruction_prototype(6, 5);
    const farrow::cosine_analyzer_ff::sptr split =
        farrow::cosine_analyzer_ff::make(2, prototype, { true, false, "s16" }, {});
    const farrow::cosine_synthesizer_ff::sptr join =
        farrow::cosine_synthesizer_ff::make(2, prototype, { true, false, {} }, {});
    CHECK(same(run<float>(integers, split, join), x));
    CHECK(farrow::cosine_analyzer_ff::make(3)->bands() ==
          farrow::cosine_synthesizer_ff::make(3)->bands());

    kernel::cosine_analyzer_ff first(2, std::nullopt, { false, false, "s16" });
    kernel::cosine_analyzer_ff analyzer(3);
    analyzer = kernel::cosine_analyzer_ff(std::move(first));
    kernel::cosine_synthesizer_ff synthesizer(2);
    kernel::cosine_bank& base = analyzer;
    base.reset();
    CHECK(base.input_streams() == 1 && base.output_streams() == 2 &&
          synthesizer.input_streams() == 2 && base.outputs_for(count) == count / 2);
    floats low(count);
    floats high(count);
    const void* const in[] = { integers.data() };
    float* const bands[] = { low.data(), high.data() };
    size_t made = base.process_raw(in, count, bands, count).produced;
    float* const rest[] = { &low[made], &high[made] };
    CHECK(made + base.flush(rest, count - made) == count / 2 &&
          near(high[1200], 0, 0.02));
    floats y(2 * count);
    float* out = y.data();
    made = synthesizer.process(bands, count / 2, &out, y.size()).produced;
    out += made;
    y.resize(made + synthesizer.flush(&out, y.size() - made));
    CHECK(same(y, x));
    CHECK(kernel::cosine_synthesizer_ff(2, prototype, { false, true }).outputs_for(100) >
          200);
    const farrow::live_cosine_bank* const all[] = { split.get(), join.get(), &base };
    for (const auto* each : all) {
        CHECK(each->bands() == 2 && each->latency() > 0 && !each->describe().empty());
    }

    CHECK(near(design::cosine_distortion(prototype, { 0.1, 1.5 }, 4).at(1), 0, 0.03));
    CHECK(near(design::cosine_aliasing(prototype, { 0.1, 1.5 }, 4).at(1), 0, 0.03));
}

template <class Block, class Kernel, class T>
void check_bridge()
{
    // On made-up times, by which the source is 200 ppm fast.
    const auto x = tone<T>(1000);
    const shorts integers = encoded(x);
    Kernel first(48e3, 24e3);
    Kernel one(48e3, 48e3);
    one = Kernel(std::move(first));
    Kernel pair(48e3, 24e3, 0.08, wide(), { 2, {} });
    Kernel of_integers(48e3, 24e3, 0.08, wide(), { 1, format<T> });
    Kernel hurried(48e3, 24e3, 0.05, wide()); // too soon for lumps of 0.1 s
    std::vector<std::vector<T>> y(5, std::vector<T>(240));
    const T* const in[] = { x.data(), x.data() };
    const void* const in_raw[] = { integers.data() };
    T* const out[] = { y[1].data(), y[2].data() };
    for (int k = 0; k < 1000; ++k) {
        one.push(x.data(), 480, (k + 1) / 100.02);
        one.pull(y[0].data(), 240, k / 100.0);
        pair.push(in, 480, (k + 1) / 100.02);
        pair.pull(out, 240, k / 100.0);
        of_integers.push_raw(in_raw, 480, (k + 1) / 100.02);
        of_integers.pull(y[3].data(), 240, k / 100.0);
        if (k % 10 == 0) {
            hurried.push(x.data(), count, k / 100.02);
        }
        hurried.pull(y[4].data(), 240, k / 100.0);
    }
    CHECK(length_of_tone(y[0]) == 240 && length_of_tone(y[1]) == 240 &&
          same(y[2], y[1]) && length_of_tone(y[3]) == 240);
    const farrow::live_bridge& live = pair;
    CHECK(near(live.clock_error_ppm(), 200, 50) && near(live.delay(), 0.08, 0.02));
    CHECK(live.latency() == 0.08 && one.latency() == 0.1 && live.streams() == 2);
    CHECK(live.underruns() == 0 && live.overruns() == 0 && live.safe_latency() > 0 &&
          !live.describe().empty());
    CHECK(hurried.take_warning().has_value());

    // With no clock on either side. Silence may come first, and the start may be skipped.
    shorts longer;
    for (int k = 0; k < 5; ++k) {
        longer.insert(longer.end(), integers.begin(), integers.end());
    }
    const typename Block::sptr block = Block::make(
        48e3, 24e3, 1, wide(), { 1, format<T> }, { "", false, {}, false, 0.02, 0.005 });
    CHECK(length_of_tone(run<T>(longer, block)) >= 4800);
    const farrow::live_bridge& told = *block;
    CHECK(told.latency() == 1 && Block::make(48e3, 24e3)->latency() == 0.1);
}

template <class T>
void check_sync(const std::string& detector, const std::string& pulse)
{
    // Square pulses of five samples.
    std::vector<T> x;
    for (uint32_t state = 1; x.size() < count; state = state * 1664525 + 1013904223) {
        x.insert(x.end(), 5, state >> 31 != 0 ? 0.5 : -0.5);
    }
    const shorts integers = encoded(x);
    kernel::symbol_sync<T> sync(5, 0.01, 0.35,
                                { detector,
                                  {},
                                  1,
                                  0.02,
                                  1,
                                  false,
                                  std::nullopt,
                                  0.35,
                                  format<T>,
                                  pulse,
                                  1,
                                  256 });
    std::vector<double> time(2 * count);
    const auto y = raw<T>(sync, integers.data(),
                          kernel::symbol_details{ nullptr, nullptr, time.data() });
    CHECK(near(double(y.size()), 960, 4) && sync.latency() > 5 * 128);
    bool right = true;
    for (size_t k = 400; k < 600; ++k) {
        right = right && std::real(y.at(k) * x.at(std::lround(time[k]))) > 0 &&
                near(std::fmod(time[k], 5), 2, 1);
    }
    CHECK(right && near(double(raw<T>(sync, integers.data()).size()), 960, 4));
}

void check_arrays()
{
    CHECK(farrow::filter_spec::from_hz(48e3, 6e3, 9e3, 60, 0.5) ==
          farrow::filter_spec(0.125, 0.1875, 60, 0.5));
    CHECK(farrow::filter_spec::from_hz(48e3, 12e3) == farrow::filter_spec(0.25));

    // A signal that starts at 1, and falls to 0 for good.
    floats x(200);
    x[0] = 1;
    const auto just_after = [&](const char* edges) {
        return farrow::resample(x, 1, 2, wide(), {}, edges)[3];
    };
    CHECK(near(just_after("zeros"), just_after("reflect"), 1e-3));
    CHECK(!near(just_after("zeros"), just_after("hold"), 1e-3));
    for (const char* edges : { "hold", "reflect" }) {
        const auto y =
            farrow::resample(std::vector<complex>(200, 1), 1, 3, wide(), {}, edges);
        CHECK(y.size() == 600 && near(y[1], 1, 0.02) && near(y[599], 1, 0.02));
    }

    kernel::bandpass_cc band(48e3, 11e3, 3e3, wide(), true);
    kernel::rate_changer<complex>& base = band;
    const int64_t first = base.seek(1001);
    const auto wave = tone<complex>(3100);
    const auto y = base.process(std::vector<complex>(wave.begin() + 1001, wave.end()));
    CHECK(first == 230 && near(y.at(300), tone<complex>(100, 11e3)[530], 0.02));
    CHECK(base.seek(-48000) == -11000);
    kernel::bandpass_cc mistyped(2.4e6, 48e3, 145.8e6, wide());
    CHECK(mistyped.take_warning().has_value() && !mistyped.take_warning());
}

void check_controls()
{
    const auto block = farrow::resampler_cc::make(48e3, 60e3, wide());
    CHECK(farrow::apply_controls(
        block, { { "ramp", 20 }, { "input_rate", 48e3 }, { "output_rate", 60001 } }));
    CHECK(!farrow::apply_controls(
        block, { { "ramp", 20 }, { "input_rate", 48e3 }, { "output_rate", -1 } }));
    CHECK(block->ramp() == 20 && block->output_rate() == 60001);
    const auto bank = farrow::tuner_bank_cc::make(48e3, { { 6e3, 12e3 }, { 7e3, 8e3 } });
    CHECK(farrow::apply_controls(bank, { { "center_freq", std::vector{ 6e3, 1e3 } },
                                         { "enabled", std::vector{ false, true } } }));
    CHECK(bank->center_freq(1) == 1e3 && !bank->enabled(0));
}

// The templates behind the new names.
using std::is_same_v;
static_assert(is_same_v<farrow::tuner_bank<float>, farrow::tuner_bank_fc>);
static_assert(is_same_v<kernel::tuner_bank<float>, kernel::tuner_bank_fc>);
static_assert(is_same_v<farrow::clock_bridge<float>, farrow::clock_bridge_ff>);
static_assert(is_same_v<kernel::clock_bridge<float>, kernel::clock_bridge_ff>);

} // namespace

int main()
{
    setenv("FARROW_FFT_PLANNING", "estimate", 1);
    try {
        check_structs();
        check_integers<complex>();
        check_integers<float>();
        check_bytes();
        check_tuners<farrow::tuner_bank_cc, kernel::tuner_bank_cc, complex>("fft", 0.5);
        check_tuners<farrow::tuner_bank_fc, kernel::tuner_bank_fc, float>("bandpass",
                                                                          0.25);
        check_cosine_bank();
        check_bridge<farrow::clock_bridge_cc, kernel::clock_bridge_cc, complex>();
        check_bridge<farrow::clock_bridge_ff, kernel::clock_bridge_ff, float>();
        check_sync<complex>("feedforward", "gaussian");
        check_sync<float>("gardner", "rectangular");
        check_arrays();
        check_controls();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return failures == 0 ? 0 : 1;
}
