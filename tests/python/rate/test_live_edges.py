# SPDX-License-Identifier: GPL-3.0-or-later
"""Edges and gains that change while a block runs."""
import numpy as np
import pytest
from flowgraph import Live, Tag, finishes, run, source_of
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import filter_spec, kernel
from masks import assert_holds, skirted
from reference import assert_close, in_pieces, noise, output_count, split_tone, tone, whole

RATE = 48e3
pytestmark = pytest.mark.filterwarnings("ignore:a rate of")


class Filter:
    """A way to make a lowpass whose skirt moves. Its flat part reaches `flat` Hz."""

    centre = 0

    def __init__(self, output_rate=RATE):
        self.output_rate = output_rate

    def make(self, module, flat, skirt):
        return module.tunable_filter_cc(RATE, "lowpass", flat + skirt / 2, skirt, self.output_rate)

    def set(self, made, flat, skirt):
        made.set_cutoff(flat + skirt / 2, skirt)

    def command(self, flat, skirt):
        return {"cutoff": flat + skirt / 2, "transition": skirt}

    def output(self, y):
        return y


class OneSided(Filter):
    def make(self, module, flat, skirt):
        return module.tunable_filter_cc(RATE, "complex_bandpass", self.band(flat, skirt), skirt)

    def band(self, flat, skirt):
        return -200 - skirt / 2, flat + skirt / 2

    def set(self, made, flat, skirt):
        made.set_cutoff(self.band(flat, skirt), skirt)

    def command(self, flat, skirt):
        return {"cutoff": self.band(flat, skirt), "transition": skirt}


class Resampler(Filter):
    name = "resampler_cc"

    def spec(self, flat, skirt):
        return filter_spec.from_hz(min(RATE, self.output_rate), flat, flat + skirt)

    def make(self, module, flat, skirt):
        return getattr(module, self.name)(RATE, self.output_rate, self.spec(flat, skirt))

    def set(self, made, flat, skirt):
        made.set_filter(self.spec(flat, skirt))

    def command(self, flat, skirt):
        return {"passband": flat, "stopband": flat + skirt}


class Decimator(Resampler):
    name = "decimator_cc"


class Bandpass(Resampler):
    centre = 7310

    def make(self, module, flat, skirt):
        return module.bandpass_cc(RATE, self.output_rate, self.centre, self.spec(flat, skirt), True)


class Tuner(Filter):
    centre = -5217

    def __init__(self, output_rate, structure):
        self.output_rate, self.structure = output_rate, structure

    def make(self, module, flat, skirt):
        return module.tuner_bank_cc(RATE, [(self.centre, self.output_rate, 2 * flat, skirt)],
                                    structure=self.structure)

    def set(self, made, flat, skirt):
        made.set_bandwidth(0, 2 * flat, skirt)

    def command(self, flat, skirt):
        return {"channel": 0, "bandwidth": 2 * flat, "transition": skirt}

    def output(self, y):
        return y[0]


WAYS = [Filter(), Filter(16e3), Filter(61234.5), OneSided(), Resampler(44100), Resampler(96e3),
        Decimator(17321), Bandpass(24e3), Tuner(24e3, "fft"), Tuner(17321, "fft"),
        Tuner(24e3, "bandpass")]
each_way = pytest.mark.parametrize("way", WAYS, ids=lambda w: f"{type(w).__name__}-{w.output_rate}")


def steered(way, first, changes, x, call=None):
    """`changes` has the new edges by the input at which they are set."""
    made, parts, done = way.make(kernel, *first), [], 0
    for at in [*sorted(changes), len(x)]:
        for start in range(done, at, call or len(x)):
            parts.append(way.output(made.process(x[start:min(start + (call or len(x)), at)])))
        done = at
        if at in changes:
            way.set(made, *changes[at])
    y = np.concatenate([*parts, way.output(made.flush())])
    assert len(y) == output_count(len(x), RATE, way.output_rate)
    return y


