# SPDX-License-Identifier: GPL-3.0-or-later
"""Tags come out once, in order, on the output nearest in time, with true times and rates."""
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pmt
import pytest
from flowgraph import Tag, run, uhd_time
from reference import output_times, ratios_of
from subjects import SHORT, each_call_size, each_live_subject, each_subject

NOW = 1_797_865_200


def assert_nearest(tags, inputs, times):
    assert len(tags) == len(inputs)
    for tag, n in zip(tags, inputs):
        assert abs(times[tag.offset] - n) <= np.abs(times - n).min() + 1e-6


def rate_commands(subject, steps):
    """Empties the steps of a block whose rate is fixed."""
    if not subject.live_rate:
        steps.clear()
    return [Tag(n, "farrow_cmd", {"output_rate": ratio * subject.input_rate})
            for n, ratio in steps.items()]


def times_through(subject, steps, count):
    if subject.has_rates:
        return output_times(ratios_of(subject.ratio, steps, count))
    return subject.output_times(subject.noise(count))


@each_call_size
@each_subject
def test_every_tag_lands_on_the_nearest_output(subject, call):
    count = subject.inputs(60) + 3
    inputs = np.sort(np.concatenate([np.arange(count), [0, 0, 17, 17, 17, count - 1]]))
    tags = [Tag(n, f"key{i % 3}", i, f"source{i % 2}") for i, n in enumerate(inputs)]
    output = run(subject.block(), subject.noise(count), tags, call)
    assert [t[1:] for t in output.tags()] == [t[1:] for t in tags]
    assert_nearest(output.tags(), inputs, subject.output_times(subject.noise(count)))


@each_subject
def test_tags_on_a_stream_of_one_sample(subject):
    output = run(subject.block(), subject.noise(1), [Tag(0, "a", 1), Tag(0, "b", 2)])
    assert [t[:3] for t in output.tags()] == [(0, "a", 1), (0, "b", 2)]


@each_call_size
@each_subject
def test_tags_through_any_history_of_rates(subject, call):
    rng = np.random.default_rng(3)
    count = subject.inputs(500)
    factors = rng.choice([1, 0.9995, 1.0007, 0.6, 1.3], 12)
    steps = dict(zip(rng.integers(0, count, 12), subject.ratio * factors))
    inputs = np.sort(rng.integers(0, count, 300))
    tags = rate_commands(subject, steps) + [Tag(n, "mark", i) for i, n in enumerate(inputs)]
    output = run(subject.block(), subject.noise(count), tags, call)
    times = times_through(subject, steps, count)
    assert len(output.data) == len(times)
    assert [t.value for t in output.tags("mark")] == list(range(300))
    assert_nearest(output.tags("mark"), inputs, times)
    assert not output.tags("farrow_cmd")


@each_call_size
@each_subject
def test_a_tagged_pulse_peaks_on_its_tag(subject, call):
    if "modulation" in subject.keywords:
        pytest.skip("a lone pulse is no symbol of a modulation")
    gap = subject.inputs(90)
    x = np.zeros(4 * gap, subject.dtype)
    marks = gap * np.arange(4) + gap // 2 + 3
    x[marks] = 1
    if SHORT in subject.arguments:  # it would miss an impulse between its outputs
        x = np.convolve(x, np.hanning(41), "same").astype(subject.dtype)
    steps = {gap: subject.ratio * 1.0008, 2 * gap: subject.ratio * 0.71, 3 * gap: subject.ratio}
    tags = rate_commands(subject, steps) + [Tag(n, "pulse", 0) for n in marks]
    output = run(subject.block(), x, tags, call)
    level = np.abs(output.data)
    if subject.name.endswith("cf"):  # the envelope, without the carrier
        twin = replace(subject, name=subject.name[:-1] + "c")
        level = np.abs(run(twin.block(), x, tags, call).data)
    assert len(output.tags("pulse")) == 4
    for tag in output.tags("pulse"):
        near = level[tag.offset - 20:tag.offset + 20]
        if subject.name.startswith("cosine"):
            # A null of its carriers can move the pulse by half a sample, and so can rounding.
            assert abs(np.average(np.arange(-20, 20), weights=near**2)) < 1.01
        else:
            assert level[tag.offset] == near.max() > 0


