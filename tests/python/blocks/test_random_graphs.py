# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded flowgraphs of our blocks among Python ones. tests/cpp/ has many more, without Python."""
import time

import numpy as np
import pytest
from flowgraph import Output, Tag, finishes, source_of
from gnuradio import blocks, farrow, gr

RATE = 400_000


class Relay(gr.basic_block):
    """Passes samples on in pieces of its own liking, and may keep time as a card does."""

    def __init__(self, seed, is_paced):
        gr.basic_block.__init__(self, "relay", [np.complex64], [np.complex64])
        self.rng, self.is_paced = np.random.default_rng(seed), is_paced

    def forecast(self, _, ports):
        return [1] * ports

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]), len(outputs[0]), int(self.rng.choice([300, 4000, 10**6])))
        time.sleep(count / RATE * self.is_paced)
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        return count


class Display(gr.sync_block):
    def __init__(self, piece):
        gr.sync_block.__init__(self, "display", [np.complex64], None)
        self.set_output_multiple(piece)

    def work(self, inputs, _):
        return len(inputs[0])


@pytest.mark.parametrize("seed", range(40))
def test_every_graph_ends_with_its_signal_and_tags_whole(seed):
    rng, top = np.random.default_rng(seed), gr.top_block()
    count, level = int(rng.integers(2000, 60_000)), 1
    marks = [Tag(int(offset), "mark", number) for number, offset
             in enumerate(np.sort(rng.integers(count, size=20)))]
    x = np.exp(2j * np.pi * 0.01 * np.arange(count))
    end, kept = source_of(x, marks), []

    def append(*chain):
        nonlocal end
        top.connect(end, *chain)
        kept.extend([end, *chain])
        end = chain[-1]

    def relay():
        return Relay(rng.integers(1000), rng.random() < 0.3)

    for kind in rng.integers(8, size=rng.integers(2, 7)):
        buffers = {"buffer_time": rng.choice([0.04, 0.5])}
        if kind == 0:
            append(farrow.clock_bridge_cc(RATE, RATE, input_has_clock=False, **buffers))
        elif kind == 1:
            append(farrow.delay_cc(0, rng.choice([2, 20_000]), **buffers))
        elif kind == 2:
            append(farrow.resampler_cc(RATE, RATE, **buffers), blocks.selector(8, 0, 0))
        elif kind == 3:
            kept.append(Display(int(rng.choice([1, 1024, 32768]))))
            top.connect(end, kept[-1])
            append(farrow.resampler_cc(1, 1, **buffers))
        elif kind == 4:
            fork, gate, join = end, blocks.tag_gate(8), blocks.add_cc()
            append(relay(), farrow.delay_cc(0, 15_000, **buffers), gate, join)
            top.connect(fork, (join, 1))
            level *= 2
        elif kind == 5:
            fork, gate = end, blocks.tag_gate(8)
            append(farrow.combiner_cc(RATE, [(0, RATE, RATE / 2), (0, RATE / 2)], **buffers))
            kept += [relay(), farrow.delay_cc(0, 15_000), farrow.decimator_cc(2, 1), gate]
            top.connect(fork, *kept[-4:], (end, 1))
            level *= 2
        else:
            append(relay())
    output = Output(top, end)
    assert finishes(top, output.sink)
    assert count - 32 < len(output.data) <= count + 1  # Add may drop a few at the end
    assert np.abs(output.data[:count] / level - x[:len(output.data)])[200:-200].max() < 0.05
    assert [tag[:3] for tag in output.tags("mark")] == [
        tag[:3] for tag in marks if tag.offset < len(output.data)]
