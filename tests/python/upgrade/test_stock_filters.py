# SPDX-License-Identifier: GPL-3.0-or-later
"""Tones go through each flowgraph before and after, in the code that GRC makes."""
import csv
import os
from pathlib import Path

import numpy as np
import pytest
from drawing import LOWPASS, Drawing, decibels, levels, one_block, tones
from gnuradio.farrow._upgrade.responses import Response, response_of
from gnuradio.farrow._upgrade.scope import Stays
from gnuradio.filter import firdes

RATE = dict(samp_rate=48000)
BAND = dict(**RATE, low_cutoff_freq=3000, high_cutoff_freq=9000, width=1000)
TUNED = dict(**RATE, center_freq=9000, decim=4)
LOW = "firdes.low_pass(3, 48000, 4000, 1000)"
# The stock block and its fields; ours; outputs for each input; tones that pass, with where they
# come out; and tones that are stopped.
CASES = [
    ("low_pass_filter", dict(LOWPASS, gain=2), "tunable_filter", 1, {-3000: -3000}, [5000]),
    ("low_pass_filter", dict(LOWPASS, type="fir_filter_fff", decim=5), "tunable_filter", 1 / 5,
     {3000: 3000}, [8000]),
    ("low_pass_filter", dict(LOWPASS, type="interp_fir_filter_ccf", interp=3, decim=7, gain=6,
                             samp_rate=144e3), "tunable_filter", 3, {3000: 3000}, [9000]),
    ("low_pass_filter", dict(LOWPASS, win="window.WIN_RECTANGULAR"), "tunable_filter", 1, {},
     [9e3]),
    ("low_pass_filter", dict(LOWPASS, win="window.WIN_KAISER", beta=10), "tunable_filter", 1,
     {1000: 1000}, [5500]),
    ("low_pass_filter", dict(LOWPASS, decim=8), "tunable_filter", 1 / 8, {3200: -2800}, [7000]),
    ("filter_fft_low_pass_filter", dict(LOWPASS, type="ccc", decim=2), "tunable_filter", 1 / 2,
     {3000: 3000}, [7000]),
    ("high_pass_filter", LOWPASS, "tunable_filter", 1, {-5000: -5000, 23e3: 23e3}, [3000]),
    ("high_pass_filter", dict(LOWPASS, decim=2), "tunable_filter", 1 / 2, {15e3: -9e3}, [3000]),
    ("band_pass_filter", dict(BAND, type="fir_filter_fff"), "tunable_filter", 1, {6e3: 6e3}, [2e3]),
    ("band_pass_filter", dict(BAND, type="fir_filter_ccc"), "tunable_filter", 1, {6e3: 6e3},
     [-5e3]),
    ("band_pass_filter", dict(BAND, type="fir_filter_fcc", decim=2), "tunable_filter", 1 / 2,
     {6000: 6000}, [11e3]),
    ("band_reject_filter", dict(BAND, type="fir_filter_ccf"), "tunable_filter", 1, {1e3: 1e3},
     [6e3]),
    ("fir_filter_xxx", dict(type="ccf", decim=3, taps=LOW), "tunable_filter", 1 / 3, {3e3: 3e3},
     [6e3]),
    ("fir_filter_xxx", dict(type="fcc", taps="filter.firdes.low_pass_2(1, 48e3, cutoff_freq=4e3, "
                            "transition_width=1e3, attenuation_dB=60)"), "tunable_filter", 1,
     {3000: 3000}, [6000]),
    ("fir_filter_xxx", dict(type="fff", decim=2, taps="firdes.root_raised_cosine(2, 8, 1, .3, 89)"),
     "resampler", 1 / 2, {1000: 1000, 3000: 3000}, []),
    ("fft_filter_xxx", dict(type="ccc", taps="firdes.complex_band_pass(1, 48, -9, -3, 1)"),
     "tunable_filter", 1, {-6000: -6000}, [5000]),
    ("interp_fir_filter_xxx", dict(type="ccf", interp=2, taps="firdes.low_pass(1, 2, .3, .05)"),
     "tunable_filter", 2, {9000: 9000}, [20e3]),
    ("interp_fir_filter_xxx", dict(type="ccc", interp=2, taps="firdes.root_raised_cosine(2, 2, 1, "
                                   ".35, 23)"), "resampler", 2, {9000: 9000, 23e3: 23e3}, []),
    ("rational_resampler_xxx", dict(type="fff", interp=147, decim=160), "resampler", 147 / 160,
     {16e3: 16e3}, [23e3]),
    ("rational_resampler_xxx", dict(type="ccc", interp=6, decim=2, fbw=0.45), "resampler", 3,
     {21e3: 21e3}, []),
    ("rational_resampler_xxx", dict(type="ccf", interp=2, decim=3,
                                    taps="firdes.low_pass(1, 96e3, 9e3, 2e3)"),
     "tunable_filter", 2 / 3, {7000: 7000}, [13e3]),
    ("pfb_arb_resampler_xxx", dict(type="ccf", rrate=0.37), "resampler", 0.37, {4e3: 4e3}, [11e3]),
    ("pfb_arb_resampler_xxx", dict(type="fff", rrate=1.3), "resampler", 1.3, {18e3: 18e3}, []),
    ("pfb_arb_resampler_xxx",
     dict(type="ccf", rrate=3.7, taps="firdes.root_raised_cosine(32, 32, 1,"
          " .35, 352)"), "resampler", 3.7, {9e3: 9e3, 23e3: 23e3}, []),
    ("mmse_resampler_xx", dict(type="float", phase_shift=0, resamp_ratio=0.8), "resampler", 1.25,
     {11e3: 11e3}, []),
    ("mmse_resampler_xx", dict(type="complex", phase_shift=0.5, resamp_ratio=3.3), "resampler",
     1 / 3.3, {6000: 6000}, []),
    ("pfb_interpolator_ccf", dict(interp=3, taps="firdes.low_pass(6, 3, .3, .1)"), "tunable_filter",
     3, {9000: 9000}, [20e3]),
    ("pfb_decimator_ccf", dict(decim=4, channel=3, taps=LOW), "bandpass", 1 / 4, {-11e3: 1e3},
     [14e3]),
    ("pfb_decimator_ccf", dict(decim=4, channel=1, taps=[]), "bandpass", 1 / 4, {13e3: 1e3},
     [-9e3]),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, type="ccf", taps=LOW), "bandpass", 1 / 4,
     {7000: -2000}, [14e3]),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, type="fcc", taps="firdes.low_pass(1, 1, .08, .02)"),
     "bandpass", 1 / 4, {12e3: 3e3}, [14e3]),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, type="ccc", taps="firdes.complex_band_pass(1, 48e3,"
                                         " 300, 2700, 300)"), "bandpass", 1 / 4, {10e3: 1e3},
     [7e3]),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, type="ccf", decim=8, taps=LOW), "bandpass", 1 / 8,
     {12200: -2800}, [16e3]),
    ("freq_xlating_fft_filter_ccc", dict(TUNED, taps=LOW), "bandpass", 1 / 4, {7e3: -2e3}, [14e3])]


