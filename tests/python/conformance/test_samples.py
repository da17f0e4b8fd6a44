# SPDX-License-Identifier: GPL-3.0-or-later
"""A block gives its kernel's samples, whatever the scheduler does."""
import os
import time

import numpy as np
import pytest
from flowgraph import Live, Output, Tag, run, source_of, wait_until
from gnuradio import blocks, gr
from reference import assert_close
from subjects import Subject, each_call_size, each_float_subject, each_subject


@each_subject
def test_it_has_the_structure_that_it_stands_for(subject):
    assert subject.structure in subject.block().describe()
    assert subject.block().describe() == subject.kernel().describe()


@each_call_size
@each_subject
def test_it_equals_its_kernel_tail_and_all(subject, call):
    for count in [0, 1, 5, subject.inputs(150) if call else 30_000]:
        x = subject.noise(count)
        y = run(subject.block(), x, call=call).data
        assert len(y) == len(subject.output_times(x))
        assert_close(y, subject.offline(x))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@each_float_subject
def test_a_bad_sample_spoils_only_its_reach(subject, bad):
    x = subject.noise(subject.inputs(600))
    clean = subject.offline(x)
    x[len(x) // 2] = bad
    block = subject.block()
    y = run(block, x).data
    times = subject.output_times(x)
    if subject.name.startswith("delay"):  # its look-ahead has the delay taken off
        reach = block.latency() + block.delay()
    else:
        reach = block.latency()
    far = np.abs(times - len(x) // 2) > reach + 1e-6
    assert np.isfinite(y[far]).all()
    same = np.flatnonzero(far & (times < len(x) // 2) if subject.tracks else far)
    assert_close(y[same], clean[same])


@each_float_subject
def test_denormals_are_flushed_and_the_mode_is_restored(subject):
    tiny = np.full(2000, 1e-40, subject.dtype)
    assert not subject.offline(tiny).any()
    assert (tiny * np.float32(0.5)).all()


@each_subject
def test_two_in_a_row(subject):
    x = subject.noise(subject.inputs(3000) if subject.ratio < 1 else 500)
    follower = Subject("resampler_cc" if subject.output_dtype == np.complex64 else "resampler_ff",
                       subject.ratio)
    top, first, second = gr.top_block(), subject.block(), follower.block()
    top.connect(source_of(x, block=first), first, second)
    output = Output(top, second)
    top.run()
    assert_close(output.data, follower.offline(subject.offline(x)))


@each_subject
def test_a_head_on_the_same_source_finishes_first(subject):
    x = subject.noise(300_000 // max(1, int(subject.ratio)))
    for count in [1, 5000, 20_000]:
        top, block = gr.top_block(), subject.block()
        source, size = source_of(x, block=block), block.input_signature().sizeof_stream_item(0)
        top.connect(source, blocks.head(size, count), blocks.null_sink(size))
        top.connect(source, block)
        output = Output(top, block)
        top.run()
        assert_close(output.data, subject.offline(x[:block.nitems_read(0)]))


@pytest.mark.parametrize("how", ["lock", "stop"])
@each_subject
def test_a_pause_loses_no_sample_and_no_tag_in_hand(subject, how):
    pieces = subject.noise(4 * 3001).reshape(4, -1)
    kernel, given = subject.kernel(), 0
    with Live(subject.block(), subject.dtype) as live:
        for number, piece in enumerate(pieces):
            live.send(piece, [Tag(3000, "last", number)])
            given += kernel.process(piece).shape[-1]
            live.drain(given - 1)  # a block may hold its last output back
            if how == "lock":
                live.top.lock()
                live.top.unlock()
            else:
                live.top.stop()
                live.top.wait()
                live.top.start()
    assert_close(live.output.data, subject.offline(pieces.ravel()))
    assert [t.value for t in live.output.tags()] == [0, 1, 2, 3]


def in_full_flow(subject, x):
    top, block = gr.top_block(), subject.block()
    source = source_of(x, repeat=True, block=block)
    block.set_max_noutput_items(max(1, int(20 * min(1, subject.ratio))))
    top.connect(source, block)
    return top, source, block, Output(top, block)


@each_subject
def test_stopping_in_full_flow(subject):
    # A restart empties the scheduler's buffers, so follow what the block itself took and gave.
    x = subject.noise(10_007)
    top, source, block, output = in_full_flow(subject, x)
    kernel, sent, seen = subject.kernel(), 0, 0
    expected = np.zeros(0)
    for _ in range(5):
        top.start()
        wait_until(lambda: output.sink.nitems_read(0) > 50)
        top.stop()
        top.wait()
        taken = np.take(x, sent + np.arange(block.nitems_read(0)), mode="wrap")
        expected = np.concatenate([expected, kernel.process(taken).ravel()])
        y = output.data[seen:]
        assert_close(y, expected[:len(y)])
        expected = expected[block.nitems_written(0):]
        sent, seen = sent + source.nitems_written(0), seen + len(y)


@each_subject
def test_locking_in_full_flow_leaves_no_gap(subject):
    top, _, _, output = in_full_flow(subject, np.ones(1000, subject.dtype))
    top.start()
    for _ in range(5):
        # The sink fills faster than its data can be copied, so watch its count.
        seen = output.sink.nitems_read(0)
        wait_until(lambda: output.sink.nitems_read(0) > seen + 1000)
        top.lock()
        top.unlock()
    top.stop()
    top.wait()
    # Outputs go missing too, so only their level can be held to the kernel's.
    steady = np.abs(subject.offline(np.ones(subject.inputs(4000)))[900:-900])
    levels = np.abs(output.data[900:])
    assert steady.min() - 0.01 < levels.min() and levels.max() < steady.max() + 0.01


@each_subject
def test_it_runs_again_after_it_has_finished(subject):
    x, top, block = subject.noise(2000), gr.top_block(), subject.block()
    source = source_of(x, block=block)
    top.connect(source, block)
    output = Output(top, block)
    top.run()
    source.rewind()
    top.run()
    assert_close(output.data, np.tile(subject.offline(x), 2))


class Stall(gr.sync_block):
    def __init__(self, dtype):
        gr.sync_block.__init__(self, "stall", [dtype], None)
        self.stalled, self.seen = True, []

    def work(self, inputs, _):
        while self.stalled:
            time.sleep(0.005)
        self.seen.append(inputs[0].copy())
        return len(inputs[0])


def wakes_and_time():
    """Of the threads that run our blocks: how often they slept, and their CPU seconds."""
    total = np.zeros(2)
    for task in os.listdir("/proc/self/task"):
        with open(f"/proc/self/task/{task}/comm") as name:
            if name.read().startswith("farrow_"):
                with open(f"/proc/self/task/{task}/schedstat") as stat:
                    nanoseconds, _, slices = map(int, stat.read().split())
                total += [slices, nanoseconds / 1e9]
    return total


def assert_sleeps():
    # A block that spins takes all of this time, and one that sleeps next to none.
    time.sleep(0.05)
    before = wakes_and_time()
    time.sleep(0.25)
    assert before[0] > 0
    assert (wakes_and_time() - before)[1] < 0.02 * 0.25


@each_subject
def test_a_stalled_sink(subject):
    # More than the largest buffer holds, so that the block does stall.
    x = subject.noise(int(max(40_000, 0.12 * subject.output_rate) / subject.ratio))
    top, block, sink = gr.top_block(), subject.block(), Stall(subject.output_dtype)
    top.connect(source_of(x, block=block), block, sink)
    top.start()
    try:
        wait_until(lambda: block.nitems_written(0) > 8000)
        assert_sleeps()
    finally:
        sink.stalled = False
        top.wait()
    assert_close(np.concatenate(sink.seen), subject.offline(x))


@each_subject
def test_with_its_source_idle_it_gives_what_it_can_and_sleeps(subject):
    with Live(subject.block(), subject.dtype) as live:
        live.send(subject.noise(5000))
        due = (4999 - live.block.latency()) * subject.ratio - 1
        if subject.tracks:
            due = np.sum(subject.output_times(subject.noise(5000)) < 4999 - live.block.latency())
        wait_until(lambda: len(live.output.data) >= due)
        assert_sleeps()
