# SPDX-License-Identifier: GPL-3.0-or-later
"""Calls that start clean or in the past, and channels that follow the radio."""
import numpy as np
import pmt
import pytest
from flowgraph import Output, Tag, run, source_of, uhd_time
from gnuradio import blocks, farrow, gr
from reference import assert_close, noise, output_count, tone

RATE, NOW = 1e6, 1_717_156_800
# The last list sends its first channel through a second stage.
BANKS = [("bandpass", [(25e3,)]), ("fft", [(25e3,)]), ("fft", [(23_456.7,)]),
         ("fft", [(8e3, 1000, 500), (200e3,)])]
each_bank = pytest.mark.parametrize("structure, bands", BANKS)


def bank_of(module, structure, bands, centre=0, enabled=False, **keywords):
    channels = [farrow.channel(centre, *band, enabled=enabled and not index)
                for index, band in enumerate(bands)]
    return module.tuner_bank_cc(RATE, channels, structure=structure, **keywords)


def heard(structure, bands, x, centre, first, end):
    """What a channel that was always there gives between two inputs."""
    kernel = bank_of(farrow.kernel, structure, bands, centre, True)
    y = np.concatenate([kernel.process(x)[0], kernel.flush()[0]])
    return y[output_count(first, RATE, bands[0][0]):output_count(end, RATE, bands[0][0])]


def assert_same_but_for_phase(y, wanted):
    assert len(y) == len(wanted)
    assert_close(y * np.exp(-1j * np.angle(np.vdot(wanted, y))), wanted, 3e-4)


def calls_in(output):
    firsts, lasts = ([tag.offset for tag in output.tags(key)] for key in ("tx_sob", "tx_eob"))
    assert firsts == [0, *(last + 1 for last in lasts[:-1])] and lasts[-1] == len(output.data) - 1
    return [output.data[first:last + 1] for first, last in zip(firsts, lasts)]


def command(offset, **values):
    return Tag(offset, "farrow_cmd", {"channel": 0, **values})


@pytest.mark.parametrize("seed", range(4))
@each_bank
def test_any_calls_are_each_as_a_channel_of_their_own(structure, bands, seed, log):
    rng, x = np.random.default_rng(seed), noise(400_000, seed)
    tags, calls = [Tag(0, "rx_time", uhd_time(NOW, 0))], []
    edges = 30_000 + np.cumsum(rng.choice([300, 2000, 20_000], 17))
    for start, stop, following in zip(edges[::2], edges[1::2], edges[2::2]):
        centre, ago = rng.uniform(-4e5, 4e5), int(rng.choice([1, 777, 29_000]))
        tags.append(command(start, center_freq=centre, enabled=True,
                            time=(NOW, float(start - ago) / RATE)))
        if following == edges[-1] or rng.random() < 0.6:
            tags.append(command(stop, enabled=False))
        else:  # the next grant takes the slot as it is
            stop = following
        calls.append((centre, int(start - ago), int(stop)))
    output = run(bank_of(farrow, structure, bands, history=0.03), x, tags, [7, None][seed % 2])

    assert len(calls_in(output)) == len(calls)
    for y, (centre, first, end) in zip(calls_in(output), calls):
        assert_same_but_for_phase(y, heard(structure, bands, x, centre, first, end))
    starts, rate = [tag.offset for tag in output.tags("tx_sob")], bands[0][0]
    assert [tag[::2] for tag in output.tags("rx_freq")] == [
        (start, centre) for start, (centre, _, _) in zip(starts, calls)]
    assert [(tag.offset, tag.value[0] - NOW + tag.value[1]) for tag in output.tags("rx_time")] == [
        (start, pytest.approx(output_count(first, RATE, rate) / rate, abs=1e-10))
        for start, (_, first, _) in zip(starts, calls)]
    assert log() == []


@each_bank
def test_a_late_grant_gives_the_samples_of_one_in_time(structure, bands):
    x, grant = noise(150_000), {"center_freq": 1.234e5, "enabled": True, "time": 0.06}
    early, late = (run(bank_of(farrow, structure, bands, 7e4, history=0.05), x,
                       [command(offset, **grant)]).data for offset in (10, 100_000))
    assert_close(late, early, 3e-4)
    kernel = bank_of(farrow.kernel, structure, bands, 7e4, history=0.05)
    kernel.process(x[:100_000])
    kernel.start_call(0, 1.234e5, seconds_ago=0.04)
    assert_close(np.concatenate([kernel.process(x[100_000:])[0], kernel.flush()[0]]), late)


@each_bank
def test_start_call_starts_one_on_a_channel_that_is_already_there(structure, bands):
    x, kernel = noise(150_000), bank_of(farrow.kernel, structure, bands, 7e4, True, history=0.05)
    parts = kernel.process(x[:100_000])[:1]
    kernel.start_call(0, 7e4, seconds_ago=0.04)
    y = np.concatenate([*parts, kernel.process(x[100_000:])[0], kernel.flush()[0]])
    again = heard(structure, bands, x, 7e4, 60_000, 150_000)
    assert len(y) == output_count(100_000, RATE, bands[0][0]) + len(again)
    assert_same_but_for_phase(y[-len(again):], again)


@pytest.mark.parametrize("history", [0, 0.01])
def test_a_grant_from_beyond_the_history_starts_as_early_as_it_can(history, log):
    tags = [command(50_000, enabled=True, time=0.02)]
    y = run(bank_of(farrow, *BANKS[1], history=history), noise(60_000), tags).data
    assert len(y) == 25e3 * (0.01 + history)
    assert ["0.03 s after its time" in line for line in log()] == [True]


