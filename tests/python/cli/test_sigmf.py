# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command import assert_matches, carrier, gr_farrow, resample, tones

SIGNAL = carrier(1000, 48000, 4800).astype(np.complex64).tobytes()


def save(fields=(), captures=(), annotations=(), data=SIGNAL, **more):
    fields = {"core:datatype": "cf32_le", "core:sample_rate": 48000, "core:version": "1.0.0",
              **dict(fields)}
    Path("in.sigmf-meta").write_text(json.dumps(
        {"global": fields, "captures": captures, "annotations": annotations, **more}))
    Path("in.sigmf-data").write_bytes(data)


def convert(options="-r 12k"):
    resample("in.sigmf-meta out.sigmf-meta " + options)
    return json.loads(Path("out.sigmf-meta").read_bytes()), Path("out.sigmf-data").read_bytes()


def core(**fields):
    return {"core:" + name: value for name, value in fields.items()}


def test_the_metadata_is_rewritten_and_the_rest_is_kept():
    extra = {"lab:gain": [1, {"stage": "ünö"}]}
    save({**core(sha512="0", author="A"), **extra},
         [{**core(sample_start=0, frequency=1e8, datetime="2024-12-31T23:59:59Z"), **extra},
          core(sample_start=2403, global_index=8000, datetime="2024-12-31T23:59:59.99999Z")],
         [{**core(sample_start=1001, sample_count=400, freq_lower_edge=1e8), **extra},
          core(sample_start=4000, sample_count=800, freq_lower_edge=700, freq_upper_edge=900)],
         other=7)
    meta, data = convert("-r 12k --center 500")
    assert_matches(np.frombuffer(data, np.complex64), carrier(500, 12000, 1200))
    assert meta == {
        "global": {**core(datatype="cf32_le", sample_rate=12000, version="1.0.0", author="A",
                          sha512=hashlib.sha512(data).hexdigest()), **extra},
        "captures": [
            {**core(sample_start=0, frequency=1e8 + 500, datetime="2024-12-31T23:59:59Z"), **extra},
            # One input sample later than the stamp was.
            core(sample_start=601, global_index=2000, datetime="2025-01-01T00:00:00.000010833Z")],
        "annotations": [
            {**core(sample_start=250, sample_count=101, freq_lower_edge=1e8), **extra},
            core(sample_start=1000, sample_count=200, freq_lower_edge=200, freq_upper_edge=400)],
        "other": 7}


@pytest.mark.parametrize("datatype, kind", [
    ("ri16_be", ">i2"), ("ri32_le", "<i4"), ("rf64_be", ">f8"), ("ru16_le", "<u2"), ("ri8", "i1"),
    ("ru32_be", ">u4")])
def test_datatypes_and_channels(datatype, kind):
    scale = 1 if "f" in kind else 2.0**(8 * np.dtype(kind).itemsize - 1)
    zero = scale - 0.5 if "u" in kind else 0
    x = tones(48000, 4800, 3) * scale + zero
    save(core(datatype=datatype, num_channels=3), data=(
        x if scale == 1 else np.rint(x)).astype(kind).tobytes())
    meta, data = convert("-r 12k" + " --encoding s8" * (datatype == "ri8"))
    assert meta["global"]["core:datatype"] == datatype.replace("_be", "_le")
    y = (np.frombuffer(data, kind.replace(">", "<")).reshape(-1, 3) - zero) / scale
    assert_matches(y, tones(12000, 1200, 3), max(1.5e-3, 1 / scale) if scale > 1 else 1.5e-3)


def test_a_non_conforming_dataset_becomes_a_conforming_one():
    Path("in.dat").write_bytes(b"head" + SIGNAL[:8000] + b"mid" + SIGNAL[8000:] + b"tail!")
    save(core(dataset="in.dat", trailing_bytes=5),
         [core(sample_start=0, header_bytes=4), core(sample_start=1000, header_bytes=3)], data=b"")
    meta, data = convert()
    assert_matches(np.frombuffer(data, np.complex64), carrier(1000, 12000, 1200))
    assert meta["captures"] == [core(sample_start=0), core(sample_start=250)]
    assert not {"core:dataset", "core:trailing_bytes"} & set(meta["global"])


def test_indices_include_the_offset():
    save(core(offset=40_000), [core(sample_start=40_000)], [core(sample_start=40_400)])
    meta, _ = convert()
    assert meta["global"]["core:offset"] == meta["captures"][0]["core:sample_start"] == 10_000
    assert meta["annotations"] == [core(sample_start=10_100)]


def test_a_recording_that_was_cut_off(capsys):
    save((), [core(sample_start=0), core(sample_start=4400)],
         [core(sample_start=3600, sample_count=1000), core(sample_start=4200)], SIGNAL[:32_000])
    meta, _ = convert()
    assert "has 4000 samples where its metadata describes 4600" in capsys.readouterr().err
    assert len(meta["captures"]) == 1
    assert meta["annotations"] == [core(sample_start=900, sample_count=100)]


def test_from_wav_it_has_what_the_specification_requires():
    soundfile.write("in.wav", tones(8000, 800, 2), 8000)
    resample("in.wav out.sigmf-data --iq -r 4k")
    assert json.loads(Path("out.sigmf-meta").read_text()) == {
        "global": core(datatype="ci16_le", sample_rate=4000, version="1.2.0"),
        "captures": [core(sample_start=0)], "annotations": []}
    resample("out back.wav -r 4k")
    assert soundfile.read("back.wav")[0].shape == (400, 2)


@pytest.mark.parametrize("fields, cause", [
    (core(datatype="cf16_le"), 'core:datatype is "cf16_le"'),
    (core(sample_rate="fast"), 'core:sample_rate in global is "fast"'),
    (core(sample_rate=0), "give --input-rate"), (core(num_channels=0), "core:num_channels is 0"),
    (core(dataset="absent.dat"), "absent.dat: No such file")])
def test_bad_metadata_names_the_field(fields, cause, capsys):
    save(fields)
    assert gr_farrow("resample in.sigmf-meta out.sigmf-meta -r 8k") == 1
    assert cause in capsys.readouterr().err and not list(Path().glob("out*"))
