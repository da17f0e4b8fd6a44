# SPDX-License-Identifier: GPL-3.0-or-later
"""Each burst comes out whole, at once, and as it would be converted alone."""
import numpy as np
import pytest
from flowgraph import Live, Tag, run, uhd_time, wait_until
from reference import assert_close, output_count, whole
from subjects import each_call_size, each_live_subject, each_ringing_subject, each_subject

MODES = {"length": {"length_tag_key": "len"}, "sob": {"burst_tags": True}}
each_mode = pytest.mark.parametrize("mode", MODES)


def framing(mode, start, length):
    if mode == "length":
        return [Tag(start, "len", length)]
    return [Tag(start, "tx_sob", True), Tag(start + length - 1, "tx_eob", True)]


def starts_of(lengths):
    return [int(start) for start in np.cumsum([0, *lengths[:-1]])]


def all_framing(mode, lengths):
    return [t for s, n in zip(starts_of(lengths), lengths) for t in framing(mode, s, n)]


def alone(subject, x, mode="length"):
    """A burst's outputs. A packet's length is fixed before its signal is seen."""
    if not (subject.tracks and mode == "length"):
        return subject.offline(x)
    each = subject.keywords.get("outputs_per_symbol", 1)
    symbols = output_count(len(x), subject.arguments[0], 1)
    if "modulation" in subject.keywords:  # its level would count the padding
        y = run(subject.block(**MODES[mode]), x, framing(mode, 0, len(x))).data
        assert len(y) == each * symbols
        return y
    return subject.offline(np.pad(x, (0, 100 + len(x) // 10)))[:each * symbols]


def nearest(subject, x, outputs):
    """The output that is nearest to a burst's last input."""
    if subject.has_rates:
        return min(round((len(x) - 1) * subject.ratio), outputs - 1)
    times = subject.output_times(np.pad(x, (0, 100)))[:outputs]
    return np.argmin(np.abs(times - (len(x) - 1) - 1e-6))


def assert_bursts(output, mode, expected):
    assert_close(output.data, np.concatenate(expected))
    seen = [t[:3] for t in output.tags() if t.key in ("len", "tx_sob", "tx_eob")]
    assert seen == [t[:3] for t in all_framing(mode, [len(y) for y in expected])]


@each_mode
@each_call_size
@each_subject
def test_back_to_back(subject, mode, call):
    lengths = [1, 2, 300, 1, 1, 900 if call else 20_000, 2]
    bursts = [subject.noise(length, seed) for seed, length in enumerate(lengths)]
    ends = [Tag(s + n - 1, "end", i) for i, (s, n) in enumerate(zip(starts_of(lengths), lengths))]
    tags = all_framing(mode, lengths) + ends
    output = run(subject.block(**MODES[mode]), np.concatenate(bursts), tags, call)
    expected = [alone(subject, x, mode) for x in bursts]
    assert_bursts(output, mode, expected)
    assert [t.offset for t in output.tags("end")] == [
        start + nearest(subject, x, len(y))
        for start, x, y in zip(starts_of([len(y) for y in expected]), bursts, expected)]


@each_mode
@each_subject
def test_no_burst_waits_for_the_next(subject, mode):
    expected = []
    with Live(subject.block(**MODES[mode]), subject.dtype) as live:
        for length in [1, 2, 300, 20_000]:
            x = subject.noise(length, length)
            expected.append(alone(subject, x, mode))
            live.send(x, framing(mode, 0, length))
            wait_until(lambda: live.block.nitems_written(0) == sum(map(len, expected)))
    assert_bursts(live.output, mode, expected)


@each_mode
@pytest.mark.parametrize("call", [1, None])
@each_ringing_subject
def test_ringing_is_kept_and_tx_time_moves_to_match(subject, mode, call):
    lengths = [40, 1, 300]
    bursts = [subject.noise(length, length) for length in lengths]
    tags = all_framing(mode, lengths)
    tags += [Tag(s, key, uhd_time(100, 0)) for s in starts_of(lengths) for key in ("tx_time", "x")]
    rate = {} if subject.has_rates else {"sample_rate": subject.input_rate}
    block = subject.block(keep_ringing=True, **MODES[mode], **rate)
    output = run(block, np.concatenate(bursts), tags, call)
    expected = [subject.offline(x, keep_ringing=True) for x in bursts]
    assert_bursts(output, mode, expected)
    ring = (len(expected[0]) - len(subject.offline(bursts[0]))) // 2
    starts = starts_of([len(y) for y in expected])
    assert ring > 0
    assert [t.offset for t in output.tags("x")] == [start + ring for start in starts]
    assert [t[:3] for t in output.tags("tx_time")] == [
        (start, "tx_time", (99, pytest.approx(1 - ring / subject.output_rate, abs=1e-9)))
        for start in starts]


@each_call_size
@each_subject
def test_bad_length_tags_warn_and_drop_no_sample(subject, call, log):
    x = subject.noise(700)
    tags = [Tag(50, "len", 100), Tag(120, "len", 60), Tag(150, "len", 0), Tag(200, "len", 100),
            Tag(300, "len", -3), Tag(350, "len", "many"), Tag(400, "len", 50), Tag(600, "len", 999)]
    output = run(subject.block(length_tag_key="len"), x, tags, call)
    cuts = [0, 50, 150, 200, 300, 400, 450, 600, 700]
    expected = [alone(subject, x[a:b], "length" if a in (50, 200, 400) else None)
                for a, b in zip(cuts, cuts[1:])]
    assert_close(output.data, np.concatenate(expected))
    starts = starts_of([len(y) for y in expected])
    assert [(t.offset, t.value) for t in output.tags("len")] == [
        (starts[i], len(alone(subject, subject.noise(n))))
        for i, n in [(1, 100), (3, 100), (5, 50), (7, 999)]]
    offsets = [int(w.split("offset ")[1].split()[0].rstrip(":;,")) for w in log()]
    assert offsets == [0, 120, 150, 300, 350, 450, 700]


@each_subject
def test_bursts_that_lack_a_start_or_an_end(subject):
    x = subject.noise(400)
    tags = [Tag(99, "tx_eob", True), Tag(150, "tx_sob", True), Tag(200, "tx_eob", False),
            Tag(300, "tx_sob", True)]
    output = run(subject.block(burst_tags=True), x, tags)
    assert_close(output.data, np.concatenate([subject.offline(part)
                                              for part in np.split(x, [100, 150, 300])]))
    assert len(output.tags()) == 4


@each_call_size
@each_live_subject
def test_a_rate_change_waits_for_the_next_packet(subject, call):
    x = subject.noise(900)
    tags = all_framing("length", [300, 300, 300]) + [
        Tag(100, "farrow_cmd", {"input_rate": 1.5e6}),
        Tag(600, "farrow_cmd", {"input_rate": 1.501e6, "ramp": 1000})]
    kernel, expected = subject.kernel(), []
    for packet, rate in zip(np.split(x, 3), [1e6, 1.5e6, 1.501e6]):
        kernel.set_input_rate(rate)
        expected.append(whole(kernel, packet))
    output = run(subject.block(length_tag_key="len"), x, tags, call)
    assert_close(output.data, np.concatenate(expected))
    assert [t.value for t in output.tags("len")] == [len(y) for y in expected]
    assert [t.offset for t in output.tags("rx_rate")] == [t.offset for t in output.tags("len")[1:]]


@each_call_size
@each_subject
def test_it_recovers_from_a_length_that_is_far_too_large(subject, call):
    x = subject.noise(400)
    tags = [Tag(0, "len", 10**9), *all_framing("length", [100] * 4)[1:]]
    output = run(subject.block(length_tag_key="len"), x, tags, call)
    expected = [subject.offline(x[:200]), alone(subject, x[200:300]), alone(subject, x[300:])]
    assert_close(output.data, np.concatenate(expected))
    assert [t.offset for t in output.tags()] == starts_of([len(y) for y in expected])


@each_subject
def test_it_recovers_from_a_restart_inside_a_packet(subject):
    x = subject.noise(300)
    with Live(subject.block(length_tag_key="len"), subject.dtype) as live:
        live.send(x, [Tag(0, "len", 1000)])
        live.drain(subject.kernel().process(x).shape[-1] - 1)
        live.top.lock()
        live.top.unlock()
        live.send(x, [Tag(0, "len", 300)])
    assert_close(live.output.data, np.concatenate([subject.offline(x), alone(subject, x)]))


@each_mode
@each_subject
def test_tags_on_one_sample_keep_their_order(subject, mode):
    keys = ["a", "tx_time", "b", "len", "tx_sob", "c", "tx_eob", "d"]
    tags = [Tag(0, key, uhd_time(1, 0) if key == "tx_time" else 1) for key in keys]
    seen = run(subject.block(**MODES[mode]), subject.noise(1), tags).tags()
    assert [t.key for t in seen] == (
        keys if len(subject.offline(subject.noise(1))) == 1 else [*keys[:6], "d", "tx_eob"])


@each_live_subject
def test_a_new_rate_covers_the_ring_in(subject):
    tags = [*all_framing("length", [50, 50]), Tag(50, "farrow_cmd", {"input_rate": 1.2e6})]
    output = run(subject.block(length_tag_key="len", keep_ringing=True), subject.noise(100), tags)
    assert output.tags("rx_rate")[0].offset == output.tags("len")[1].offset
