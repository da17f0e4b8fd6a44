# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock bridge among other blocks. Each sample's value is the time at which it was sent."""
import time
from contextlib import contextmanager

import numpy as np
import pytest
from flowgraph import finishes, wait_until
from gnuradio import blocks, farrow, filter, gr
from two_clocks import Pace, Radio

RATE, LATENCY = 16000, 0.5
EXACT = farrow.design.lagrange(3)  # on a ramp


class Speaker(gr.sync_block):
    """Notes the delay of each lump, or NaN for silence."""

    def __init__(self, radio, stalls):
        gr.sync_block.__init__(self, "speaker", [np.float32], None)
        self.radio, self.pace, self.delays = radio, Pace(RATE, 320, dict(stalls)), []
        self.set_output_multiple(self.pace.lump)

    def work(self, inputs, _):
        # As a card does, it plays on with nothing while it is starved.
        count = self.nitems_read(0)
        self.pace.start = self.pace.start and max(self.pace.start,
                                                  time.monotonic() - count / RATE - 0.3)
        self.pace.wait_for(count)
        sent = inputs[0][0] - 1
        self.delays.append(self.pace.start + count / RATE - self.radio.pace.start - sent
                           if sent > -0.01 else np.nan)
        return self.pace.lump

    def listen(self, seconds):
        """The delays of the last second."""
        end = len(self.delays) + 50 * seconds
        wait_until(lambda: len(self.delays) >= end, lambda: len(self.delays))
        return np.array(self.delays[end - 50:end])


class Gain(gr.sync_block):
    def __init__(self):
        gr.sync_block.__init__(self, "gain", [np.float32], [np.float32])

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        return len(outputs[0])


class Pieces(gr.basic_block):
    """Takes so many samples at a time, which it declares only in its forecast."""

    def __init__(self, size, passes_on=False):
        gr.basic_block.__init__(self, "pieces", [np.float32], [np.float32] if passes_on else None)
        self.size, self.count = size, 0

    def forecast(self, _, ports):
        return [self.size] * ports

    def general_work(self, inputs, outputs):
        if outputs and len(outputs[0]) < self.size:
            time.sleep(0.001)
            return 0
        for output in outputs:
            output[:self.size] = inputs[0][:self.size]
        self.consume_each(self.size)
        self.count += 1
        return self.size if outputs else 0


class Waterfall(gr.sync_block):
    """As the Qt one does, it takes all that there is once there is enough for a line."""

    def __init__(self, size):
        gr.sync_block.__init__(self, "waterfall", [np.float32], None)
        self.size = size

    def forecast(self, _, ports):
        return [self.size] * ports

    def work(self, inputs, _):
        return len(inputs[0])


@contextmanager
def playing(between=(), beside=(), stalls=(), **keywords):
    top, bridge = gr.top_block(), farrow.clock_bridge_ff(RATE, RATE, LATENCY, EXACT, **keywords)
    radio = Radio(1 + np.arange(600 * RATE, dtype=np.float32) / RATE, Pace(RATE, 160))
    speaker = Speaker(radio, stalls)
    top.connect(radio, bridge, *between, speaker)
    if beside:
        top.connect(bridge, *beside)
    top.start()
    try:
        yield bridge, speaker
    finally:
        top.stop()
        top.wait()


def assert_on_time(bridge, delays):
    # After a stall, up to a quarter of the latency is left to be steered away. The bridge counts
    # between lumps, and this speaker between samples, which adds up to a lump on each side.
    assert np.abs(delays - LATENCY).max() < LATENCY / 4 + (160 + 320) / RATE  # NaN fails
    assert np.median(delays) == pytest.approx(bridge.delay(), abs=0.06)


@pytest.mark.parametrize("reader", [
    lambda: [blocks.stream_to_vector(4, 32768), blocks.null_sink(4 * 32768)],
    lambda: [Pieces(12_000)], lambda: [Waterfall(1024)], lambda: [Waterfall(8191)],
    lambda: [blocks.stream_to_tagged_stream(4, 1, 8000, "len"), blocks.tagged_stream_mux(4, "len"),
             blocks.null_sink(4)]])
def test_a_reader_of_large_pieces_beside_the_card(reader, log):
    reader = reader()
    with playing(beside=reader) as (bridge, speaker):
        assert_on_time(bridge, speaker.listen(6))
        assert reader[0].nitems_read(0) > 2 * RATE
        assert (bridge.underruns(), bridge.overruns(), log()) == (0, 0, [])


@pytest.mark.parametrize("between", [
    lambda: [Gain()], lambda: [blocks.selector(4, 0, 0), blocks.copy(4)],
    lambda: [farrow.delay_ff(0, 2, EXACT)], lambda: [Pieces(3000, passes_on=True)],
    lambda: [farrow.resampler_ff(1, 3, EXACT), Gain(), filter.fir_filter_fff(3, [1])],
    lambda: [farrow.delay_ff(-2000, 2000, EXACT), farrow.delay_ff(2000, 2000, EXACT)]])
def test_the_latency_holds_through_other_blocks_and_a_stall_of_the_card(between):
    with playing(between(), stalls={5 * RATE: 2}) as (bridge, speaker):
        assert_on_time(bridge, speaker.listen(4))
        assert_on_time(bridge, speaker.listen(5))


@pytest.mark.parametrize("told", [None, True])
def test_a_card_that_is_switched_in_late_is_found(told, log):
    mute = blocks.copy(4)
    mute.set_enabled(False)
    with playing([mute], output_has_clock=told) as (bridge, speaker):
        wait_until(lambda: mute.nitems_read(0) > 9 * RATE, lambda: mute.nitems_read(0))
        mute.set_enabled(True)
        assert_on_time(bridge, speaker.listen(5))
        assert bridge.underruns() < 5 and all("no clock" in line for line in log())


def test_pieces_that_the_latency_cannot_hold_are_named(log):
    pieces = [blocks.stream_to_vector(4, 8000), blocks.vector_to_stream(4, 8000)]
    with playing(pieces) as (_, speaker):
        speaker.listen(4)
    assert "latency is 0.5 s" in log()[0]


def test_the_card_is_found_again_after_it_was_muted(log):
    mute = blocks.copy(4)
    with playing([mute]) as (bridge, speaker):
        speaker.listen(3)
        mute.set_enabled(False)
        wait_until(lambda: bridge.output_has_clock() is False)
        time.sleep(1)
        mute.set_enabled(True)
        assert_on_time(bridge, speaker.listen(5))
        assert bridge.output_has_clock() and log() == []


@pytest.mark.parametrize("before", [lambda: [], lambda: [blocks.multiply_const_ff(1), Gain()]])
def test_a_head_ends_the_flowgraph(before):
    top, sink = gr.top_block(), blocks.null_sink(4)
    radio, card = blocks.throttle(4, RATE), blocks.throttle(4, RATE)
    radio.set_max_noutput_items(160)
    chain = [farrow.clock_bridge_ff(RATE, RATE), *before(), blocks.head(4, RATE)]
    top.connect(blocks.null_source(4), radio, *chain, card, sink)
    assert finishes(top, sink) and sink.nitems_read(0) == RATE
