# SPDX-License-Identifier: GPL-3.0-or-later
"""Bad input gets one line, a status that is not 0, and no change to any file."""
import os
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command import PROGRAM, gr_farrow


def files():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.fixture(autouse=True)
def inputs(in_an_empty_folder):
    soundfile.write("in.wav", np.zeros((50_000, 2)), 48000)
    os.link("in.wav", "twin.wav")
    os.symlink("in.wav", "link.wav")
    os.mkdir("folder.wav")
    os.mkdir("folder.json")
    Path("empty.wav").touch()
    for name in ["text.wav", "in.cf32", "in.bin", "text.sigmf-meta"]:
        Path(name).write_text("no sound" * 9)


@pytest.mark.parametrize("line, cause", [
    ("resample absent.wav out.wav -r 8k", "absent.wav: No such file"),
    ("resample text.wav out.wav -r 8k", "text.wav: Format not recognised"),
    ("resample empty.wav out.wav -r 8k", "empty.wav: it is empty"),
    ("resample folder.wav out.wav -r 8k", "folder.wav: Is a directory"),
    ("resample text.sigmf-meta out.wav -r 8k", "text.sigmf-meta: not JSON"),
    ("resample in.wav in.wav -r 8k", "is the input"),
    ("resample in.wav twin.wav -r 8k", "is the input"),
    ("resample in.wav link.wav -r 8k", "is the input"),
    ("resample in.wav twin.wav out.wav -r 8k", "the last name must be a folder"),
    ("resample in.wav . -r 8k", "is the input"),
    ("resample in.wav text.wav -r 8k --no-clobber", "text.wav: it exists"),
    ("resample in.wav out.sigmf -r 8k", "names a SigMF archive"),
    ("resample in.wav out.flac -r 1M", "flac holds at most"),
    ("resample in.wav out.wav -r 8k/0", "divides by 0"),
    ("resample in.wav out.wav -r 8k --phases 8", "--phases describes a filter file"),
    ("resample in.wav out.wav -r 8k --input-time 2024-01-01T12:00", "a time with its zone"),
    ("resample in.wav out.wav -r 8k --workers 0", "--workers is 0"),
    ("info absent.wav", "absent.wav: No such file"),
    ("resample in.wav absent/out.wav -r 8k", "absent/out.wav: No such file"),
    ("resample in.wav out.mp3 -r 8k", "give --output-format"),
    ("resample in.bin out.wav -r 8k", "give --input-format"),
    ("resample in.cf32 out.wav -r 8k", "give --input-rate"),
    ("resample in.cf32 out.f32 -r 8k --input-rate 9k", "the output is complex"),
    ("resample in.wav out.cf32 -r 8k", "give --iq"),
    ("resample in.wav out.wav", "required: -r/--rate"),
    ("resample in.wav out.wav -r 0", "must be above 0"),
    ("resample in.wav out.wav -r 44,1k", "use a decimal point"),
    ("resample in.wav out.wav -r nan", "not a number"),
    ("resample in.wav out.wav -r 8000.5", "needs a whole number"),
    ("resample in.wav out.cf32 --iq -r 0.001", "a ratio outside"),
    ("resample in.wav out.wav -r 8k --iq --center 100M", "within ±24000 Hz"),
    ("resample in.wav out.wav -r 8k --passband 0.6", "passband"),
    ("resample in.wav out.wav -r 8k --filter text.wav", "text.wav"),
    ("design --method lagrange", "lagrange needs --degree"),
    ("design --method lagrange --degree 3 --segments 4", "lagrange takes no --segments"),
    ("design --bits 8", "--bits needs --header"),
    ("design --attenuation 500", "attenuation_db is 500"),
    ("design --load in.bin -o in.bin", "is the input"),
    ("design -o folder.json", "Is a directory"),
    ("", "required")])
def test_it_names_the_cause(line, cause, capsys):
    before = files()
    assert gr_farrow(line) in (1, 2)
    (said,) = capsys.readouterr().err.splitlines()
    assert cause in said and files() == before


@pytest.mark.parametrize("name", ["out.wav", "out.cf32", "out.sigmf-meta"])
def test_a_full_disk_leaves_nothing(name):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    before = files()
    result = subprocess.run([*PROGRAM, "resample", "in.wav", name, "--iq", "-r", "96k"],
                            preexec_fn=limit, capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n"), files()) == (1, 1, before)
