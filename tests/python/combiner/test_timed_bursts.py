# SPDX-License-Identifier: GPL-3.0-or-later
"""The combiner and the synthesizer in a flowgraph, with bursts on several ports."""
from time import sleep

import numpy as np
import pmt
import pytest
from flowgraph import Feed, Output, Tag, source_of, uhd_time, wait_until
from gnuradio import blocks, farrow, gr, pdu
from reference import assert_close, noise, tone, whole

RATE, CENTRES, NOW = 1e6, [1e5, -2e5, 3e5], 1_717_156_800
MODES = {"length": {"length_tag_key": "len"}, "sob": {"burst_tags": True}}
each_mode = pytest.mark.parametrize("mode", MODES)
each_kind = pytest.mark.parametrize("kind", ["combiner", "mixed", "synthesizer"])
FINE = farrow.filter_spec(0.3, ripple_db=0.001)


def rates_of(kind):
    return [25e3, 44_100.3, 20e3] if kind == "mixed" else [25e3] * 3


def make(kind, **keywords):
    if kind == "synthesizer":
        return farrow.synthesizer_cc(25e3, 50e3, RATE, [2, -4, 6], FINE, **keywords)
    carriers = [[centre, rate] for centre, rate in zip(CENTRES, rates_of(kind))]
    carriers[2] += [4000, 1000] * (kind == "mixed")
    return farrow.combiner_cc(RATE, carriers, **keywords)


def envelope(t, seconds):
    """So smooth that every filter passes it as it is."""
    return np.where((t > 0) & (t < seconds), np.sin(np.pi * t / seconds)**6, 0) * tone(300, t)


def framed(mode, count, time=None, first=0):
    tags = [Tag(first, "len", count)] if mode == "length" else [
        Tag(first, "tx_sob", True), Tag(first + count - 1, "tx_eob", True)]
    return tags + ([] if time is None else [Tag(first, "tx_time", uhd_time(NOW, time))])


def stream_of(mode, rate, bursts):
    """Samples and tags for a list of (time, samples)."""
    x, tags = np.zeros(0, np.complex64), []
    for time, count in bursts:
        tags += framed(mode, count, time, len(x))
        x = np.concatenate([x, envelope(np.arange(count) / rate, count / rate)])
    return x, tags


def through(block, streams, call=None):
    top = gr.top_block()
    for port, (x, tags) in enumerate(streams):
        top.connect(source_of(np.asarray(x, np.complex64), tags), (block, port))
    output = Output(top, block)
    if call:
        block.set_max_noutput_items(call)
    top.run()
    return output


def transmissions(output, mode):
    """The time and the samples of each."""
    starts = [tag.offset for tag in output.tags("len" if mode == "length" else "tx_sob")]
    ends = [*starts[1:], len(output.data)]
    if mode == "length":
        assert [tag.value for tag in output.tags("len")] == list(np.subtract(ends, starts))
    else:
        assert [tag.offset + 1 for tag in output.tags("tx_eob")] == ends
    times = {tag.offset: tag.value[0] - NOW + tag.value[1] for tag in output.tags("tx_time")}
    assert set(times) <= set(starts) and len(times) == len(output.tags("tx_time"))
    return [(times.get(start), output.data[start:end]) for start, end in zip(starts, ends)]


