# SPDX-License-Identifier: GPL-3.0-or-later
"""Off-air recordings, found through FARROW_RECORDINGS, and their independent decoders."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

SATELLITES = [("picsat_9k6.wav", "PicSat", 57), ("us04.wav", "COLUMBIA", 2)]


def path_of(name):
    if not os.environ.get("FARROW_RECORDINGS"):
        pytest.skip("FARROW_RECORDINGS is not set")
    return Path(os.environ["FARROW_RECORDINGS"]) / name


def read_wav(name):
    rate, samples = wavfile.read(path_of(name))
    return rate, (samples / 32768).astype(np.float32)


def read_cu8(name):
    return ((np.fromfile(path_of(name), np.uint8) - 127.5) / 128).view(complex)


def meter_messages(signal, rate, folder):
    if not shutil.which("rtl_433"):
        pytest.skip("rtl_433 is not installed")
    signal.astype(np.complex64).tofile(folder / "signal.cf32")
    command = f"rtl_433 -c 0 -Y minmax -s {rate} -r signal.cf32 -F json"
    result = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
    return [json.loads(line) for line in result.stdout.splitlines()]


def count_frames(signal, rate, satellite, folder):
    if not shutil.which("gr_satellites"):
        pytest.skip("gr-satellites is not installed")
    # It loses the last frames without silence after them, and by default uploads the rest.
    np.pad(signal, (0, 10 * int(rate))).astype(np.float32).tofile(folder / "signal.f32")
    result = subprocess.run(
        ["gr_satellites", satellite, "--rawfile", folder / "signal.f32", "--samp_rate", str(rate),
         "--hexdump"], env={**os.environ, "GR_SATELLITES_SUBMIT_TLM": "0", "HOME": str(folder)},
        capture_output=True, text=True, errors="replace", check=True)
    return result.stdout.count("pdu length")
