# SPDX-License-Identifier: GPL-3.0-or-later
"""Full disks, failed renames and signals, at every step and in every format."""
import errno
import io
import itertools
import json
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import makers
import numpy as np
import pytest
import soundfile
from command import PROGRAM, gr_farrow, resample
from gnuradio.farrow import _replace
from gnuradio.farrow._cli import signals
from gnuradio.farrow._cli.formats import raw

X = np.random.default_rng(0).integers(-9000, 9000, 200_001).astype("<i2")
NAMES = ["out.s16", "out.wav", "out.rf64", "out.sigmf-meta", "out.flac", "out.ogg", "out.w64"]
each_format = pytest.mark.parametrize("name", NAMES)
AS_IS = "--input-format s16 --input-rate 8k -r 8k -f"
STOPS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.stem != "in"}


def old_files(name):
    for path in folder():
        os.remove(path)
    for path in {name, name.replace("-meta", "-data")}:
        Path(path).write_text("old " + path)
    return folder()


def samples_in(name, capsys):
    """How many of X it holds, as another reader finds. We find nothing wrong with it either."""
    if name.endswith(("s16", "meta")):
        y = np.frombuffer(Path(name.replace("-meta", "-data")).read_bytes(), "<i2")
        assert name.endswith("s16") or json.loads(Path(name).read_text())["global"][
            "core:sample_rate"] == 8000
    else:
        y = soundfile.read(name, dtype="int16")[0]
    if name.endswith("ogg"):
        assert np.corrcoef(y, X[:len(y)])[0, 1] > 0.7
    else:
        assert np.array_equal(y, X[:len(y)])
    capsys.readouterr()
    resample(f"{name} /dev/null --output-format f32 --input-rate 8k -r 8k")
    assert capsys.readouterr().err == f"gr_farrow: /dev/null: {len(y)} samples at 8000 Hz\n"
    return len(y)


class Faults:
    """Strikes at one of the writes, closes and renames. A disk that has filled stays full."""

    def __init__(self, monkeypatch):
        faults, self.random = self, random.Random(0)
        self.arm(None, None)

        class File(io.FileIO):
            def write(self, data):
                room = os.fstat(self.fileno()).st_size - self.tell()
                if self.name != "/dev/null" and len(data) > room:
                    if faults.strikes():
                        faults.is_full = True
                        super().write(data[:faults.random.randrange(len(data))])
                    if faults.is_full:
                        raise OSError(errno.ENOSPC, "No space left on device")
                return super().write(data)

            def close(self):
                was_closed = self.closed
                super().close()
                if not was_closed:
                    faults.or_else(int)()

        monkeypatch.setattr(_replace.io, "FileIO", File)
        for name in ("replace", "fsync"):
            monkeypatch.setattr(os, name, self.or_else(getattr(os, name)))

    def arm(self, step, stop):
        self.step, self.stop, self.steps, self.is_full = step, stop, itertools.count(), False

    def strikes(self):
        is_now = next(self.steps) == self.step
        if is_now and self.stop:
            signals._on_signal(self.stop, None)
        return is_now and not self.stop

    def or_else(self, function):
        def failing(*arguments):
            if self.strikes():
                raise OSError(errno.EIO, "Input/output error")
            return function(*arguments)
        return failing


def convert(name, is_live):
    if not is_live:
        return gr_farrow(f"resample in.s16 {name} {AS_IS}")
    with subprocess.Popen(["cat", "in.s16"], stdout=subprocess.PIPE) as cat:
        status = gr_farrow(f"resample /dev/fd/{cat.stdout.fileno()} {name} {AS_IS}")
        cat.kill()
    return status