def assert_tone_stays(way, y, freq, margin):
    """Sample by sample, so that no click hides in a long transform."""
    k = np.arange(len(y))[margin:-margin]
    assert np.abs(y[k] - tone(freq / way.output_rate, k)).max() < 1 - 10 ** (-0.1 / 40)
    assert split_tone(y[k], k, freq / way.output_rate)[1] < 10 ** (-70 / 20)


@pytest.mark.parametrize("sweeps_skirt", [False, True])
@each_way
def test_a_slider_over_two_decades(way, sweeps_skirt):
    flats = np.geomspace(50, 5000, 60)
    flats = [*flats[::-1], *flats]
    changes = {800 * (i + 6): (flat, flat / 2 if sweeps_skirt else 400)
               for i, flat in enumerate(flats)}
    x = tone((way.centre + 31) / RATE, np.arange(800 * 136))
    assert_tone_stays(way, steered(way, (5000, 2500), changes, x), 31, int(way.output_rate / 15))


@pytest.mark.parametrize("seed", range(3))
@each_way
def test_random_changes_keep_a_tone_whatever_the_calls(way, seed):
    rng = np.random.default_rng(seed)
    times = 3000 + np.cumsum(10 ** rng.uniform(0, 3.7, 25)).astype(int)
    changes = {at: (10 ** rng.uniform(2, 3.7), 10 ** rng.uniform(1, 3.5)) for at in times}
    count = times[-1] + 40_000
    x = tone((way.centre + 77) / RATE, np.arange(count))
    assert_tone_stays(way, steered(way, (3000, 3000), changes, x)[:-1], 77,
                      int(way.output_rate / 3))
    x = noise(count, seed)
    y = steered(way, (3000, 3000), changes, x)
    assert_close(steered(way, (3000, 3000), changes, x, 97), y, 3e-5)
    tags = [Tag(at, "farrow_cmd", way.command(*edges)) for at, edges in changes.items()]
    assert_close(run(way.make(farrow, 3000, 3000), x, tags).data, y, 3e-5)


@each_way
def test_a_change_starts_at_its_sample_and_ends_in_the_new_filter(way):
    x, at = noise(20_000), 9001
    y = steered(way, (5000, 2000), {at: (1000, 2000)}, x)
    old = steered(way, (5000, 2000), {}, x)
    first = int(np.ceil(at * way.output_rate / RATE))
    assert_close(y[:first], old[:first])
    assert np.abs(y - old)[first:first + 4].max() > 1e-4
    later = steered(way, (5000, 2000), {0: (1000, 2000)}, x)
    faded = first + int(32 + 0.4 * way.make(kernel, 5000, 2000).latency() * way.output_rate / RATE)
    assert_close(y[faded:], later[faded:], 1e-4)


@each_way
def test_a_tone_that_leaves_the_band_fades_with_no_click(way):
    x = tone((way.centre + 3000) / RATE, np.arange(20_000))
    y = steered(way, (5000, 500), {9000: (1000, 500)}, x)[2000:-2000]
    level = np.abs(y)
    assert level[0] > 0.99 and level[-1] < 1e-4 and np.abs(np.diff(level)).max() < 0.06


@each_way
def test_a_far_sharper_filter_waits_for_its_past(way):
    x = tone((way.centre + 50) / RATE, np.arange(150_000)) + tone(
        (way.centre + 600) / RATE, np.arange(150_000))
    y = steered(way, (5000, 3000), {30_000: (100, 8)}, x)
    k = np.arange(len(y))
    rest = np.abs(y - tone(50 / way.output_rate, k))[2000:int(2.5 * way.output_rate)]
    assert rest.max() < 1.02 and rest[int(1.3 * way.output_rate):].max() < 0.006


@pytest.mark.parametrize("way", [way for way in WAYS if not isinstance(way, Tuner)][:-1])
def test_the_new_filter_meets_its_mask(way):
    made = way.make(kernel, 5000, 2000)
    made.process(noise(5000))
    way.set(made, 700, 90)
    made.flush()
    bands = (skirted("complex_bandpass", way.band(700, 90), 90, RATE) if isinstance(way, OneSided)
             else skirted("lowpass", 745, 90, RATE))
    assert_holds(made, bands, 90)


