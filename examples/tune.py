#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Retunes a bandpass across three carriers while it runs, with commands in stream tags."""
import numpy as np
import pmt
from gnuradio import blocks, farrow, gr

RATE, DWELL = 2.4e6, 120_000
CARRIERS = {-712e3: 1.0, 33.3e3: 0.1, 905e3: 0.01}


def main() -> None:
    t = np.arange(DWELL * len(CARRIERS)) / RATE
    band = sum(level * np.exp(2j * np.pi * freq * t) for freq, level in CARRIERS.items())
    tags = [(0, "rx_freq", 100e6),
            *[(i * DWELL, "farrow_cmd", {"center_freq": freq}) for i, freq in enumerate(CARRIERS)]]
    source = blocks.vector_source_c(band, tags=[
        gr.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
        for offset, key, value in tags])

    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(source, farrow.bandpass_cc(RATE, 48e3, 0, translate=True), sink)
    top.run()
    y = np.array(sink.data())
    for tag in sink.tags():
        level = 20 * np.log10(np.abs(y[tag.offset + 1000]))
        print(f"{pmt.to_double(tag.value) / 1e6:.4f} MHz: {level:.0f} dB")


if __name__ == "__main__":
    main()
