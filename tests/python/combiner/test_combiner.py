# SPDX-License-Identifier: GPL-3.0-or-later
"""The combiner's kernel, against analytic tones and against separate bandpasses."""
import pickle

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio.farrow import design
from reference import assert_close, defining_sum, noise, output_count, split_tone, tone, whole
from scipy.signal import welch

RATE = 1e6
MIXED = [(2e5, 25e3), (-123_456, 24e3), (3e5, 44_100.3), (1e4, 8e3, 600, 300)]
PULSE = design.root_raised_cosine(24, 6, 0.35)


def tones_for(carriers, seconds, share=0.4):
    return [tone(share * one.bandwidth / one.input_rate, np.arange(int(seconds * one.input_rate)))
            for one in carriers]


@pytest.mark.parametrize("seed", range(12))
def test_every_carrier_meets_its_specification(every_back_end, seed):
    rng = np.random.default_rng(seed)
    attenuation, ripple = [(80, 0.1), (45, 1), (100, 0.01), (120, 0.001)][seed % 4]
    rates = rng.choice([25e3, 2e5, rng.uniform(2e4, 9e4), rng.uniform(1e5, 4e5)], 2, replace=False)
    carriers = [farrow.carrier(rng.uniform(-5e5, 5e5), rate, rate * rng.choice([0.8, 0.5, 0.1]))
                for rate in rates]
    kernel = farrow.kernel.combiner_cc(RATE, carriers, attenuation, ripple)
    one, skip = carriers[0], int(1.1 * kernel.latency() / carriers[0].input_rate * RATE)
    count = int((2 * skip + 30_000) * one.input_rate / RATE)
    edge, stop = one.bandwidth / 2, one.bandwidth / 2 + one.transition
    for freq in [edge, -edge, rng.uniform(-edge, edge), *[stop] * bool(stop <= one.input_rate / 2)]:
        y = whole(kernel, [tone(freq / one.input_rate, np.arange(count)), []])
        assert len(y) == output_count(count, one.input_rate, RATE)
        k = np.arange(skip, len(y) - skip)
        gain, spur = split_tone(y[k], k, (one.center_freq + freq) / RATE if freq != stop else None)
        assert spur <= 10**(-attenuation / 20), kernel.describe()
        assert freq == stop or abs(gain - 1) <= 1 - 10**(-ripple / 40)


@pytest.mark.parametrize("kind", ["cc", "cf"])
def test_it_is_the_sum_of_separate_bandpasses(kind):
    kernel = getattr(farrow.kernel, "combiner_" + kind)(RATE, MIXED)
    carriers = kernel.carriers()
    signals = [x * np.hanning(len(x)) for x in tones_for(carriers, 0.2)]
    y, total = whole(kernel, signals), 0
    for one, x in zip(carriers, signals):
        spec = farrow.filter_spec.from_hz(one.input_rate, one.bandwidth / 2,
                                          one.bandwidth / 2 + one.transition, ripple_db=0.001)
        alone = whole(getattr(farrow.kernel, "bandpass_" + kind)(
            one.input_rate, RATE, one.center_freq, spec, from_baseband=True), x)
        total = total + np.pad(alone, (0, len(y) - len(alone)))
    assert len(y) == 200_000
    assert_close(y, total, 3e-4)


@pytest.mark.parametrize("centre", [1e4, -1e4, 2.5e5, 4.9e5, -4.9e5, 7.7e5])
def test_a_real_output_is_the_real_part(centre):
    x, carriers = [noise(3000)], [(centre, 24e3)]
    real, both = (whole(make(RATE, carriers, 110, 0.001), x)
                  for make in (farrow.kernel.combiner_cf, farrow.kernel.combiner_cc))
    assert_close(real, both.real, 2e-3)  # their skirts differ


@pytest.mark.parametrize("samples_per_symbol", [2, 2.6, 8, 104.17])
def test_symbols_get_their_pulse(every_back_end, samples_per_symbol):
    symbols = np.random.default_rng(0).choice([1, -1, 1j, -1j], 300)
    rate = 9600 * samples_per_symbol
    y = whole(farrow.kernel.combiner_cc(rate, [farrow.carrier(1234, 9600, pulse=PULSE, gain=2)]),
              [symbols])
    wanted = 2 * defining_sum(symbols, samples_per_symbol, PULSE.coefficients, 1)
    assert_close(y, wanted * tone(1234 / rate, np.arange(len(y))), 2e-3)