@pytest.mark.parametrize("make", [
    lambda: kernel.tunable_filter_cc(RATE, "lowpass", 3000, 500),
    lambda: kernel.tunable_filter_cc(RATE, "bandpass", (100, 20_000), 100),
    lambda: kernel.resampler_cc(RATE, RATE, filter_spec(0.03, 0.033))])
def test_rates_and_time_may_move_as_well(make):
    made, n = make(), 6000
    x = tone(1000 / RATE, np.arange(6 * n))
    steps = [lambda: made.set_output_rate(RATE * 1.0005), lambda: made.set_output_rate(RATE * 1.3),
             lambda: made.set_gain(1.0001), lambda: made.set_output_rate(RATE * 0.9),
             lambda: made.set_output_rate(RATE), made.flush]
    parts = [part for piece, step in zip(x.reshape(6, -1), steps)
             for part in (made.process(piece), step()) if part is not None]
    ratios = np.repeat([1, 1.0005, 1.3, 1.3, 0.9, 1], n)
    u = np.concatenate([[0], np.cumsum(ratios)])
    y = np.concatenate(parts)
    times = np.interp(np.arange(len(y)), u, np.arange(len(u)))
    assert np.abs(y - tone(1000 / RATE, times))[2000:-2000].max() < 1e-3


def test_a_shift_of_time_needs_a_farrow_stage_and_gets_one():
    made, x = kernel.tunable_filter_cc(RATE, "lowpass", 15e3, 2e3), tone(0.2, np.arange(9000))
    assert "Farrow" not in made.describe()
    first = made.process(x[:3000])
    made.shift_time(0.3)
    y = np.concatenate([first, whole(made, x[3000:])])
    assert np.abs(y - tone(0.2, np.arange(len(y)) + 0.3))[4000:8000].max() < 1e-3


def test_edges_stay_in_hz_and_the_output_follows_the_input_rate():
    made = kernel.tunable_filter_ff(RATE, "lowpass", 3000, 500)
    made.set_input_rate(2 * RATE)
    assert made.output_rate() == 2 * RATE and made.cutoff() == 3000
    assert_holds(made, skirted("lowpass", 3000, 500, 2 * RATE), 500)


@pytest.mark.parametrize("make", [
    lambda **more: kernel.resampler_ff(3, 2, **more),
    lambda **more: kernel.decimator_ff(50, 1, **more),
    lambda **more: kernel.bandpass_fc(3, 2, 0.5, **more),
    lambda **more: kernel.tunable_filter_ff(1, "highpass", 0.1, 0.05, **more)])
def test_a_gain_scales_the_output_and_fades_to_a_new_one(make):
    x = noise(20_000, kind="ff")
    plain = whole(make(), x)
    assert_close(whole(make(gain=-2.5), x), -2.5 * plain)
    made = make()
    first = made.process(x[:10_000])
    made.set_gain(3)
    gains = np.abs(np.concatenate([first, in_pieces(made, x[10_000:], [7, 300])]) / plain)
    at = (len(plain) + 1) // 2
    assert made.gain() == 3 and np.allclose(gains[:at], 1, atol=0.02)
    assert np.allclose(gains[at + 40:], 3, atol=0.06) and np.diff(gains).max() < 0.15


@pytest.mark.parametrize("way, bad", [
    (Filter(), [{"cutoff": -5.0}, {"cutoff": (1, 2)}, {"transition": 1e-9}, {"passband": 100.0}]),
    (Resampler(44100), [{"passband": 9000.0}, {"stopband": 43e3}, {"gain": np.nan}, {"cutoff": 1}]),
    (Tuner(24e3, "fft"), [{"bandwidth": 3e4}, {"channel": 1, "bandwidth": 1e3},
                          {"transition": 0.0}, {"channel_rate": 8e3}])])
