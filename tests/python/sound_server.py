# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound servers of our own, with no hardware, and a listener on each. The benchmarks use them too.

Each sets the environment so that GNU Radio's audio sink plays into it, and into no other.
"""
import fcntl
import itertools
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
JACK_LISTENER = """
import sys
from gnuradio import audio, blocks, gr
top = gr.top_block()
top.connect(audio.source(int(sys.argv[1]), "listener"), blocks.file_descriptor_sink(4, 1))
top.run()
"""


@contextmanager
def running(*command, **keywords):
    process = subprocess.Popen(command, **keywords)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def until_it_works(server, *command):
    while subprocess.run(command, **QUIET).returncode != 0:
        assert server.poll() is None, f"{server.args[0]} has ended"
        time.sleep(0.05)


class Recording:
    """Floats from a pipe, and when they came."""

    def __init__(self, pipe):
        self.parts, self.times = [], []
        threading.Thread(target=self.read, args=[pipe], daemon=True).start()

    def read(self, pipe):
        while part := os.read(pipe.fileno(), 1 << 16):
            self.times.append(time.monotonic())
            self.parts.append(part)

    def so_far(self):
        """The samples, and the count and the time at the end of each piece."""
        parts = self.parts[:]
        data = b"".join(parts)
        return (np.frombuffer(data, np.float32, len(data) // 4),
                np.cumsum([len(part) for part in parts]) // 4, np.array(self.times[:len(parts)]))


@contextmanager
def pulse(rate):
    """PulseAudio with a null sink, which GNU Radio reaches through ALSA."""
    with tempfile.TemporaryDirectory() as folder:
        socket = Path(folder, "socket")
        os.environ.update(PULSE_SERVER=f"unix:{socket}", GR_CONF_AUDIO_AUDIO_MODULE="alsa",
                          GR_CONF_AUDIO_ALSA_DEFAULT_OUTPUT_DEVICE="pulse")
        with running("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no",
                     f"--load=module-native-protocol-unix socket={socket} auth-anonymous=1",
                     f"--load=module-null-sink sink_name=card rate={rate} format=float32le",
                     env={**os.environ, "HOME": folder, "XDG_RUNTIME_DIR": folder},
                     **QUIET) as server:
            until_it_works(server, "pactl", "info")
            with running("parec", "--device=card.monitor", "--format=float32le", "--channels=1",
                         f"--rate={rate}", "--latency-msec=20", stdout=subprocess.PIPE) as listener:
                recording = Recording(listener.stdout)
                while not recording.parts:  # an idle null sink sleeps for 2 s
                    assert listener.poll() is None, "parec has ended"
                    time.sleep(0.05)
                yield recording, lambda: None


@contextmanager
def jack_name():
    """JACK registers eight servers at most, and frees a dead one's place only for the same name."""
    for number in itertools.count():
        name = f"farrow-{os.getuid()}-{number}"
        with open(Path(tempfile.gettempdir(), f"{name}.lock"), "w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield name
            return


@contextmanager
def jack_server(rate):
    """With the dummy driver."""
    with jack_name() as name:
        os.environ.update(JACK_DEFAULT_SERVER=name, JACK_NO_START_SERVER="1",
                          JACK_NO_AUDIO_RESERVATION="1", GR_CONF_AUDIO_AUDIO_MODULE="jack")
        with running("jackd", "--no-realtime", "-d", "dummy", "-r", f"{rate}", "-p", "1024",
                     **QUIET) as server:
            until_it_works(server, "jack_lsp")
            yield server


@contextmanager
def jack(rate):
    """Call the second value once the flowgraph runs."""
    with jack_server(rate) as server, running(sys.executable, "-c", JACK_LISTENER, f"{rate}",
                                              stdout=subprocess.PIPE) as listener:
        yield Recording(listener.stdout), lambda: until_it_works(
            server, "jack_connect", "gr_sink:out0", "listener:in0")
