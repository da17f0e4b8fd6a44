# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock bridge into GNU Radio's audio sink, on real sound servers.

First the source is 300 ppm slow or fast. It sends a slow cosine and sine, so each sample tells
when it was made. The card is JACK's dummy driver, with periods of 1024.
A second JACK client takes what the sink plays, and so has the
dropouts and the delay as a listener does. The bridge has its default latency of 0.1 s, and JACK's
sink adds 0.32 s. The range is of the delay's medians over 10 s.

The two examples that make sound run as they are shipped, with their displays, each on a server of
its own. PulseAudio has a null sink, and GNU Radio reaches it through ALSA. A gap is 16 silent
samples, from 3 s on. The delay is measured from the bridge's input to the listener, by correlation,
so it includes the sink's own buffer, which the bridge cannot see.
"""
from __future__ import annotations

import itertools
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import sound_server
from gnuradio import audio, farrow, gr

from .pages import ROOT
from .quality import Signal
from .tables import print_table

RATE, LUMP = 48000, 480
TONE = 0.5  # Hz: its phase is the time of a sample, for delays of up to 2 s
SECONDS = float(os.environ.get("FARROW_BRIDGE_SECONDS", 600))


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


def on_jack() -> None:
    with sound_server.jack_server(RATE):
        client = multiprocessing.Process(target=listen)
        client.start()
        client.join()


def example_row(example: str, server: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        printed = subprocess.check_output(
            [sys.executable, ROOT / "tests/python/sound_example.py", server,
             ROOT / "examples" / example, f"{SECONDS}"],
            cwd=folder, env={**os.environ, "HOME": folder, "GRC_BLOCKS_PATH": str(ROOT / "grc")},
            text=True)
    heard = json.loads(printed.split("heard:")[-1].splitlines()[0])
    return [example, server, f"{heard['gaps']}", f"{heard['underruns'] + heard['overruns']}",
            *(f"{1e3 * heard[key]:.0f}" for key in ("reported", "first_delay", "last_delay"))]


def run() -> None:
    """They all run at once, since they mostly sleep."""
    first = multiprocessing.Process(target=on_jack)
    first.start()
    cases = itertools.product(["tutorial/step3_listen.grc", "qt_fm_to_audio.grc"],
                              ["pulse", "jack"])
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda case: example_row(*case), cases))
    first.join()
    print_table(f"{SECONDS / 60:g} minutes of each example",
                ["Example", "Server", "Gaps heard", "Dropouts counted", "Its delay(), ms",
                 "First delay heard", "Last"], rows)