@pytest.mark.parametrize("key", ["rx_time", "tx_time"])
@pytest.mark.parametrize("told_by", ["input_rate", "sample_rate", "rx_rate"])
@each_subject
def test_times_are_right_to_a_nanosecond(subject, key, told_by, log):
    count = subject.inputs(300)
    inputs = [*range(1, count, count // 23), count - 1]
    true_rate = subject.input_rate if told_by == "input_rate" else 8000.0
    fractions = np.resize([0.0, 1 - 1e-10, 0.5], len(inputs))  # both carries
    steps = {count // 2: subject.ratio * 0.8}
    tags = [Tag(n, key, uhd_time(NOW, f)) for n, f in zip(inputs, fractions)]
    tags += rate_commands(subject, steps)
    if told_by == "rx_rate":
        tags.append(Tag(1, "rx_rate", true_rate))  # after a time on the same sample
    block = subject.block(sample_rate={"sample_rate": true_rate, "rx_rate": 5}.get(told_by))
    stamps = run(block, subject.noise(count), tags).tags(key)
    if told_by == "input_rate" and not subject.has_rates:
        assert [t.value for t in stamps] == [(NOW, f) for f in fractions]
        assert ["until the sample rate is known" in line for line in log()] == [True]
        return
    times = times_through(subject, steps, count)
    assert_nearest(stamps, inputs, times)
    for stamp, n, given in zip(stamps, inputs, fractions):
        whole, fraction = stamp.value
        moved = Fraction(whole - NOW) + Fraction(fraction) - Fraction(given)
        assert 0 <= fraction < 1
        assert abs(moved - (times[stamp.offset] - n) / true_rate) < 1e-9


@each_live_subject
def test_rx_rate_is_scaled_and_follows_changes(subject):
    n = subject.inputs(100)
    steps = {n: subject.ratio * 0.9, 2 * n: subject.ratio * 0.9, 3 * n: subject.ratio * 0.5}
    tags = [Tag(0, "rx_rate", pmt.from_uint64(4000)), Tag(3 * n, "rx_rate", 6000.0)]
    output = run(subject.block(), subject.noise(4 * n), tags + rate_commands(subject, steps))
    rates = output.tags("rx_rate")
    assert [t.value / subject.ratio for t in rates] == pytest.approx([4000, 3600, 3000])
    assert_nearest(rates, [0, n, 3 * n], output_times(ratios_of(subject.ratio, steps, 4 * n)))


@each_live_subject
def test_following_rx_rate(subject):
    n = subject.inputs(100)
    block = subject.block(follow_rx_rate=True, ramp=50)
    tags = [Tag(0, "rx_rate", 2e6), Tag(n, "rx_rate", 1e30), Tag(2 * n, "rx_rate", 1.25e6)]
    output = run(block, subject.noise(3 * n), tags)
    assert len(output.data) == np.ceil(subject.ratio * (2 * n / 2 + n / 1.25) - 1e-9)
    first, _, last = output.tags("rx_rate")
    assert first.value == last.value == subject.output_rate
    assert block.input_rate() == 1.25e6


@each_subject
def test_odd_values_pass_unchanged_with_one_warning(subject, log):
    odd = [("rx_time", 1.5), ("rx_time", (1, 2, 3)), ("rx_time", ("a", 0.5)),
           ("rx_time", (-4, 0.5)), ("rx_rate", "fast"), ("rx_rate", -1.0), ("tx_time", "soon")]
    tags = [Tag(10 * i + 1, key, value) for i, (key, value) in enumerate(odd)]
    output = run(subject.block(sample_rate=1, **{"follow_rx_rate": True} if subject.live_rate
                               else {}), subject.noise(500), tags)
    assert [(t.key, t.value) for t in output.tags()] == odd
    warnings = log()
    assert sorted(w.split("the ")[1][:7] for w in warnings) == ["rx_rate", "rx_time", "tx_time"]
