# SPDX-License-Identifier: GPL-3.0-or-later
"""With `streams`, each gives what a block of its own would."""
import numpy as np
import pytest
from flowgraph import Output, Tag, source_of
from gnuradio import blocks, farrow, gr
from reference import assert_close, noise, tone

LIST = [(1e5, 25e3), (-2e5, 123e3)]
CASES = [
    ("tuner_bank_cc", (1e6, LIST), {"structure": "fft"}, {"channel": 1, "center_freq": 7e4}),
    ("tuner_bank_fc", (1e6, LIST), {"structure": "bandpass"}, {"channel": 0, "enabled": False}),
    ("tuner_bank_cc", (1e6, LIST[:1]), {}, {"bandwidth": 5e3}),
    ("channelizer_cc", (1e6, 1e5, 2e5, [1, -3]), {}, {"channels": (2, 0)}),
    ("delay_ff", (2.5, 9), {}, {"delay": -3.25})]
each_case = pytest.mark.parametrize("name, arguments, keywords, command", CASES)


def outputs_of(block, signals, command, first=0):
    top = gr.top_block()
    for port, x in enumerate(signals):
        tags = [Tag(700, "antenna", first + port), Tag(20_001, "farrow_cmd", command)]
        top.connect(source_of(x, tags), (block, port))
    outputs = [Output(top, block, port) for port in range(block.output_signature().min_streams())]
    top.run()
    return outputs


@each_case
def test_blocks(name, arguments, keywords, command):
    signals = [noise(50_000, seed, name[-2] * 2) for seed in range(3)]
    make = getattr(farrow, name)
    together = outputs_of(make(*arguments, streams=3, **keywords), signals, command)
    apart = [output for number, x in enumerate(signals)
             for output in outputs_of(make(*arguments, **keywords), [x], command, number)]
    assert len(together) == len(apart)
    for ours, own in zip(together, apart):
        assert_close(ours.data, own.data)
        assert [tag[:3] for tag in ours.tags()] == [tag[:3] for tag in own.tags()]


@each_case
def test_kernels(name, arguments, keywords, command):
    def rows(x, **more):
        kernel = getattr(farrow.kernel, name)(*arguments, **keywords, **more)
        parts = kernel.process(x), kernel.flush()
        if name.startswith("delay") and not more:
            return [np.concatenate(parts)]
        return list(map(np.concatenate, zip(*parts)))

    signals = np.array([noise(20_000, seed, name[-2] * 2) for seed in range(3)])
    apart, together = [row for x in signals for row in rows(x)], rows(signals, streams=3)
    assert len(together) == len(apart)
    for ours, own in zip(together, apart):
        assert_close(ours, own)


def test_a_long_delay_takes_doubles_on_its_port_and_in_its_kernel():
    n = np.arange(330_000)
    x, delays = tone(0.3, n), 3e5 + 25e-6 * n
    arguments = 3e5, 4e5, farrow.filter_spec(ripple_db=0.001)
    top, block = gr.top_block(), farrow.delay_cc(*arguments, streams=2, double_delays=True)
    for port in range(2):
        top.connect(source_of(x), (block, port))
    top.connect(blocks.vector_source_b(delays.view(np.uint8), False, 8), (block, 2))
    outputs = [Output(top, block, port) for port in range(2)]
    top.run()
    for y in [farrow.kernel.delay_cc(*arguments).process(x, delays), *(o.data for o in outputs)]:
        assert_close(y[310_000:329_000], tone(0.3, n - delays)[310_000:329_000], 1e-4)