@pytest.mark.parametrize("kind, fields, ours, ratio, passed, stopped", CASES)
def test_tones_come_out_as_before(kind, fields, ours, ratio, passed, stopped):
    types = {"float": "fff", "complex": "ccc"}.get(fields.get("type"), fields.get("type", "ccc"))
    x = tones(np.array([*passed, *stopped]) / 48000, 24000, is_real=types[-3] == "f")
    upgraded = one_block(kind, x, "float" if types[-2] == "f" else "complex", **fields).upgrade()
    assert upgraded.kind("it") == "farrow_" + ours, upgraded.report
    before, after = upgraded.both()
    assert len(after) == pytest.approx(24000 * ratio + 22 * ("blocks_delay" in upgraded.kinds),
                                       abs=1)
    wanted = np.array([*passed.values()]) / 48000 / ratio
    if passed:
        assert np.abs(decibels(levels(after, wanted) / levels(before, wanted))).max() < 0.15
    leaks = (np.array(stopped) - fields.get("center_freq", 0)) / 48000 / ratio
    assert (levels(after, leaks) < 1.1e-4 * fields.get("gain", 3 if LOW in fields.values() else 1)
            * (2 if "(6," in fields.get("taps", "") else 1)).all()
    assert upgraded.is_final()


@pytest.mark.parametrize("taps, fields", [
    ("variable_low_pass_filter_taps", dict(cutoff_freq="edge", width=500)),
    ("variable_band_pass_filter_taps", dict(type="complex_band_pass", low_cutoff_freq=-2000,
                                            high_cutoff_freq="edge", width=500)),
    ("variable", dict(value="firdes.low_pass(1, samp_rate, edge, 500)"))])
