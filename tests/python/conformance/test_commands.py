# SPDX-License-Identifier: GPL-3.0-or-later
"""Setters, the cmd port and farrow_cmd tags."""
import numpy as np
import pmt
import pytest
from flowgraph import Live, Tag, run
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
    with Live(subject.block(), subject.dtype) as live:
        for command in bad:
            live.post(command)
        live.send(x, [Tag(100 + i, "farrow_cmd", command) for i, command in enumerate(bad)])
    assert_close(live.output.data, subject.offline(x))
    assert live.output.tags() == []
    warnings = log()
    assert len(warnings) == 2 * len(bad)
    assert ("output_rate is -1" if subject.live_rate else "key is 'output_rate'") in warnings[0]
