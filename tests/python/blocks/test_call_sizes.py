# SPDX-License-Identifier: GPL-3.0-or-later
"""Our large buffers give other blocks no larger calls, and no more delay, than they would have."""
import time

import numpy as np
import pytest
from flowgraph import Output, run, source_of, wait_until
from gnuradio import blocks, farrow, filter, gr
from reference import assert_close, noise

USUAL = 8192  # complex samples in a buffer of GNU Radio's


class Source(gr.sync_block):
    def __init__(self, x):
        gr.sync_block.__init__(self, "null_source", None, [np.complex64])  # a name proves nothing
        self.x, self.most = x, 0

    def work(self, _, outputs):
        self.most = max(self.most, len(outputs[0]))
        part = self.x[self.nitems_written(0):][:len(outputs[0])]
        outputs[0][:len(part)] = part
        return len(part) or -1


class Sink(gr.sync_block):
    def __init__(self):
        gr.sync_block.__init__(self, "sink", [np.complex64], None)
        self.parts = []

    def work(self, inputs, _):
        time.sleep(0.001)  # so that its buffer fills
        self.parts.append(inputs[0].copy())
        return len(inputs[0])

    @property
    def most(self):
        return max(map(len, self.parts))


@pytest.mark.parametrize("make", [
    lambda: farrow.resampler_cc(10e6, 12e6), lambda: farrow.delay_cc(1.5, 2),
    lambda: farrow.tuner_bank_cc(10e6, [(0, 5e6)]), lambda: farrow.clock_bridge_cc(10e6, 10e6)])
def test_strangers_get_their_usual_calls_and_every_sample(make):
    x = noise(400_000)
    top, source, sibling, sink, block = gr.top_block(), Source(x), Sink(), Sink(), make()
    top.connect(source, block, sink)
    top.run()
    assert source.most == USUAL // 2 and USUAL // 2 < sink.most < USUAL

    top, source, block = gr.top_block(), source_of(x), make()
    top.connect(source, block)
    top.connect(source, sibling)
    output = Output(top, block)
    top.run()
    assert sibling.most < USUAL and np.array_equal(np.concatenate(sibling.parts), x)
    assert_close(np.concatenate(sink.parts)[-300_000:], output.data[-300_000:])


def test_a_source_at_a_fork_that_was_enlarged_does_too():
    top, source, minus = gr.top_block(), Source(noise(200_000)), blocks.sub_cc()
    top.connect(source, farrow.delay_cc(-30_000, 30_000, buffer_time=0), minus)
    top.connect(source, (minus, 1))
    output = Output(top, minus)
    top.run()
    assert source.most == USUAL // 2 and len(output.data) > 199_990


def test_a_stranger_that_joins_at_an_unlock_does_too():
    top, block, sink = gr.top_block(), farrow.resampler_cc(10e6, 12e6), Sink()
    top.connect(blocks.null_source(8), block, blocks.null_sink(8))
    top.start()
    top.lock()
    top.connect(block, sink)
    top.unlock()
    wait_until(lambda: len(sink.parts) > 9)
    top.stop()
    top.wait()
    assert sink.most < USUAL


def test_the_users_own_minimum_is_what_a_stranger_gets():
    top, source, sink = gr.top_block(), Source(noise(900_000)), Sink()
    block = farrow.resampler_cc(10e6, 12e6)
    source.set_min_output_buffer(0, 8 * USUAL)
    block.set_min_output_buffer(0, 4 * USUAL)
    top.connect(source, block, sink)
    top.run()
    assert source.most == 4 * USUAL and 2 * USUAL < sink.most < 4 * USUAL


def ahead_of_a_card(*chain):
    """The samples that wait in the buffers."""
    top, source, card = gr.top_block(), blocks.null_source(8), blocks.throttle(8, 48e3)
    card.set_max_noutput_items(480)
    top.connect(source, *chain, card, blocks.null_sink(8))
    top.start()
    wait_until(lambda: card.nitems_read(0) > 48_000, lambda: card.nitems_read(0))
    ahead = source.nitems_written(0) - card.nitems_read(0)
    top.stop()
    top.wait()
    return ahead


@pytest.mark.parametrize("make", [
    lambda **buffers: farrow.delay_cc(1.5, 2, **buffers),
    lambda **buffers: farrow.resampler_cc(1, 1, **buffers)])
def test_a_guess_at_the_rate_adds_no_delay_to_audio(make):
    assert ahead_of_a_card(make()) < 2.5 * USUAL
    assert ahead_of_a_card(make(sample_rate=2e6)) > 8 * USUAL


@pytest.mark.parametrize("rates", [(1, 10), (1e6, 1e7)])
def test_a_packet_that_is_longer_than_a_usual_buffer_gets_through(rates):
    top, mux = gr.top_block(), blocks.tagged_stream_mux(8, "len")
    mux.set_min_output_buffer(0, 50_000)
    top.connect(source_of(noise(6000)), blocks.stream_to_tagged_stream(8, 1, 2000, "len"),
                farrow.resampler_cc(*rates, length_tag_key="len"), mux)
    output = Output(top, mux)
    top.run()
    assert len(output.data) == 60_000


def flows(sink, count):
    first = sink.nitems_read(0)
    wait_until(lambda: sink.nitems_read(0) > first + count, lambda: sink.nitems_read(0))


def test_a_stranger_may_raise_its_multiple_while_it_runs():
    top, sink, display = gr.top_block(), blocks.null_sink(8), Sink()
    lowpass, block = filter.fft_filter_ccc(1, [1] * 100), farrow.resampler_cc(2e6, 1e6)
    top.connect(blocks.null_source(8), lowpass, block, sink)
    top.connect(block, display)
    top.start()
    lowpass.set_taps([1] * 3000)
    display.set_output_multiple(10_000)
    flows(sink, 300_000)
    top.stop()
    top.wait()


def test_a_buffer_is_metered_afresh_at_an_unlock():
    top, fork, sink = gr.top_block(), blocks.copy(8), blocks.null_sink(8)
    first, minus = farrow.delay_cc(1.5, 2), blocks.sub_cc()
    top.connect(blocks.null_source(8), blocks.throttle(8, 1e5), fork, first, sink)
    top.start()
    top.lock()
    top.disconnect(fork, first, sink)
    top.connect(fork, farrow.delay_cc(-20000, 20000, sample_rate=1.6e6), minus, sink)
    top.connect(fork, blocks.copy(8), (minus, 1))
    top.unlock()
    flows(sink, 10_000)
    top.stop()
    top.wait()


def test_a_batch_goes_when_a_metered_buffer_fills():
    # At one usual buffer for each batch_time, this would outlast the watchdog.
    assert len(run(farrow.delay_cc(1.5, 2, batch_time=10), noise(1_000_000)).data) == 1_000_000
