# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses all that release 0.1b added to the Python interface. Writes to the current folder."""
import os
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import design, kernel

os.environ["FARROW_FFT_PLANNING"] = "estimate"

N = 4800
SPEC = farrow.filter_spec(0.2, 0.7, 60, 0.1)
NARROW = farrow.filter_spec(0.1, 0.2, 50, 0.1)
SHORT = design.reconstruction_prototype(6, 5, progress=False)
SYMBOLS = np.random.RandomState(1).choice([-1.0, 1.0], 1200)
NOISE = np.random.RandomState(2).uniform(-0.5, 0.5, N)
BUFFERS = dict(buffer_time=0.02, batch_time=0.005)
BURSTS = dict(length_tag_key="", burst_tags=False, sample_rate=None)
CHANNELS = [(6e3, 12e3), (15e3, 8e3, 3e3, 2e3)]
# Each format's type, scale and zero.
FORMATS = {"cs16": (np.int16, 32768, 0), "s16": (np.int16, 32768, 0), "cs8": (np.int8, 128, 0),
           "cu8": (np.uint8, 128, 127.5)}


def tone(freq, rate=48e3, seconds=0.1):
    return np.exp(2j * np.pi * freq * np.arange(round(rate * seconds)) / rate)


def near(value, expected, tolerance=1e-6):
    return np.allclose(value, expected, rtol=0, atol=tolerance)