@pytest.mark.parametrize("seed", range(4))
@each_mode
@each_kind
def test_any_bursts_are_on_the_air_at_their_own_times(kind, mode, seed, log):
    rng, rates, plans = np.random.default_rng(seed), rates_of(kind), []
    for rate in rates:
        counts = (rng.uniform(0.01, 0.03, 5) * rate).astype(int)
        gaps = rng.choice([1e-5, 0.003, 0.05], 5) * rng.uniform(0.5, 1.5, 5)
        plans.append(list(zip(0.1 + np.cumsum(gaps + counts / rate) - counts / rate,
                              map(int, counts))))
    block = make(kind, keep_ringing=bool(seed % 2), gather_time=5, **MODES[mode])
    output = through(block, [stream_of(mode, *each) for each in zip(rates, plans)],
                     301 if seed == 2 else None)
    sent, before, energy = transmissions(output, mode), 0, 0
    for time, y in sent:
        t = time + np.arange(len(y)) / RATE
        wanted = sum(envelope(t - start, count / rate) * tone(centre, t - start)
                     for centre, rate, plan in zip(CENTRES, rates, plans) for start, count in plan)
        assert np.abs(y - wanted).max() < 1e-3
        assert time > before
        before, energy = t[-1], energy + np.sum(np.abs(y)**2) / RATE
    seconds = sum(count / rate for rate, plan in zip(rates, plans) for _, count in plan)
    assert energy == pytest.approx(seconds * 231 / 1024, rel=1e-3)  # so none is missing
    assert len(sent) < 15 and log() == []


@pytest.mark.parametrize("kind", ["combiner", "synthesizer"])
def test_a_burst_of_noise_is_placed_to_a_thousandth_of_a_sample(kind):
    x = whole(farrow.kernel.tunable_filter_cc(1, "lowpass", 0.2, 0.1, keep_ringing=True),
              noise(300))
    streams = [(np.zeros(600), framed("sob", 600, 0)), (x, framed("sob", len(x), 1234.56e-6)),
               ([], [])]
    y = through(make(kind, burst_tags=True), streams).data
    t = np.arange(len(y)) / RATE - 1234.56e-6
    fine = farrow.filter_spec(0.3, attenuation_db=120, ripple_db=0.001)
    assert_close(y, farrow.interpolate(x, t * 25e3, fine) * tone(CENTRES[1], t), 3e-4)


class Station:
    """A block whose ports the test feeds by hand."""

    def __init__(self, block):
        self.top, self.block = gr.top_block(), block
        self.feeds = [Feed(np.complex64) for _ in range(3)]
        for port, feed in enumerate(self.feeds):
            feed.prompt = True
            self.top.connect(feed, (block, port))
        self.output = Output(self.top, block)

    def __enter__(self):
        self.top.start()
        return self

    def wait_for(self, outputs):
        wait_until(lambda: self.block.nitems_written(0) >= outputs)

    def __exit__(self, error, *_):
        for feed in self.feeds:
            feed.closed = True
        if error:
            self.top.stop()
        self.top.wait()


@pytest.mark.parametrize("time", [0.5, None])
@each_mode
@each_kind
def test_idle_ports_hold_nothing_up(kind, mode, time):
    with Station(make(kind, **MODES[mode])) as station:
        for number in range(1, 4):
            station.feeds[0].send(*stream_of(mode, 25e3, [(time and time * number, 250)]))
            station.wait_for(10_000 * number)
    assert [(time, len(y)) for time, y in transmissions(station.output, mode)] == [
        (time and pytest.approx(time * number), 10_000) for number in range(1, 4)]


@each_mode
def test_a_burst_that_comes_after_its_transmission_has_left_is_kept(mode, log):
    with Station(make("combiner", **MODES[mode])) as station:
        station.feeds[0].send(*stream_of(mode, 25e3, [(0.1, 250)]))
        station.wait_for(10_000)
        station.feeds[1].send(*stream_of(mode, 25e3, [(0.105, 250)]))
    assert [time for time, _ in transmissions(station.output, mode)] == pytest.approx([0.1, 0.105])
    assert ["one that has already left" in line for line in log()] == [True]


@pytest.mark.parametrize("time", [None, 0.1])
def test_a_burst_joins_a_carrier_that_never_ends(time, log):
    with Station(make("combiner", burst_tags=True)) as station:
        station.feeds[0].send(np.zeros(2500), [Tag(0, "tx_time", uhd_time(NOW, 0.1))])
        station.wait_for(90_000)
        station.feeds[1].send(*stream_of("sob", 25e3, [(time, 250)]))
        wait_until(lambda: station.feeds[1].nitems_written(0) == 250)
        station.feeds[0].send(np.zeros(2500))
    y = station.output.data
    assert len(y) == 200_000 and np.argmax(np.abs(y)) == pytest.approx(105_000, abs=20)
    assert ["that time has been sent" in line for line in log()] == [True] * bool(time)


