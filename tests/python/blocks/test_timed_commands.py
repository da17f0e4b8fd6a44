# SPDX-License-Identifier: GPL-3.0-or-later
"""Commands by the clock, and for a named block."""
import numpy as np
import pmt
import pytest
from flowgraph import Live, Output, Tag, run, source_of, uhd_time
from gnuradio import farrow, gr
from reference import assert_close, noise, tone

RATE, NOW = 1e6, 1_717_156_800


def post(block, command):
    block.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt(command))


def delays_in(y):
    """Of a ramp that went through a delay, without its ends."""
    return np.rint(np.arange(len(y)) - y)[50:-50]


def delayed_ramp(commands, tags=(), **keywords):
    block = farrow.delay_ff(0, 9, farrow.design.lagrange(1), **keywords)
    for command in commands:
        post(block, command)
    return np.pad(delays_in(run(block, np.arange(1000.0), tags).data), 50)


def changes_in(delays):
    return {int(n) + 1: delays[n + 1] for n in np.flatnonzero(np.diff(delays[:-50]))}


@pytest.mark.parametrize("time", [NOW + 0.25, (NOW, 0.25), [NOW, 0.25], (NOW - 1, 1.25)], ids=str)
def test_every_form_of_a_time(time):
    tags = [Tag(0, "rx_time", uhd_time(NOW, 0))]
    assert changes_in(delayed_ramp([{"time": time, "delay": 3}], tags,
                                   sample_rate=1000)) == {250: 3}


def test_a_time_as_uhd_takes_it():
    command = pmt.dict_add(pmt.to_pmt({"delay": 3}), pmt.intern("time"),
                           pmt.cons(pmt.from_uint64(0), pmt.from_double(0.25)))
    assert changes_in(delayed_ramp([], [Tag(0, "farrow_cmd", command)],
                                   sample_rate=1000)) == {250: 3}


def test_commands_run_in_the_order_of_their_times_at_the_nearest_sample():
    commands = [{"time": time, "delay": delay}
                for time, delay in [(0.7, 1), (0.2004, 2), (0.4996, 3), (0.7, 4)]]
    assert changes_in(delayed_ramp(commands, sample_rate=1000)) == {200: 2, 500: 3, 700: 4}


def test_the_clock_follows_a_gap_and_a_new_rate(log):
    tags = [Tag(0, "rx_rate", 1000.0), Tag(0, "rx_time", uhd_time(5, 0)),
            Tag(300, "rx_time", uhd_time(7, 0)), Tag(500, "rx_rate", 100.0)]
    commands = [{"time": time, "delay": delay} for time, delay in [(6, 1), (7.1, 2), (9.2, 3)]]
    assert changes_in(delayed_ramp(commands, tags)) == {300: 1, 400: 2, 700: 3}
    late, = log()
    assert "came 1 s after its time, and applies at once" in late


def test_tx_time_sets_the_clock_unless_rx_time_has():
    command, sent = [{"time": 5.5, "delay": 1}], Tag(100, "tx_time", uhd_time(5, 0))
    assert changes_in(delayed_ramp(command, [sent], sample_rate=1000)) == {600: 1}
    received = Tag(0, "rx_time", uhd_time(5, 0))
    assert changes_in(delayed_ramp(command, [received, sent], sample_rate=1000)) == {500: 1}


def test_with_no_rate_a_command_applies_at_once_and_says_why(log):
    tags = [Tag(200, "farrow_cmd", {"time": 900, "delay": 1})]
    assert changes_in(delayed_ramp([], tags)) == {200: 1}
    assert ["give sample_rate" in line for line in log()] == [True]


def test_the_queue_has_a_limit(log):
    tags = [Tag(0, "farrow_cmd", pmt.to_pmt({"time": 0.5, "delay": 1}))] * 16384
    tags.append(Tag(1, "farrow_cmd", {"time": 0.2, "delay": 2}))
    assert changes_in(delayed_ramp([], tags, sample_rate=1000)) == {500: 1}
    assert ["16384 others wait" in line for line in log()] == [True]


def test_a_flowgraph_that_runs_again_starts_its_clock_again():
    top, source = gr.top_block(), source_of(np.arange(1000.0))
    block = farrow.delay_ff(0, 9, farrow.design.lagrange(1), sample_rate=1000)
    top.connect(source, block)
    output = Output(top, block)
    top.run()
    source.rewind()
    post(block, {"time": 0.3, "delay": 2})
    top.run()
    assert changes_in(np.pad(delays_in(output.data[1000:]), 50)) == {300: 2}


def test_a_tag_reaches_the_block_that_it_names_at_its_own_time():
    first, second = (farrow.bandpass_cc(rate, rate / 2, 0, translate=True) for rate in (RATE, 5e5))
    second.set_block_alias("tuner_2")
    command = {"target": "tuner_2", "time": 0.01, "center_freq": 5e4}
    top = gr.top_block()
    top.connect(source_of(noise(20_000), [Tag(0, "farrow_cmd", command)]), first, second)
    output = Output(top, second)
    top.run()
    assert (first.center_freq(), second.center_freq()) == (0, 5e4)
    assert [tag[:3] for tag in output.tags()] == [(2500, "rx_freq", 5e4)]


@pytest.mark.parametrize("make", [
    lambda centre: farrow.bandpass_cc(RATE, 25e3, centre, translate=True),
    lambda centre: farrow.tuner_bank_cc(RATE, [(centre, 25e3)], structure="fft"),
    lambda centre: farrow.tuner_bank_cc(RATE, [(centre, 25e3)], structure="bandpass")])
def test_eight_antennas_are_in_step_after_a_timed_retune(make, log):
    """Each starts at its own time and centre, and the last gets the command late."""
    station, phases = 123_456.7, []
    command = {"time": (NOW, 0.02), "center_freq": station, "phase": 0.5}
    for antenna in range(8):
        first = 1000 * antenna + 0.3 * (antenna == 3)
        x = tone(station / RATE, first + np.arange(60_000) - 20_000)
        with Live(make(1e4 * antenna), np.complex64) as live:
            if antenna < 7:
                live.post(command)
            live.send(x[:15_000], [Tag(0, "rx_time", uhd_time(NOW, first / RATE))])
            if antenna == 7:
                live.post(command)
            live.send(x[15_000:])
        phases.append(np.angle(live.output.data[900:1200].mean()))
    assert np.degrees(np.abs(np.array(phases) + 0.5)).max() < 0.01
    assert len(log()) == 1


@pytest.mark.parametrize("keywords", [{}, {"ramp": 300}, {"length_tag_key": "len"}], ids=str)
def test_a_phase_on_the_first_sample_turns_the_whole_signal(keywords):
    x, tags = noise(2000), [Tag(0, "len", 2000), Tag(0, "farrow_cmd", {"center_freq": 2e5})]
    plain, turned = (
        run(farrow.bandpass_cc(RATE, 4e6, 1e5, from_baseband=True, **keywords), x, tags + more).data
        for more in ([], [Tag(0, "farrow_cmd", {"phase": 1})]))
    assert_close(turned, plain * np.exp(1j))
