# SPDX-License-Identifier: GPL-3.0-or-later
"""The tunable filter meets its mask, at any width and any output rate."""
import csv
import subprocess
import sys
import warnings

import numpy as np
import pytest
from gnuradio import farrow
from gnuradio import filter as stock
from gnuradio.farrow import design, kernel
from manual import ROOT
from masks import assert_holds, gain_and_spur, one_filters_look_ahead, skirted
from reference import assert_close, in_pieces, noise, whole

KINDS = ["lowpass", "highpass", "bandpass", "bandstop", "complex_bandpass"]
each_back_end = pytest.mark.parametrize(
    "backend", ["volk", *["auto"] * bool(farrow.instruction_sets())])
pytestmark = pytest.mark.filterwarnings("ignore:a rate of")


def within(bands, passes, stops=None):
    """With the passbands cut to that size of frequency, and all from `stops` on stopped."""
    kept = [(max(low, -passes), min(high, passes)) for low, high in bands[0]]
    more = [(-0.5, -stops), (stops, 0.5)] if stops and stops < 0.5 else []
    return [span for span in kept if span[0] <= span[1]], bands[1] + more


def random_filter(rng, kind, lower):
    """Cutoffs and a transition that the lower rate can hold."""
    high = lower * 0.45 * 10 ** rng.uniform(-2, 0)
    transition = min(high * 10 ** rng.uniform(-1.7, 0.4), 0.3 * lower)
    if kind in ("lowpass", "highpass"):
        return high, transition
    low = high * rng.uniform(-1 if kind == "complex_bandpass" else 0.02, 0.98)
    flip = kind == "complex_bandpass" and rng.random() < 0.5
    return ((-high, -low) if flip else (low, high)), transition


@each_back_end
@pytest.mark.parametrize("seed", range(40))
def test_random_masks(seed, backend):
    rng, kind = np.random.default_rng(seed), KINDS[seed % 5]
    ratio = rng.choice([1, 1, 1, 1 / rng.integers(2, 12), 10 ** rng.uniform(-1, 0.6)])
    lower = min(ratio, 1)
    cutoff, transition = random_filter(rng, kind, lower)
    attenuation, ripple = rng.choice([30, 60, 80, 100, 120]), rng.choice([0.001, 0.1, 1])
    real = rng.random() < 0.4
    name = "cc" if not real else "fc" if kind == "complex_bandpass" else "ff"
    gain = rng.choice([1, -3.5])
    made = getattr(kernel, "tunable_filter_" + name)(1, kind, cutoff, transition, ratio,
                                                     attenuation, ripple, gain, backend=backend)
    bands = skirted(kind, cutoff, transition, 1)
    if ratio != 1 and kind in ("highpass", "bandstop"):
        bands = within(bands, 0.4 * lower, 0.6 * lower)
    assert_holds(made, bands, transition, attenuation, ripple, seed, gain=gain)
    reached = design.measure(made)
    assert not (reached.ripple_db > ripple or reached.attenuation_db < attenuation)


STRUCTURES = [
    ("lowpass", 0.2, 0.2, 1, "1. FIR: "), ("lowpass", 0.3, 0.02, 1, "1. FIR by FFT: "),
    ("lowpass", 0.4, 0.002, 1, "1. FIR by FFT: "), ("lowpass", 0.003, 0.001, 1, "transposed"),
    ("lowpass", 0.16, 0.002, 1 / 3, "FFT, down by 3"), ("lowpass", 0.45, 0.003, 2, "FFT, up by 2"),
    ("highpass", 0.002, 0.0003, 1, "the input less a lowpass\n"),
    ("lowpass", 0.488, 0.0005, 1, "less a lowpass that is moved to 0.5 "),
    ("highpass", 0.47, 0.01, 1, "FFT"),
    ("bandstop", (0.3, 0.3004), 0.0001, 1, "less a lowpass that is moved to +-0.3002"),
    ("bandpass", (0.3, 0.3004), 0.0001, 0.9173, "a lowpass that is moved to +-0.3002"),
    ("complex_bandpass", (-0.301, -0.3), 0.0003, 1, "moved to -0.3005")]