@pytest.mark.parametrize("tagged", [[0], [1], [0, 1, 2]], ids=str)
@each_mode
def test_a_synthesizers_ports_may_be_framed_in_step(mode, tagged, log):
    lengths, x = [100, 1, 3000], np.array([noise(3101, seed) for seed in range(3)])
    tags = [tag for first, count in zip([0, 100, 101], lengths)
            for tag in framed(mode, count, None, first)]
    output = through(make("synthesizer", **MODES[mode]),
                     [(row, tags * (port in tagged)) for port, row in enumerate(x)])
    kernel = farrow.kernel.synthesizer_cc(25e3, 50e3, RATE, [2, -4, 6], FINE)
    for (_, y), part in zip(transmissions(output, mode), np.split(x, [100, 101], 1), strict=True):
        assert_close(y, whole(kernel, part))
    assert log() == []


def test_a_synthesizer_waits_for_a_port_that_is_in_step_but_behind():
    with Station(make("synthesizer", length_tag_key="len", gather_time=1e-3)) as station:
        station.feeds[0].send(np.ones(100), framed("length", 100))
        wait_until(lambda: station.feeds[0].nitems_written(0) == 100)
        sleep(0.15)
        for feed in station.feeds[1:]:
            feed.send(np.ones(100))
    assert len(station.output.data) == 4000


@pytest.mark.parametrize("time", [None, 0.5])
@pytest.mark.parametrize("late", [0, 1])
def test_a_port_with_no_tags_stays_in_step_however_late_either_is(late, time, log):
    with Station(make("synthesizer", length_tag_key="len", gather_time=1e-3)) as station:
        station.feeds[2].closed = True
        for number in (1, 2):
            tags = [framed("length", 100, time and time * number), []]
            station.feeds[1 - late].send(np.ones(100), tags[1 - late])
            sleep(1.3 if (late, number) == (0, 1) else 0.15)
            station.feeds[late].send(np.ones(100), tags[late])
            station.wait_for(4000 * number)
    assert [len(y) for _, y in transmissions(station.output, "length")] == [4000, 4000]
    assert log() == []


def test_a_synthesizer_finishes_when_only_ports_with_no_tags_go_on():
    top, block = gr.top_block(), make("synthesizer", length_tag_key="len")
    top.connect(source_of(np.ones(100, np.complex64), framed("length", 100)), (block, 0))
    for port in (1, 2):
        top.connect(blocks.null_source(8), (block, port))
    output = Output(top, block)
    top.run()
    assert len(output.data) == 4000


def test_a_synthesizers_first_tag_may_come_late_and_on_any_port():
    x = np.ones(300)
    output = through(make("synthesizer", length_tag_key="len"),
                     [(x, []), (x, framed("length", 250, None, 50)), (x, [])])
    assert [tag[::2] for tag in output.tags("len")] == [(2000, 10_000)]


def test_packets_that_take_turns_on_a_synthesizers_ports_are_not_waited_for():
    """Were the ports taken to be in step, the last two would leave as one."""
    with Station(make("synthesizer", length_tag_key="len", gather_time=1e-3)) as station:
        station.feeds[2].closed = True
        for number, port in enumerate([0, 1, 0], 1):
            station.feeds[port].send(np.ones(100), framed("length", 100))
            station.wait_for(4000 * number)
        station.feeds[1].send(np.ones(100), framed("length", 100))
        sleep(0.8)
        station.feeds[0].send(np.ones(100), framed("length", 100))
    assert len(transmissions(station.output, "length")) == 5


