# SPDX-License-Identifier: GPL-3.0-or-later
"""A source that is 300 ppm slow or fast, into GNU Radio's audio sink on JACK, in real time.

The source sends a slow cosine and sine, so each sample tells when it was made. The card is JACK's
dummy driver, with periods of 1024. A second JACK client takes what the sink plays, and so has the
dropouts and the delay as a listener does. The bridge has its default latency of 0.1 s, and JACK's
sink adds 0.32 s. The range is of the delay's medians over 10 s.
"""
from __future__ import annotations

import itertools
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from gnuradio import audio, farrow, gr

from .quality import Signal
from .tables import print_table

RATE, PERIOD, LUMP = 48000, 1024, 480
TONE = 0.5  # Hz: its phase is the time of a sample, for delays of up to 2 s
SECONDS = float(os.environ.get("FARROW_BRIDGE_SECONDS", 600))


@contextmanager
def jack_server() -> Iterator[None]:
    """One of our own, with the dummy driver, which no other program will find."""
    os.environ.update(JACK_DEFAULT_SERVER=f"farrow-{os.getpid()}", JACK_NO_START_SERVER="1",
                      JACK_NO_AUDIO_RESERVATION="1", GR_CONF_AUDIO_AUDIO_MODULE="jack")
    server = subprocess.Popen(["jackd", "--no-realtime", "-d", "dummy", "-r", f"{RATE}", "-p",
                               f"{PERIOD}"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        subprocess.run(["jack_wait", "--wait", "--timeout", "10"], check=True, capture_output=True)
        yield
    finally:
        server.terminate()
        server.wait()


class Radio(gr.sync_block):
    def __init__(self, ppm: float) -> None:
        gr.sync_block.__init__(self, "radio", None, [np.float32] * 2)
        self.rate, self.start_time, self.sent = RATE * (1 + ppm * 1e-6), 0.0, 0
        self.set_output_multiple(LUMP)

    def work(self, _: Any, outputs: list[Signal]) -> int:
        self.start_time = self.start_time or time.monotonic()
        times = (self.sent + np.arange(LUMP)) / self.rate
        time.sleep(max(0, self.start_time + times[-1] - time.monotonic()))
        wave = 0.5 * np.exp(2j * np.pi * TONE * times)
        outputs[0][:LUMP], outputs[1][:LUMP] = wave.real, wave.imag
        self.sent += LUMP
        return LUMP


class Listener(gr.sync_block):
    """It starts to listen after 10 s."""

    def __init__(self, radio: Radio) -> None:
        gr.sync_block.__init__(self, "listener", [np.float32] * 2, None)
        self.radio, self.last = radio, 0j
        self.dropouts: list[float] = []
        self.delays: list[float] = []

    def work(self, inputs: list[Signal], _: Any) -> int:
        age = time.monotonic() - (self.radio.start_time or np.inf)
        wave = np.concatenate([[self.last], inputs[0] + 1j * inputs[1]])
        self.last = wave[-1]
        if age > 10:
            skips = np.angle(wave[1:] * wave[:-1].conj()) / (2 * np.pi * TONE) * RATE
            if np.abs(skips).max() < 20 and np.abs(wave).min() > 0.49:
                phase = float(np.angle(self.last))
                self.delays.append((age - phase / (2 * np.pi * TONE)) % (1 / TONE))
            elif not self.dropouts or age > self.dropouts[-1] + 0.5:
                self.dropouts.append(age)
        return len(inputs[0])

    def cells(self) -> list[str]:
        """The delay is the median of each 10 s."""
        pieces = np.array_split(np.array(self.delays), max(1, int(SECONDS / 10) - 1))
        delays = [1e3 * np.median(piece) for piece in pieces]
        return [f"{len(self.dropouts)}", *(f"{delay:.0f}" for delay in (delays[0], delays[-1])),
                f"{np.ptp(delays):.1f}"]


def listen() -> None:
    top, graphs = gr.top_block(), []
    for number, (ppm, steered) in enumerate(itertools.product((-300, 300), (True, False))):
        radio = Radio(ppm)
        block = (farrow.clock_bridge_ff if steered else farrow.resampler_ff)(RATE, RATE,
                                                                             streams=2)
        card, line = audio.sink(RATE, f"card{number}"), audio.source(RATE, f"line{number}")
        listener = Listener(radio)
        for port in (0, 1):
            top.connect((radio, port), (block, port), (card, port))
            top.connect((line, port), (listener, port))
        graphs.append((ppm, block, listener))
    top.start()
    for number, port in itertools.product(range(len(graphs)), (0, 1)):
        subprocess.run(["jack_connect", f"card{number}:out{port}", f"line{number}:in{port}"],
                       check=True)
    time.sleep(SECONDS)
    print_table(f"{SECONDS / 60:g} minutes into a sound card",
                ["Source, ppm", "Block", "Dropouts", "First delay, ms", "Last", "Range",
                 "Its estimate, ppm"],
                [[f"{ppm:+}", type(block).__name__, *listener.cells(),
                  f"{block.clock_error_ppm():+.0f}" if hasattr(block, "underruns") else ""]
                 for ppm, block, listener in graphs])
    sys.stdout.flush()
    os._exit(0)  # a JACK source that is stopped may wait for ever


def run() -> None:
    with jack_server():
        client = multiprocessing.Process(target=listen)
        client.start()
        client.join()