def test_bad_edges_warn_and_change_nothing(way, bad, log):
    x = noise(5000)
    with Live(way.make(farrow, 3000, 1000), np.complex64) as live:
        for command in bad:
            live.post(command)
        live.send(x)
    assert_close(live.output.data, steered(way, (3000, 1000), {}, x))
    assert len(log()) == len(bad)
    with pytest.raises(ValueError):
        way.set(way.make(kernel, 3000, 1000), 3000, -1)


def test_one_edge_alone_leaves_the_other_unless_that_is_the_default():
    block = farrow.resampler_cc(RATE, 10e3)
    edges = []
    for command in {"passband": 1e3}, {"stopband": 3e3}, {"passband": 2e3}:
        assert farrow.apply_controls(block, command)
        edges.append((block.mask()[1][1], block.mask()[2][0]))
    assert np.allclose(edges, [(1e3, 9e3), (1e3, 3e3), (2e3, 3e3)])


def test_a_real_bandpass_stays_clear_of_its_mirror_image():
    made = kernel.bandpass_ff(RATE, RATE, 3000, filter_spec(0.02, 0.04))
    with pytest.raises(ValueError, match="mirror image"):
        made.set_filter(filter_spec(0.1, 0.2))


@pytest.mark.parametrize("structure", ["fft", "bandpass"])
def test_one_channels_width_leaves_the_others_and_survives_switching(structure):
    def make():
        return kernel.tuner_bank_cc(480e3, [(1e4, 24e3), (-5e4, 16e3)], structure=structure)

    x, bank, steady = noise(200_000), make(), make()
    parts = [bank.process(x[:50_000])]
    bank.set_bandwidth(0, 1000)
    bank.set_enabled(0, False)
    parts.append(bank.process(x[50_000:50_500]))
    bank.set_enabled(0, True)
    parts += [bank.process(x[50_500:]), bank.flush()]
    steady.set_bandwidth(0, 1000)
    expected = [np.concatenate(pair) for pair in zip(steady.process(x), steady.flush())]
    first, second = map(np.concatenate, zip(*parts))
    assert len(first) == 10_000 - 25 and bank.channels()[0].transition == 250
    assert_close(first[-5000:], expected[0][-5000:], 1e-3)
    assert_close(second, expected[1])


def test_a_slider_does_not_hang_paths_that_meet_again(log):
    top, count = gr.top_block(), 600_000
    block = farrow.tunable_filter_cc(2e6, "lowpass", 1e5, 5e4, buffer_time=0)
    source = source_of(noise(count), [Tag(1000, "farrow_cmd", {"cutoff": 500, "transition": 50})])
    add, sink = blocks.add_cc(), blocks.vector_sink_c()
    top.connect(source, block, add, sink)
    top.connect(source, (add, 1))
    assert finishes(top, sink) and len(sink.data()) == count and log() == []


def edges_of(block):
    return block.mask()[1][1], block.mask()[2][0]


def test_fields_in_hz_stay_in_hz_when_a_rate_moves():
    block = farrow.resampler_cc(1e6, RATE, filter_spec.from_hz(RATE, 5e3, 7e3))
    first = block.multiplications()
    for rate, stopband in (RATE + 1, 7e3), (96e3, 7e3), (96e3, 8e3), (24e3, 8e3):
        assert farrow.apply_controls(block, {"output_rate": rate, "passband": 5e3,
                                             "stopband": stopband})
        assert edges_of(block) == pytest.approx((5e3, stopband), rel=1e-3)
        assert (block.multiplications() == pytest.approx(first, rel=1e-3)) == (rate == RATE + 1)


def test_an_edge_in_a_field_stays_when_the_other_passes_its_default():
    block = farrow.resampler_cc(1, 1, filter_spec(0.3, 0.6))
    bank = farrow.tuner_bank_cc(1e6, [(0, RATE, 3000, 1000)])
    for passband, bandwidth in (0.4, 4000), (0.2, 9000):
        farrow.apply_controls(block, {"passband_fraction": passband, "stopband_fraction": 0.6})
        farrow.apply_controls(bank, {"bandwidth": [bandwidth], "transition": [1000]})
    assert bank.channels()[0].transition == 1000
    assert abs(block.frequency_response(0.6)) < 1e-4