each_structure = pytest.mark.parametrize("kind, cutoff, transition, ratio, structure", STRUCTURES)


@pytest.mark.parametrize("attenuation", [80, 130])
@each_structure
def test_each_structure_meets_its_mask(kind, cutoff, transition, ratio, structure, attenuation):
    for make in kernel.tunable_filter_cc, kernel.tunable_filter_fc, kernel.tunable_filter_ff:
        if make is kernel.tunable_filter_ff and kind == "complex_bandpass":
            continue
        made = make(1, kind, cutoff, transition, ratio, attenuation)
        assert attenuation > 80 or structure in made.describe()
        assert_holds(made, skirted(kind, cutoff, transition, 1), transition, attenuation, count=0)
        most = 2 if attenuation == 80 else 2.1
        assert made.latency() <= most * one_filters_look_ahead(transition, attenuation)


@each_structure
def test_calls_streams_and_seeks_do_not_matter(kind, cutoff, transition, ratio, structure):
    def make(**more):
        return kernel.tunable_filter_cc(1, kind, cutoff, transition, ratio, **more)

    x = noise(2 * int(5 * make().latency() + 3000)).reshape(2, -1)
    expected = [whole(make(), row) for row in x]
    assert_close(in_pieces(make(streams=2), x, [1, 700, 33, 5000]), expected, 3e-5)
    part, cut = make(), x.shape[1] // 2
    first, start = part.seek(cut - part.overlap()), int(np.ceil(cut * ratio))
    y = whole(part, x[0, cut - part.overlap():])
    assert_close(y[start - first:], expected[0][start:], 3e-5)


@each_structure
def test_its_look_ahead_is_true_whatever_the_calls(kind, cutoff, transition, ratio, structure):
    made = kernel.tunable_filter_fc(1, kind, cutoff, transition, ratio)
    taken = given = 0
    for size in np.random.default_rng(0).integers(1, made.latency() / 2 + 50, 60):
        taken, given = taken + size, given + len(made.process(np.zeros(size, np.float32)))
        assert given >= (taken - 1 - made.latency()) * ratio - 1
    made.reset()
    assert len(made.process(np.zeros(taken, np.float32))) == given


@pytest.mark.parametrize("kind, cutoff, taps", [
    ("lowpass", 3000, stock.firdes.low_pass(1, 48e3, 3000, 500)),
    ("highpass", 3000, stock.firdes.high_pass(1, 48e3, 3000, 500)),
    ("bandpass", (2000, 9000), stock.firdes.band_pass(1, 48e3, 2000, 9000, 500)),
    ("bandstop", (2000, 9000), stock.firdes.band_reject(1, 48e3, 2000, 9000, 500)),
    ("complex_bandpass", (-9000, -2000), stock.firdes.complex_band_pass(1, 48e3, -9e3, -2e3, 500))])
def test_cutoffs_are_gnu_radios(kind, cutoff, taps):
    made = kernel.tunable_filter_cc(48e3, kind, cutoff, 500)
    freq = np.concatenate([np.ravel(cutoff) + away for away in (-500, 0, 500)])
    theirs = np.abs(np.exp(-2j * np.pi * np.outer(freq / 48e3, np.arange(len(taps)))) @ taps)
    ours = [abs(gain_and_spur(made, f / 48e3, True)[0]) for f in freq]
    assert np.abs(ours - theirs).max() < 0.01


@pytest.mark.parametrize("kind", ["bandpass", "bandstop"])
@pytest.mark.parametrize("low", [300, 100, 20])
def test_a_low_cutoff_near_0_hz_leaves_the_high_one_where_it_is(kind, low):
    made = kernel.tunable_filter_cc(48e3, kind, (low, 3000), 1000)
    assert abs(gain_and_spur(made, 3000 / 48e3, True)[0]) == pytest.approx(0.5, abs=0.01)
    assert_holds(made, skirted(kind, (low, 3000), 1000, 48e3), 1000)


