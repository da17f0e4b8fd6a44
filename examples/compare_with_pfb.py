#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Resamples a tone from 2 to 2.1768 MS/s with farrow and with pfb_arb_resampler.

Prints the worst spur and the whole flowgraph's speed for each, and draws both spectra.
"""
import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, farrow, gr
from gnuradio.farrow import design
from gnuradio.filter import pfb_arb_resampler_ccf
from matplotlib.figure import Figure
from numpy.typing import NDArray

INPUT_RATE, OUTPUT_RATE, TONE = 2_000_000, 2_176_800, 771_000
SIZE = 1 << 14


def make_pfb() -> gr.block:
    # The same prototype, so both have the same band edges and no tap is wasted.
    phases, prototype = 64, design.lowpass()
    t = (np.arange(prototype.segments * phases) + 0.5) / phases - prototype.segments / 2
    return pfb_arb_resampler_ccf(OUTPUT_RATE / INPUT_RATE, prototype.impulse_response(t), phases)


def spectrum(block: gr.block) -> NDArray[Any]:
    """In decibels from the input's level."""
    x = np.exp(2j * np.pi * TONE / INPUT_RATE * np.arange(2 * SIZE))
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(x), block, sink)
    top.run()
    window = np.kaiser(SIZE, 18)
    levels = np.abs(np.fft.fft(np.array(sink.data())[1000:1000 + SIZE] * window, 4 * SIZE))
    return np.asarray(20 * np.log10(np.fft.fftshift(levels) / window.sum() + 1e-12))


def speed(block: gr.block) -> float:
    """Outputs for each second of CPU time, with the scheduler, a null source and a null sink."""
    top = gr.top_block()
    top.connect(blocks.null_source(gr.sizeof_gr_complex), block,
                blocks.null_sink(gr.sizeof_gr_complex))
    start = time.process_time()
    top.start()
    time.sleep(1)
    top.stop()
    top.wait()
    return float(block.nitems_written(0) / (time.process_time() - start))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="spectra.png")
    picture = parser.parse_args().picture
    makers: dict[str, Callable[[], gr.block]] = {
        "farrow.resampler_cc": lambda: farrow.resampler_cc(INPUT_RATE, OUTPUT_RATE),
        "pfb_arb_resampler_ccf": make_pfb,
    }
    freq = np.fft.fftshift(np.fft.fftfreq(4 * SIZE, 1 / OUTPUT_RATE))
    figure = Figure(figsize=(9, 6), layout="constrained")
    speeds = []
    print(f"A {TONE} Hz tone, from {INPUT_RATE} to {OUTPUT_RATE} samples a second:")
    for axes, (name, make) in zip(figure.subplots(2, sharex=True), makers.items()):
        levels = spectrum(make())
        spur = levels[np.abs(freq - TONE) > 11 * OUTPUT_RATE / SIZE].max()
        speeds.append(speed(make()))
        result = f"worst spur {spur:.1f} dB, {speeds[-1] / 1e6:.1f} MS/s on a core"
        print(f"  {name:22} {result}")
        axes.plot(freq / 1000, levels, linewidth=0.7)
        axes.set(title=f"{name}: {result}", ylabel="dB", ylim=(-140, 10))
        axes.grid()
    axes.set_xlabel("kHz")
    figure.savefig(picture)
    print(f"The whole flowgraph is {speeds[0] / speeds[1]:.1f} times as fast with farrow.")
    print(f"Spectra: {picture}")


if __name__ == "__main__":
    main()
