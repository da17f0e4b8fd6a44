#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts tones on three PMR446 channels, and takes all sixteen out at 19.2 kHz.

The band is tuned to 446.1 MHz, between channels 8 and 9, and its rate is no multiple of 12.5 kHz.
"""
import numpy as np
from gnuradio import blocks, farrow, gr

RATE, SPACING, OFFSET = 256e3, 12.5e3, 6.25e3


def main() -> None:
    top, talkers = gr.top_block(), [1, 9, 14]
    band = farrow.synthesizer_cc(8000, SPACING, RATE, [n - 9 for n in talkers], grid_offset=OFFSET)
    for port in range(len(talkers)):
        tone = np.exp(2j * np.pi * 1000 / 8000 * np.arange(8000))
        top.connect(blocks.vector_source_c(tone), (band, port))

    receiver = farrow.channelizer_cc(RATE, SPACING, 19.2e3, range(-8, 8), grid_offset=OFFSET)
    sinks = [blocks.vector_sink_c() for _ in range(16)]
    top.connect(band, receiver)
    for port, sink in enumerate(sinks):
        top.connect((receiver, port), sink)
    top.run()
    for number, sink in enumerate(sinks, 1):
        level = 20 * np.log10(np.abs(sink.data()[100:-100]).max())
        print(f"Channel {number:2}: {level:6.1f} dB")


if __name__ == "__main__":
    main()
