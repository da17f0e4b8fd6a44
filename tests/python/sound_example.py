# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays an example as it is shipped, with its displays, and prints what a listener hears, as JSON.

usage: sound_example.py pulse|jack FLOWGRAPH.grc SECONDS

Run it in a scratch folder. The benchmarks use this too.
"""
import importlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import sound_server
from gnuradio import gr
from scipy import signal

# For each: the rates on the two sides of its bridge, and the block before that.
EXAMPLES = {"step3_listen": (24000, 44100, "demodulator"),
            "qt_fm_to_audio": (240000, 48000, "deemphasis")}
SETTLING = 3  # seconds


class Tap(gr.sync_block):
    """Keeps the first and the last seconds of the bridge's input, and when they came."""

    def __init__(self, rate):
        gr.sync_block.__init__(self, "tap", [np.float32], None)
        self.rate, self.parts = rate, []

    def work(self, inputs, _):
        self.parts.append((time.monotonic(), inputs[0].copy()))
        if SETTLING + 5 < self.nitems_read(0) / self.rate:
            middle = self.parts[0][0] + SETTLING + 5
            self.parts = [part for part in self.parts
                          if not middle < part[0] < time.monotonic() - 6]
        return len(inputs[0])


def around(when, seconds, x, counts, times, rate):
    """That much of a signal at 4 kHz, and the time of its start by a fit to the arrivals."""
    near = (times > when - 1) & (times < when + seconds + 1)
    zero = np.mean(times[near] - counts[near] / rate)
    first = round((when - zero) * rate)
    return signal.resample_poly(x[first:first + round(seconds * rate)], 4000, rate)


def delay_at(when, parts, input_rate, recording, rate):
    """From the bridge's input to the listener, by the best match of one second of sound."""
    parts = [part for part in parts if when - 2.5 < part[0] < when + 2.5]
    sent = around(when - 1.5, 2.5, np.concatenate([x for _, x in parts]),
                  np.cumsum([len(x) for _, x in parts]), np.array([t for t, _ in parts]),
                  input_rate)
    heard = around(when, 1, *recording, rate)
    match = np.abs(signal.correlate(signal.hilbert(sent), signal.hilbert(heard), "valid"))
    return 1.5 - np.argmax(match) / 4000


def play(server, name, seconds):
    from PyQt5 import Qt

    input_rate, rate, before = EXAMPLES[name]
    with server(rate) as (recording, connect):
        application = Qt.QApplication([])
        top, tap = getattr(importlib.import_module(name), name)(), Tap(input_rate)
        top.connect(getattr(top, before), tap)
        top.start()
        top.show()
        start, rng, reported = time.monotonic(), np.random.default_rng(0), []
        connect()
        while (age := time.monotonic() - start) < seconds:
            if hasattr(top, "tone"):  # a steady tone would match at any delay
                top.tone.set_frequency(440 if age % 2 < 1 else rng.uniform(500, 1500))
            application.processEvents()
            time.sleep(0.05)
            reported.append(top.bridge.delay())
        dropouts = {"underruns": top.bridge.underruns(), "overruns": top.bridge.overruns()}
        sent, heard = tap.parts[:], recording.so_far()
        top.stop()  # while its server is still there
        top.wait()
        y = heard[0][heard[1][np.searchsorted(heard[2], start + SETTLING)]:]
        silent = np.convolve(np.abs(y) > 1e-5, np.ones(16), "valid") == 0
        spectrum = np.abs(np.fft.rfft(y[-4 * rate:] * np.hanning(4 * rate))) ** 2
        return top, {
            "gaps": int(np.count_nonzero(np.diff(silent.astype(int), prepend=0) > 0)),
            "silence": float(silent.mean()), **dropouts,
            "pitch": float(np.argmax(spectrum) / 4), "level": float(np.std(y)),
            "first_delay": delay_at(start + SETTLING + 1, sent, input_rate, heard, rate),
            "last_delay": delay_at(start + seconds - 2.5, sent, input_rate, heard, rate),
            "reported": float(np.median(reported[-40:])), "ppm": top.bridge.clock_error_ppm(),
            "displays": [block.nitems_read(0) for block in vars(top).values()
                         if "qtgui" in type(block).__module__ and hasattr(block, "nitems_read")]}


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    flowgraph = Path(sys.argv[2])
    if (maker := flowgraph.with_name("make_band.py")).exists():
        subprocess.run([sys.executable, maker], check=True)
    subprocess.run(["grcc", "-o", ".", flowgraph], check=True, capture_output=True)
    sys.path.insert(0, os.getcwd())
    kept, figures = play(getattr(sound_server, sys.argv[1]), flowgraph.stem, float(sys.argv[3]))
    print("\nheard:", json.dumps(figures), flush=True)
    os._exit(0)  # Qt's displays can crash as Python takes them down
