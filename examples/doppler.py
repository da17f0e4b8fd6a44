#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a satellite's 2.4 MS/s down to 48 kHz, and undoes the Doppler stretch on the way."""
import numpy as np
import pmt
from gnuradio import blocks, farrow, gr

RATE, TONE, STEP = 2.4e6, 9000, 2400


def main() -> None:
    # A pass, squeezed into a second: the sender's clock seems 25 ppm fast, and then as slow.
    stretch = 1 - 25e-6 * np.tanh(np.linspace(-3, 3, 1000))
    sender_time = np.concatenate([[0], np.cumsum(np.repeat(stretch, STEP))[:-1]]) / RATE
    commands = [gr.python_to_tag((STEP * i, pmt.intern("farrow_cmd"),
                                  pmt.to_pmt({"input_rate": RATE / factor}), pmt.PMT_F))
                for i, factor in enumerate(stretch)]

    top, sink = gr.top_block(), blocks.vector_sink_c()
    source = blocks.vector_source_c(np.exp(2j * np.pi * TONE * sender_time), tags=commands)
    top.connect(source, farrow.decimator_cc(RATE, 48000), sink)
    top.run()

    y = np.array(sink.data())
    error = np.angle(y * np.exp(-2j * np.pi * TONE / 48000 * np.arange(len(y))))[20:-20]
    print(f"The tone's phase strays {np.abs(error).max():.1e} rad from the sender's.")


if __name__ == "__main__":
    main()
