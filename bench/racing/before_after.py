# SPDX-License-Identifier: GPL-3.0-or-later
"""Three receivers on off-air recordings, with GNU Radio's blocks and with ours."""
from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import recordings
import satellite_swap
from gnuradio import analog, blocks, digital, farrow, gr
from gnuradio import filter as stock
from gnuradio.filter import firdes, optfir

from .tables import print_table

Chain = Callable[[], Sequence[gr.block]]
Result = tuple[float, int]  # CPU seconds, and frames
ROUNDS = 7


def cpu_seconds(top: gr.top_block) -> float:
    start = time.process_time()
    top.run()
    return time.process_time() - start


def medians(runs: Sequence[Callable[[], Result]]) -> list[Result]:
    return [(float(cpu), int(frames)) for cpu, frames in
            np.median([[run() for run in runs] for _ in range(ROUNDS)], axis=0)]


def row(name: str, seconds: float, before: Result, after: Result) -> list[str]:
    return [name, f"{seconds:.0f} s", f"{before[0]:.2f}", f"{after[0]:.2f}", f"{before[1]}",
            f"{after[1]}"]


def meter(folder: Path, copies: int = 200) -> list[str]:
    """The front end of a receiver for rtl_433, whose own time is left out."""
    rate, centre, path = 2.4e6, 300e3, folder / "meter.cu8"
    path.write_bytes(recordings.path_of("wmbus_t1_offset_2400k.cu8").read_bytes() * copies)
    taps = optfir.low_pass(1, 3, 0.4, 0.6, 0.1, 82, 4)

    def theirs(tuner: Callable[..., gr.block]) -> list[gr.block]:
        return [blocks.file_source(1, str(path)), blocks.add_const_bb(128),
                blocks.interleaved_char_to_complex(False, 128), tuner(3, taps, centre, rate)]

    def ours() -> list[gr.block]:
        return [blocks.file_source(2, str(path)),
                farrow.bandpass_cc(rate, rate / 3, centre, translate=True, input_format="cu8")]

    def run(chain: Chain, sink: gr.block | None = None) -> Result:
        top = gr.top_block()
        top.connect(*chain(), sink or blocks.null_sink(gr.sizeof_gr_complex))
        return cpu_seconds(top), 0

    def messages(chain: Chain) -> int:
        sink = blocks.file_sink(gr.sizeof_gr_complex, str(folder / "tuned"))
        run(chain, sink)
        sink.close()
        sink.do_update()
        tuned = np.fromfile(folder / "tuned", np.complex64)
        return len(recordings.meter_messages(tuned, int(rate / 3), folder))

    chains: list[Chain] = [partial(theirs, stock.freq_xlating_fir_filter_ccf),
                           partial(theirs, stock.freq_xlating_fft_filter_ccc), ours]
    times = medians([partial(run, chain) for chain in chains])
    *before, after = ((cpu, messages(chain)) for (cpu, _), chain in zip(times, chains))
    return row("A wireless meter, from an RTL-SDR", path.stat().st_size / 2 / rate, min(before),
               after)


def picsat(folder: Path, noise: float, copies: int = 20) -> list[str]:
    """The stock receiver has the detector and the loop that get the most frames."""
    rate, x = recordings.read_wav("picsat_9k6.wav")
    x = np.tile(x, copies)
    x += noise * x.std() * np.random.default_rng(1).standard_normal(len(x))
    np.pad(x, (0, 10 * rate)).tofile(folder / "picsat.f32")

    def theirs(detector: int, loop_bw: float) -> list[gr.block]:
        taps = firdes.root_raised_cosine(1, rate, 9600, 0.35, 55)  # the tuner is the matched filter
        return [stock.freq_xlating_fir_filter_fcf(2, taps, 12e3, rate), analog.agc_cc(0.02, 1, 30),
                digital.symbol_sync_cc(detector, 2.5, loop_bw, 1, 1, 0.01)]

    def ours() -> list[gr.block]:
        return [farrow.bandpass_fc(rate, 24000, 12e3, translate=True),
                farrow.symbol_sync_cc(2.5, normalize=True)]

    def run(chain: Chain) -> Result:
        top, frames = gr.top_block(), blocks.message_debug()
        deframer = digital.hdlc_deframer_bp(15, 10_000)  # it passes those whose CRC is right
        top.connect(blocks.file_source(gr.sizeof_float, str(folder / "picsat.f32")), *chain(),
                    digital.costas_loop_cc(0.1, 2), blocks.complex_to_real(),
                    digital.binary_slicer_fb(), digital.diff_decoder_bb(2, digital.DIFF_NRZI),
                    digital.descrambler_bb(0x21, 0, 16), deframer)
        top.msg_connect(deframer, "out", frames, "store")
        return cpu_seconds(top), frames.num_messages()

    rivals = [partial(theirs, detector, loop_bw) for loop_bw in (0.005, 0.01, 0.02, 0.04, 0.08)
              for detector in (digital.TED_GARDNER, digital.TED_EARLY_LATE)]
    best = max(rivals, key=lambda chain: run(chain)[1])
    before, after = medians([partial(run, best), partial(run, ours)])
    return row("PicSat, BPSK at 9600 Bd" + ", in noise" * (noise > 0), len(x) / rate, before, after)


def satellite(name: str, title: str) -> list[str]:
    rate, x = recordings.read_wav(name + ".wav")
    runs = satellite_swap.noisy_runs(name)
    before, after = ((sum(cpu for _, cpu in results), sum(count for count, _ in results))
                     for results in (satellite_swap.timed_frames(block, name, runs)
                                     for block in ("stock", "ours")))
    return row(title, len(runs) * len(x) / rate, before, after)


def run() -> None:
    if not os.environ.get("FARROW_RECORDINGS"):
        sys.exit("Set FARROW_RECORDINGS to the folder of recordings: see CONTRIBUTING.md")
    with tempfile.TemporaryDirectory() as folder:
        rows = [meter(Path(folder)), picsat(Path(folder), 0), picsat(Path(folder), 0.6),
                satellite("aisat", "AISAT in gr-satellites, AFSK in noise")]
    print_table("Receivers before and after",
                ["Receiver", "Length", "CPU seconds before", "CPU seconds after", "Frames before",
                 "Frames after"], rows)