def same_signal(y, expected, tolerance=0.03):
    """As long, and alike away from the ends."""
    middle = slice(len(y) // 3, -len(y) // 3)
    return len(y) == len(expected) and near(y[middle], expected[middle], tolerance)


def holds_tone(y, freq, rate, least):
    """Whether that many samples are of a real or complex tone of amplitude 0.5, at any phase."""
    ideal = tone(freq, rate, 240 / rate)
    pieces = np.reshape(y[:len(y) // 240 * 240], (-1, 240))
    levels = abs(pieces @ ideal.conj()) / 240 * (1 if np.iscomplexobj(y) else 2)
    return 240 * np.sum(abs(levels - 0.5) < 0.05) >= least


def both_ways(function, named, **keywords):
    """Its results when given these arguments by position, and by keyword."""
    return [function(*named.values(), **keywords), function(**named, **keywords)]


def refuses(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except ValueError:
        return True
    return False


def warns(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **keywords)
    return [each.category for each in caught]


def encoded(x, name):
    """The integers in that format, and the signal that they stand for."""
    dtype, scale, zero = FORMATS[name]
    parts = x.real if name == "s16" else x.astype(complex).view(float)
    integers = np.round(parts * scale + zero).astype(dtype)
    values = (integers.astype(float) - zero) / scale
    return integers, values if name == "s16" else values.view(complex)


def run(block, *inputs, tags=(), outputs=1, real=False):
    """Returns each output's samples, and each one's tags as (offset, key, value)."""
    top, sinks = gr.top_block(), []
    marks = [gr.tag_utils.python_to_tag((at, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
             for at, key, value in tags]
    for port, x in enumerate(inputs):
        if x.dtype.kind in "fc":
            x = x.astype(np.complex64 if np.iscomplexobj(x) else np.float32)
        size = block.input_signature().sizeof_stream_item(port)
        top.connect(blocks.vector_source_b(list(x.tobytes()), False, size, marks), (block, port))
    for port in range(outputs):
        size = block.output_signature().sizeof_stream_item(port)
        sinks.append(blocks.vector_sink_f(size // 4) if real or size == 4
                     else blocks.vector_sink_c(size // 8))
        top.connect((block, port), sinks[-1])
    top.run()
    return ([np.array(sink.data()) for sink in sinks],
            [[(tag.offset, str(tag.key), tag.value) for tag in sink.tags()] for sink in sinks])


def tagged(tags, key):
    return [(at, pmt.to_python(value)) for at, name, value in tags if name == key]


def send(block, port, message):
    """Leaves a message waiting at one of the block's ports."""
    sender, out = blocks.message_strobe(pmt.PMT_NIL, 1000), pmt.intern("strobe")
    sender.message_port_sub(out, pmt.cons(pmt.intern(block.alias()), pmt.intern(port)))
    sender.message_port_pub(out, message)


def whole(of, x):
    first, tail = of.process(x=x), of.flush()
    if isinstance(first, list):
        return [np.concatenate(parts) for parts in zip(first, tail)]
    return np.concatenate([first, tail], axis=-1)


def check_from_hz():
    named = dict(rate=48e3, passband=6e3, stopband=9e3, attenuation_db=60, ripple_db=0.5)
    for spec in both_ways(farrow.filter_spec.from_hz, named):
        assert spec == farrow.filter_spec(0.125, 0.1875, 60, 0.5)
    assert farrow.filter_spec.from_hz(48e3, 12e3) == farrow.filter_spec(0.25, None, 80, 0.1)
    assert farrow.filter_spec.from_hz(48e3, 12e3, None) == farrow.filter_spec(0.25)
    assert refuses(farrow.filter_spec.from_hz, -48e3, 6e3)


def check_integers():
    """Integers give what converting them first gives, whatever the buffers."""
    x = tone(3100) / 2
    cases = [("tuner_bank_cc", (48e3, [(3e3, 12e3)])), ("tuner_bank_fc", (48e3, [(3e3, 12e3)])),
             ("channelizer_cc", (48e3, 3e3, 12e3, [1], SPEC)),
             ("channelizer_fc", (48e3, 3e3, 12e3, [1], SPEC)),
             ("synthesizer_cc", (48e3, 6e3, 96e3, [1], SPEC)), ("cosine_analyzer_ff", (2, SHORT)),
             ("cosine_synthesizer_ff", (2, SHORT))]
    cases += [("bandpass_" + end, (48e3, 60e3, 8e3, NARROW)) for end in ["cc", "cf", "fc", "ff"]]
    for end in ["cc", "ff"]:
        cases += [("resampler_" + end, (48e3, 60e3, SPEC)), ("delay_" + end, (2.5, 10, SPEC)),
                  ("decimator_" + end, (48e3, 12e3, SPEC)), ("symbol_sync_" + end, (4, 0))]
    for name, arguments in cases:
        ins = 2 if name == "cosine_synthesizer_ff" else 1
        outs = 2 if name == "cosine_analyzer_ff" else 1
        keywords = {"acquisition": 0} if "sync" in name else {}
        for form in ["s16"] if name[-2] == "f" else ["cs16", "cs8", "cu8"]:
            integers, values = encoded(x, form)
            results = []
            for given, signal in [(None, values), (form, integers)]:
                alone = getattr(kernel, name)(*arguments, **keywords, input_format=given)
                rows = np.stack([signal] * ins) if "synthesizer" in name else signal
                results.append(np.ravel(whole(alone, rows)))
            block = getattr(farrow, name)(*arguments, **keywords, input_format=form, **BUFFERS)
            results.append(np.ravel(run(block, *[integers] * ins, outputs=outs)[0]))
            for y in results[1:]:
                assert abs(y).max() > 0.1 and same_signal(y, results[0], 1e-3), (name, form)
    block = farrow.resampler_cc(48e3, 60e3, SPEC, input_format=None, buffer_time=0, batch_time=0)
    assert same_signal(run(block, x)[0][0], tone(3100, 60e3) / 2)
    assert refuses(farrow.resampler_cc, 48e3, 60e3, buffer_time=-1)
    assert refuses(farrow.resampler_cc, 48e3, 60e3, batch_time=-1)


def check_channel():
    named = dict(center_freq=-1e3, output_rate=8e3, bandwidth=3e3, transition=2e3, enabled=False)
    for one in both_ways(farrow.channel, named):
        assert {key: getattr(one, key) for key in named} == named
        assert tuple(one)[:5] == tuple(farrow.channel(*one))[:5] == tuple(named.values())
    assert near(tuple(farrow.channel(1e3, 10e3))[:5], (1e3, 10e3, 8e3, 2e3, True))
    assert near(farrow.channel(1e3, 10e3, None, None).bandwidth, 8e3)
    assert near(farrow.channel(1e3, 10e3, 9e3).transition, 1e3)
    assert near(farrow.channel(1e3, 10e3, 4e3).transition, 1e3)


def check_tuners(name, structure):
    # The last tone is within the second channel's rate, but outside its band.
    x, gain = tone(6500) + tone(14800) + tone(18700), 1
    if name == "tuner_bank_fc":
        x, gain = x.real, 0.5
    named = dict(input_rate=48e3, channels=[farrow.channel(*CHANNELS[0]), CHANNELS[1]],
                 attenuation_db=60, ripple_db=0.1)
    keywords = dict(structure=structure, input_format=None)
    made = both_ways(getattr(farrow, name), named, **keywords, **BURSTS, **BUFFERS)
    alone = both_ways(getattr(kernel, name), named, **keywords)
    alone[0].process(x[:101])
    alone[0].reset()
    for a, b in [run(each, x, outputs=2)[0] for each in made] + [whole(each, x) for each in alone]:
        assert same_signal(a, gain * tone(500, 12e3)), (name, structure)
        assert same_signal(b, gain * tone(-200, 8e3)), (name, structure)
    for bank in [made[0], alone[0]]:
        bank.set_center_freq(0, 7e3)
        bank.set_center_freq(index=1, center_freq=14e3)
        bank.set_enabled(0, False)
        assert (bank.enabled(0), bank.enabled(index=1)) == (False, True)
        bank.set_enabled(index=0, enabled=True)
        bank.set_enabled(1, False)
        assert refuses(bank.set_center_freq, 2, 0)
        assert (bank.center_freq(0), bank.center_freq(index=1)) == (7e3, 14e3)
        assert tuple(bank.channels()[1])[:5] == (14e3, 8e3, 3e3, 2e3, False)
        assert bank.latency(None) == bank.latency() >= max(bank.latency(0), bank.latency(index=1))
        assert bank.latency(0) > 0 and isinstance(bank.describe(), str)
    a, b = whole(alone[0], x)
    assert same_signal(abs(a), np.full(1200, gain)) and len(b) == 0


def check_tuner_commands():
    x = tone(6500)
    for command, centres, enabled in [
            ({"channel": 1, "center_freq": 1e3}, [6e3, 1e3], [True, True]),
            ({"channel": [1, 0], "center_freq": [1e3, 2e3]}, [2e3, 1e3], [True, True]),
            ({"channel": [1], "enabled": False}, [6e3, 15e3], [True, False]),
            ({"center_freq": [1e3, 2e3], "enabled": [False, True]}, [1e3, 2e3], [False, True]),
            ({"enabled": False}, [6e3, 15e3], [False, False]),
            ({"freq": 14e3}, [6e3, 14e3], [True, True])]:
        by_message, by_tag = (farrow.tuner_bank_cc(48e3, CHANNELS) for _ in range(2))
        send(by_message, "cmd", pmt.to_pmt(command))
        run(by_message, x, outputs=2)
        run(by_tag, x, tags=[(100, "farrow_cmd", command)], outputs=2)
        for bank in [by_message, by_tag]:
            assert [one.center_freq for one in bank.channels()] == centres, command
            assert [one.enabled for one in bank.channels()] == enabled, command
    bank = farrow.tuner_bank_cc(48e3, CHANNELS)
    send(bank, "freq", pmt.cons(pmt.intern("freq"), pmt.from_double(5e3)))
    run(bank, x, outputs=2)
    assert (bank.center_freq(0), bank.center_freq(1)) == (5e3, 15e3)


def check_tuner_tags():
    x = tone(6500)
    bank = farrow.tuner_bank_cc(48e3, [(6e3, 12e3), (6e3, 8e3, None, None, False)])
    (a, b), (first, second) = run(bank, x, outputs=2, tags=[
        (0, "rx_time", (7, 0.5)), (0, "rx_freq", 1e8), (0, "rx_rate", 48e3), (600, "mine", 1),
        (1200, "farrow_cmd", {"channel": 1, "enabled": True}),
        (2400, "farrow_cmd", {"channel": 0, "center_freq": 6500})])
    assert tagged(first, "mine") == [(150, 1)] and not tagged(second, "mine")
    assert {(0, 1e8 + 6e3), (600, 1e8 + 6500)} <= set(tagged(first, "rx_freq"))
    assert (0, 12e3) in tagged(first, "rx_rate") and near(a[800:1000], a[800], 0.03)
    assert same_signal(b, tone(500, 8e3)[200:])
    assert near(dict(tagged(second, "rx_time"))[0], (7, 0.525))
    assert (0, 8e3) in tagged(second, "rx_rate") and (0, 1e8 + 6e3) in tagged(second, "rx_freq")


def check_bursts():
    """Each of the new blocks that takes bursts, with the inputs that make 600 outputs."""
    for make, arguments, x, ins, outs in [
            (farrow.tuner_bank_cc, (4, [(0.5, 1)]), tone(6500)[:2400], 1, 1),
            (farrow.cosine_analyzer_ff, (4, SHORT), NOISE[:2400], 1, 4),
            (farrow.cosine_synthesizer_ff, (4, SHORT), NOISE[:150], 4, 1)]:
        inputs = [np.tile(x, 2)] * ins
        _, tags = run(make(*arguments, length_tag_key="size"), *inputs, outputs=outs,
                      tags=[(0, "size", len(x)), (len(x), "size", len(x))])
        assert tagged(tags[-1], "size") == [(0, 600), (600, 600)], make
        _, tags = run(make(*arguments, burst_tags=True), *inputs, outputs=outs,
                      tags=[(0, "tx_sob", True), (2 * len(x) - 1, "tx_eob", True)])
        assert tagged(tags[-1], "tx_sob") + tagged(tags[-1], "tx_eob") == [(0, True), (1199, True)]
        if ins == 1:  # input 101 is nearest to output 25, which is one input earlier
            _, tags = run(make(*arguments, sample_rate=1000), x, outputs=outs,
                          tags=[(101, "rx_time", (7, 0.5))])
            assert near(dict(tagged(tags[-1], "rx_time"))[25], (7, 0.499)), make


def check_cosine_bank():
    named, keywords = dict(bands=4, filter=SHORT), dict(keep_ringing=False, input_format=None)
    for module, more in [(kernel, {}), (farrow, dict(vector_port=False, **BURSTS, **BUFFERS))]:
        for pair in zip(both_ways(module.cosine_analyzer_ff, named, **keywords, **more),
                        both_ways(module.cosine_synthesizer_ff, named, **keywords, **more)):
            for each in pair:
                assert each.bands() == 4 and each.latency() > 0 and isinstance(each.describe(), str)
            if module is kernel:
                for each, start in zip(pair, [NOISE[:101], np.ones((4, 11))]):
                    each.process(start)
                    each.reset()
                y = whole(pair[1], whole(pair[0], NOISE))
            else:
                bands, tags = run(pair[0], NOISE, outputs=4, tags=[(400, "mine", 1)])
                assert all(tagged(each, "mine") == [(100, 1)] for each in tags)
                (y,), (tags,) = run(pair[1], *bands, tags=[(100, "mine", 1)])
                assert tagged(tags, "mine") == [(400, 1)]
            assert same_signal(y, NOISE)

    # A tone in the middle of band 2 keeps its amplitude, and stays out of the others.
    bands = whole(kernel.cosine_analyzer_ff(4), tone(15e3).real)
    assert bands.shape == (4, 1200)
    assert near(np.sqrt(2 * np.mean(bands[:, 400:800] ** 2, axis=1)), [0, 0, 1, 0], 0.02)
    (packed,), _ = run(farrow.cosine_analyzer_ff(4, None, vector_port=True), NOISE, real=True)
    assert near(packed.reshape(-1, 4).T, whole(kernel.cosine_analyzer_ff(4), NOISE), 1e-3)
    (y,), _ = run(farrow.cosine_synthesizer_ff(4, vector_port=True), packed)
    assert same_signal(y, NOISE, 1e-3)

    # With the ringing kept, the ends come back too.
    bands = whole(kernel.cosine_analyzer_ff(4, keep_ringing=True), NOISE)
    y = whole(kernel.cosine_synthesizer_ff(4), bands)
    extra = (len(y) - N) // 2
    assert extra > 0 and near(y[extra:-extra], NOISE, 1e-3)
    assert len(whole(kernel.cosine_synthesizer_ff(4, keep_ringing=True), bands)) > len(y)
    assert len(run(farrow.cosine_analyzer_ff(4, keep_ringing=True), NOISE, outputs=4)[0][0]) > 1200
    assert len(run(farrow.cosine_synthesizer_ff(4, keep_ringing=True), *bands)[0][0]) > len(y)


def check_bridge_kernel(end, form):
    """On made-up times, by which the source is 200 ppm fast."""
    lump = tone(1000, seconds=0.01) / 2
    lump = lump.real if end == "ff" else lump
    lump = encoded(lump, form)[0] if form else lump
    pair = np.stack([lump, lump])
    named = dict(input_rate=48e3, output_rate=24e3, latency=0.08, filter=SPEC)
    first, second = both_ways(getattr(kernel, "clock_bridge_" + end), named, streams=2,
                              input_format=form)
    parts = []
    for k in range(1000):
        first.push(pair, (k + 1) / 100.02)
        second.push(x=pair, time=(k + 1) / 100.02)
        parts.append(np.vstack([first.pull(240, k / 100), second.pull(count=240, time=k / 100)]))
    y = np.hstack(parts[-100:])
    assert y.shape == (4, 24000) and near(y, y[0], 1e-3) and holds_tone(y[0], 1000, 24e3, 24000)
    assert near(first.clock_error_ppm(), 200, 50) and near(first.delay(), 0.08, 0.02)
    assert (first.latency(), first.streams(), first.underruns(), first.overruns()) == (
        0.08, 2, 0, 0)
    assert 0 < first.safe_latency() < 0.2 and isinstance(first.describe(), str)

    # One source stalls, and the other floods.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        second.push(np.tile(pair, 100), 1000.5 / 100.02)
        for k in range(1000, 1200):
            second.push(pair, (k + 1) / 100.02)
            second.pull(240, k / 100)
            y = first.pull(240, k / 100)
    assert first.underruns() > 0 and near(y, 0) and second.overruns() > 0


def check_bridge_block(end, form):
    """With no clock on either side. Silence may come first, and the start may be skipped."""
    x = tone(1000, seconds=0.5) / 2
    x = x.real if end == "ff" else x
    x = encoded(x, form)[0] if form else x
    named = dict(input_rate=48e3, output_rate=24e3, latency=1, filter=SPEC)
    for bridge in both_ways(getattr(farrow, "clock_bridge_" + end), named, streams=2,
                            input_format=form, **BUFFERS):
        outputs, tags = run(bridge, x, x, outputs=2,
                            tags=[(20000, "mine", 1), (20000, "rx_rate", 48e3)])
        assert all(holds_tone(y, 1000, 24e3, 4800) for y in outputs)
        assert [value for _, value in tagged(tags[1], "mine")] == [1]
        assert near(tagged(tags[1], "rx_rate")[-1][1], 24e3, 100)
        assert (bridge.latency(), bridge.streams()) == (1, 2) and isinstance(bridge.describe(), str)
        assert np.isfinite([bridge.clock_error_ppm(), bridge.delay(), bridge.safe_latency()]).all()
        assert bridge.underruns() >= 0 and bridge.overruns() >= 0
    for module in [farrow, kernel]:
        usual = getattr(module, "clock_bridge_" + end)(48e3, 48e3)
        assert (usual.latency(), usual.streams()) == (0.1, 1)


class Paced(gr.sync_block):
    """Passes 8000 samples a second, as a device would. `at_lump` may stall it, or end it."""

    def __init__(self, at_lump=lambda lump: True):
        gr.sync_block.__init__(self, "paced", [np.float32], [np.float32])
        self.at_lump, self.began, self.passed = at_lump, None, 0

    def work(self, inputs, outputs):
        self.began = self.began or time.monotonic()
        if self.passed % 160 == 0 and not self.at_lump(self.passed // 160):
            return -1
        count = min(len(outputs[0]), 160 - self.passed % 160)
        self.passed += count
        time.sleep(max(0, self.began + self.passed / 8000 - time.monotonic()))
        outputs[0][:count] = inputs[0][:count]
        return count


def check_bridge_reports():
    """The source stalls once, and ends when a status has come. No dropout is demanded."""
    def at_lump(lump):
        if lump == 60:
            time.sleep(0.5)
        return lump < 100 or (status.num_messages() == 0 and lump < 10000)

    top, bridge = gr.top_block(), farrow.clock_bridge_ff(8000, 8000, 0.2, SPEC)
    status, sink = blocks.message_debug(), blocks.vector_sink_f()
    radio, card = Paced(at_lump), Paced()
    top.connect(blocks.vector_source_f([1], True), radio, bridge, card, sink)
    top.msg_connect(bridge, "status", status, "store")
    top.run()
    for key in ["clock_error_ppm", "delay", "safe_latency", "underruns", "overruns"]:
        assert pmt.is_number(pmt.dict_ref(status.get_message(0), pmt.intern(key), pmt.PMT_NIL)), key
    dropouts = [str(tag.value) for tag in sink.tags() if str(tag.key) == "farrow_dropout"]
    assert "underrun" in dropouts or bridge.underruns() == 0
    assert "overrun" in dropouts or bridge.overruns() == 0


def check_synchroniser():
    def received(y):
        """Whether the later symbols have the right signs, a slip or two aside."""
        return abs(len(y) - 1200) <= 4 and any(
            np.array_equal(np.sign(y.real[700 + slip:1100 + slip]), SYMBOLS[700:1100])
            for slip in range(-2, 3))

    # Each has five samples to a symbol, and its first symbol one sample in.
    square = np.repeat(SYMBOLS, 5)[1:]
    bell = np.exp(-2 * (np.pi * 0.4 * np.arange(-10, 11) / 5) ** 2 / np.log(2))
    smooth = np.convolve(square, bell / bell.sum(), "same")
    raised = np.append(0, farrow.resample(SYMBOLS, 1, 5, design.root_raised_cosine(12, 5, 0.35)))
    for end, dtype in [("cc", complex), ("ff", float)]:
        block, alone = (getattr(module, "symbol_sync_" + end) for module in [farrow, kernel])
        for x, keywords in [
                (square, dict(pulse="rectangular", acquisition=None)),
                (smooth, dict(pulse="gaussian", bt=0.4, acquisition=0)),
                (raised, dict(pulse="root_raised_cosine", detector="feedforward",
                              acquisition=256))]:
            assert received(run(block(5, **keywords), x.astype(dtype))[0][0]), keywords
            assert received(whole(alone(5, **keywords), x.astype(dtype))), keywords
        for make in [block, alone]:
            assert make(5, acquisition=512).latency() > make(5, acquisition=0).latency() + 5 * 256


def check_controls():
    rates = dict(ramp=20, input_rate=48010, output_rate=12010)
    for block, values in [
            (farrow.resampler_cc(48e3, 12e3, SPEC), rates),
            (farrow.decimator_ff(48e3, 12e3, SPEC), rates),
            (farrow.bandpass_cc(48e3, 12e3, 3e3, SPEC), dict(rates, center_freq=4e3)),
            (farrow.delay_ff(0, 10, SPEC), dict(ramp=20, delay=2.5)),
            (farrow.channelizer_cc(48e3, 6e3, 12e3, [0, 1], SPEC), dict(channels=[2, -1])),
            (farrow.synthesizer_cc(12e3, 6e3, 48e3, [0], SPEC), dict(channels=[2])),
            (farrow.symbol_sync_cc(4), dict(loop_bw=0.02, damping=2, max_deviation=0.03))]:
        assert both_ways(farrow.apply_controls, dict(block=block, values=values)) == [True, True]
        assert {key: getattr(block, key)() for key in values} == values

    # What has not moved is left alone, and a bad value changes nothing.
    block = farrow.resampler_cc(48e3, 12e3, SPEC)
    block.set_input_rate(48001)
    assert farrow.apply_controls(block, dict(ramp=0, input_rate=48e3, output_rate=12001))
    assert not farrow.apply_controls(block, dict(ramp=0, input_rate=48e3, output_rate=-1))
    assert (block.input_rate(), block.output_rate()) == (48001, 12001)
    bank = farrow.tuner_bank_cc(48e3, CHANNELS)
    assert farrow.apply_controls(bank, dict(center_freq=[6e3, 1e3], enabled=[False, True]))
    assert bank.center_freq(1) == 1e3 and not bank.enabled(0)


def check_seek():
    x = tone(3100)
    for alone, signal, expected in [
            (kernel.resampler_cc(48e3, 44100, SPEC), x, tone(3100, 44100)),
            (kernel.resampler_ff(48e3, 44100, SPEC), x.real, tone(3100, 44100).real),
            (kernel.decimator_cc(48e3, 21e3, SPEC), x, tone(3100, 21e3)),
            (kernel.decimator_ff(48e3, 21e3, SPEC), x.real, tone(3100, 21e3).real),
            (kernel.bandpass_cc(48e3, 11e3, 3e3, SPEC, True), x, tone(100, 11e3)),
            (kernel.bandpass_fc(48e3, 11e3, 3e3, SPEC, True), x.real, tone(100, 11e3) / 2)]:
        assert alone.seek(-48000) == -alone.output_rate()
        first = alone.seek(input=1001)
        assert first == np.ceil(1001 * alone.output_rate() / 48e3)
        assert same_signal(whole(alone, signal[1001:]), expected[first:])


def check_arrays():
    slope = np.arange(200) / 100 + 1
    for edges, mode in [("zeros", "constant"), ("hold", "edge"), ("reflect", "reflect")]:
        padded = farrow.resample(np.pad(slope, 100, mode), 1, 3, SPEC)
        assert near(farrow.resample(slope, 1, 3, SPEC, edges=edges), padded[300:-300], 5e-3), edges
    assert near(farrow.resample(np.ones(200), 1, 3, edges="hold"), 1, 0.02)
    assert refuses(farrow.resample, slope, 1, 3, edges="no such thing")
    for x, gain in [(tone(12500), 1), (tone(12500).real, 0.5)]:
        y = farrow.resample(x, 48e3, 12e3, SPEC, None, center_freq=12e3)
        assert y.dtype == np.complex64 and same_signal(y, gain * tone(500, 12e3))
    assert farrow.resample(slope, 1, 3, axis=None, center_freq=None).dtype == np.float32
    assert near(farrow.interpolate(slope, [99.5], None, None), 1.995, 0.03)
    assert near(farrow.interpolate(slope, [99.5], axis=None), 1.995, 0.03)
    assert warns(farrow.resample, np.ones((1000, 2)), 1, 2)
    assert RuntimeWarning in warns(kernel.bandpass_cc, 2.4e6, 48e3, 145.8e6, SPEC)

    bank = kernel.channelizer_cc(48e3, 6e3, 12e3, [2], SPEC)
    parts = [bank.process(tone(12500)[:100], None), bank.process(tone(12500)[100:], ratios=None)]
    assert same_signal(np.hstack([*parts, bank.flush()])[0], tone(500, 12e3))


def check_dask():
    import dask.array
    x = np.stack([tone(12500), -tone(12500)], axis=1)
    lazy = dask.array.from_array(x, chunks=(1000, 1))
    for keywords in [{}, dict(center_freq=12e3), dict(edges="reflect"), dict(keep_ringing=True)]:
        y = farrow.resample(lazy, 48e3, 88200, None, 0, **keywords)
        expected = farrow.resample(x, 48e3, 88200, None, 0, **keywords)
        assert isinstance(y, dask.array.Array) and (y.shape, y.dtype) == (expected.shape, "c8")
        assert near(y.compute(scheduler="threads"), expected, 1e-3), keywords
    y = farrow.resample(dask.array.from_array(tone(500).real, chunks=700), 48e3, 12e3, SPEC)
    assert y.dtype == np.float32 and same_signal(y.compute(), tone(500, 12e3).real)


def check_designs():
    freq = [0.1, 1.5, 2.9]
    for bands in [4, None]:
        assert near(design.distortion(SHORT, freq, bands=bands), 0, 0.03)
        assert near(design.aliasing(SHORT, freq, bands=bands), 0, 0.03)
        assert near(design.aliasing(SHORT, freq, 2, bands=bands), 0, 0.03)
        assert design.reconstruction_error(SHORT, 2, bands=bands) < -30
    # A poor prototype's error is what the bank then shows.
    poor = design.reconstruction_prototype(2, 3, progress=False)
    split = whole(kernel.cosine_analyzer_ff(4, poor), NOISE)
    y = whole(kernel.cosine_synthesizer_ff(4, poor), split)
    measured = 20 * np.log10((y - NOISE)[100:-100].std() / NOISE.std())
    assert near(design.reconstruction_error(poor, bands=4), measured, 3)
    assert design.plot_reconstruction(SHORT, bands=4).axes


def check_filter_files():
    """Each file holds a linear interpolator."""
    taps = [1, 2, 3, 4, 5, 6, 7, 8, 7, 6, 5, 4, 3, 2, 1]
    row = ",".join(map(str, taps))
    Path("column.txt").write_text(row.replace(",", "\n") + "\n")
    Path("row.csv").write_text(row + "\n")
    Path("xilinx.coe").write_text(f"radix=10;\ncoefdata={row};\n")
    Path("designed.csv").write_text(f"restype,fir\nntaps,15\ntaps,{row}\n")
    np.save("taps.npy", np.array(taps) / 64)
    for name in ["column.txt", "row.csv", "xilinx.coe", "designed.csv", "taps.npy"]:
        assert near(design.load(name, phases=8).impulse_response([-0.5, 0.25]), [0.5, 0.75], 0.05)
    np.save("table.npy", [[0.5, 0.5], [0.5, -0.5]])
    np.save("turned.npy", [[0, 1], [1, -1]])
    for made in [design.load("table.npy", phases=None),
                 design.load(Path("turned.npy"), variable="mu", rows="segments")]:
        assert near(made.impulse_response([-0.5, 0.25]), [0.5, 0.75])


check_from_hz()
check_integers()
check_channel()
for kind in ["auto", "fft", "bandpass"]:
    check_tuners("tuner_bank_cc", kind)
    check_tuners("tuner_bank_fc", kind)
check_tuner_commands()
check_tuner_tags()
check_bursts()
check_cosine_bank()
for case in [("cc", None), ("cc", "cu8"), ("ff", None), ("ff", "s16")]:
    check_bridge_kernel(*case)
    check_bridge_block(*case)
check_bridge_reports()
check_synchroniser()
check_controls()
check_seek()
check_arrays()
if find_spec("dask"):
    check_dask()
check_designs()
check_filter_files()
