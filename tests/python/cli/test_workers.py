# SPDX-License-Identifier: GPL-3.0-or-later
"""The command line on workers, which are separate processes."""
import os
import signal
import subprocess
from pathlib import Path

import makers
import numpy as np
import pytest
import soundfile
from command import PROGRAM, gr_farrow, resample
from reference import noise

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None,
                                  local_directory=tmp_path_factory.mktemp("dask")) as running:
        yield running


@pytest.fixture
def shared(cluster, monkeypatch):
    """The option that sends the work there, in short chunks."""
    from gnuradio.farrow._cli import workers
    monkeypatch.setattr(workers, "CHUNK_INPUTS", 70_001)
    (noise(400_000) / 8).astype(np.complex64).tofile("in.cf32")
    return "--scheduler " + cluster.scheduler_address


def assert_alike(one, other, limit=2e-6):
    x, y = np.fromfile(one, np.complex64), np.fromfile(other, np.complex64)
    assert len(x) == len(y) > 0 and np.abs(x - y).max() < limit


@pytest.mark.parametrize("options", ["-r 44.1k", "-r 100k/3.14159", "-r 700.1 -c -12345.678",
                                     "-r 2M"])
def test_chunks_leave_no_seam(shared, options):
    resample(f"in.cf32 alone.cf32 --input-rate 1M {options}")
    resample(f"in.cf32 shared.cf32 --input-rate 1M {options} {shared}")
    assert_alike("alone.cf32", "shared.cf32")


@pytest.mark.parametrize("rate", ["12.5k", "12345.678"])
def test_a_split(shared, rate, capsys):
    channels = " ".join(f"-c {name}={freq}:{rate}"
                        for name, freq in zip("abcde", [-4e5, -1234.5, 7, 3e4, 3e5]))
    for name, option in [("alone", ""), ("shared", shared)]:
        assert gr_farrow(f"split in.cf32 {name}.cf32 --input-rate 1M {channels} {option}") == 0
    assert "cannot share" not in capsys.readouterr().err
    for name in "abcde":
        assert_alike(f"alone_{name}.cf32", f"shared_{name}.cf32", 1e-5)


def test_many_inputs_of_many_kinds(shared):
    soundfile.write("a.flac", noise(200_000).view(float).reshape(-1, 2) / 8, 48000)
    Path("b.wav").write_bytes(makers.kiwi())
    Path("c.sigmf.gz").write_bytes(makers.archive("gz"))
    for folder, option in [("alone", ""), ("shared", shared)]:
        resample(f"a.flac b.wav c.sigmf.gz {folder}/ --iq -r 9k --output-format cf32 {option}")
    for name in "abc":
        assert_alike(f"alone/{name}.cf32", f"shared/{name}.cf32")


def test_a_worker_that_is_killed_costs_nothing_but_time(shared, cluster, monkeypatch):
    from gnuradio.farrow._cli import console
    resample("in.cf32 alone.cf32 --input-rate 1M -r 48k")
    with distributed.Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]
    monkeypatch.setattr(console.Progress, "advance",
                        lambda *_: victims and os.kill(victims.pop(), signal.SIGKILL))
    resample(f"in.cf32 shared.cf32 --input-rate 1M -r 48k {shared}")
    assert not victims
    assert_alike("alone.cf32", "shared.cf32")


def test_local_workers(shared):
    resample("in.cf32 alone.cf32 --input-rate 1M -r 48k")
    program = Path(os.environ.get("FARROW_BUILD", ""), "python", "gr_farrow")
    line = "resample in.cf32 shared.cf32 --input-rate 1M -r 48k --workers 2 --quiet"
    result = subprocess.run([*([program] if program.exists() else PROGRAM), *line.split()],
                            capture_output=True, text=True, check=True)
    assert "Traceback" not in result.stderr
    assert_alike("alone.cf32", "shared.cf32")


def test_local_workers_open_no_socket_and_may_be_killed(shared, monkeypatch):
    from gnuradio.farrow._cli import console, pools
    resample("in.cf32 alone.cf32 --input-rate 1M -r 48k")
    started, opened, start = [], [], subprocess.Popen

    def kill_the_first(*_):
        if not opened:
            opened.extend(os.readlink(one) for one in Path(f"/proc/{started[0].pid}/fd").iterdir())
            started[0].kill()

    monkeypatch.setattr(pools.subprocess, "Popen", lambda *given, **more: started.append(
        start(*given, **more)) or started[-1])
    monkeypatch.setattr(console.Progress, "advance", kill_the_first)
    resample("in.cf32 shared.cf32 --input-rate 1M -r 48k -j 1")
    assert len(started) == 2 and all(one.returncode is not None for one in started)
    assert opened and not [one for one in opened if one.startswith("socket")][1:]  # but stderr
    assert_alike("alone.cf32", "shared.cf32")