@pytest.mark.parametrize("stop", [None, *STOPS])
@pytest.mark.parametrize("is_live", [False, True])
@each_format
def test_a_fault_at_any_step_spares_the_old_file(name, is_live, stop, monkeypatch, capsys):
    X[:20_001 if name.endswith("ogg") else 70_001].tofile("in.s16")
    monkeypatch.setattr(raw, "LONGEST_WAIT", 1e3)  # so that every run has the same steps
    total, faults = os.path.getsize("in.s16") // 2, Faults(monkeypatch)
    old_files(name)
    assert convert(name, is_live) == 0
    steps, kept = next(faults.steps), []
    assert steps >= 5
    for step in range(steps):
        old = old_files(name)
        faults.arm(step, stop)
        status, left = convert(name, is_live), folder()
        faults.arm(None, None)
        assert status == (0 if is_live and stop == signal.SIGINT else 128 + stop if stop else 1)
        if not old.items() <= left.items():  # a signal came too late, or ended a pipe
            assert stop and left.keys() == old.keys()
            count = samples_in(name, capsys)
            assert count == total or is_live
        elif left != old:
            assert is_live and left.keys() - old.keys() == {
                one.replace(".", ".unfinished.") for one in old}
            kept.append(samples_in(name.replace(".", ".unfinished."), capsys))
    if is_live and not stop:
        assert kept == sorted(kept) and kept[0] < kept[-1] == total


def live(name, prepare=None):
    def start():
        for number in STOPS:
            signal.signal(number, signal.SIG_DFL)
        if prepare:
            prepare()

    return subprocess.Popen([*PROGRAM, *f"resample - {name} {AS_IS}".split()], bufsize=0,
                            stdin=subprocess.PIPE, preexec_fn=start)


@pytest.mark.parametrize("name, stop", [*zip(NAMES, itertools.cycle(STOPS)),
                                        ("out.wav", signal.SIGINT), ("out.wav", signal.SIGHUP)])
def test_a_signal_finishes_what_came_down_a_pipe(name, stop, capsys):
    with live(name) as job:
        job.stdin.write(X.tobytes())
        for _ in range(1 + (stop != signal.SIGINT)):  # as `timeout` does
            job.send_signal(stop)
        assert job.wait() == (0 if stop == signal.SIGINT else 128 + stop)
    assert samples_in(name, capsys) == len(X)


@each_format
def test_a_full_disk_keeps_what_came_down_a_pipe(name, capsys):
    with live(name, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_001,) * 2)) as job:
        job.communicate(X.tobytes())
    assert job.returncode == 1 and samples_in(name, capsys) > 12_000
    assert all(one.startswith(name[:9]) for one in folder())


@pytest.mark.parametrize("name", NAMES[:4])
def test_after_a_crash_a_live_recording_has_a_name_that_tells(name, capsys):
    Path(name.replace(".", ".unfinished.")).write_text("of an earlier crash")
    left = name.replace(".", ".unfinished-2.")
    with live(name) as job:
        job.stdin.write(X.tobytes())
        samples = Path(left.replace("-meta", "-data"))
        while not samples.exists() or samples.stat().st_size < X.nbytes:
            time.sleep(0.01)
        time.sleep(0.5)
        job.kill()
    assert samples_in(left, capsys) == len(X) and not Path(name).exists()


@pytest.mark.parametrize("name", ["in.flac", "in.ogg", "in.w64"])
def test_a_sound_file_is_converted_as_it_comes_down_a_pipe(name):
    soundfile.write(name, X, 8000)
    line, draft = "resample - out.s16 -r 8k", Path("out.unfinished.s16")
    with subprocess.Popen([*PROGRAM, *line.split()], stdin=subprocess.PIPE, bufsize=0) as job:
        job.stdin.write(Path(name).read_bytes()[:50_000].replace(
            (24 + X.nbytes).to_bytes(8, "little"), (2**62).to_bytes(8, "little")))
        while job.poll() is None and not (draft.exists() and draft.stat().st_size > 20_000):
            time.sleep(0.01)
        time.sleep(0.3)  # so that it is waiting for more
        job.terminate()
        assert job.wait() == 128 + signal.SIGTERM
    y = np.fromfile("out.s16", "<i2")
    assert len(y) > 20_000 and np.corrcoef(y, X[:len(y)])[0, 1] > 0.7