@pytest.mark.parametrize("port, time", [(1, 0.05), (0, 0.105)])
def test_a_burst_that_is_due_before_the_last_has_ended_is_told_of(port, time, log):
    with Station(make("combiner", burst_tags=True)) as station:
        station.feeds[0].send(*stream_of("sob", 25e3, [(0.1, 250)]))
        station.wait_for(10_000)
        station.feeds[port].send(*stream_of("sob", 25e3, [(time, 250)]))
    assert ["one that has already left" in line for line in log()] == [True]


@pytest.mark.parametrize("make_block", [
    lambda: farrow.combiner_cc(RATE, [(1e5, 25e3)], burst_tags=True),
    lambda: farrow.bandpass_cc(25e3, RATE, 1e5, from_baseband=True, burst_tags=True)])
def test_a_command_for_the_gap_between_bursts_is_not_late(make_block, log):
    x, tags = stream_of("sob", 25e3, [(0.1, 250), (0.3, 250)])
    tags.append(Tag(5, "farrow_cmd", {"time": NOW + 0.2, "gain": 0.5}))
    peaks = [np.abs(y).max() for _, y in transmissions(through(make_block(), [(x, tags)]), "sob")]
    assert peaks == pytest.approx([1, 0.5], abs=0.01) and log() == []


def test_a_synthesizer_with_bursts_changes_channel_on_its_sample():
    x, kernel = noise(1000), farrow.kernel.synthesizer_cc(25e3, 50e3, RATE, [2, -4, 6], FINE)
    tags = [*framed("sob", 1000), Tag(400, "farrow_cmd", {"channels": (1, 2, 3)})]
    y = through(make("synthesizer", burst_tags=True), [(x, tags), (x, []), (x, [])]).data
    first = kernel.process([x[:400]] * 3)
    kernel.set_channels([1, 2, 3])
    assert_close(y, np.concatenate([first, whole(kernel, [x[400:]] * 3)]))


@pytest.mark.parametrize("call", [50, None])
def test_streams_of_any_length_with_their_tags_and_commands(call):
    rates = rates_of("mixed")
    signals = [noise(int(rate * seconds), port)
               for port, (rate, seconds) in enumerate(zip(rates, [0.2, 0.1, 0.15]))]
    tags = [[Tag(0, "all", 1), Tag(1000, "own", port)] for port in range(3)]
    tags[2].append(Tag(400, "farrow_cmd", {"gain": 3}))
    output = through(make("mixed"), list(zip(signals, tags)), call)

    kernel = farrow.kernel.combiner_cc(RATE, make("mixed").carriers())
    cuts = [500, 883, 400]
    first = kernel.process([x[:cut] for x, cut in zip(signals, cuts)])
    kernel.set_gain(2, 3)
    rest = whole(kernel, [x[cut:] for x, cut in zip(signals, cuts)])
    assert_close(output.data, np.concatenate([first, rest]))
    assert [tag[:3] for tag in output.tags()] == [
        (0, "all", 1), *((round(1000 * RATE / rates[port]), "own", port) for port in (1, 0, 2))]


def test_a_port_that_pauses_is_finished_and_holds_nothing_up():
    with Station(make("combiner", pause_time=0.05)) as station:
        station.feeds[2].send(np.ones(500))
        station.wait_for(20_000)
    assert len(station.output.data) == 20_000


def test_pdus_on_two_carriers_leave_as_one():
    top, block = gr.top_block(), make("combiner", length_tag_key="len", gather_time=0.5)
    framers = [pdu.pdu_to_tagged_stream(gr.types.complex_t, "len") for _ in range(3)]
    for port, framer in enumerate(framers):
        top.connect(framer, (block, port))
    output = Output(top, block)
    for framer, time in zip(framers, [0.002, 0]):
        meta = pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), uhd_time(NOW, time))
        framer.to_basic_block()._post(pmt.intern("pdus"),
                                      pmt.cons(meta, pmt.init_c32vector(100, [1] * 100)))
    top.start()
    wait_until(lambda: len(output.data) >= 6000)
    top.stop()
    top.wait()
    assert [(time, len(y)) for time, y in transmissions(output, "length")] == [(0, 6000)]