@pytest.mark.parametrize("kind", ["fir_filter_xxx", "freq_xlating_fir_filter_xxx"])
def test_what_steered_the_old_block_steers_ours(kind, taps, fields):
    drawing = one_block(kind, tones([1e3 / 48e3, 3e3 / 48e3], 48000), variables=RATE, type="ccc",
                        decim=4, taps="renamed", center_freq="tuning")
    drawing.slider("edge", 2000, 0, 20e3)
    drawing.slider("tuning", 0, -5e3, 5e3)
    drawing.add("renamed", "variable", value="taps")
    drawing.add("taps", taps, **fields)
    upgraded = drawing.upgrade()
    assert upgraded.kind("it").startswith("farrow")
    assert "with edge at 20000, ours would" in upgraded.report  # the old one aliases there
    for settings in ({}, {"edge": 4000}, {"tuning": 2000}, {"samp_rate": 24000}):
        freqs = np.array([1e3, 3e3]) / 12e3 - ("xlat" in kind) * settings.get("tuning", 0) / 12e3
        before, after = (levels(y, freqs) for y in upgraded.both(**settings))
        assert after == pytest.approx(before, abs=0.015), settings
        assert (after[1] > 0.9) == bool(settings.keys() - {"tuning"} or settings and "xlat" in kind)


def test_a_volume_that_starts_at_zero_can_be_turned_up():
    drawing = one_block("low_pass_filter", tones([0.01], 9000), **LOWPASS, gain="volume")
    drawing.slider("volume", 0, 0, 5)
    before, after = drawing.upgrade().both(volume=3)
    assert levels(after, [0.01]) == pytest.approx(levels(before, [0.01]), rel=0.01)


@pytest.mark.parametrize("kind, fields, reason", [
    ("fir_filter_xxx", dict(taps="[1, 2, 1]"), "from a firdes call"),
    ("fir_filter_xxx", dict(taps="firdes.hilbert(31)"), "firdes.hilbert, are no plain band"),
    ("fir_filter_xxx", dict(taps=f"[2 * tap for tap in {LOW}]"), "from a firdes call"),
    ("fir_filter_xxx", dict(type="fsf", taps=LOW), "no integer output"),
    ("fir_filter_xxx", dict(taps="firdes.root_raised_cosine(1, 4, 1, knob, 45)"), "knob steers"),
    ("fft_filter_xxx", dict(taps="firdes.root_raised_cosine(1, 4, 1, .3, 45)"), "no faster"),
    ("low_pass_filter", dict(LOWPASS, cutoff_freq="missing"), "'missing' is not defined"),
    ("low_pass_filter", dict(LOWPASS, cutoff_freq="3 +"), "no Python"),
    ("low_pass_filter", dict(LOWPASS, cutoff_freq=30e3), "has no value"),
    ("low_pass_filter", dict(LOWPASS, decim=0), "has no value"),
    ("low_pass_filter", dict(LOWPASS, state="disabled"), "it is disabled"),
    ("low_pass_filter", dict(LOWPASS, state="bypassed"), "it is bypassed"),
    ("mmse_resampler_xx", dict(phase_shift=0.3, resamp_ratio=1), "only delays"),
    ("mmse_resampler_xx", dict(phase_shift=0, resamp_ratio=50), "skips most"),
    ("freq_xlating_fir_filter_xxx", dict(TUNED, taps="firdes.band_pass(1, 48e3, 1e3, 3e3, 500)"),
     "has one band")])