@pytest.mark.parametrize("cutoff", [0.001, 0.1, 0.44, 0.451, 0.46, 0.47, 0.488, 0.499])
def test_the_gain_at_0_hz_is_exact(cutoff):
    for transition in 0.001, 0.01, 0.05, 0.09:
        for attenuation in 40, 80:
            made = kernel.tunable_filter_ff(1, "lowpass", cutoff, transition, None, attenuation)
            skip = int(made.latency()) + 2
            y = made.process(np.ones(2 * skip + 4096, np.float32))
            assert abs(y[skip:].mean(dtype=float) - 1) < 2e-5, made.describe()


def public_settings():
    path = ROOT.parent / "shared/stock-filters.csv"
    rows = [("complex", 96e3, 96e3, 250, 100), ("complex", 2.4e6, 1.2e6, 120e3, 960e3),
            ("real", 48e3, 48e3, 1000, 50), ("complex", 250e3, 25e3, 100e3, 20e3)]
    if path.exists():
        rows += [(row[1], *map(float, row[2:6])) for row in list(csv.reader(path.open()))[1:]]
    return rows


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_peoples_lowpasses(part):
    for samples, rate, output_rate, cutoff, width in public_settings()[part::4]:
        make = kernel.tunable_filter_ff if samples == "real" else kernel.tunable_filter_cc
        made = make(rate, "lowpass", cutoff, width, output_rate,
                    backend="volk" if part == 0 else "auto")
        if cutoff > 0.50001 * output_rate:
            cutoff, width = output_rate / 2, min(width, 0.2 * output_rate)
        passes, stops = skirted("lowpass", min(cutoff, output_rate / 2), width, rate)
        assert_holds(made, (passes, [(low, low) for low, _ in stops[1:]]), width, count=0,
                     outputs=100)
        reached = design.measure(made)
        assert reached.ripple_db <= 0.1 and not reached.attenuation_db < 80
        skirt = cutoff + width / 2 - passes[0][1]
        assert made.latency() <= 2 * one_filters_look_ahead(skirt / rate), made.describe()


AT_THE_LIMITS = """
import resource, sys
import numpy as np
from gnuradio import farrow
x = np.ones(1 << 16, np.complex64)
farrow.kernel.tunable_filter_cc(1, "lowpass", 0.1, 0.01).process(x)
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
made = farrow.kernel.tunable_filter_cc(1, *eval(sys.argv[1]))
last, calls = None, int(3 * made.latency()) >> 16
for call in range(calls * (2 if sys.argv[2] == "moves" else 1)):
    if calls <= call < calls + 40:
        made.set_cutoff(made.cutoff() * 1.01, made.transition() * 1.01)
    y = made.process(x)
    last = y[-1] if len(y) else last
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before, abs(last))
"""


@pytest.mark.slow
@pytest.mark.parametrize("arguments, edges, level", [
    (("lowpass", 1e-6, 1e-6), "stay", 1), (("lowpass", 1e-2, 1e-6), "stay", 1),
    (("highpass", 1e-2, 1e-6), "stay", 0), (("lowpass", 0.45, 4.5e-5), "stay", 1),
    (("bandstop", (0.1, 0.11), 1e-6), "stay", 1), (("lowpass", 1e-6, 5e-8, 0.003), "moves", 1),
    (("lowpass", 1e-5, 1e-6), "moves", 1)])
def test_the_limits_take_under_100_megabytes(arguments, edges, level):
    kilobytes, last = subprocess.check_output(
        [sys.executable, "-c", AT_THE_LIMITS, repr(arguments), edges], text=True).split()
    assert int(kilobytes) < 100e3 and abs(float(last) - level) < 1e-4


@pytest.mark.slow
def test_a_transition_of_a_millionth():
    made = kernel.tunable_filter_cc(1e6, "lowpass", 5, 1)
    assert_holds(made, ([(4.5, 4.5)], [(5.5, 5.5)]), 1, count=0)


