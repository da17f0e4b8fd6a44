# SPDX-License-Identifier: GPL-3.0-or-later
import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from command import PROGRAM, assert_matches, carrier, resample, tones
from gnuradio import farrow

# The type, full scale and zero.
CODES = {"cf32": ("<f4", 1, 0), "cs16": ("<i2", 32768, 0), "cs8": ("i1", 128, 0),
         "cu8": ("u1", 128, 127.5)}


def encoded(x, name):
    kind, scale, zero = CODES[name]
    values = x.view(float) * scale + zero
    return (values if scale == 1 else np.rint(values)).astype(kind).tobytes()


def decoded(data, name):
    kind, scale, zero = CODES[name]
    return ((np.frombuffer(data, kind).astype(float) - zero) / scale).view(complex)


@pytest.mark.parametrize("target", CODES)
@pytest.mark.parametrize("source", CODES)
def test_each_format_to_each(source, target):
    Path("in." + source).write_bytes(encoded(carrier(-1234, 48000, 48_000), source))
    resample(f"in.{source} out.{target} --input-rate 48k -r 10k")
    y = decoded(Path("out." + target).read_bytes(), target)
    assert_matches(y, carrier(-1234, 10_000, 10_000), 0.012 if "8" in source + target else 1.5e-3)
    assert abs(y.mean()) < 3e-4


def test_real_samples_and_a_band_out_of_them():
    carrier(10_500, 48000, 4800).real.astype(np.float32).tofile("in.f32")
    resample("in.f32 out.f32 --input-rate 48k -r 32k")
    assert_matches(np.fromfile("out.f32", np.float32), carrier(10_500, 32000, 3200).real)
    resample("in.f32 out.cf32 --input-rate 48k -r 8k --center 10k")
    assert_matches(np.fromfile("out.cf32", np.complex64), carrier(500, 8000, 800) / 2)


@pytest.mark.parametrize("text, count", [("48k", 480), ("2.4M", 24000), ("2.4e6", 24000),
                                         ("44.1kHz", 441), ("1.001K", 11), ("0.25MS/s", 2500),
                                         ("48000/1.001", 480), ("1M/3", 3334)])
def test_rates_as_people_type_them(text, count):
    np.zeros(1000, np.float32).tofile("in.f32")
    resample(f"in.f32 out.f32 --input-rate 100000 --rate {text}")
    assert Path("out.f32").stat().st_size == 4 * count


def test_the_specification_or_a_saved_filter():
    x = tones(8000, 999)[:, 0].astype(np.float32)
    x.tofile("in.f32")
    spec = farrow.filter_spec(0.2, 0.5, 50, 1)
    farrow.design.save(spec, "spec.json")
    resample("in.f32 a.f32 --input-rate 8k -r 9k --passband 0.2 --attenuation 50 --ripple 1")
    resample("in.f32 b.f32 --input-rate 8k -r 9k --filter spec.json")
    expected = farrow.resample(x, 8e3, 9e3, spec)
    for name in ["a.f32", "b.f32"]:
        assert np.allclose(np.fromfile(name, np.float32), expected, 0, 1e-5)


def test_pipes_and_half_a_sample():
    result = subprocess.run(
        [*PROGRAM, *"resample - - --input-format cs16 --input-rate 48k -r 96k -q".split()],
        input=encoded(carrier(900, 48000, 70_000), "cs16") + b"ab", capture_output=True, check=True)
    assert_matches(decoded(result.stdout, "cs16"), carrier(900, 96000, 140_000))
    assert b"its last 2 bytes are left out" in result.stderr


def test_progress_shows_on_a_terminal_only(capsys):
    np.zeros(8000, np.float32).tofile("in.f32")
    resample("in.f32 out.f32 --input-rate 8k -r 9k")
    assert capsys.readouterr().err == "gr_farrow: out.f32: 9000 samples at 9000 Hz\n"
    ours, theirs = pty.openpty()
    subprocess.run([*PROGRAM, *"resample in.f32 out.f32 --input-rate 8k -r 9k".split()],
                   stderr=theirs, check=True)
    assert b"100%, 1.0 s of signal" in os.read(ours, 999)


def test_ctrl_c_on_a_file_leaves_nothing():
    with open("in.f32", "wb") as file:
        file.truncate(1 << 36)
    line = "resample in.f32 out.f32 --input-rate 8M -r 9k"
    with subprocess.Popen([*PROGRAM, *line.split()]) as job:
        while len(os.listdir()) < 2 and job.poll() is None:
            time.sleep(0.01)
        job.send_signal(signal.SIGINT)
    assert job.returncode == 130 and os.listdir() == ["in.f32"]
