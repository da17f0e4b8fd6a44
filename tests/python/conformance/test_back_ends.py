# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block takes `backend`, says what it runs on, and gives the same samples on each."""
import re

import numpy as np
import pytest
from gnuradio import farrow
from reference import assert_close, noise
from subjects import SUBJECTS, each, each_subject

needs_highway = pytest.mark.skipif(not farrow.instruction_sets(), reason="built on VOLK alone")


@pytest.fixture(autouse=True)
def nothing_forced(monkeypatch):
    monkeypatch.delenv("FARROW_BACKEND", raising=False)


def bridge(**keywords):
    return farrow.clock_bridge_ff(48000, 44100, **keywords)


@needs_highway
@each_subject
def test_the_keyword_overrules_the_environment(subject, monkeypatch):
    texts = {name: subject.block(backend=name).describe() for name in ("volk", "fused")}
    is_one_fft = texts["volk"].startswith("1. FIR by FFT") and "\n2. " not in texts["volk"]
    assert ("fused" in texts["fused"] or is_one_fft) and "fused" not in texts["volk"]
    assert re.search(r"volk \(volk_\w+", texts["volk"])
    for name, other in [("volk", "fused"), ("fused", "volk")]:
        monkeypatch.setenv("FARROW_BACKEND", other)
        assert subject.kernel(backend=name).describe() == texts[name]
        assert subject.kernel(backend="auto").describe() == texts[other]


@needs_highway
@each([subject for subject in SUBJECTS if not subject.tracks])  # on noise, a loop wanders
def test_all_give_the_same_samples(subject):
    x = subject.noise(subject.inputs(3000))
    usual = subject.offline(x)
    for name in ("volk", "fused"):
        assert_close(subject.offline(x, backend=name), usual)


@each_subject
def test_an_unknown_name_is_refused(subject):
    for make in (subject.block, subject.kernel):
        with pytest.raises(ValueError, match="backend is 'gpu', but must be one of auto, volk"):
            make(backend="gpu")


@needs_highway
def test_the_bridge_and_the_functions_take_it_too(monkeypatch):
    assert "fused" in bridge().describe() and "fused" not in bridge(backend="volk").describe()
    x, times = noise(500), np.linspace(0, 499, 777)
    for function, arguments in [(farrow.resample, (1, 1.2345)), (farrow.interpolate, (times,))]:
        on_volk = function(x, *arguments, backend="volk")
        assert not np.array_equal(on_volk, function(x, *arguments))  # they round differently
        with monkeypatch.context() as forced:
            forced.setenv("FARROW_BACKEND", "volk")
            assert np.array_equal(on_volk, function(x, *arguments))
        with pytest.raises(ValueError, match="backend is 'None'"):
            function(x, *arguments, backend=None)


@pytest.mark.parametrize("name, arguments, kernel", [
    ("resampler_cc", (44100, 48000), "volk_32f_x2_dot_prod_32f"),
    ("resampler_cc", (2e6, 2.263417e6), "volk_32f"),
    ("resampler_cc", (2.048e6, 44100), "volk_32f"),
    ("decimator_cc", (2.048e6, 44100), "volk_32f"),
    ("decimator_ff", (2.4e6, 48000), "volk_32f"),
    ("bandpass_cc", (2.4e6, 48000, 1e5, None, True), "volk_32fc_x2_multiply_32fc"),
    ("channelizer_cc", (1.6e6, 25e3, 50e3, range(-8, 8)), "volk_32fc_x2_multiply_32fc")])
def test_the_default_runs_steps_on_volk(name, arguments, kernel):
    assert kernel in getattr(farrow, name)(*arguments).describe()
