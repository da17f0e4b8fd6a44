# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuner bank's kernel, against analytic tones. test_tuner_block.py has the block."""
import pickle

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import channel
from reference import assert_close, decoded, encoded, noise, output_count, split_tone, tone, whole

RATE = 1e6
each_structure = pytest.mark.parametrize("structure", ["fft", "bandpass"])


def make(channels, kind="cc", *arguments, **keywords):
    return getattr(farrow.kernel, f"tuner_bank_{kind}")(RATE, channels, *arguments, **keywords)


def joined(parts):
    return [np.concatenate(pieces) for pieces in zip(*parts)]


def outputs(bank, x):
    return joined([bank.process(x), bank.flush()])


def random_channel(rng):
    rate = rng.choice([RATE / rng.choice([2, 5, 8, 25, 40]), 48e3, RATE * 2 ** rng.uniform(-5, 1)])
    lower = min(rate, RATE)
    bandwidth = lower * rng.uniform(0.05, 0.85)
    transition = rng.uniform(0.1 * lower, lower - bandwidth)
    return channel(rng.uniform(-0.7, 0.7) * RATE, rate, bandwidth, transition)


def check_tone(bank, kind, freq, attenuation_db, ripple_db, periods=300):
    """Holds every channel's output to the mask. Returns the worst spur over its limit."""
    channels = bank.channels()
    skip = int(bank.latency()) + 1
    count = 2 * skip + int(periods * RATE / min(min(c.output_rate for c in channels), RATE))
    x = tone(freq / RATE, np.arange(count))
    limit, worst = 10 ** (-attenuation_db / 20), 0
    for one, y in zip(channels, outputs(bank, 2 * x.real if kind == "fc" else x)):
        assert len(y) == output_count(count, RATE, one.output_rate)
        ratio = one.output_rate / RATE
        k = np.arange(int(skip * ratio) + 1, int((count - skip) * ratio))
        # Each of a tone's images that lies inside the stopband's edges.
        edge, stop = one.bandwidth / 2, one.bandwidth / 2 + one.transition
        offsets = [offset for sign in ([1, -1] if kind == "fc" else [1])
                   for offset in (sign * freq - one.center_freq) % RATE - np.array([0, RATE])
                   if abs(offset) < stop * (1 - 1e-9)]
        waves = np.array([tone(offset / one.output_rate, k) for offset in offsets], complex)
        waves = waves.reshape(len(offsets), len(k)).T
        gains = np.linalg.lstsq(waves, y[k], rcond=None)[0] if offsets else np.zeros(0)
        where = f"tone {freq}, {one}\n{bank.describe()}"
        spur = split_tone(y[k] - waves @ gains, k, None)[1] / (2 if kind == "fc" else 1)
        worst = max(worst, spur / limit)
        if all(abs(offset) <= edge * (1 + 1e-9) for offset in offsets) or "fft" in where:
            assert spur <= limit, where
        if len(offsets) == 1 or np.linalg.cond(waves if offsets else np.eye(1)) < 3:
            for offset, gain in zip(offsets, gains):
                assert abs(gain) <= 10 ** (ripple_db / 40), where
                if abs(offset) <= edge * (1 + 1e-9):
                    assert abs(gain - 1) <= 1 - 10 ** (-ripple_db / 40), where
    return worst


def telling_tones(one, rng):
    edge, stop = one.bandwidth / 2, one.bandwidth / 2 + one.transition
    offsets = [edge, stop, rng.uniform(0, edge), rng.uniform(edge, stop),
               stop + rng.uniform(0, 0.1) * one.transition, rng.uniform(stop, 3 * stop)]
    return [one.center_freq + rng.choice([-1, 1]) * offset for offset in offsets]


@pytest.mark.parametrize("kind", ["cc", "fc"])
@pytest.mark.parametrize("seed, attenuation_db, ripple_db",
                         [(0, 80, 0.1), (1, 30, 1), (2, 90, 0.01), (3, 115, 0.1), (4, 130, 0.001)])
def test_random_channels_meet_the_mask(every_back_end, kind, seed, attenuation_db, ripple_db):
    rng = np.random.default_rng(seed)
    channels = [random_channel(rng) for _ in range(5)]
    bank = make(channels, kind, attenuation_db, ripple_db, structure="fft")
    for one in channels:
        for freq in telling_tones(one, rng):
            check_tone(bank, kind, freq, attenuation_db, ripple_db)


