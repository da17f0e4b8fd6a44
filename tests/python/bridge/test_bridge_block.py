# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock bridge in a straight line from a source to a sink."""
import gc
import os
import time

import numpy as np
import pmt
import psutil
import pytest
from flowgraph import Output, Tag, run, source_of, uhd_time
from gnuradio import blocks, farrow, gr
from reference import assert_close, noise
from two_clocks import Card, Pace, Radio, breaks, carrier

# The block runs in real time, with a latency that a busy machine can keep.
RATE, LATENCY = 16000, 0.6


def play(source, card_pace=None, between=(), **keywords):
    top, bridge = gr.top_block(), farrow.clock_bridge_cc(RATE, 2 * RATE, LATENCY, **keywords)
    chain = [source, bridge, *between, *([Card(np.complex64, card_pace)] if card_pace else [])]
    top.connect(*chain)
    output, status = Output(top, chain[-1]), blocks.message_debug()
    top.msg_connect(bridge, "status", status, "store")
    top.run()
    return bridge, output, [pmt.to_python(status.get_message(i))
                            for i in range(status.num_messages())]


def test_the_block_carries_a_signal_and_its_tags_between_two_clocks(log):
    tags = [Tag(0, "rx_rate", float(RATE)), Tag(3 * RATE, "mark", 1), Tag(4 * RATE - 1, "end", 1)]
    radio = Radio(carrier(np.arange(4 * RATE)), Pace(RATE * 1.0005, 400), tags)
    # These two have 0.5 s of buffers, which must not count against the latency.
    between = [blocks.multiply_const_cc(1), blocks.conjugate_cc()]
    bridge, output, status = play(radio, Pace(2 * RATE, 512), between)
    y = output.data[:-100]
    assert len(breaks(y)) == 0 and output.tags("farrow_dropout") == [] and log() == []
    assert output.tags("rx_rate")[0].value == 2 * RATE
    (mark,), (end,) = output.tags("mark"), output.tags("end")
    assert abs(y[mark.offset] - 1) < 0.03 and end.offset >= len(output.data) - 4
    assert len(status) >= 2 and status[-1]["underruns"] == status[-1]["overruns"] == 0
    assert status[-1]["delay"] == pytest.approx(LATENCY, abs=0.08)
    assert bridge.underruns() == 0


def after_a_radio(ppm):
    """A bridge that ran until its estimate stayed near. That takes longer on a busy machine."""
    top, bridge = gr.top_block(), farrow.clock_bridge_cc(RATE, 2 * RATE, LATENCY)
    radio = Radio(carrier(np.arange(90 * RATE)), Pace(RATE * (1 + ppm * 1e-6), 400))
    top.connect(radio, bridge, card := Card(np.complex64, Pace(2 * RATE, 512)), blocks.null_sink(8))
    top.start()
    errors = []
    while card.nitems_read(0) < 160 * RATE and (len(errors) < 20 or max(errors[-20:]) > 600):
        time.sleep(0.1)
        errors.append(abs(bridge.clock_error_ppm() - ppm))
    top.stop()
    top.wait()
    top.disconnect_all()
    return bridge


@pytest.mark.parametrize("ppm", [-2000, 2000])
def test_the_block_measures_the_clocks_error(ppm):
    assert after_a_radio(ppm).clock_error_ppm() == pytest.approx(ppm, abs=900)


@pytest.mark.parametrize("stamps", [False, True])
def test_the_block_tags_a_gap_and_recovers(stamps):
    radio = Radio(carrier(np.arange(5 * RATE)), Pace(RATE, 400, {2 * RATE: 1}), stamps=stamps)
    bridge, output, _ = play(radio, Pace(2 * RATE, 512))
    y = output.data[:-100]
    (tag,), (place,) = output.tags("farrow_dropout"), breaks(y)
    assert tag.value == "underrun" and 0 <= place - tag.offset < 100
    assert (bridge.underruns(), bridge.overruns()) == (1, 0)
    assert np.abs(y[place + 5 * RATE:]).min() > 0.99
    if stamps:
        first, second = output.tags("rx_time")
        assert (second.offset - first.offset) / (2 * RATE) == pytest.approx(
            sum(second.value) - sum(first.value), abs=0.05)