def test_what_cannot_be_proved_stays_with_its_reason(kind, fields, reason):
    drawing = one_block(kind, [0j], **fields)
    drawing.slider("knob", 0.3, 0.1, 1)
    upgraded = drawing.upgrade()
    assert upgraded.data["blocks"] == drawing.blocks and reason in upgraded.report


@pytest.mark.parametrize("ours, fault", [
    (firdes.low_pass(1.03, 1, 0.1, 0.01), "differ by"),
    (firdes.low_pass(1, 1, 0.09, 0.01), "ours would"),
    (firdes.low_pass_2(1, 1, 0.115, 0.01, 90), "would stop")])
def test_the_check_finds_a_worse_filter(ours, fault):
    with pytest.raises(Stays, match=fault):
        Response(firdes.low_pass(1, 1, 0.1, 0.02), 1).compare(response_of(np.array(ours), 1))


def public_rows():
    path = Path(os.environ.get("FARROW_RECORDINGS", "nowhere")).parent / "stock-filters.csv"
    if not path.exists():
        pytest.skip("the settings of public flowgraphs are not beside FARROW_RECORDINGS")
    return list(csv.DictReader(path.open()))


def random_rows():
    rng = np.random.default_rng(5)
    for block in ["low_pass_filter", "freq_xlating_fir_filter"] * 10:
        rate = 2e6 / rng.choice([1, 2, 5, 40])
        cutoff = rate * 10 ** rng.uniform(-2.3, -0.31)
        yield dict(block=block, samples=rng.choice(["real", "complex"]), input_rate=2e6,
                   output_rate=rate, cutoff=cutoff, width=cutoff * 10 ** rng.uniform(-1, 0.3))


@pytest.mark.slow
@pytest.mark.parametrize("rows", [public_rows, random_rows])
def test_nine_settings_in_ten_are_replaced(rows):
    drawing = Drawing()
    for number, row in enumerate(rows()):
        fields = dict(samp_rate=row["input_rate"], cutoff_freq=row["cutoff"], width=row["width"],
                      decim=round(float(row["input_rate"]) / float(row["output_rate"])))
        if row["block"] == "low_pass_filter":
            drawing.add(f"it{number}", "low_pass_filter", **fields,
                        type="fir_filter_" + ("ccf" if row["samples"] == "complex" else "fff"))
        else:
            drawing.add(f"it{number}", "freq_xlating_fir_filter_xxx", **fields,
                        type="ccf" if row["samples"] == "complex" else "fcf",
                        center_freq=float(row["input_rate"]) / 5,
                        taps="firdes.low_pass(1, {samp_rate}, {cutoff_freq}, {width})"
                        .format(**fields))
    upgraded = drawing.upgrade()
    print(*(line for line in upgraded.report.splitlines() if "stays" in line or "Replaced" in line),
          sep="\n")
    assert sum(kind.startswith("farrow") for kind in upgraded.kinds) >= 0.9 * len(drawing.blocks)


@pytest.mark.parametrize("width, is_told", [(1000, False), (30e3, True)])
def test_a_skirt_that_shapes_the_signal_is_named(width, is_told):
    report = one_block("low_pass_filter", [0j], **{**LOWPASS, "width": width}).upgrade().report
    assert ("skirt is steeper" in report) == is_told


@pytest.mark.parametrize("kind", ["fir_filter_xxx", "freq_xlating_fir_filter_xxx"])
def test_the_skirt_that_fm_fills_is_kept(kind):
    freqs = np.array([4e3, 5e3, 6e3]) / 96e3
    upgraded = one_block(kind, tones(freqs, 20000), decim=2, samp_rate=96e3,
                         taps="firdes.low_pass(1, 96e3, 6e3, 5e3)").upgrade()
    before, after = (levels(y, 2 * freqs) for y in upgraded.both())
    assert (after > 0.8 * before).all() and before[2] == pytest.approx(0.5, abs=0.02)