@pytest.mark.parametrize("count, more", [(0, ""), (100, "--start 1")])
def test_a_pipe_that_brings_nothing_replaces_nothing(count, more):
    X[:count].tofile("in.s16")
    old = old_files("out.wav")
    assert convert("out.wav " + more, True) == 1 and folder() == old


def shell(line):
    return subprocess.run(f"{' '.join(PROGRAM)} {line}", shell=True, capture_output=True, text=True)


@pytest.mark.parametrize("output", ["/dev/stdout >>", "/dev/fd/5 5>>", "link >>"])
def test_a_file_that_is_open_is_written_where_it_stands(output):
    X.tofile("in.s16")
    Path("log").write_bytes(b"old")
    Path("link").symlink_to("/dev/stdout")
    assert shell(f"resample in.s16 {AS_IS} {output} log").returncode == 0
    assert Path("log").read_bytes() == b"old" + X.tobytes()


def test_a_wav_file_may_go_to_an_open_file_only_from_its_start(capsys):
    X.tofile("in.s16")
    line = f"resample in.s16 /dev/stdout {AS_IS} --output-format wav"
    assert shell(line + " > out.wav").returncode == 0
    assert "the end of another file" in shell(line + " >> out.wav").stderr
    assert samples_in("out.wav", capsys) == len(X)


@pytest.mark.parametrize("name, locked", [("out.wav", "out.wav"),
                                          ("out.sigmf-meta", "out.sigmf-data")])
def test_a_read_only_output_stays(name, locked, capsys):
    X.tofile("in.s16")
    old = old_files(name)
    Path(locked).chmod(0o444)
    assert convert(name, False) == 1 and folder() == old
    assert f"{locked}: it is read-only" in capsys.readouterr().err


@pytest.mark.parametrize("closing", [">&-", "2>&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_it_needs_no_standard_streams(closing):
    X.tofile("in.s16")
    result = shell(f"resample in.s16 out.s16 {AS_IS} {closing}")
    assert result.returncode == 0 and Path("out.s16").read_bytes() == X.tobytes()


def test_samples_are_not_lost_in_a_closed_output():
    X.tofile("in.s16")
    result = shell(f"resample in.s16 - {AS_IS} >&-")
    assert result.returncode == 1 and "Traceback" not in result.stderr


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize("name, subtype", [("in.flac", None), ("in.ogg", None), ("in.w64", None),
                                           ("in.wav", "ULAW")])
def test_a_sound_file_that_is_cut_off_converts_as_far_as_it_goes(name, subtype, is_piped, capsys):
    soundfile.write(name, X, 8000, subtype)
    wanted = soundfile.read(name, dtype="float32")[0]
    os.truncate(name, os.path.getsize(name) * 9 // 10)
    with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
        resample(f"{f'/dev/fd/{cat.stdout.fileno()}' if is_piped else name} out.f32 -r 8k")
    y = np.fromfile("out.f32", np.float32)
    assert 0.82 < len(y) / len(X) < 0.91 and np.abs(y - wanted[:len(y)]).max() < 1e-6
    assert f"cut off or damaged after {len(y)} samples" in capsys.readouterr().err


@pytest.mark.parametrize("packing", ["", "gz", "xz", "zip", "stored zip", "streamed zip"])
def test_so_does_an_archive(packing, capsys):
    data = makers.archive(packing, {"a/a.sigmf-meta": makers.sigmf_meta(datatype="ri16_le"),
                                    "a/a.sigmf-data": X.tobytes()})
    Path("in.sigmf").write_bytes(data[:len(data) * 8 // 10])
    resample("in.sigmf out.s16 -r 48k")
    y = np.fromfile("out.s16", "<i2")
    assert 0.75 < len(y) / len(X) < 0.83 and np.array_equal(y, X[:len(y)])
    assert "is cut off; converting" in capsys.readouterr().err