def test_a_pulse_may_be_lopsided_and_stretched():
    pulse = farrow.poly_filter(design.from_function(
        lambda t: np.exp(-2 * (t - 0.4)**2), 8, 7).coefficients, stretch=2)
    x = noise(200)
    y = whole(farrow.kernel.combiner_cc(7, [farrow.carrier(0, 1, pulse=pulse)]), [x])
    assert_close(y, defining_sum(x, 7, pulse.coefficients, 2), 2e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_cuts_between_calls_do_not_matter(seed):
    kernel, rng = farrow.kernel.combiner_cc(RATE, MIXED), np.random.default_rng(seed)
    signals = [noise(int(rate * rng.uniform(0.1, 0.3)), seed) for _, rate, *_ in MIXED]
    pieces = zip(*(np.split(x, np.sort(rng.integers(len(x), size=30))) for x in signals))
    assert_close(np.concatenate([*map(kernel.process, pieces), kernel.flush()]),
                 whole(kernel, signals))


def test_ringing_is_kept_at_both_ends():
    carriers = [farrow.carrier(0, 1e4, pulse=PULSE), MIXED[3]]
    plain, ringing = (whole(farrow.kernel.combiner_cc(RATE, carriers, keep_ringing=keep),
                            [noise(50), noise(40)]) for keep in (False, True))
    ring = (len(ringing) - len(plain)) // 2
    assert_close(ringing[ring:-ring], plain)
    assert np.abs(ringing[[0, -1]]).max() < 1e-4 < np.abs(plain[[0, -1]]).min()


def changed(carrier, change):
    """A steady carrier, with a change after 0.1 s."""
    kernel = farrow.kernel.combiner_cc(RATE, [carrier, (-4e5, 2e5)])
    x = [np.ones(int(0.1 * carrier[1])), np.zeros(20_000)]
    first = kernel.process(x)
    change(kernel)
    return np.concatenate([first, whole(kernel, x)])


@pytest.mark.parametrize("carrier", [(1e5, 25e3), (1e5, 44_110), (1e5, 8e3, 1000, 500)])
@pytest.mark.parametrize("change, centre, factor", [
    (lambda k: k.set_center_freq(0, 100_507), 100_507, 1),
    (lambda k: k.set_center_freq(0, 2e5), 2e5, 1),
    (lambda k: k.set_gain(0, -2), 1e5, -2), (lambda k: k.set_enabled(0, False), 1e5, 0),
    (lambda k: k.set_phase(0, 1), 1e5, np.exp(1j))])
def test_a_change_keeps_the_phase_and_makes_no_click(carrier, change, centre, factor):
    y, n = changed(carrier, change), np.arange(200_000)
    assert np.abs(y - tone(0.1, n))[30_000:70_000].max() < 1e-3
    assert np.abs(y - factor * tone(centre / RATE, n - 100_000))[130_000:170_000].max() < 1e-3
    freq, power = welch(y[30_000:170_000], RATE, ("kaiser", 14), 4096, detrend=False,
                        return_onesided=False)
    away = (np.abs(freq - 1e5) > 30e3) & (np.abs(freq - centre) > 30e3)
    # A carrier with a stage of its own hops after its filter, which spreads a little.
    hops_late = centre == 2e5 and "before that" in farrow.combiner_cc(
        RATE, [carrier, (-4e5, 2e5)]).describe()
    assert power[away].max() < (1e-6 if hops_late else 1e-9) * power.max()


def test_a_carrier_that_starts_off_fades_in():
    y = changed((0, 25e3, None, None, 1, None, False), lambda k: k.set_enabled(0, True))
    assert not y[:90_000].any() and np.abs(y[110_000:190_000] - 1).max() < 1e-3
    assert np.abs(np.diff(y[:190_000])).max() < 2 / (32 * 40)


@pytest.mark.parametrize("carriers, text", [
    ([], "the number of carriers is 0"), (5, "must be a list of farrow.carrier"),
    ([(0,)], r"carriers\[0\] is \(0,\)"), ([(2e5, 1e4), (0, 0)], r"carriers\[1\].input_rate is 0"),
    ([(2e5, 1e4, 1e4)], r"carriers\[0\].bandwidth is 10000.* within its input_rate"),
    ([(2e5, 1e4, None, None, np.nan)], r"carriers\[0\].gain is nan"),
    ([(2e5, 1e4, 1e7, None, 1, PULSE)], "64 times the symbol rate"),
    ([(3e3, 1e4)], "clear of the band's mirror image")])
def test_a_bad_list_is_refused(carriers, text):
    with pytest.raises(ValueError, match=text):
        farrow.combiner_cf(RATE, carriers)


def test_bad_calls_are_refused_and_change_nothing():
    kernel = farrow.kernel.combiner_cc(RATE, MIXED[:2])
    for call, text in [(lambda: kernel.process([[1]]), "each of the 2 carriers"),
                       (lambda: kernel.process([[1], [[1]]]), r"x\[1\] has shape"),
                       (lambda: kernel.set_gain(2, 1), "carrier is 2"),
                       (lambda: kernel.set_center_freq(0, np.inf), "center_freq is inf")]:
        with pytest.raises(ValueError, match=text):
            call()
    assert kernel.carriers() == [farrow.carrier(*one) for one in MIXED[:2]]
    assert len(kernel.flush()) == 0


def test_a_carrier_is_a_value():
    one = farrow.carrier(1, 9600, gain=0.5, pulse=PULSE)
    assert pickle.loads(pickle.dumps(one)) == farrow.carrier(*one) == one
    assert (one.bandwidth, farrow.carrier(0, 100).bandwidth) == (4 * 9600, 80)
