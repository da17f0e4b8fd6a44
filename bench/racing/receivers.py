# SPDX-License-Identifier: GPL-3.0-or-later
"""The synchroniser beside the stock block: packets lost, time to lock, and frames decoded.

A packet is 100 symbols at random timing, and is lost if one is wrong. Each row has 1000, with noise
between them that is at least as strong as they are. Ours has its defaults. The stock block has
Gardner's detector, and the best of four bandwidths for each row. GFSK has an index of 1, a BT of
0.5 and 32 symbols of preamble, and goes through a discriminator.

The period counts as found when it is within 5% of the clock's error, on QPSK at an Es/N0 of 10 dB.

The recordings are from [satellite-recordings](https://github.com/daniestevez/satellite-recordings).
Ours replaces the stock synchroniser and its matched filter by the
[recipes](../../docs/migrating.md#timing), told only "2fsk" or "bpsk". The DC blocker and the
Costas loop stay. "In noise" sums three levels of added noise and two seeds. With either block, a
few of by02's frames come and go from run to run.
"""
from __future__ import annotations

import os
from collections.abc import Callable

import modem
import numpy as np
import packets
import satellite_swap

from .quality import Signal
from .tables import print_table

STOCK_BANDWIDTHS = (0.005, 0.01, 0.02, 0.04)


def packets_lost(title: str, make: Callable[[int], packets.Bursts], levels: range,
                 filters: list[Signal], **keywords: object) -> None:
    """The stock block has whichever bandwidth and filter suit each row best."""
    rows = []
    for snr_db in levels:
        sent = make(snr_db)
        theirs = min(sent.lost(packets.stock(sent.x, sent.period, loop_bw, taps)[0])
                     for loop_bw in STOCK_BANDWIDTHS for taps in filters)
        mine = [sent.lost(packets.ours(sent.x, sent.period, detector=name, **keywords)["symbol"])
                for name in ("gardner", "feedforward")]
        ideal = min(sent.lost(sent.at_ideal_times(taps)) for taps in filters)
        rows.append([f"{snr_db}", *(f"{share:.1%}" for share in (ideal, theirs, *mine))])
    print_table(title, ["Es/N0, dB", "Ideal timing", "Stock, at its best", "Ours",
                        "Ours, feed-forward"], rows)


def time_to_lock(loop_bw: float, offset: float) -> list[str]:
    period = 4 * (1 + offset)
    x = modem.with_noise(modem.signal(modem.symbols("QPSK", 100_000), period, 1.2), period, 10)

    def first_near(periods: Signal) -> str:
        near = np.abs(periods - period) < 0.05 * abs(period - 4)
        return f"{np.argmax(near)}" if near.any() else "never"

    return [f"{loop_bw}", f"{offset:+.1%}",
            first_near(packets.stock(x, 4, loop_bw, packets.matched_taps(4), 0.03)[1]),
            first_near(packets.ours(x, 4, loop_bw, max_deviation=0.03)["period"])]


def frames() -> None:
    rows, total = [], np.zeros(4, int)
    for name, (_, modulation, level) in satellite_swap.RECORDINGS.items():
        runs = [(0, 0), *(satellite_swap.noisy_runs(name) if level else [])]
        theirs, mine = (satellite_swap.frames(block, name, runs) for block in ("stock", "ours"))
        counts = [theirs[0], mine[0], sum(theirs[1:]), sum(mine[1:])]
        total += counts
        rows.append([name, modulation, *map(str, counts if level else [*counts[:2], "", ""])])
    print_table("Frames that gr-satellites decodes",
                ["Recording", "Signal", "Stock", "Ours", "Stock, in noise", "Ours, in noise"],
                [*rows, ["All", "", *map(str, total)]])


def run() -> None:
    for preamble in (32, 0):
        packets_lost(f"BPSK packets lost, with {preamble or 'no'} symbols of preamble",
                     lambda snr_db: packets.bursts(1000, snr_db, preamble=preamble, gap_level=1),
                     range(7, 12), [packets.matched_taps(4)])
    packets_lost("GFSK packets lost, at 2 samples a symbol",
                 lambda snr_db: packets.gfsk(1000, snr_db, clock=0.001), range(9, 14),
                 [np.ones(1), np.array([0.1, 0.8, 0.1])], pulse="gaussian")
    print_table("Symbols until the period is found", ["loop_bw", "Clock", "Stock", "Ours"],
                [time_to_lock(*case) for case in [(0.01, 0.01), (0.01, 0.02), (0.01, -0.02),
                                                  (0.003, 0.005), (0.001, 0.002)]])
    if os.environ.get("FARROW_RECORDINGS"):
        frames()
