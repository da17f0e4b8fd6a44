# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tuner bank's block does beyond the conformance suite: ports that differ."""
import numpy as np
import pmt
import pytest
from flowgraph import BufferGauge, Live, Output, Tag, source_of, uhd_time
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import channel
from reference import assert_close, noise, output_count

RATE = 1e6
CHANNELS = [channel(1e5, 40e3), channel(-3.3e5, 77777.7), channel(2.2e5, 1.3e6, 5e5)]
NARROW = channel(4e5, 4000, 400, 400)
each_bank = pytest.mark.parametrize("structure, channels", [
    ("fft", [*CHANNELS, NARROW]), ("bandpass", CHANNELS)], ids=["fft", "bandpass"])
each_call_size = pytest.mark.parametrize("call", [7, None])


def run(block, x, tags=(), call=None):
    top = gr.top_block()
    top.connect(source_of(x, tags), block)
    outputs = [Output(top, block, port) for port in range(len(block.channels()))]
    if call:
        block.set_max_noutput_items(call)
    top.run()
    return outputs


def offline(channels, structure, x, commands=()):
    """The commands are farrow_cmd tags that each name one channel."""
    bank, parts = farrow.kernel.tuner_bank_cc(RATE, channels, structure=structure), []
    pieces = np.split(x, [tag.offset for tag in commands])
    for tag, piece in zip([None, *commands], pieces):
        for key in set(tag.value if tag else []) - {"channel"}:
            getattr(bank, f"set_{key}")(tag.value["channel"], tag.value[key])
        parts.append(bank.process(piece))
    return [np.concatenate(each) for each in zip(*parts, bank.flush())]


def seconds(value):
    return value[0] - 1_700_000_000 + value[1]


@each_bank
@each_call_size
def test_each_port_has_its_own_samples_times_rates_and_frequencies(structure, channels, call):
    x, marks = noise(50_000), [0, 1234, 20_001, 49_999]
    tags = [Tag(0, "rx_rate", 2e6), Tag(0, "rx_freq", 145e6),
            Tag(777, "rx_time", uhd_time(1_700_000_000, 0.5)), *(Tag(n, "mark", n) for n in marks)]
    outputs = run(farrow.tuner_bank_cc(RATE, channels, structure=structure), x, tags, call)
    for one, output, y in zip(channels, outputs, offline(channels, structure, x)):
        ratio = one.output_rate / RATE
        assert len(y) == output_count(len(x), RATE, one.output_rate)
        assert_close(output.data, y)
        assert [(t.offset, t.value) for t in output.tags("mark")] == [
            (min(round(n * ratio), len(y) - 1), n) for n in marks]
        assert [t.value for t in output.tags("rx_rate")] == pytest.approx([2 * one.output_rate])
        assert [t.value for t in output.tags("rx_freq")] == [145e6 + 2 * one.center_freq]
        time, = output.tags("rx_time")
        assert seconds(time.value) == pytest.approx(0.5 + (time.offset / ratio - 777) / 2e6,
                                                    abs=1e-12)


@each_bank
@each_call_size
def test_commands_in_tags_apply_at_their_samples(structure, channels, call, log):
    rng, x = np.random.default_rng(1), noise(60_000)
    commands = [Tag(int(n), "farrow_cmd", {
        "channel": int(rng.integers(len(channels))),
        **({"enabled": bool(rng.integers(2))} if rng.integers(2) else {"center_freq": float(n)})})
        for n in np.sort(rng.choice(len(x), 60, replace=False))]
    outputs = run(farrow.tuner_bank_cc(RATE, channels, structure=structure), x, commands, call)
    for output, y in zip(outputs, offline(channels, structure, x, commands)):
        assert_close(output.data, y)
    assert log() == []


@each_bank
@each_call_size
@pytest.mark.parametrize("stamped", [True, False])
def test_a_channel_that_comes_back_tells_its_time_and_frequency(structure, channels, call, stamped):
    everyone = list(range(len(channels)))
    tags = [Tag(5000, "farrow_cmd", {"enabled": False}), Tag(4999, "mark", "before"),
            Tag(5000, "mark", "lost"), Tag(9000, "rx_freq", 433e6),
            Tag(12_000, "farrow_cmd", {"channel": everyone, "center_freq": 5e3}),
            Tag(30_123, "farrow_cmd", {"enabled": 1}), Tag(30_123, "mark", "after")]
    if stamped:  # while the channels are away
        tags.append(Tag(7000, "rx_time", uhd_time(1_700_000_000, 0.007)))
    outputs = run(farrow.tuner_bank_cc(RATE, channels, structure=structure), noise(40_000),
                  tags, call)
    for one, output in zip(channels, outputs):
        gone, back, end = (output_count(n, RATE, one.output_rate) for n in (5000, 30_123, 40_000))
        assert len(output.data) == gone + end - back
        assert [(t.offset, t.key) for t in output.tags()] == [
            *((gone - 1, key) for key in ("mark", "tx_eob", "burst")),
            *((gone, key) for key in ("rx_time", "rx_rate", "rx_freq", "mark", "tx_sob", "burst")),
            *((len(output.data) - 1, key) for key in ("tx_eob", "burst"))]
        before, _, _, time, rate, freq, after, *_ = (t.value for t in output.tags())
        assert (before, rate, freq, after) == ("before", one.output_rate, 433.005e6, "after")
        assert (seconds(time) if stamped else sum(time)) == pytest.approx(back / one.output_rate,
                                                                          abs=1e-12)


