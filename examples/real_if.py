#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts a complex baseband on a real IF in the third Nyquist zone, and takes it back."""
import numpy as np
from gnuradio import blocks, farrow, gr

BASEBAND_RATE, IF_RATE, IF = 48e3, 400e3, 455e3


def main() -> None:
    x = np.exp(2j * np.pi * 5000 / BASEBAND_RATE * np.arange(4800))
    up = farrow.bandpass_cf(BASEBAND_RATE, IF_RATE, IF, from_baseband=True)
    down = farrow.bandpass_fc(IF_RATE, BASEBAND_RATE, IF, translate=True)
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(x), up, down, sink)
    top.run()

    y = 2 * np.array(sink.data())  # a real signal has half of the amplitude on each side
    print(f"The round trip is within {np.abs(y - x)[30:-30].max():.4f} of the input.")


if __name__ == "__main__":
    main()