@each_bank
def test_with_no_history_a_call_has_none_of_the_old_station(structure, bands):
    n = np.arange(300_000)
    x = tone(0.1, n) + 0.01 * tone(-0.3, n)
    tags = [command(150_000, center_freq=-3e5, enabled=True)]
    level = np.abs(run(bank_of(farrow, structure, bands, 1e5), x, tags).data[:-200])
    assert level.max() < 0.0115 and np.abs(level[100:] - 0.01).max() < 2e-4
    assert len(bands) > 1 or level.min() > 0.0098  # a second stage has no past to start from


@pytest.mark.parametrize("structure", ["fft", "bandpass"])
def test_a_call_has_none_of_the_next_station(structure):
    x, bands = noise(30_000), BANKS[0][1]
    tags = [command(5000, enabled=True), command(12_000, enabled=False, center_freq=3e5),
            command(12_000, enabled=True)]
    first, second = calls_in(run(bank_of(farrow, structure, bands, 1e5), x, tags))
    assert_close(first, heard(structure, bands, x, 1e5, 5000, 12_000), 1e-4)
    assert_same_but_for_phase(second, heard(structure, bands, x, 3e5, 12_000, 30_000))


def test_a_burst_block_and_a_file_sink_finish_each_call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tags = [command(offset, enabled=bool(i % 2 == 0))
            for i, offset in enumerate([4000, 8000, 20_000, 32_000])]
    top, bank = gr.top_block(), bank_of(farrow, *BANKS[1])
    resampler = farrow.resampler_cc(25e3, 8e3, burst_tags=True)
    top.connect(source_of(noise(50_000), tags), bank, blocks.tagged_file_sink(8, 25e3))
    top.connect(bank, resampler)
    calls, resampled = Output(top, bank), Output(top, resampler)
    top.run()
    for y, call in zip(calls_in(resampled), calls_in(calls), strict=True):
        assert_close(y, farrow.resample(call, 25e3, 8e3))
    # The sink leaves out the sample that has the closing tag.
    assert sorted(path.stat().st_size // 8 for path in tmp_path.iterdir()) == [99, 299]


def test_a_call_too_short_for_an_output_has_no_marks():
    tags = [command(1001, enabled=True), command(1003, enabled=False), command(2000, enabled=True)]
    assert len(calls_in(run(bank_of(farrow, *BANKS[1]), noise(9000), tags))) == 1


@pytest.mark.parametrize("told_by", ["tag", "command"])
@each_bank
def test_a_channel_stays_on_its_station_or_is_silent(structure, bands, told_by, log):
    radio = np.repeat([851e6, 851.4e6, 852.3e6, 851.2e6], 100_000)
    x = tone((851.3e6 - radio) / RATE, np.arange(len(radio)))  # the third is an alias
    tags = [Tag(n, "rx_freq", radio[n]) if told_by == "tag" else
            Tag(n, "farrow_cmd", {"rx_freq": radio[n]}) for n in range(0, len(x), 100_000)]
    block = bank_of(farrow, structure, bands, 851.3e6, True, follow_rx_freq=True)
    output = run(block, x, tags)
    parts = np.array_split(output.data, 4)
    assert len(output.data) == output_count(len(x), RATE, bands[0][0])
    for part in parts[0], parts[1], parts[3]:
        assert np.abs(np.abs(part[200:-200]) - 1).max() < 0.01
    assert not parts[2][2:-2].any()
    assert {tag.value for tag in output.tags("rx_freq")} <= {851.3e6}
    assert block.in_band(0) and block.rx_freq() == 851.2e6
    warning, = log()
    assert "channel 0, at 851300000 Hz, is silent" in warning
    assert "851800000 to 852800000" in warning


def test_with_no_word_from_the_radio_it_says_what_to_give():
    kernel = bank_of(farrow.kernel, *BANKS[1], 851.3e6, True, follow_rx_freq=True)
    with pytest.warns(RuntimeWarning, match="give rx_freq"):
        assert not kernel.process(noise(20_000))[0].any()
    kernel.set_rx_freq(851e6)
    assert kernel.process(noise(20_000))[0].any()


@pytest.mark.parametrize("offset, is_held",
                         [(489e3, True), (491e3, False), (11e3, True), (-1e5, False)])
def test_a_real_input_holds_only_what_lies_above_the_radio(offset, is_held):
    bank = farrow.tuner_bank_fc(RATE, [(7e6 + offset, 25e3)], follow_rx_freq=True, rx_freq=7e6)
    assert bank.in_band(0) == is_held


def test_a_call_does_not_reach_back_past_a_move_of_the_radio():
    tags = [Tag(0, "rx_freq", 1e8), Tag(40_000, "rx_freq", pmt.from_double(1.002e8)),
            command(50_000, enabled=True, time=0.02)]
    block = bank_of(farrow, *BANKS[1], 1.001e8, follow_rx_freq=True, history=0.1)
    assert len(run(block, noise(60_000), tags).data) == 500


def test_the_radio_and_one_channel_move_together_from_a_user_interface():
    block = farrow.tuner_bank_cc(RATE, [(1e8, 25e3)] * 2, follow_rx_freq=True, rx_freq=1e8)
    block.set_center_freq(1, 1.001e8)
    assert farrow.apply_controls(block, {"center_freq": [1.003e8, 1e8], "rx_freq": 1.002e8})
    assert (block.center_freq(0), block.center_freq(1), block.rx_freq()) == (1.003e8, 1.001e8,
                                                                             1.002e8)
