# SPDX-License-Identifier: GPL-3.0-or-later
"""The command line's start, its memory for each format, and its gain from workers.

The build designs the filters for common rates, so only 37800 Hz has to design its own. Starting the
workers takes a few seconds. The filter bounds the first of their jobs, and reading and converting
the samples bound the second.
"""
from __future__ import annotations

import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr

from .command_line import ours, seconds_and_megabytes, write_noise
from .tables import print_table


def seconds_for(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return time.perf_counter() - start


def start() -> None:
    rows = []
    for before, after in [(44100, 48000), (48000, 44100), (48000, 8000), (2_400_000, 48000),
                          (48000, 37800)]:
        write_noise("in.wav", before, 1)
        commands = [ours("in.wav", "out.wav", after),
                    [sys.executable, "-c", "import gnuradio.gr, soundfile"]]
        mine, imports = np.median([list(map(seconds_for, commands)) for _ in range(21)], axis=0)
        rows.append([f"{before} to {after}", f"{mine:.3f}", f"{imports:.3f}",
                     f"{mine / imports:.2f}"])
    print_table("A file of one second", ["Rates", "Seconds", "Importing gnuradio.gr and soundfile",
                                         "Ratio"], rows)


def write_formats(seconds: int) -> list[str]:
    write_noise("in.wav", 48000, seconds)
    for name in ["in.flac", "in.ogg", "in.w64", "in.cs16", "in.sigmf-meta"]:
        subprocess.run([*ours("in.wav", name, 48000), "--iq"], check=True)
    with tarfile.open("in.sigmf.gz", "w:gz", compresslevel=1) as tar:
        tar.add("in.sigmf-meta")
        tar.add("in.sigmf-data")
    with open("in.wav", "rb") as plain, open("kiwi.wav", "wb") as kiwi:
        kiwi.write(plain.read(44)[:36])
        while data := plain.read(2048):
            kiwi.write(b"kiwi\n" + bytes(13) + b"data" + len(data).to_bytes(4, "little") + data)
    top, sink = gr.top_block(), blocks.file_meta_sink(8, "in.cfile", 48000)
    top.connect(blocks.null_source(8), blocks.head(8, 48000 * seconds), sink)
    top.run()
    sink.close()
    return ["in.wav", "kiwi.wav", "in.flac", "in.ogg", "in.w64", "in.cs16", "in.sigmf-meta",
            "in.sigmf.gz", "in.cfile"]


def memory() -> None:
    def megabytes(name: str) -> str:
        command = [*ours(name, "out.cf32", 44100), "--iq", "--input-rate", "48k"]
        return f"{seconds_and_megabytes(command)[1]:.0f}"

    names = write_formats(60)
    short = list(map(megabytes, names))
    print_table("Memory by format, in MB", ["Length", *names],
                [["1 minute", *short], ["10 minutes", *map(megabytes, write_formats(600))]])


def on_workers(job: str, size: int, rate: int, options: str) -> list[str]:
    with open("long.cs8", "wb") as file:
        file.truncate(size)
    command = [*ours("long.cs8", "out.raw", rate), "--input-rate", "20M", *options.split()]
    alone, one, two = (seconds_for(command + option.split())
                       for option in ("", "--workers 1", "--workers 2"))
    return [job, f"{alone:.1f}", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]


def workers() -> None:
    print_table("Workers: seconds", ["From 20 MS/s", "No workers", "One", "Two", "One ÷ two"], [
        on_workers("2 GB to 13 MS/s, with a sharp filter", 2 << 30, 13_000_100,
                   "--passband 0.485 --attenuation 120 --output-format cs8"),
        on_workers("A band of 123 kS/s from 12 GB", 12 << 30, 123_457,
                   "--center 1.7M --output-format cf32")])


def run() -> None:
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            start()
            memory()
            workers()
        finally:
            os.chdir(home)
