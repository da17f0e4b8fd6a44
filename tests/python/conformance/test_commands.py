# SPDX-License-Identifier: GPL-3.0-or-later
"""Setters, the cmd port and farrow_cmd tags."""
import numpy as np
import pmt
import pytest
from flowgraph import Live, Output, Tag, run, source_of, uhd_time
from gnuradio import gr
from reference import assert_close, whole
from subjects import each_call_size, each_live_subject, each_subject


def pair(key, value):
    return pmt.cons(pmt.intern(key), value)


@pytest.mark.filterwarnings("ignore:a rate of")
@each_call_size
@each_live_subject
def test_a_tag_applies_at_exactly_its_sample(subject, call):
    n = subject.inputs(120)
    x = subject.noise(4 * n)
    rate = subject.output_rate
    tags = [Tag(n, "farrow_cmd", pair("output_rate", pmt.from_double(rate * 1.0005))),
            Tag(n + 1, "farrow_cmd", {"shift_time": 0.25}),
            Tag(2 * n, "farrow_cmd", {"output_rate": rate * 0.5, "input_rate": 0.8e6}),
            Tag(3 * n, "farrow_cmd", {"output_rate": rate * 0.5002, "ramp": n // 2})]
    kernel = subject.kernel()
    parts = [kernel.process(x[:n])]
    kernel.set_output_rate(rate * 1.0005)
    parts.append(kernel.process(x[n:n + 1]))
    kernel.shift_time(0.25)
    parts.append(kernel.process(x[n + 1:2 * n]))
    kernel.set_rates(0.8e6, rate * 0.5)
    parts.append(kernel.process(x[2 * n:3 * n]))
    kernel.set_ramp(n // 2)
    kernel.set_output_rate(rate * 0.5002)
    parts.append(whole(kernel, x[3 * n:]))
    assert_close(run(subject.block(), x, tags, call).data, np.concatenate(parts))


@each_live_subject
def test_messages_of_every_number_type_and_setters(subject, log):
    values = [pmt.from_long(1_100_000), pmt.from_uint64(1_200_000), pmt.from_float(1_300_000),
              pmt.from_double(1_400_000), pmt.from_complex(1_500_000 + 0j)]
    pieces = subject.noise(6 * 1000).reshape(6, -1)
    kernel, expected = subject.kernel(), []
    with Live(subject.block(), subject.dtype) as live:
        for i, piece in enumerate(pieces):
            if i == 5:
                live.block.set_input_rate(1.6e6)
            else:
                live.post(pair("input_rate", values[i]) if i % 2 else
                          pmt.dict_add(pmt.make_dict(), pmt.intern("input_rate"), values[i]))
            assert live.block.input_rate() == 1.1e6 + 1e5 * i
            live.send(piece)
            kernel.set_input_rate(1.1e6 + 1e5 * i)
            expected.append(kernel.process(piece))
    assert_close(live.output.data, np.concatenate([*expected, kernel.flush()]))
    assert len(live.output.tags("rx_rate")) == 6
    assert log() == []


@each_subject
def test_a_bad_command_warns_and_changes_nothing(subject, log):
    bad = [{"output_rate": -1.0}, {"output_rate": float("nan")}, {"output_rate": "fast"},
           {"output_rate": 1e30}, {"speed": 2}, {"input_rate": 2e6, "ramp": -1}, {1: 2}, 5, "go",
           {"input_rate": 1 + 1j}, (1, 2), pmt.cons(pmt.make_dict(), pmt.make_u8vector(9, 0))]
    x = subject.noise(2000)
    block = subject.block()
    block.set_block_alias(alias := f"farrow_{block.unique_id()}")
    bad = [{**command, "target": alias} if isinstance(command, dict) else command
           for command in [*bad, {"time": "soon"}, {"time": 9, "speed": 2}]] + [{"target": 5}]
    with Live(block, subject.dtype) as live:
        for command in bad:
            live.post(command)
        live.send(x, [Tag(100 + i, "farrow_cmd", command) for i, command in enumerate(bad)])
    assert_close(live.output.data, subject.offline(x))
    assert live.output.tags() == []
    warnings = log()
    assert len(warnings) == 2 * len(bad)
    assert ("output_rate is -1" if subject.live_rate else "key is 'output_rate'") in warnings[0]


def a_change(subject):
    """A command that moves the subject's output, or None if it has none."""
    if subject.live_rate:
        return {"gain": 2.0}
    return {"delay": {"delay": 1.0}, "channelizer": {"channels": (-1,)},
            "synthesizer": {"channels": (1,)}, "tuner": {"channel": 0, "phase": 1.0},
            "combiner": {"carrier": 0, "center_freq": 8e5}, "symbol": {"damping": 5.0},
            "cosine": None}[subject.name.split("_")[0]]


@pytest.mark.parametrize("stamped", [False, True])
@each_subject
def test_a_timed_command_applies_where_a_tag_would(subject, stamped, log):
    if not (change := a_change(subject)):
        pytest.skip("it has no commands")
    n = subject.inputs(300) + 1
    x, whole_seconds = subject.noise(3 * n), 1_717_156_800 * stamped
    stamps = [Tag(5, "rx_time", uhd_time(whole_seconds, 0.25 + 5e-6))] * stamped
    timed = {**change, "time": (whole_seconds, 0.25 * stamped + n / 1e6)}
    expected = run(subject.block(sample_rate=1e6), x, [Tag(n, "farrow_cmd", change)]).data
    assert subject.tracks or np.abs(expected - subject.offline(x)).max() > 0.01

    by_message = subject.block(sample_rate=1e6)
    by_message.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt(timed))
    assert_close(run(by_message, x, stamps).data, expected)
    assert_close(run(subject.block(sample_rate=1e6), x, [Tag(1, "farrow_cmd", timed), *stamps],
                     call=3).data, expected)
    assert log() == []


@each_subject
def test_the_commands_of_other_blocks_pass_on(subject, log):
    others = [{"target": "another", **(a_change(subject) or {})}, {"speed": 2, "time": 0}]
    x = subject.noise(2000)
    top, block = gr.top_block(), subject.block()
    tags = [Tag(700 + i, "farrow_cmd", command) for i, command in enumerate(others)]
    top.connect(source_of(x, tags, block=block), block)
    output = Output(top, block)
    block.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt(others[0]))
    top.run()
    assert_close(output.data, subject.offline(x))
    assert [tag.value for tag in output.tags()] == others
    assert log() == []