def test_a_sink_that_stalls_does_not_hold_up_the_radio():
    radio = Radio(carrier(np.arange(8 * RATE)), Pace(RATE, 400))
    radio.set_max_output_buffer(4096)
    bridge, output, _ = play(radio, Pace(2 * RATE, 512, {3 * RATE: 4}))
    assert [tag.value for tag in output.tags("farrow_dropout")] == ["overrun"]
    assert radio.most_late < 0.6 and np.abs(output.data[-RATE:-100]).min() > 0.99


@pytest.mark.parametrize("count", [0, 1, 1000, 300_000])
def test_between_files_it_is_a_plain_resampler(count, log):
    x = noise(count)
    output = run(farrow.clock_bridge_cc(48000, 44100), x, [Tag(count // 2, "mark", 1)][:count])
    assert len(output.data) == np.ceil(count * 44100 / 48000)
    if count > 1:
        smooth = run(farrow.clock_bridge_cc(48000, 44100), carrier(np.arange(count))).data
        assert_close(smooth[50:-50], carrier(np.arange(len(smooth)) * 480 / 441)[50:-50], 0.007)
        assert abs(output.tags("mark")[0].offset - count // 2 * 441 / 480) <= 0.5
    assert [("no clock" in line) for line in log()] == [True] * 2 * (count > 100_000)


def test_a_file_plays_whole_at_the_pace_of_a_card(log):
    _, output, _ = play(source_of(carrier(np.arange(5 * RATE))), Pace(2 * RATE, 512))
    assert_close(output.data[50:-50], carrier(np.arange(10 * RATE) / 2)[50:-50], 0.007)
    assert ["input" in line and "no clock" in line for line in log()] == [True]


def test_a_radio_is_recorded_whole_to_a_file(log):
    _, output, _ = play(Radio(carrier(np.arange(3 * RATE)), Pace(RATE, 400)))
    assert len(output.data) < (6 + 2 * 3) * RATE
    assert_close(output.data[-6 * RATE:][50:-50], carrier(np.arange(6 * RATE) / 2)[50:-50], 0.007)
    assert ["no clock" in line and "OK to Block" in line for line in log()] == [True]


def test_it_stops_with_its_sink_and_starts_again():
    top, head = gr.top_block(), blocks.head(4, 200_000)
    top.connect(blocks.null_source(4), farrow.clock_bridge_ff(48000, 48000), head)
    output = Output(top, head)
    for runs in (1, 2):
        top.run()
        head.reset()
        assert len(output.data) == runs * 200_000


def test_a_sink_that_is_said_to_have_no_clock_gets_no_silence_and_no_warning(log):
    bridge, output, _ = play(Radio(carrier(np.arange(RATE)), Pace(RATE, 400)),
                             output_has_clock=False)
    assert_close(output.data[50:-50], carrier(np.arange(2 * RATE) / 2)[50:-50], 0.007)
    assert bridge.output_has_clock() is False and log() == []


def heard(output):
    return np.count_nonzero(np.abs(output.data) > 0.5) / (2 * RATE)


@pytest.mark.parametrize("speed, stalls", [(1.5, {}), (1000, {400: 2.5})])
def test_a_slow_file_plays_whole(speed, stalls, log):
    source = Radio(carrier(np.arange(9 * RATE)), Pace(speed * RATE, 400, dict(stalls)))
    bridge, output, _ = play(source, Pace(2 * RATE, 512))
    assert heard(output) == pytest.approx(9, abs=0.02) and bridge.overruns() == 0
    assert ["input" in line and "no clock" in line for line in log()] == [True]


@pytest.mark.parametrize("speed, stalls", [(1.5, {}), (3, {512: 1})])
def test_a_slow_decoder_gets_all_that_a_radio_sends(speed, stalls, log):
    bridge, output, _ = play(Radio(carrier(np.arange(7 * RATE)), Pace(RATE, 400)),
                             Pace(speed * 2 * RATE, 512, dict(stalls)))
    assert heard(output) == pytest.approx(7, abs=0.05) and bridge.overruns() == 0
    assert ["output" in line and "no clock" in line for line in log()] == [True]


@pytest.mark.parametrize("stamps", [False, True])
@pytest.mark.parametrize("pauses", [(3, 0.8), (0.2, 0.2)])
def test_all_of_each_over_is_heard(pauses, stamps, log):
    pace = Pace(RATE, 1600, dict(zip([2 * RATE + 1600, 2 * RATE + 3200], pauses)))
    _, output, _ = play(Radio(carrier(np.arange(3 * RATE)), pace, stamps=stamps),
                        Pace(2 * RATE, 512))
    assert heard(output) == pytest.approx(3, abs=0.02) and log() == []


def test_a_recording_goes_on_after_a_long_gap_or_a_long_stall():
    radio = Radio(carrier(np.arange(3 * RATE)), Pace(RATE, 400, {2 * RATE: 3}), stamps=True)
    assert len(play(radio, output_has_clock=False)[1].data) == 6 * RATE

    radio = Radio(carrier(np.arange(8 * RATE)), Pace(RATE, 400))
    bridge, output, _ = play(radio, Pace(20 * RATE, 512, {512: 5}), output_has_clock=False,
                             input_has_clock=True)
    assert 4.5 < heard(output) < 7 and bridge.overruns() == len(output.tags("farrow_dropout")) > 0


def test_a_file_in_place_of_the_radio_is_not_steered():
    bridge = after_a_radio(2000)
    assert bridge.clock_error_ppm() > 500
    assert len(run(bridge, noise(300_000)).data) == 600_000


def test_a_time_on_every_sample_comes_out_right():
    count = 60_000  # at a cost that grew as its square, this would outlast the watchdog
    tags = [Tag(n, "rx_time", uhd_time(7, n / 96000)) for n in range(count)]
    found = run(farrow.clock_bridge_cc(96000, 44100), noise(count), tags).tags("rx_time")
    assert len(found) == count
    assert max(abs(sum(tag.value) - 7 - tag.offset / 44100) for tag in found) < 1e-9


def test_a_bad_time_tag_is_named_as_in_any_block(log):
    found = run(farrow.clock_bridge_cc(48000, 44100), noise(99), [Tag(9, "rx_time", "noon")])
    assert found.tags("rx_time")[0].value == "noon" and "rx_time tag is noon" in log()[0]


def test_a_bridge_that_is_dropped_is_freed():
    def make_and_drop():
        top, status = gr.top_block(), blocks.message_debug()
        bridge = farrow.clock_bridge_cc(4e6, 48e3, 1)
        top.connect(source_of(noise(99)), bridge, blocks.null_sink(8))
        top.msg_connect(bridge, "status", status, "store")
        top.run()

    def megabytes(rounds):
        for _ in range(rounds):
            make_and_drop()
        gc.collect()
        return psutil.Process().memory_info().rss / 1e6

    assert -megabytes(2) + megabytes(10) < 200  # each has 80


def test_a_log_level_and_an_affinity_reach_both_halves(log):
    bridge = farrow.clock_bridge_cc(48000, 44100)
    bridge.set_log_level("error")
    bridge.set_processor_affinity(cores := sorted(os.sched_getaffinity(0)))
    assert len(run(bridge, noise(480_000)).data) == 441_000 and log() == []
    assert (bridge.log_level(), bridge.processor_affinity()) == ("error", cores)