@pytest.mark.parametrize("count", [0, 120])
def test_real_input_gives_what_the_same_samples_do_as_complex_ones(count):
    """Few channels untangle their own bins of a real window, and many leave it to FFTW."""
    centres = [0, 900, -900, RATE / 2, RATE / 2 - 900, 900 - RATE / 2, 1e5, -3e5]
    channels = [channel(f, 10e3) for f in [*centres, *np.linspace(-4e5, 4e5, count)]]
    x = noise(100_000, kind="ff")
    as_real, as_complex = (outputs(make(channels, kind, 110, 0.001, structure="fft"), x)
                           for kind in ("fc", "cc"))
    for y, expected in zip(as_real, as_complex):
        assert_close(y, expected, 1e-3)


@pytest.mark.parametrize("kind", ["cc", "fc"])
def test_two_channels_run_as_bandpasses_and_meet_the_mask(every_back_end, kind):
    rng = np.random.default_rng(5)
    channels = [channel(-317e3, 44100), channel(123456.7, 250e3, 150e3, 60e3)]
    bank = make(channels, kind)
    assert "structure: bandpass" in bank.describe()
    for one in channels:
        for freq in telling_tones(one, rng):
            check_tone(bank, kind, freq, 80, 0.1)


@pytest.mark.parametrize("kind", ["cc", "fc"])
def test_cw_beside_fm_meets_the_mask_and_does_not_delay_it(kind):
    rng = np.random.default_rng(6)
    cw, fm = channel(-201234.5, 1000, 100, 100), channel(300e3, 320e3, 250e3)
    bank = make([cw, fm], kind)
    assert bank.latency(1) < 0.02 * RATE < bank.latency(0) == bank.latency()
    for freq in telling_tones(cw, rng):
        check_tone(bank, kind, freq, 80, 0.1, periods=100)


def test_a_very_narrow_channel_passes_through_three_stages():
    bank = farrow.kernel.tuner_bank_cc(1, [channel(0.1, 1e-6, 1e-11, 1e-11)])
    assert bank.describe().count("then an FFT") >= 2
    # So short a burst is an impulse to it, and the pulse's height is the filter's width.
    y, = outputs(bank, tone(0.1, np.arange(3_000_000)))
    assert y == pytest.approx([y[0].real] * 3, rel=1e-4) and 1.7e-11 < y[0].real / 3e6 < 2.1e-11


def test_no_seam_shows_as_a_tone_and_its_channel_cross_the_bins():
    bank, n = make([channel(0, 25e3)], structure="fft"), np.arange(60_000)
    for center_freq in np.linspace(-150, 150, 13):  # the bins are 100 to 500 Hz apart
        bank.set_center_freq(0, center_freq)
        y, = outputs(bank, tone((center_freq + 7e3) / RATE, n))
        assert_close(y[200:-200], tone(7 / 25, np.arange(1500))[200:-200], 1e-4)


@each_structure
def test_it_agrees_with_the_bandpass_from_first_sample_to_last(structure):
    # The two filters differ in their skirts, where this burst has no power.
    n = np.arange(30_000)
    x = np.hanning(len(n)) ** 2 * (tone(0.21, n) + tone(0.195, n))
    y, = outputs(make([channel(2e5, 44100)], structure=structure), x)
    assert_close(y, whole(farrow.kernel.bandpass_cc(RATE, 44100, 2e5, translate=True), x), 0.012)


MIXED = [channel(1e5, 40e3), channel(-3.3e5, 77777.7), channel(2.2e5, 1.3e6, 5e5)]
NARROW = channel(4e5, 4000, 400, 400)


def mixed(structure):
    return [*MIXED, NARROW] if structure == "fft" else MIXED


@each_structure
def test_any_call_size_gives_the_same_samples_and_a_flush_starts_afresh(structure):
    x, bank = noise(70_001), make(mixed(structure), structure=structure)
    expected = outputs(bank, x)
    cuts = np.sort(np.random.default_rng(0).integers(0, len(x), 300))
    pieces = np.split(x, [*range(40), *cuts[cuts > 40]])
    for y, wanted in zip(joined([*map(bank.process, pieces), bank.flush()]), expected):
        assert_close(y, wanted)
    bank.process(x)
    bank.reset()
    assert [len(y) for y in bank.flush()] == [0] * len(expected)