@pytest.mark.parametrize("kind, cutoff, rate, passes, stops", [
    ("lowpass", 100e3, 25e3, (0, 10e3), (15e3, 125e3)),
    ("highpass", 3e3, 25e3, (3.5e3, 12e3), (13e3, 125e3)),
    ("bandpass", (3e3, 40e3), 25e3, (3.5e3, 12e3), (13e3, 125e3)),
    ("bandpass", (12e3, 20e3), 25e3, (13e3, 19.5e3), (0, 12e3)),
    ("bandstop", (3e3, 40e3), 25e3, (0, 2.5e3), (3.5e3, 125e3)),
    ("complex_bandpass", (-40e3, 40e3), 25e3, (-12e3, 12e3), (13e3, 125e3))])
def test_a_band_that_the_output_cannot_hold_is_narrowed(kind, cutoff, rate, passes, stops):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        made = kernel.tunable_filter_cc(250e3, kind, cutoff, 20e3 if kind == "lowpass" else 1e3,
                                        rate)
        made.set_cutoff(np.multiply(cutoff, 1.0001))
        made.set_cutoff(cutoff)
    assert len(said) == 1 and "25000 Hz cannot hold" in str(said[0].message)
    assert_holds(made, ([passes], [stops]), 1e3)


@pytest.mark.parametrize("arguments, passes", [
    (("lowpass", 12.5e3, 1e3, 25e3), (-12e3, 12e3)), (("highpass", 1e3, 500), (2e3, 125e3)),
    (("lowpass", 125e3, 250e3), (0, 0)), (("lowpass", 125e3, 1e3), (-125e3, 125e3)),
    (("bandpass", (51e3, 60e3), 1e3, 25e3), (51.5e3, 59.5e3)),
    (("bandpass", (37.5e3, 47e3), 1e3, 25e3), (38e3, 46.5e3)),
    (("bandpass", (9e3, 9e3), 1e3), (9e3, 9e3)), (("lowpass", 110e3, 260e3, 750e3), (0, 0)),
    (("complex_bandpass", (70e3, 90e3), 1e3, 24e3), (70.5e3, 89.5e3))])
@pytest.mark.filterwarnings("error")
def test_one_that_it_can_hold_is_kept_even_if_it_aliases(arguments, passes):
    assert_holds(kernel.tunable_filter_cc(250e3, *arguments), ([passes], []), 1e3)


@pytest.mark.parametrize("arguments, words", [
    (("low", 1e3, 100), "kind is 'low'"), (("lowpass", (1, 2), 100), "one for a lowpass"),
    (("bandpass", 1e3, 100), "two for a band"), (("bandpass", (2e3, 1e3), 100), "a low cutoff"),
    (("bandpass", (-1e3, 1e3), 100), "use complex_bandpass"), (("lowpass", 0, 100), "above 0 Hz"),
    (("lowpass", np.nan, 100), "finite"), (("highpass", 24e3, 100), "or nothing passes"),
    (("lowpass", "wide", 100), "cutoff is of type"), (("lowpass", 1e3, 0), "transition is 0"),
    (("lowpass", 10, 0.04), "at least 0.048 Hz"), (("lowpass", 2e4, 1), "at least 2 Hz"),
    (("bandpass", (1e-4, 2e-4), 100), "from 0 Hz and from half"),
    (("bandpass", (3e4, 4e4), 100), "within 24000 Hz"), (("lowpass", 1e3, 100, 0), "output_rate"),
    (("lowpass", 1e3, 100, None, 200), "attenuation_db"),
    (("lowpass", 1e3, 100, None, 80, 0.1, np.inf), "gain"),
    (("complex_bandpass", (1e3, 2e3), 100), "use tunable_filter_fc")])
def test_bad_arguments_are_named(arguments, words):
    for module in farrow, kernel:
        with pytest.raises(ValueError, match=words):
            module.tunable_filter_ff(48e3, *arguments)
