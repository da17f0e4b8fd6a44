# SPDX-License-Identifier: GPL-3.0-or-later
"""What those who come from NumPy and SciPy expect: pickles, masks, edges and file formats."""
import copy
import ctypes.util
import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import digital, farrow
from gnuradio.farrow import design, kernel
from reference import assert_close, noise, tone
from scipy import signal

PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
COPIERS = [copy.copy, copy.deepcopy,
           *(lambda thing, protocol=protocol: pickle.loads(pickle.dumps(thing, protocol))
             for protocol in PROTOCOLS)]


@pytest.mark.parametrize("thing", [
    farrow.filter_spec(0.3), design.lagrange(3), design.b_spline(3), farrow.channel(1, 2),
    farrow.carrier(1, 2), design.bands(farrow.filter_spec())[0]],
                         ids=lambda one: type(one).__name__)
def test_a_value_pickles_in_every_protocol(thing):
    assert all(repr(copier(thing)) == repr(thing) for copier in COPIERS)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_what_cannot_be_pickled_says_so(protocol):
    for thing in [farrow.resampler_cc(1, 2), farrow.delay_ff(1, 2), design.value_at(0, 1)]:
        with pytest.raises(TypeError, match="pickle"):
            pickle.dumps(thing, protocol)
    for module in (farrow._native, farrow._native.design, farrow._native.kernel):
        assert all("__reduce_ex__" in vars(kind)
                   for _, kind in inspect.getmembers(module, inspect.isclass))


@pytest.mark.parametrize("make, set_up, rows", [
    (lambda: kernel.resampler_cc(3, 7, design.lagrange(3), ramp=50),
     lambda one: (one.set_output_rate(7.001), one.shift_time(0.3)), 0),
    (lambda: kernel.bandpass_cc(9, 2, 1), lambda one: (one.set_phase(1), one.seek(1001)), 0),
    (lambda: kernel.tuner_bank_cc(9, [[1, 2]]), lambda one: one.set_center_freq(0, -2), 0),
    (lambda: kernel.combiner_cc(9, [(1, 2)]), lambda one: one.set_gain(index=0, gain=2), 1),
    (lambda: kernel.channelizer_cc(8, 1, 2, [1, -2]), lambda one: None, 0),
    (lambda: kernel.delay_cc(2.5, 9), lambda one: one.set_delay(1.25), 0),
    (lambda: kernel.symbol_sync_cc(4, constellation=digital.constellation_qpsk()),
     lambda one: one.set_loop_bw(0.02), 0)])
def test_a_kernel_that_has_not_started_is_copied_with_its_settings(make, set_up, rows):
    original, x = make(), [noise(3000)] if rows else noise(3000)
    set_up(original)
    copies = [copier(original) for copier in COPIERS]
    wanted = original.process(x)
    assert np.size(wanted) and all(np.array_equal(one.process(x), wanted) for one in copies)
    with pytest.raises(TypeError, match="has started"):
        copy.copy(original)


def test_a_kernel_is_copied_after_its_end_unless_it_was_steered():
    channels = [[1, 2]]
    bank = kernel.tuner_bank_cc(9, channels)
    channels[0][0] = 3
    bank.process(noise(100))
    bank.flush()
    assert copy.copy(bank).center_freq(0) == 1
    bank.process(noise(100))
    bank.set_center_freq(0, 2)
    bank.reset()
    for lost in (bank, kernel.tuner_bank_cc(9, iter(channels))):
        with pytest.raises(TypeError):
            copy.copy(lost)


@pytest.mark.parametrize("ratio", [0.013, 0.5, 1, 1.37])
@pytest.mark.parametrize("kind", [np.int16, float, complex])
def test_gaps_come_out_masked_and_spoil_nothing_else(kind, ratio):
    data = np.full((2, 40_000), 100, kind)
    data[1, 20_000] = -9999
    y = farrow.resample(np.ma.masked_equal(data, -9999), 1, ratio, edges="hold")
    reach = np.abs(np.flatnonzero(y.mask[1]) / ratio - 20_000)
    assert not y.mask[0].any() and reach.min() <= 1 / ratio and reach.max() < 50 / min(ratio, 1)
    assert np.abs(y - 100).max() < 1


def test_gaps_elsewhere():
    x = np.ma.masked_equal(np.arange(200.0), 100)
    assert list(farrow.interpolate(x, [50, 100.5]).mask) == [False, True]
    assert farrow.resample([x, x], 1, 2).mask[1, 200]
    assert np.isnan(kernel.resampler_ff(1, 2, streams=2).process([x, x])[1, 200])
    assert np.isnan(kernel.resampler_ff(1, 2).process(x)[200])
    with pytest.raises(ValueError, match="has masked values"):
        kernel.resampler_ff(1, 2, input_format="s16").process(x.astype(np.int16))
    lazy = pytest.importorskip("dask.array").from_array(x, chunks=70, asarray=False)
    y, wanted = farrow.resample(lazy, 2, 3).compute(), farrow.resample(x, 2, 3)
    assert np.array_equal(y.mask, wanted.mask) and np.abs(y - wanted).max() < 1e-3


