# SPDX-License-Identifier: GPL-3.0-or-later
"""--start and --duration give a part of what the whole conversion would."""
import argparse
import json
import random
import subprocess
from fractions import Fraction
from pathlib import Path

import makers
import numpy as np
import pytest
import soundfile
from command import gr_farrow, resample
from gnuradio.farrow._cli import byte_stream, stretch
from reference import noise

X = (noise(100_000) / 8).astype(np.complex64)


def samples(name):
    return np.fromfile(name, np.complex64)


@pytest.mark.parametrize("seed", range(16))
def test_any_part_of_any_format_is_that_of_the_whole(seed):
    rng = random.Random(seed)
    name = ["in.cf32", "in.wav", "in.flac", "in.ogg", "in.sigmf.gz", "pipe"][seed % 6]
    rate = rng.choice([48000, 44100, 1234.5, 100_003])
    X.tofile("in.cf32")
    Path("in.sigmf.gz").write_bytes(makers.archive("gz", {
        "a.sigmf-meta": makers.sigmf_meta(datatype="cf32_le"), "a.sigmf-data": X.tobytes()}))
    if name[3:] in ("wav", "flac", "ogg"):
        soundfile.write(name, X.view(np.float32).reshape(-1, 2), 48000)
    begin, count = rng.choice([3, rng.randrange(90_000)]), rng.randrange(50, 10_000)
    options = f"--iq --input-rate 48k -r {rate} {rng.choice(['', '-c 3210.9'])}"
    resample(f"{name.replace('pipe', 'in.cf32')} whole.cf32 {options}")
    with subprocess.Popen(["cat", "in.cf32"], stdout=subprocess.PIPE) as cat:
        name = name.replace("pipe", f"/dev/fd/{cat.stdout.fileno()} --input-format cf32")
        resample(f"{name} part.cf32 {options} --start {begin}samples --duration {count}samples")
        cat.kill()
    first, end = (-(-place * Fraction(rate) // 48000) for place in (begin, begin + count))
    assert len(samples("part.cf32")) == end - first
    assert np.abs(samples("part.cf32") - samples("whole.cf32")[first:end]).max() < 1e-5


@pytest.mark.parametrize("more", ["", "-j 1"])
def test_so_is_a_part_of_each_channel(more):
    X.tofile("in.cf32")
    for name, part in [("whole", ""), ("part", f"--start -1 --duration 500ms {more}")]:
        assert gr_farrow(f"split in.cf32 {name}.cf32 --input-rate 50k -c a=1k:8k -c b=-9k:1001 "
                         + part) == 0
    for name, first, end in [("a", 8000, 12_000), ("b", 1001, 1502)]:
        assert np.abs(samples(f"part_{name}.cf32")
                      - samples(f"whole_{name}.cf32")[first:end]).max() < 1e-5


def test_a_part_at_the_end_is_all_that_is_read(monkeypatch):
    with open("in.cf32", "wb") as file:
        file.seek(10**10)
        X.tofile(file)
    counts, more = [], byte_stream.ByteStream._more
    monkeypatch.setattr(byte_stream.ByteStream, "_more",
                        lambda self, count: counts.append(count) or more(self, count))
    resample("in.cf32 out.cf32 --input-rate 100k -r 100k --start -1s")
    assert np.array_equal(samples("out.cf32"), X) and sum(counts) < 10**7


@pytest.fixture
def with_gaps():
    """It lacks 12:00:01 to 12:00:10, and half a second more that only an index tells of."""
    X[:3000].tofile("in.sigmf-data")
    Path("in.sigmf-meta").write_bytes(makers.sigmf_meta(
        [{"sample_start": 0, "datetime": "2020-01-01T12:00:00Z", "frequency": 1e6},
         {"sample_start": 1000, "datetime": "2020-01-01T12:00:10Z", "global_index": 10_000},
         {"sample_start": 2000, "global_index": 11_500, "frequency": 2e6}],
        [{"sample_start": 100, "sample_count": 100, "label": "early"},
         {"sample_start": 1100, "sample_count": 800, "label": "long"},
         {"sample_start": 1150, "label": "open"}], datatype="cf32_le", sample_rate=1000))


@pytest.mark.parametrize("options, first, end, time, notes", [
    ("--start 0.5 --duration 0.25", 500, 750, "00.500", []),
    ("--start 2020-01-01T13:00:10.2+01:00 --duration 0.3", 1200, 1500, "10.200",
     [[0, 300, "long"], [0, "open"]]),
    ("--start 2020-01-01T12:00:05Z --duration 2020-01-01T12:00:10.12Z", 1000, 1120, "10",
     [[100, 20, "long"]]),
    ("--start 2020-01-01T12:00:11.75Z", 2250, 3000, "11.750", [])])
def test_times_and_annotations_stay_right(with_gaps, options, first, end, time, notes):
    resample(f"in.sigmf-meta out.sigmf-meta -r 1k {options}")
    meta = json.loads(Path("out.sigmf-meta").read_text())
    assert np.array_equal(samples("out.sigmf-data"), X[first:end])
    capture, = meta["captures"]
    assert capture["core:sample_start"] == 0
    assert capture["core:datetime"].replace("000000Z", "Z") == f"2020-01-01T12:00:{time}Z"
    assert [list(note.values()) for note in meta["annotations"]] == notes


def test_a_part_within_one_capture_has_that_ones_center(with_gaps):
    resample("in.sigmf-meta out.sigmf-meta -r 100 --start 2.5 -c 2.0002M")
    assert '"core:frequency": 2000200' in Path("out.sigmf-meta").read_text()


def test_the_time_is_that_of_the_first_output(with_gaps):
    resample("in.sigmf-meta out.sigmf-meta -r 8 --start 0.3 --duration 0.5")
    assert "12:00:00.375000000Z" in Path("out.sigmf-meta").read_text()


@pytest.mark.parametrize("options, status, text", [
    ("--start 3", 1, "after the end of the recording, which lasts 3 s"),
    ("--duration 0", 1, "leaves no sample"), ("--duration -1", 1, "leaves no sample"),
    ("--start 2019-01-01T00:00Z --duration 1", 1, "ends before"),
    ("--start 2020-01-01T12:00:00", 2, "with its zone"), ("--start 5m", 2, "none of the forms"),
    ("--start -4", 0, "1 s before the recording"), ("--duration 1h", 0, "passes the end")])
def test_what_is_not_there_is_told_of(with_gaps, options, status, text, capsys):
    assert gr_farrow(f"resample in.sigmf-meta out.cf32 -r 1k {options}") == status
    assert text in capsys.readouterr().err
    assert len(samples("out.cf32")) == 3000 if status == 0 else not Path("out.cf32").exists()


@pytest.mark.parametrize("text, value, unit", [
    ("90", 90, "seconds"), ("1.5 s", 1.5, "seconds"), ("250MS", 0.25, "seconds"),
    ("−2min", -120, "seconds"), ("1:30.5", 90.5, "seconds"), ("1:02:03", 3723, "seconds"),
    ("2.4Msamples", 2_400_000, "samples"), ("1970-01-01 00:01Z", 60, "utc")])
def test_forms(text, value, unit):
    assert stretch.amount(text) == stretch.Amount(text, value, unit)


@pytest.mark.parametrize("text", ["", "1,5", "1:75", "1:5", "1:99:00", "nan", "--1", "5k", "١٢"])
def test_doubtful_forms_are_refused(text):
    with pytest.raises(argparse.ArgumentTypeError):
        stretch.amount(text)


def test_older_options_keep_their_short_forms(with_gaps, capsys):
    resample("in.sigmf-meta out.cf32 -r 1k --st 0.49 --s 0.49")
    assert gr_farrow("resample in.sigmf-meta out.cf32 -r 1k --d ,") == 1
    assert "--delimiter describes" in capsys.readouterr().err
