# SPDX-License-Identifier: GPL-3.0-or-later
"""buffer_time sizes the buffers, and batch_time holds output no longer than it says."""
import time

import numpy as np
import pmt
import pytest
from flowgraph import BufferGauge, Live, Tag, run, wait_until
from gnuradio import blocks, farrow, gr
from reference import assert_close, noise

USUAL = 8192  # complex samples in a buffer of GNU Radio's


def sizes(block, outputs=1):
    """The items in its input buffer and its first output buffer."""
    top, source, gauges = gr.top_block(), blocks.null_source(8), [BufferGauge(), BufferGauge()]
    top.connect(source, gauges[0])
    top.connect(source, block, gauges[1])
    for port in range(1, outputs):
        top.connect((block, port), blocks.null_sink(8))
    top.start()
    found = np.array([gauge.items() for gauge in gauges])
    top.stop()
    top.wait()
    return found


def assert_near(got, wanted):
    """Buffers come in whole pages."""
    assert (np.abs(got - np.array(wanted)) <= 0.02 * np.array(wanted) + 512).all(), got


@pytest.mark.parametrize("rates, keywords, wanted", [
    ((2e6, 3e6), {}, [46_000, 70_000]),
    ((2.4e6, 48e3), {}, [96_000, USUAL]),
    ((2e3, 2e6), {"buffer_time": 0.1}, [USUAL, 200_000]),
    ((48e3, 44.1e3), {}, [USUAL, USUAL]),
    ((2e6, 3e6), {"buffer_time": 0}, [USUAL, USUAL]),
    ((1, 2), {}, [22_000, 44_000]),
    ((1, 2), {"sample_rate": 1e6}, [26_000, 52_000]),
    ((1e12, 2e12), {}, [5e5, 5e5])])
def test_each_buffer_holds_its_time(rates, keywords, wanted, capfd):
    assert_near(sizes(farrow.resampler_cc(*rates, **keywords)), wanted)
    assert "".join(capfd.readouterr()) == ""


@pytest.mark.parametrize("rates", [(2e6, 2.1768e6), (48e3, 2e6), (3e5, 1e7), (2.4e6, 240e3)])
def test_full_buffers_add_buffer_time_of_delay(rates):
    added = (sizes(farrow.resampler_cc(*rates, buffer_time=0.05)) - USUAL) / rates
    assert 0.04 < added.sum() < 0.05 + (512 / np.array(rates))[added > 0].sum()


def test_the_sizes_follow_the_rate_at_a_restart():
    block = farrow.resampler_cc(2e6, 1e6)
    assert_near(sizes(block), [52_000, 26_000])
    block.set_output_rate(3e6)
    run(block, noise(100))
    assert_near(sizes(block), [46_000, 70_000])


def test_the_users_limits_on_its_own_ports_stand():
    small, large = farrow.resampler_cc(2e6, 3e6), farrow.resampler_cc(2e6, 3e6)
    small.set_max_output_buffer(0, 4096)
    large.set_min_output_buffer(0, 500_000)
    for _ in range(2):
        assert_near(sizes(small), [46_000, 4096])
        assert_near(sizes(large), [46_000, 500_000])


def test_many_ports_share_a_cap():
    block = farrow.channelizer_cc(128e6, 1e6, 8e6, range(-64, 64))
    assert_near(sizes(block, 128), [512_000, 2**27 / 8 / 128])


@pytest.mark.parametrize("keyword", ["buffer_time", "batch_time"])
@pytest.mark.parametrize("value", [-1, 11, np.nan])
def test_a_time_out_of_range_is_named(keyword, value):
    with pytest.raises(ValueError, match=keyword):
        farrow.resampler_cc(1, 2, **{keyword: value})


def test_by_default_a_sample_leaves_with_the_input_that_completes_it():
    # No more input comes until it has left, so a block that held any back would stick.
    kernel, due = farrow.kernel.resampler_cc(2.4e6, 48e3), 0
    with Live(farrow.resampler_cc(2.4e6, 48e3), np.complex64, prompt=True) as live:
        waits = []
        for piece in noise(40 * 500).reshape(40, -1):
            start = time.monotonic()
            live.send(piece)
            due += len(kernel.process(piece))
            wait_until(lambda: len(live.output.data) >= due - 1)  # the last waits for its tags
            waits.append(time.monotonic() - start)
    assert np.median(waits) < 0.1  # the scheduler's own timer would take 0.25 s


def batched(seconds, **keywords):
    return Live(farrow.resampler_cc(1e5, 1e5, batch_time=seconds, buffer_time=4, **keywords),
                np.complex64, prompt=True)


def test_a_batch_leaves_on_time_when_the_input_stops():
    with batched(0.6) as live:
        live.send(noise(100))
        start = time.monotonic()
        for _ in range(5):
            live.feed.send(noise(100))
            time.sleep(0.01)
        counts = set()
        wait_until(lambda: counts.add(live.block.nitems_read(0)) or 600 in counts)
        # Left to the scheduler's own timer, it would take 0.8 s.
        assert 0.3 < time.monotonic() - start < 0.6 + 0.18
        assert counts == {100, 600}


@pytest.mark.parametrize("keywords, tags", [
    ({}, None),
    ({"burst_tags": True}, [Tag(0, "tx_sob", pmt.PMT_T), Tag(299, "tx_eob", pmt.PMT_T)]),
    ({"length_tag_key": "len"}, [Tag(0, "len", 300)])])
def test_a_bursts_end_and_the_tail_do_not_wait(keywords, tags):
    with batched(10, **keywords) as live:
        start = time.monotonic()
        live.send(noise(100), (tags or [])[:1])
        live.feed.send(noise(200), [tag._replace(offset=199) for tag in (tags or [])[1:]])
        live.feed.closed = tags is None
        wait_until(lambda: len(live.output.data) == 300)
        assert time.monotonic() - start < 5


@pytest.mark.parametrize("keywords", [{"batch_time": 0.002}, {"batch_time": 0.05},
                                      {"batch_time": 1, "buffer_time": 0}])
def test_batches_change_no_sample_and_no_tag(keywords):
    def through(**keywords):
        with Live(farrow.resampler_cc(1e6, 0.37e6, **keywords), np.complex64, True) as live:
            for number, piece in enumerate(noise(30 * 700).reshape(30, -1)):
                live.feed.send(piece, [Tag(23 * number, "mark", number),
                                       Tag(699, "farrow_cmd", {"shift_time": 0.1})])
                time.sleep(0.003)
        return live.output.data, [tag[:3] for tag in live.output.tags()]

    (y, tags), (expected, expected_tags) = through(**keywords), through()
    assert_close(y, expected)
    assert tags == expected_tags and len(tags) == 30
