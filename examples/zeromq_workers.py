#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""A channelizer that feeds one worker process for each channel over ZeroMQ, with tags intact.

With no arguments it starts its own workers on this machine. For several machines, run
`--bind ADDRESS` on one, and `--connect ENDPOINT` on the others with each endpoint that it prints.
ZeroMQ's streams are neither encrypted nor authenticated, so bind only to a network that you trust.
"""
import argparse
import subprocess
import sys

import numpy as np
import pmt
from gnuradio import blocks, farrow, gr, zeromq

RATE, SPACING, CHANNEL_RATE = 400e3, 25e3, 32e3
LEVELS = {-3: 1.0, 0: 0.1, 5: 0.01}  # by channel


def serve(address: str, start_workers: bool) -> None:
    t = np.arange(int(RATE)) / RATE
    band = sum(level * np.exp(2j * np.pi * (channel * SPACING + 1000) * t)
               for channel, level in LEVELS.items())
    stamps = {"rx_freq": pmt.from_double(145e6), "rx_rate": pmt.from_double(RATE),
              "rx_time": pmt.make_tuple(pmt.from_uint64(1000), pmt.from_double(0.5))}
    source = blocks.vector_source_c(band, True, 1, [
        gr.python_to_tag((0, pmt.intern(key), value, pmt.PMT_F)) for key, value in stamps.items()])

    top = gr.top_block()
    channelizer = farrow.channelizer_cc(RATE, SPACING, CHANNEL_RATE, list(LEVELS))
    top.connect(source, blocks.throttle(gr.sizeof_gr_complex, RATE), channelizer)
    # A push socket waits for its worker, where a publisher would drop the first tags.
    sinks = [zeromq.push_sink(gr.sizeof_gr_complex, 1, f"tcp://{address}:*", 100, True)
             for _ in LEVELS]
    for port, sink in enumerate(sinks):
        top.connect((channelizer, port), sink)
    endpoints = [sink.last_endpoint().rstrip("\0") for sink in sinks]
    top.start()
    try:
        if start_workers:
            workers = [subprocess.Popen([sys.executable, __file__, "--connect", endpoint])
                       for endpoint in endpoints]
            sys.exit(max(abs(worker.wait()) for worker in workers))
        print("Serving until Enter is pressed:", *endpoints, sep="\n", flush=True)
        sys.stdin.readline()
    finally:
        top.stop()
        top.wait()


def work(endpoint: str) -> None:
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(zeromq.pull_source(gr.sizeof_gr_complex, 1, endpoint, 100, True),
                blocks.head(gr.sizeof_gr_complex, 2000), sink)
    top.run()
    tags = {str(tag.key): pmt.to_python(tag.value) for tag in sink.tags()}
    level = 20 * np.log10(np.abs(sink.data()[-1]))
    sys.stdout.write(f"{level:.0f} dB with {tags}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    role = parser.add_mutually_exclusive_group()
    role.add_argument("--bind", metavar="ADDRESS", help="serve here, and start no workers")
    role.add_argument("--connect", metavar="ENDPOINT", help="be a worker")
    given = parser.parse_args()
    if given.connect:
        work(given.connect)
    else:
        serve(given.bind or "127.0.0.1", start_workers=not given.bind)


if __name__ == "__main__":
    main()