@pytest.mark.parametrize("ratio", [1, 48 / 44.1, 6])
def test_any_passband_may_be_set(ratio):
    made = kernel.resampler_ff(1, ratio)
    for passband in 0, 0.01, 0.05, 0.09, 0.2:
        made.set_filter(filter_spec(passband))
        assert_holds(made, ([(0, passband)], []), 0.4)


def test_a_ratio_port_keeps_its_range():
    made = kernel.resampler_ff(1, 1, rate_range=0.3, ratio_port=True)
    made.set_filter(filter_spec(0.39))
    x = tone(0.3, np.arange(100_000)).real.astype(np.float32)
    y = np.concatenate([made.process(x, np.full(len(x), 0.75, np.float32)), made.flush()])
    assert len(y) == 75_000 and edges_of(made)[0] == pytest.approx(0.29, abs=0.01)


@pytest.mark.parametrize("pause", [0, 300])
@pytest.mark.parametrize("make, sharpen, rate", [
    (lambda: kernel.tunable_filter_cc(1, "lowpass", 0.1, 0.03), (0.01, 1e-4), 0.9),
    (lambda: kernel.tunable_filter_cc(1, "lowpass", 0.1, 0.03), (0.01, 1e-4), 1.0005),
    (lambda: kernel.tunable_filter_cc(1, "lowpass", 0.1, 0.03, 0.77), (0.01, 1e-4), 0.3),
    (lambda: kernel.resampler_cc(1, 0.5), filter_spec(0.2, 0.2006), 100),
    (lambda: kernel.resampler_cc(1, 0.92), filter_spec(0.002, 0.0024), 0.17),
    (lambda: kernel.resampler_cc(1, 0.92), filter_spec(0.3), 0.001)])
def test_a_sharper_filter_and_a_new_rate_together_make_no_click(make, sharpen, rate, pause):
    made, freq, at = make(), 1e-4, 60_000
    x = tone(freq, np.arange(at + pause + (200_000 if rate < 2 else 20_000)))
    first, parts = made.output_rate(), [made.process(x[:at])]
    made.set_cutoff(*sharpen) if isinstance(sharpen, tuple) else made.set_filter(sharpen)
    parts += [made.process(x[at:at + pause])] if pause else []
    made.set_output_rate(rate)
    y = np.concatenate([*parts, made.process(x[at + pause:])])
    k = np.arange(1000, len(y))
    past = k - (at + pause) * first
    assert past[-1] > 100
    assert_close(y[k], tone(freq, at + pause + past / np.where(past < 0, first, rate)), 0.01)


def test_a_cut_that_replaces_a_cut():
    made, x = kernel.resampler_cc(RATE, 44100), np.ones(60_000, np.complex64)
    parts = [made.process(x[:1001])]
    for rate, count in (48, 50), (RATE, 5000):
        made.set_output_rate(rate)
        parts.append(made.process(x[:count]))
    assert_close(np.concatenate(parts)[100:], 1 + 0 * np.concatenate(parts)[100:], 0.01)


@pytest.mark.parametrize("ramp", [0, 100_000])
def test_changes_that_crowd_are_thinned_out_alike_in_any_calls(ramp):
    class Slow(Filter):
        def make(self, module, flat, skirt):
            return module.tunable_filter_cc(RATE, "lowpass", flat + skirt / 2, skirt, ramp=ramp)

    changes = {20_000 + 300 * i: (3000 + 20 * i, 20) for i in range(100)}
    x = noise(90_000)
    assert_close(steered(Slow(), (3000, 20), changes, x, 97),
                 y := steered(Slow(), (3000, 20), changes, x), 3e-5)
    assert_close(y[60_000:], steered(Slow(), (4980, 20), {}, x)[60_000:], 3e-5)
