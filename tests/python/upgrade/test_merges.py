# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from drawing import LOWPASS, Drawing, levels, tones

X = (tones([0.11, -0.3], 40000) + tones([0.21], 40000) / 2) / 4


def assert_same_tones(upgraded, freqs, *sinks, **settings):
    for before, after in zip(*(np.atleast_2d(y) if not sinks else y
                               for y in upgraded.both(*sinks, **settings))):
        scale = levels(before, freqs).max()
        assert levels(after, freqs) == pytest.approx(levels(before, freqs), abs=0.017 * scale)
        assert scale > 0.01


@pytest.mark.parametrize("kind, items, fields", [
    ("blocks_interleaved_short_to_complex", "short", dict(scale_factor=1000)),
    ("blocks_interleaved_short_to_complex", "short", dict(vector_input=True)),
    ("blocks_interleaved_char_to_complex", "byte", dict(scale_factor=100)),
    ("blocks_short_to_float", "short", dict(scale=50))])
def test_an_integer_converter_becomes_the_input_format(kind, items, fields):
    x, is_real = 100 * tones([0.01], 9000), kind.endswith("float")
    np.round(x.real if is_real else x.view(float)).astype(
        np.int8 if items == "byte" else np.int16).tofile("integers")
    drawing = Drawing()
    drawing.join(drawing.add("source", "blocks_file_source", file="integers", type=items,
                             repeat=False, vlen=2 if "vector_input" in fields else 1),
                 drawing.add("converter", kind, **fields),
                 drawing.add("it", "low_pass_filter", **{
                     **LOWPASS, "type": "fir_filter_fff" if is_real else "fir_filter_ccf"}),
                 drawing.sink("float" if is_real else "complex"))
    upgraded = drawing.upgrade()
    assert "converter" not in upgraded.blocks and "is now part of it" in upgraded.report
    assert_same_tones(upgraded, [0.01])


def shifted(kind, fields):
    drawing = Drawing()
    drawing.slider("tuning", 4800, -9600, 9600)
    drawing.join(drawing.source(X), drawing.add("mixer", kind, comment="To 0 Hz", **fields),
                 drawing.add("it", "low_pass_filter", **LOWPASS, decim=4), drawing.sink())
    if kind == "blocks_multiply_xx":
        drawing.join(drawing.add("tone", "analog_sig_source_x", samp_rate=48e3, freq="-tuning",
                                 amp=2, waveform="analog.GR_COS_WAVE"), ("mixer", 1))
    return drawing


@pytest.mark.parametrize("kind, fields", [
    ("blocks_rotator_cc", dict(phase_inc="-2 * 3.14159265 * tuning / 48e3")),
    ("blocks_freqshift_cc", dict(sample_rate=48e3, freq="-tuning")), ("blocks_multiply_xx", {})])
def test_a_mixer_and_a_lowpass_become_a_bandpass(kind, fields):
    upgraded = shifted(kind, fields).upgrade()
    assert upgraded.kind("it") == "farrow_bandpass" and len(upgraded.blocks) == 4
    assert upgraded.fields("it")["comment"] == "To 0 Hz"
    assert_same_tones(upgraded, [0.04])
    assert_same_tones(upgraded, [0.04], tuning=9600)


@pytest.mark.parametrize("state", ["enabled", "disabled"])
def test_nothing_is_merged_where_another_block_reads_in_between(state):
    drawing = shifted("blocks_freqshift_cc", dict(sample_rate=48e3, freq="-tuning"))
    drawing.join("mixer", drawing.add("reader", "blocks_null_sink", state=state))
    assert drawing.upgrade().kind("it") == "farrow_tunable_filter"


TUNER = ("freq_xlating_fir_filter_xxx", dict(decim=2, samp_rate=48e3, center_freq=4800,
                                             taps="firdes.low_pass(2, 48e3, 9e3, 2e3)"))
HALVER = ("rational_resampler_xxx", dict(decim=2))


def slower(**fields):
    return "low_pass_filter", {**LOWPASS, "samp_rate": 24e3, "decim": 2, "gain": 3, **fields}


@pytest.mark.parametrize("chain, left, freqs", [
    ([TUNER, slower()], 1, [0.04, 0.44]), ([TUNER, HALVER], 1, [0.04]),
    ([HALVER, slower(cutoff_freq=5900, width=200)], 1, [0.44]),
    ([TUNER, slower(samp_rate=1, cutoff_freq=0.1, width=0.02), HALVER], 2, [0.08]),
    ([TUNER, HALVER, HALVER], 1, [0.08])])
def test_decimators_in_a_row_become_one_if_the_last_is_the_narrowest(chain, left, freqs):
    drawing = Drawing()
    drawing.join(drawing.source(X), *(drawing.add(f"it{n}", kind, **fields)
                                      for n, (kind, fields) in enumerate(chain)), drawing.sink())
    upgraded = drawing.upgrade()
    assert sum(kind.startswith("farrow") for kind in upgraded.kinds) == left, upgraded.report
    depth = int(upgraded.fields(f"it{len(chain) - 1}")["attenuation_db"])
    assert depth >= (2 * 53 if left == 1 else 80)
    assert_same_tones(upgraded, freqs)


@pytest.mark.parametrize("count", [3, 4])
def test_four_tuners_on_one_source_become_a_bank(count):
    drawing = Drawing()
    drawing.slider("tuning", 4800, 0, 9600)
    drawing.source(X)
    sinks = [drawing.sink(name=f"sink{n}") for n in range(count)]
    for n, centre in enumerate(["tuning", 9600, -14880, 4800][:count]):
        drawing.join("source", drawing.add(
            f"it{n}", "freq_xlating_fir_filter_xxx", samp_rate=48e3, decim=4 + 4 * (n == 3),
            center_freq=centre, taps="firdes.low_pass(1, 48e3, 2e3, 1e3)"), sinks[n])
    upgraded = drawing.upgrade()
    assert upgraded.kinds.count("farrow_tuner_bank" if count == 4 else "farrow_bandpass") == (
        1 if count == 4 else 3)
    assert_same_tones(upgraded, [0.04, 0.08, 0.44, -0.36], *sinks, tuning=9600)