@pytest.mark.parametrize("count", [2, 7, 600])
@pytest.mark.parametrize("edges", ["wrap", "line"])
def test_edges_are_scipys(edges, count):
    x, ours = np.array([noise(count, seed) for seed in (0, 1)]), design.lagrange(7)
    taps = ours.impulse_response(np.arange(-12, 13) / 3)
    wanted = signal.resample_poly(x, 3, 1, -1, taps / 3, padtype=edges)
    assert_close(farrow.resample(x, 1, 3, ours, -1, edges=edges), wanted)


@pytest.mark.parametrize("edges", ["wrap", "line"])
def test_those_edges_reach_across_a_dask_array(edges):
    x = np.array([noise(3000, seed) for seed in range(3)]).T
    lazy = pytest.importorskip("dask.array").from_array(x, chunks=(700, 2))
    assert_close(farrow.resample(lazy, 7, 3, axis=0, edges=edges).compute(),
                 farrow.resample(x, 7, 3, axis=0, edges=edges))


def test_the_default_lets_aliases_into_the_transition_band_and_a_stopband_of_half_does_not():
    x = tone(0.55 / 4, np.arange(8000))
    assert 1e-3 < np.abs(farrow.resample(x, 4, 1)[500:-500]).max()
    assert np.abs(farrow.resample(x, 4, 1, farrow.filter_spec(0.45, 0.5))[500:-500]).max() < 1e-4


def soxr_hq(x, down):
    if not (name := ctypes.util.find_library("soxr")):
        pytest.skip("needs libsoxr")
    x, y = x.astype(np.float32), np.zeros(len(x) // down, np.float32)
    ctypes.CDLL(name).soxr_oneshot(
        ctypes.c_double(down), ctypes.c_double(1), 1, x.ctypes, ctypes.c_size_t(len(x)), None,
        y.ctypes, ctypes.c_size_t(len(y)), None, None, None, None)
    return y


@pytest.mark.parametrize("row, peer", [
    ("resample_poly", lambda x, q: signal.resample_poly(x, 1, q)),
    ("decimate", signal.decimate), ("soxr", soxr_hq)])
def test_the_manuals_specifications_match_their_peers(row, peer):
    def gains(convert, low, high):
        return np.array([np.sqrt(2 * np.mean(convert(np.cos(
            np.pi * f / 2 * np.arange(16_000) + 1))[1000:3000].astype(float)**2))
            for f in np.arange(round(low * 1000) + 1, high * 1000, 3) / 1000 if f % 0.5])

    page = (Path(__file__).parents[3] / "docs" / "kernels.md").read_text()
    spec = eval(re.search(rf"\| `{row}.*?`(filter_spec.*?)`", page)[1], vars(farrow))
    theirs, ours = (lambda x: peer(x, 4)), (lambda x: farrow.resample(x, 4, 1, spec))
    ripples = [np.ptp(gains(one, 0, spec.passband)) for one in (ours, theirs)]
    leaks = [gains(one, spec.stopband, 0.9).max() for one in (ours, theirs)]
    assert ripples[0] < 1.41 * ripples[1] and leaks[0] < 1.41 * leaks[1], (ripples, leaks)


def test_npy_and_coe_are_the_real_formats(tmp_path):
    made = design.lagrange(3)
    design.save(made, tmp_path / "f.npy")
    assert np.array_equal(np.load(tmp_path / "f.npy"), made.coefficients)
    assert design.load(tmp_path / "f.npy") == made
    design.save(made, tmp_path / "f.COE", phases=8)
    taps = (tmp_path / "f.COE").read_text().partition("radix=10;\ncoefdata=")[2].rstrip(";\n")
    assert [float(tap) for tap in taps.split(",")] == list(design.to_taps(made, 8))
    t = np.linspace(-2, 2, 41)
    assert_close(design.load(tmp_path / "f.COE", phases=8).impulse_response(t),
                 made.impulse_response(t), 1e-4)


@pytest.mark.parametrize("thing, name, keywords, text", [
    (design.lagrange(3), "f.mat", {}, "cannot be saved as .mat"),
    (design.lagrange(3), "f.coe", {}, "pass phases=N"),
    (design.lagrange(3), "f.json", {"phases": 4}, "only for a name that ends in .coe"),
    (farrow.poly_filter([[1, 2, 1]]), "f.npy", {}, "read back as FIR taps"),
    (farrow.poly_filter([[1, 1], [1, -1]], stretch=2), "f.npy", {}, "stretch"),
    (farrow.filter_spec(), "f.npy", {}, "save others as JSON")])
def test_what_a_format_cannot_hold_is_refused(thing, name, keywords, text, tmp_path):
    with pytest.raises(ValueError, match=text):
        design.save(thing, tmp_path / name, **keywords)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["coe", "npy", "mat"])
def test_json_that_a_release_saved_under_such_a_name_opens(suffix, tmp_path):
    files = list((Path(__file__).parents[1] / "design" / "saved").glob("*.json"))
    assert files
    for saved in files:
        (tmp_path / f"f.{suffix}").write_bytes(saved.read_bytes())
        assert design.load(tmp_path / f"f.{suffix}") == design.load(saved)
