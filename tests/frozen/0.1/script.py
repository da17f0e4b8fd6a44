# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses all of release 0.1's Python interface. Writes to the current folder."""
import math
import pickle
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, digital, farrow, gr
from gnuradio.farrow import design, kernel
from gnuradio.filter import firdes

N = 4800
SPEC = farrow.filter_spec(0.2, 0.7, 60, 0.1)
NARROW = farrow.filter_spec(0.1, 0.2, 50, 0.1)
SYMBOLS = np.random.RandomState(1).choice([-1.0, 1.0], 2400)
BPSK = np.convolve(np.kron(SYMBOLS, [1, 0, 0, 0]), firdes.root_raised_cosine(4, 4, 1, 0.35, 65),
                   "same")


def tone(freq, rate=48e3, count=N, delay=0):
    return np.exp(2j * np.pi * freq * (np.arange(count) - delay) / rate)


def near(value, expected, tolerance=1e-6):
    return np.allclose(value, expected, rtol=0, atol=tolerance)


def same_signal(y, expected):
    """As long, and alike away from the ends."""
    middle = slice(len(y) // 3, -len(y) // 3)
    return len(y) == len(expected) and near(y[middle], expected[middle], 0.03)


def same_symbols(y):
    return abs(len(y) - len(SYMBOLS)) <= 2 and near(y[1000:2000], SYMBOLS[1000:2000], 0.3)


def call(function, **named):
    """Calls it by keyword, and by position in the same order."""
    result = function(**named)
    assert np.all(result == function(*named.values())), function
    return result


def run(block, *inputs, tags=(), outputs=1):
    """Returns each output's samples, and the first one's tags as (offset, key, value)."""
    top, sinks = gr.top_block(), []
    marks = [gr.tag_utils.python_to_tag((at, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
             for at, key, value in tags]
    for port, x in enumerate(inputs):
        source = blocks.vector_source_c if np.iscomplexobj(x) else blocks.vector_source_f
        top.connect(source(x.ravel(), False, x[0].size, [] if port else marks), (block, port))
    for port in range(outputs):
        size = block.output_signature().sizeof_stream_item(port)
        sinks.append(blocks.vector_sink_f() if size == 4 else blocks.vector_sink_c(size // 8))
        top.connect((block, port), sinks[-1])
    top.run()
    return ([np.array(sink.data()) for sink in sinks],
            [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sinks[0].tags()])


def tagged(tags, key):
    return [(at, value) for at, name, value in tags if name == key]


def whole(of, x, **more):
    return np.concatenate([of.process(x=x, **more), of.flush()], axis=-1)


def cases():
    """For each block: its name, its arguments in order, its keywords, an input and the output."""
    rate = dict(rate_range=0.01, ramp=0, streams=1, ratio_port=False, keep_ringing=False)
    for end, part in [("cc", np.array), ("ff", np.real)]:
        x = part(tone(500))
        for name, to in [("resampler_", 60e3), ("decimator_", 12e3)]:
            yield (name + end, dict(input_rate=48e3, output_rate=to, filter=SPEC), rate,
                   x, part(tone(500, to, int(to / 10))))
        yield ("delay_" + end, dict(delay=2.5, max_delay=10, filter=SPEC),
               dict(ramp=0, keep_tail=False), x, part(tone(500, delay=2.5)))
        yield ("symbol_sync_" + end, dict(samples_per_symbol=4, loop_bw=0.005, rolloff=0.35),
               dict(detector="gardner", constellation=None, damping=1.5, max_deviation=0.01,
                    outputs_per_symbol=1, normalize=True, filter=None, pulse_rolloff=0.35),
               part(BPSK + 0j), SYMBOLS)
    high = tone(12500, 60e3, 6000)
    for end, down, up, modulator, degree, fit, x, y in [
            ("cc", True, False, "auto", None, "chebyshev", tone(12500), tone(500, 60e3, 6000)),
            ("fc", False, False, "exact", None, "chebyshev", tone(12500).real, high / 2),
            ("cf", False, True, "polynomial", 7, "taylor", tone(500), high.real),
            ("ff", False, False, "polynomial", None, "chebyshev", tone(12500).real, high.real)]:
        yield ("bandpass_" + end, dict(input_rate=48e3, output_rate=60e3, center_freq=12e3,
                                       filter=NARROW, translate=down, from_baseband=up),
               dict(rate, modulator=modulator, modulator_degree=degree, modulator_fit=fit), x, y)
    for name, structure, to, x, y in [
            ("channelizer_cc", "expanded", 12e3, tone(13500), tone(500, 12e3, 1200)),
            ("channelizer_fc", "prolonged", 12e3, tone(13500).real, tone(500, 12e3, 1200) / 2),
            ("synthesizer_cc", "transposed", 96e3, tone(500), tone(13500, 96e3, 9600))]:
        yield (name, dict(input_rate=48e3, channel_spacing=6e3, output_rate=to, channels=[2],
                          filter=SPEC),
               dict(grid_offset=1e3, structure=structure, keep_ringing=False), x, y)


def check_signal(name, named, keywords, x, expected):
    tags = dict(length_tag_key="", burst_tags=False, sample_rate=None)
    if "channels" in named:
        tags["vector_port"] = False
    elif "input_rate" in named:
        tags["follow_rx_rate"] = False
    details = {"details": False} if "loop_bw" in named else {}
    for ordered, by_name in [(named.values(), {}), ((), named)]:
        block = getattr(farrow, name)(*ordered, **by_name, **keywords, **tags)
        alone = getattr(kernel, name)(*ordered, **by_name, **keywords, **details)
        for each in [block, alone]:
            assert each.latency() >= 0 and isinstance(each.describe(), str)
        rows = x[None] if name == "synthesizer_cc" else x
        alone.process(rows[..., :101])
        alone.reset()
        for y in [run(block, x)[0][0], whole(alone, rows).ravel()]:
            assert same_symbols(y) if details else same_signal(y, expected), name


def check_controls(name, named, keywords, x, _):
    """Each setter, and the command of the same name as a message and as a tag."""
    if "loop_bw" in named:
        settings = dict(loop_bw=0.02, damping=2, max_deviation=0.03)
    elif "channels" in named:
        settings = dict(channels=[-1])
    elif "delay" in named:
        settings = dict(delay=-1.5, ramp=20)
    else:
        settings = dict(input_rate=48010, output_rate=named["output_rate"] + 10, ramp=20)
        settings.update({"center_freq": 12100} if "center_freq" in named else {})
    block, by_message, by_tag, alone = (getattr(module, name)(**named, **keywords)
                                        for module in [farrow, farrow, farrow, kernel])
    for key, value in settings.items():
        for each in [block, alone]:
            call(getattr(each, "set_" + key), **{key: value})
        by_message._post(pmt.intern("cmd"), pmt.cons(pmt.intern(key), pmt.to_pmt(value)))
    run(by_message, x)
    assert not tagged(run(by_tag, x, tags=[(100, "farrow_cmd", settings)])[1], "farrow_cmd")
    for each in [block, by_message, by_tag, alone]:
        assert {key: getattr(each, key)() for key in settings} == settings, name
        if "input_rate" in settings:
            call(each.set_rates, input_rate=48e3, output_rate=named["output_rate"])
            call(each.shift_time, samples=0.25)
            assert (each.input_rate(), each.output_rate()) == (48e3, named["output_rate"])
        elif "delay" in settings:
            assert each.max_delay() == 10
        elif "loop_bw" in settings:
            assert each.samples_per_symbol() == 4 and near(each.period(), 4, 0.15)
            assert each.detector_gain() != 0 and each.locked() in (False, True)


def check_bursts(name, named, keywords, x, expected):
    make, half, out = getattr(farrow, name), len(x) // 2, len(expected) // 2
    _, tags = run(make(**named, **keywords, length_tag_key="size"), x,
                  tags=[(0, "size", half), (half, "size", half)])
    assert tagged(tags, "size") == [(0, out), (out, out)], name
    (y,), tags = run(make(**named, **keywords, burst_tags=True), x,
                     tags=[(0, "tx_sob", True), (len(x) - 1, "tx_eob", True)])
    assert tagged(tags, "tx_sob") + tagged(tags, "tx_eob") == [(0, True), (len(y) - 1, True)], name


def check_tags():
    # Input 101 is nearest to output 25, which is one input earlier.
    _, tags = run(farrow.resampler_cc(4, 1, SPEC, sample_rate=1000), tone(0), tags=[
        (101, "rx_time", (7, 0.5)), (101, "tx_time", (7, 0.5)), (101, "mine", "kept")])
    for key in ["rx_time", "tx_time"]:
        (at, time), = tagged(tags, key)
        assert at == 25 and near(time, (7, 0.499))
    assert tagged(tags, "mine") == [(25, "kept")]

    follower = farrow.resampler_cc(48e3, 24e3, SPEC, follow_rx_rate=True)
    (y,), tags = run(follower, tone(0), tags=[(0, "rx_rate", 96e3),
                                              (2400, "farrow_cmd", {"output_rate": 48e3})])
    assert follower.input_rate() == 96e3 and abs(len(y) - 1800) <= 1
    assert near(tagged(tags, "rx_rate"), [(0, 24e3), (600, 48e3)])

    (y,), _ = run(farrow.resampler_cc(48e3, 48e3, SPEC, rate_range=0.01), tone(500),
                  tags=[(0, "farrow_cmd", {"shift_time": 3})])
    assert same_signal(y[:4000], tone(500, count=4000, delay=-3))

    for port in ["freq", "cmd"]:
        tuner = farrow.bandpass_cc(48e3, 12e3, 0, SPEC, translate=True)
        tuner._post(pmt.intern(port), pmt.cons(pmt.intern("freq"), pmt.from_double(9e3)))
        (y,), tags = run(tuner, tone(9e3), tags=[(2400, "rx_freq", 1e8)])
        assert tuner.center_freq() == 9e3 and same_signal(abs(y), np.ones(1200))
        assert tagged(tags, "rx_freq")[-1] == (600, 1e8 + 9e3)


def check_side_input(name, named, keywords, x, expected):
    """A ratio or a delay for each sample, in place of the one that was set."""
    if "delay" in named:
        key, side, inputs = "delays", np.full(N, named["delay"]), [x]
        named = dict(named, delay=0)
    elif "ratio_port" in keywords:
        key, side, inputs = "ratios", np.full(N, named["output_rate"] / 48e3), [x, -x]
        named = dict(named, output_rate=named["output_rate"] + 50)
        keywords = dict(keywords, streams=2, ratio_port=True)
    else:
        return
    block, alone = (getattr(module, name)(**named, **keywords) for module in [farrow, kernel])
    rows = np.squeeze(inputs)
    alone.process(rows, side)
    alone.reset()
    for outputs in [run(block, *inputs, side, outputs=len(inputs))[0],
                    np.atleast_2d(whole(alone, rows, **{key: side}))]:
        assert len(outputs) == len(inputs)
        assert all(map(same_signal, outputs, [expected, -expected])), name


def check_ports():
    x = tone(500)
    ringing = kernel.resampler_cc(48e3, 96e3, SPEC, keep_ringing=True)
    assert len(whole(ringing, x)) == 2 * N + 2 * math.ceil(2 * ringing.latency())
    assert len(whole(kernel.delay_cc(0, 9.5, keep_tail=True), x)) == N + 10

    pair = np.stack([tone(500, 12e3, 1200), tone(-200, 12e3, 1200)], axis=1)
    (wide,), _ = run(farrow.synthesizer_cc(12e3, 6e3, 48e3, [1, -2], vector_port=True), pair)
    assert same_signal(wide, tone(6500) + tone(-12200))
    (y,), _ = run(farrow.channelizer_cc(48e3, 6e3, 12e3, [1, -2], vector_port=True), wide)
    assert same_signal(y, pair.ravel())
    (_, y), tags = run(farrow.channelizer_cc(48e3, 6e3, 12e3, [1, -2], structure="auto"), wide,
                       tags=[(0, "rx_freq", 1e8)], outputs=2)
    assert same_signal(y, pair[:, 1]) and tagged(tags, "rx_freq") == [(0, 1e8 + 6e3)]


def check_synchroniser():
    sync = farrow.symbol_sync_cc(4)
    assert (sync.loop_bw(), sync.damping(), sync.max_deviation()) == (0.01, 1, 0.02)
    for detector in ["gardner", "early_late", "signal_times_slope", "sign_times_slope",
                     "zero_crossing", "mueller_muller"]:
        sync = kernel.symbol_sync_cc(4, detector=detector, constellation=[-1, 1])
        y = sync.process(BPSK)
        assert sync.locked() and same_symbols(np.append(y, sync.flush())), detector
    sync = farrow.symbol_sync_cc(4, detector="zero_crossing", outputs_per_symbol=2,
                                 constellation=digital.constellation_bpsk(),
                                 filter=design.root_raised_cosine(10, 5, 0.35))
    assert same_symbols(run(sync, BPSK + 0j)[0][0][::2])
    raised = np.convolve(BPSK, firdes.root_raised_cosine(1, 4, 1, 0.35, 65), "same")
    assert same_symbols(whole(kernel.symbol_sync_ff(4, 0.005, 0, filter=SPEC), raised))

    # With the clock held, the strobes stay where an estimate puts them.
    for key, value, period in [("time_est", 0.5, 4), ("clock_est", (0.5, 4.01), 4.01)]:
        (_, _, periods, packed), _ = run(farrow.symbol_sync_ff(4, 0), BPSK[:400],
                                         tags=[(0, key, value)], outputs=4)
        times = packed.astype(np.complex64).view(np.float64)
        assert near(periods[10], period, 1e-3) and near(times[10], 0.5 + 10 * period, 0.01), key
    for make in [kernel.symbol_sync_cc, kernel.symbol_sync_ff]:
        sync = make(4, 0, details=True)
        call(sync.set_timing, offset=0.5, period=4.01)
        record = whole(sync, BPSK[:400])[10]
        assert near(record["time"], 40.6, 0.01) and near(record["period"], 4.01, 1e-3)
        assert record["symbol"].real * SYMBOLS[10] > 0 and np.isfinite(record["error"])
    _, tags = run(farrow.symbol_sync_cc(4), BPSK + 0j)
    assert tagged(tags, "farrow_lock")[0][1] is True


def check_arrays():
    x, times = tone(500), np.array([1000.25, 77.5])
    column = call(farrow.resample, x=x[:, None], input_rate=48e3, output_rate=44100, filter=SPEC,
                  axis=0)
    assert column.dtype == np.complex64 and same_signal(column[:, 0], tone(500, 44100, 4410))
    y = farrow.resample(x.real, 1, 2, rate_range=0, keep_ringing=True)
    assert y.dtype == np.float32 and len(y) > 2 * N
    step = 2j * np.pi * 500 / 48e3
    values = call(farrow.interpolate, x=x[:, None], times=times, filter=SPEC, axis=0)
    assert near(values[:, 0], np.exp(step * times), 0.02)
    assert near(farrow.interpolate(x, times, derivative=True), step * np.exp(step * times), 0.02)
    assert isinstance(farrow.__version__, str) and farrow.backend() in ("auto", "volk", "fused")
    assert all(isinstance(name, str) for name in farrow.instruction_sets())
    try:
        farrow.resampler_cc(-1, 48e3)
    except ValueError as error:
        assert "input_rate" in str(error)
    else:
        raise AssertionError("a negative rate was taken")


def check_filters():
    spec = call(farrow.filter_spec, passband=0.3, stopband=0.6, attenuation_db=50, ripple_db=1)
    assert (spec.passband, spec.stopband, spec.attenuation_db, spec.ripple_db) == (0.3, 0.6, 50, 1)
    assert farrow.filter_spec() == farrow.filter_spec(0.4, None, 80, 0.1) != spec
    linear = call(farrow.poly_filter, coefficients=[[0.5, 0.5], [0.5, -0.5]], stretch=1)
    assert (linear.segments, linear.degree, linear.stretch, linear.symmetric) == (2, 1, 1, True)
    assert near(call(linear.impulse_response, t=[-0.75, 0.5]), [0.25, 0.5])
    assert near(call(linear.frequency_response, freq=0.3), np.sinc(0.3) ** 2)
    two = call(farrow.cascade, stages=[(2, [0.25, 0.5, 0.25])], filter=linear)
    (factor, taps), = two.stages
    assert factor == two.factor == 2 and len(taps) == 3 and two.filter == linear
    assert near(two.length, 2) and near(call(two.impulse_response, t=0.25), 0.75)
    assert near(call(two.frequency_response, freq=0.3), np.sinc(0.3) ** 2)
    assert same_signal(farrow.resample(tone(500), 4, 5, two), tone(500, 60e3, 6000))
    for each in [spec, linear, two]:
        call(design.save, filter=each, path="saved.json")
        assert len({each, design.load("saved.json"), pickle.loads(pickle.dumps(each))}) == 1
    design.save(linear, "saved.csv")
    assert design.load("saved.csv") == linear
    assert design.load(Path(__file__).with_name("linear.csv"), variable="2mu-1",
                       rows="powers") == linear
    Path("table.csv").write_text("0,0;1,0\n1,0;-1,0\n")
    powers = [[0, 1], [1, -1]]
    for each in [design.load(path="table.csv", variable="mu", rows="segments", delimiter=";"),
                 call(design.from_mu_powers, coefficients=powers, stretch=1),
                 call(design.from_function, h=lambda t: 1 - abs(t), segments=2, degree=1),
                 call(design.lagrange, degree=1), call(design.quantize, filter=linear, bits=8)]:
        assert near(each.coefficients, linear.coefficients)
    assert near(call(design.to_mu_powers, filter=linear), powers)
    taps = call(design.to_taps, filter=linear, phases=32)
    fitted = call(design.from_taps, taps=taps, phases=32, degree=3)
    assert near(sum(taps), 32, 0.1)
    assert call(design.fit_error, filter=fitted, taps=taps, phases=32) < 0.05


def passes(lowpass):
    """Whether it keeps a low tone, and stops that tone's first image."""
    return near(abs(lowpass.frequency_response([0.05, 0.95])), [1, 0], 0.05)


def check_designs():
    for band in [design.band(0, 0.2, lambda f: 1 + f, 2),
                 design.band(low=0, high=0.2, gain=lambda f: 1 + f, weight=2)]:
        assert (band.low, band.high, band.gain(2), band.weight) == (0, 0.2, 3, 2)
    assert near(call(band.gain_at, freq=0.1), 1.1) and call(band.weight_at, freq=0.1) == 2
    for case, edge in [("A", 0.5), ("B", 0.8), ("C", 0.8)]:
        for stop in [design.stopbands(case=case, passband=0.2, weight=3),
                     design.stopbands(case, 0.2, 3)]:
            assert near(stop[0].low, edge) and stop[0].weight_at(edge) == 3
        assert near(design.bands(spec=SPEC, case=case)[1].low, edge)
    bands, rounds = design.bands(SPEC, ""), []
    conditions = [design.gain_at(freq=0, gain=1), design.gain_at(1, 0),
                  design.value_at(t=0, value=1), design.value_at(1, 0),
                  design.condition(quantity=lambda h: h.impulse_response(2), value=0),
                  design.condition(lambda h: h.impulse_response(0.5), 0.6)]
    for method in [design.minimax, design.least_squares]:
        for constraint in ["none", "continuous", "interpolating", "smooth"]:
            assert passes(method(6, 4, bands, constraint))
        held = call(method, segments=6, degree=4, bands=bands, constraint="none",
                    conditions=conditions, stretch=1)
        assert near(held.impulse_response([0, 0.5, 1, 2]), [1, 0.6, 0, 0])
        assert near(held.frequency_response([0, 1]), [1, 0])
    for each in [
            call(design.two_stage, factors=[2], lengths=[11], segments=4, degree=2, bands=bands,
                 joint=False),
            design.two_stage([2], [11], 4, 2, bands, progress=False),
            design.minimax(6, 3, bands, progress=lambda error, bound: rounds.append(error)),
            design.lowpass(SPEC, progress=True), call(design.parabolic, alpha=0.4),
            call(design.b_spline, degree=3, prefilter_length=7, passband=0.2),
            call(design.l2_farrow, segments=6, degree=3, passband=0.2),
            call(design.windowed_sinc, segments=8, degree=4, cutoff=0.45, beta=6),
            call(design.root_raised_cosine, segments=10, degree=4, rolloff=0.35)]:
        assert passes(each), each
    assert rounds

    cheapest = call(design.lowpass, spec=SPEC, case="", stretch=1)
    size = call(design.estimate_size, spec=SPEC, case="C", stretch=1, factor=2, published=True)
    assert size.segments > 0 and size.degree > 0
    reached = call(design.measure, filter=cheapest, spec=SPEC, ratio=2)
    assert reached.attenuation_db > 59.9 and reached.ripple_db < 0.101 and reached.deviation < 0.01
    assert 0 < reached.multipliers <= reached.multiplication_rate
    cost = call(design.export_c_header, filter=cheapest, path="taps.h", name="mine", bits=6,
                spec=SPEC)
    assert near(cost.lost_db, cost.exact.attenuation_db - cost.rounded.attenuation_db)
    assert cost.lost_db > 0 and "mine_coefficients" in Path("taps.h").read_text()

    prototype = call(design.modulated_prototype, segments=6, degree=3, spec=SPEC, center=1,
                     modulator_degree=8, fit="taylor")
    moved = call(design.modulate, prototype=prototype, center=1, degree=8, fit="taylor",
                 attenuation_db=40, phase=0)
    assert moved.degree == 3 + 8 and near(abs(moved.frequency_response([0, 1])), [0, 1], 0.05)
    assert design.modulated_prototype(4, 2, SPEC, 1, 6, "chebyshev", progress=False).degree == 2

    bank = call(design.reconstruction_prototype, segments=6, degree=5, stopband=1, weight=2)
    assert design.reconstruction_prototype(4, 3, progress=False).segments == 4
    assert call(design.reconstruction_error, prototype=bank, oversampling=2) < -30
    assert near(call(design.distortion, prototype=bank, freq=[0.1, 0.5]), 0, 0.03)
    assert near(call(design.aliasing, prototype=bank, freq=[0.1, 0.5], oversampling=2), 0, 0.03)

    assert design.plot(filters={"cheapest": cheapest}, spec=SPEC, path="filter.svg").axes
    assert design.plot_reconstruction(prototype=bank, oversampling=2, path="bank.svg").axes
    assert all("<svg" in Path(name).read_text() for name in ["filter.svg", "bank.svg"])
    assert design.plot([cheapest], bands, None).axes
    assert design.plot_reconstruction(bank, 2, None).axes


for case in cases():
    check_signal(*case)
    check_controls(*case)
    check_bursts(*case)
    check_side_input(*case)
check_tags()
check_ports()
check_synchroniser()
check_arrays()
check_filters()
check_designs()
