#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes three timed packets from 250 to 1024 kS/s, each alone and with its ringing kept."""
import numpy as np
import pmt
from gnuradio import blocks, farrow, gr


def main() -> None:
    lengths, tags = [100, 250, 40], []
    for number, length in enumerate(lengths):
        when = pmt.make_tuple(pmt.from_uint64(10 + number), pmt.from_double(0))
        for key, value in [("packet_len", pmt.from_long(length)), ("tx_time", when)]:
            offset = sum(lengths[:number])
            tags.append(gr.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F)))

    top, sink = gr.top_block(), blocks.vector_sink_c()
    resampler = farrow.resampler_cc(250e3, 1024e3, length_tag_key="packet_len", keep_ringing=True)
    top.connect(blocks.vector_source_c(np.ones(sum(lengths)), tags=tags), resampler, sink)
    top.run()
    for tag in sink.tags():
        print(f"{tag.offset:5} {tag.key} = {pmt.to_python(tag.value)}")


if __name__ == "__main__":
    main()