@each_structure
def test_an_output_is_out_once_the_input_is_a_latency_past_it(structure):
    bank, given = make(mixed(structure), structure=structure), 0
    for calls in range(1, 300):
        given += np.array([len(y) for y in bank.process(np.zeros(397))])
        for index, one in enumerate(bank.channels()):
            assert given[index] >= (397 * calls - bank.latency(index) - 1) * one.output_rate / RATE


@each_structure
@pytest.mark.parametrize("index", [0, 1, -1])
def test_a_retune_keeps_the_phase_and_disturbs_no_other_channel(structure, index):
    channels = mixed(structure)
    one, index = channels[index], index % len(channels)
    starts, steps = [0, 100_003, 200_050, 200_051], np.array([0, 0.3, -0.2, 0.1]) * one.bandwidth
    x = tone(one.center_freq / RATE, np.arange(300_000))
    bank, parts, cycles = make(channels, structure=structure), [], np.zeros(len(x))
    steady = outputs(bank, x)
    for start, step, piece in zip(starts, steps, np.split(x, starts[1:])):
        bank.set_center_freq(index, one.center_freq + step)
        parts.append(bank.process(piece))
        cycles[start:] = step / RATE
    actual = joined([*parts, bank.flush()])
    times = np.arange(len(actual[index])) * RATE / one.output_rate
    phase = np.interp(times, np.arange(len(x)), np.cumsum(cycles) - cycles)
    reach = 3 * RATE / one.transition
    far = np.abs(times[:, None] - [*starts, len(x)]).min(axis=1) > reach
    assert_close(actual[index][far], tone(-1, phase[far]), 0.006)
    inside = (times > reach) & (times < len(x) - reach)
    if structure == "fft":  # no glitch, though a later stage rounds the bends
        staged = "then an FFT" in bank.describe().splitlines()[1 + index]
        assert_close(actual[index][inside], tone(-1, phase[inside]), 0.25 if staged else 1e-3)
    else:
        spec = farrow.filter_spec(0.25, 0.375) if one.output_rate > RATE else farrow.filter_spec()
        alone = farrow.kernel.bandpass_cc(RATE, one.output_rate, one.center_freq, spec, True)
        parts = [(alone.set_center_freq(one.center_freq + step), alone.process(piece))[1]
                 for step, piece in zip(steps, np.split(x, starts[1:]))]
        assert_close(actual[index], np.concatenate([*parts, alone.flush()]), 0.02)
    for other in set(range(len(channels))) - {index}:
        assert np.abs(actual[other] - steady[other]).max() < 1e-5


@each_structure
@pytest.mark.parametrize("seed", range(3))
def test_a_channel_sends_just_the_outputs_for_which_it_is_enabled(structure, seed):
    rng, x = np.random.default_rng(seed), noise(120_000)
    channels = mixed(structure)
    expected = outputs(make(channels, structure=structure), x)
    bank = make([channel(c.center_freq, c.output_rate, c.bandwidth, c.transition, False)
                 for c in channels], structure=structure)
    starts = np.cumsum([0, *(10 ** rng.uniform(0, 4.2, 40)).astype(int)])
    starts = starts[starts < len(x)]
    enabled, parts = np.zeros((len(channels), len(x)), bool), []
    for start, piece in zip(starts, np.split(x, starts[1:])):
        for index in range(len(channels)):
            enabled[index, start:] = state = bool(rng.integers(2))
            bank.set_enabled(index, state)
            assert bank.enabled(index) == state
        parts.append(bank.process(piece))
    for one, y, wanted, on in zip(channels, joined([*parts, bank.flush()]), expected, enabled):
        inputs = np.arange(len(wanted)) * RATE / one.output_rate + 1e-7
        assert_close(y, wanted[on[inputs.astype(int)]])


@pytest.mark.filterwarnings("ignore:.*looks like a radio frequency")
def test_the_phase_holds_for_a_centre_in_a_far_nyquist_zone():
    center_freq, n = 987_654_321.25, np.arange(200_000)
    x = tone(1, (center_freq % RATE + 1000) * n / RATE)
    y, = outputs(make([channel(center_freq, 25e3)], structure="fft"), x)
    assert_close(y[200:-200], tone(1 / 25, np.arange(5000))[200:-200], 1e-4)


