# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the frames that gr-satellites decodes with its own synchroniser, or with ours.

usage: satellite_swap.py stock|ours|plain RECORDING [NOISE:SEED ...]

It prints the count and the CPU seconds of each run. NOISE is the rms of added white noise, as a
share of the recording's. `plain` is ours with no modulation. The benchmarks use this too.
"""
import gc
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

# For each: gr-satellites' profile, the modulation, and noise at which about half the frames come.
RECORDINGS = {
    "aisat": ("AISAT", "AFSK", 0.574), "by02": ("BY02", "BPSK", 1.85),
    "ca03_9k6": ("CA03", "FSK", 0.443), "delphini1": ("Delphini-1", "FSK", 0.389),
    "facsat_1": ("FACSAT-1", "FSK", 0.574), "lucky_7": ("Lucky-7", "FSK", 1.1),
    "ks_1q": ("KS-1Q", "FSK", None), "smog_p_5k": ("SMOG-P", "FSK", None),
    "picsat_9k6": ("PicSat", "BPSK", None), "us04": ("COLUMBIA", "FSK", None)}


def frames(block, name, runs):
    return [count for count, _ in timed_frames(block, name, runs)]


def timed_frames(block, name, runs):
    """In another process, which keeps the swap and the decoder's chatter to itself."""
    with tempfile.TemporaryDirectory() as home:
        # By default gr-satellites uploads what it decodes.
        printed = subprocess.run(
            [sys.executable, __file__, block, name, *(f"{noise}:{seed}" for noise, seed in runs)],
            env={**os.environ, "GR_SATELLITES_SUBMIT_TLM": "0", "HOME": home}, check=True,
            capture_output=True, text=True, errors="replace").stdout
    return [(int(line.split()[1]), float(line.split()[2])) for line in printed.splitlines()
            if line.startswith("frames: ")]


def noisy_runs(name, seeds=(1, 2)):
    middle = RECORDINGS[name][2]
    return [(round(middle * step, 3), seed) for step in (0.85, 1, 1.15) for seed in seeds]


def swap_in_ours(plain):
    """With the recipes of docs/migrating.md."""
    from gnuradio import digital, farrow
    from gnuradio import filter as stock

    def without_box_filter(decimation, taps, make=stock.fir_filter_fff):
        return make(decimation, [1 / decimation] * decimation if np.ptp(taps) == 0 else taps)

    def for_fsk(detector, period, loop_bw, damping, gain, deviation, *rest):
        told = {"pulse": "rectangular"} if plain else {"modulation": "2fsk"}
        return farrow.symbol_sync_ff(period, max_deviation=deviation / period, **told)

    def for_bpsk(detector, period, loop_bw, damping, gain, deviation, *rest):
        told = {"normalize": True} if plain else {"modulation": "bpsk"}
        return farrow.symbol_sync_cc(period, max_deviation=deviation / period, **told)

    digital.symbol_sync_ff, digital.symbol_sync_cc = for_fsk, for_bpsk
    stock.fir_filter_fff = without_box_filter


def decode(name, noise, seed):
    import pmt
    from gnuradio import blocks, gr
    blocks.byte_t, blocks.float_t = gr.types.byte_t, gr.types.float_t  # as it still calls them
    from satellites.core import gr_satellites_flowgraph
    from scipy.io import wavfile

    warnings.simplefilter("ignore", wavfile.WavFileWarning)
    rate, x = wavfile.read(Path(os.environ["FARROW_RECORDINGS"], name + ".wav"))
    x = (x + noise * x.std() * np.random.default_rng(seed).standard_normal(len(x))) / 32768
    np.pad(x, (0, 10 * rate)).astype(np.float32).tofile(Path.home() / "signal.f32")
    top, store = gr.top_block(), blocks.message_debug()
    decoder = gr_satellites_flowgraph(name=RECORDINGS[name][0], samp_rate=rate, grc_block=True,
                                      options="")
    top.connect(blocks.file_source(4, str(Path.home() / "signal.f32")), decoder)
    top.msg_connect(decoder, "out", store, "store")
    start = time.process_time()
    top.run()
    cpu = time.process_time() - start
    messages = map(store.get_message, range(store.num_messages()))
    # SMOG-P's RA frames have no checksum, so noise makes some. The recording has no true one.
    return len({bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages
                if " RA FEC" not in str(pmt.car(message))}), cpu


if __name__ == "__main__":
    if os.environ.get("GR_SATELLITES_SUBMIT_TLM") != "0":
        sys.exit("Set GR_SATELLITES_SUBMIT_TLM=0, and HOME to a scratch folder")
    if sys.argv[1] != "stock":
        swap_in_ours(sys.argv[1] == "plain")
    for run in sys.argv[3:]:
        level, number = run.split(":")
        print("\nframes:", *decode(sys.argv[2], float(level), int(number)), flush=True)
        gc.collect()  # a flowgraph keeps its System V segments, and Linux has only 4096