@each_bank
def test_a_retune_is_tagged_on_its_own_port_alone(structure, channels):
    tags = [Tag(0, "rx_freq", 1e8), Tag(9000, "farrow_cmd", {"channel": 1, "center_freq": 5e4})]
    outputs = run(farrow.tuner_bank_cc(RATE, channels, structure=structure), noise(20_000), tags)
    assert [[(t.offset, t.value) for t in output.tags()[1:]] for output in outputs] == [
        [(700, 1e8 + 5e4)] if port == 1 else [] for port in range(len(channels))]


@each_bank
def test_packets_get_a_length_for_each_port_and_a_change_waits_for_the_next(structure, channels):
    x = noise(9000)
    tags = [Tag(0, "len", 2000), Tag(2000, "len", 3000), Tag(5000, "len", 4000),
            Tag(100, "farrow_cmd", {"channel": 1, "enabled": False}),
            Tag(2100, "farrow_cmd", {"channel": 1, "enabled": True})]
    outputs = run(farrow.tuner_bank_cc(RATE, channels, structure=structure, length_tag_key="len"),
                  x, tags)
    packets = [offline(channels, structure, piece) for piece in np.split(x, [2000, 5000])]
    for port, output in enumerate(outputs):
        sent = [packet[port] for packet in (packets[::2] if port == 1 else packets)]
        assert_close(output.data, np.concatenate(sent))
        assert [t.value for t in output.tags("len")] == [len(y) for y in sent]
    assert [sum(t.value) for t in outputs[1].tags("rx_time")] == pytest.approx([0.005], abs=1e-12)


class LiveBank(Live):
    def __init__(self, channels):
        super().__init__(farrow.tuner_bank_cc(RATE, channels, structure="fft"), np.complex64)
        self.outputs = [self.output, *(Output(self.top, self.block, port)
                                       for port in range(1, len(channels)))]

    def centers(self):
        return [one.center_freq for one in self.block.channels()]


def test_messages_name_a_channel_or_several_and_a_click_moves_the_nearest(log):
    with LiveBank(CHANNELS) as live:
        live.post({"channel": 2, "center_freq": 3e5})
        assert live.centers() == [1e5, -3.3e5, 3e5]
        live.post({"channel": [1, 0], "center_freq": np.array([-1e5, 5e4])})
        assert live.centers() == [5e4, -1e5, 3e5]
        live.post({"center_freq": [1, 2e5, 4e5], "enabled": [True, False, True]})
        live.post(pmt.cons(pmt.intern("freq"), pmt.from_double(2.1e5)), "freq")
        assert live.centers() == [1, 2e5, 2.1e5]
        live.post({"freq": 7.0, "channel": 1, "gain": 20}, "freq")
        assert live.centers() == [1, 7, 2.1e5]
        live.send(noise(1000))
    assert [len(output.data) for output in live.outputs] == [40, 0, 1300]
    assert log() == []


def test_a_slider_moves_its_own_channel_and_leaves_one_that_a_click_moved():
    bank = farrow.tuner_bank_cc(RATE, CHANNELS, structure="fft")
    bank.set_center_freq(0, 5)
    assert farrow.apply_controls(bank, {"center_freq": [1e5, 7, 2.2e5], "enabled": [1, 1, 0]})
    assert [(c.center_freq, c.enabled) for c in bank.channels()] == [(5, 1), (7, 1), (2.2e5, 0)]
    assert not farrow.apply_controls(bank, {"center_freq": [1, 2], "enabled": [1, 1, 0]})


def test_a_bad_command_changes_no_channel(log):
    bad = [{"channel": 3, "enabled": False}, {"channel": 0.5, "center_freq": 1},
           {"center_freq": 5}, {"channel": [0, 1], "center_freq": [1, 2, 3]},
           {"channel": [0, 1], "center_freq": [1, float("nan")]},
           {"channel": 0, "center_freq": 9, "enabled": 2}, {"channel": 0, "center_freq": True},
           {"channel": 0, "bandwidth": -100}]
    with LiveBank(CHANNELS) as live:
        for command in bad:
            live.post(command)
        assert live.block.channels() == CHANNELS
    warnings = log()
    assert len(warnings) == len(bad) and "channels[1].center_freq is nan" in warnings[4]


def test_a_quick_channel_and_a_slow_one_may_meet_again():
    channels = [channel(1e5, 250e3), channel(1e5, 250e3, 50, 50)]
    x, top, add = noise(600_000), gr.top_block(), blocks.add_cc()
    bank = farrow.tuner_bank_cc(RATE, channels, buffer_time=0)
    assert (bank.latency(1) - bank.latency(0)) / 4 > 16384  # more than a buffer holds
    top.connect(source_of(x), bank, add)
    top.connect((bank, 1), (add, 1))
    output = Output(top, add)
    top.run()
    expected = sum(offline(channels, "auto", x))
    assert len(output.data) > len(expected) - 4  # add may drop its last few
    assert_close(output.data, expected[:len(output.data)])


def test_each_port_has_a_buffer_for_its_own_rate():
    bank = farrow.tuner_bank_cc(20e6, [(0, 5e6), (0, 1e6), (0, 1e5)], structure="fft")
    top, gauges = gr.top_block(), [BufferGauge() for _ in range(3)]
    top.connect(source_of(noise(1000)), bank)
    for port, gauge in enumerate(gauges):
        top.connect((bank, port), gauge)
    top.run()
    assert [gauge.items() for gauge in gauges] == pytest.approx([105_000, 21_000, 8192], rel=0.05)