def test_4096_channels_each_get_their_own_tone():
    centers = (np.arange(4096) - 2048) * 200 + 7.3
    bank, n = make([(f, 1250, 100, 100) for f in centers[::-1]]), np.arange(200_000)
    levels = [np.abs(y[100:150]).max() for y in
              outputs(bank, tone(centers[5] / RATE, n) + 0.5 * tone(centers[4000] / RATE, n))]
    assert np.flatnonzero(np.array(levels[::-1]) > 2e-4).tolist() == [5, 4000]
    assert [levels[4090], levels[95]] == pytest.approx([1, 0.5], rel=1e-3)


@each_structure
@pytest.mark.parametrize("kind, name", [("cc", "cs16"), ("cc", "cu8"), ("fc", "s16")])
def test_integers_equal_converting_first(structure, kind, name):
    codes = encoded(noise(20_000, 0, kind[0] * 2) / 4, name)
    actual = outputs(make(MIXED, kind, structure=structure, input_format=name), codes)
    for y, wanted in zip(actual, outputs(make(MIXED, kind, structure=structure),
                                         decoded(codes, name))):
        assert_close(y, wanted)


def test_a_channel_knows_its_defaults():
    assert (channel(0, 24e3).bandwidth, channel(0, 24e3).transition) == (19200, 4800)
    assert channel(0, 24e3, 8000).transition == 2000
    assert channel(0, 24e3, 23e3).transition == 1000
    one = channel(5, 24e3, enabled=False)
    assert eval(repr(one)) == pickle.loads(pickle.dumps(one)) == one != channel(5, 24e3)


@pytest.mark.parametrize("bad, message", [
    (channel(np.nan, 1e4), r"channels\[1\].center_freq is nan"),
    (channel(1e11, 1e4), r"channels\[1\].center_freq"),
    (channel(0, 0), r"channels\[1\].output_rate is 0"),
    (channel(0, np.inf), r"channels\[1\].output_rate is inf"),
    (channel(0, 1e4, 1e4), r"channels\[1\].bandwidth is 10000.* its output_rate"),
    (channel(0, 1e4, -1), r"channels\[1\].bandwidth is -1"),
    (channel(0, 2e6), r"channels\[1\].bandwidth .* input_rate"),
    (channel(0, 1e4, 8e3, 3e3), r"channels\[1\].transition is 3000.* to 2000"),
    (channel(0, 1e4, 8e3, 0), r"channels\[1\].transition is 0"),
    (5, r"channels\[1\] is 5"), ((1,), r"channels\[1\] is \(1,\)"),
    ("ab", r"channels\[1\] is 'ab'")])
def test_a_bad_channel_is_named(bad, message):
    with pytest.raises(ValueError, match=message):
        make([MIXED[0], bad])


@pytest.mark.parametrize("arguments, keywords, message", [
    (([],), {}, "number of channels is 0"), ((MIXED[:1] * 4097,), {}, "number of channels is 4097"),
    ((MIXED[0],), {}, "list of farrow.channel"), ((MIXED, "cc", 140), {}, "attenuation_db"),
    ((MIXED, "cc", 80, 0), {}, "ripple_db"), ((MIXED,), {"structure": "x"}, "structure is 'x'"),
    (([channel(0, 100, 50, 0.001)],), {"structure": "bandpass"}, "the transition is"),
    ((MIXED, "fc"), {"input_format": "cu8"}, "input_format")])
def test_a_bad_argument_is_named(arguments, keywords, message):
    with pytest.raises(ValueError, match=message):
        make(*arguments, **keywords)


def test_a_refused_setter_changes_nothing():
    bank = make(MIXED, structure="fft")
    for call in [lambda: bank.set_center_freq(3, 0), lambda: bank.set_center_freq(-1, 0),
                 lambda: bank.set_center_freq(0, np.inf), lambda: bank.set_enabled(3, False),
                 lambda: bank.latency(3), lambda: bank.process(np.zeros((2, 5)))]:
        with pytest.raises(ValueError, match="channel|shape"):
            call()
    assert bank.channels() == MIXED
