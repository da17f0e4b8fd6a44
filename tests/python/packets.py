# SPDX-License-Identifier: GPL-3.0-or-later
"""Short packets at random timing and level, and the stock receivers to compare with.

The benchmarks use this too.
"""
from dataclasses import dataclass

import modem
import numpy as np
from gnuradio import blocks, digital, farrow, gr
from reference import whole
from scipy.signal import firwin
from scipy.special import erf

PAYLOAD = 100


def gaussian_pulse(t, bt):
    """One symbol of GFSK, as a frequency."""
    steepness = np.pi * bt * np.sqrt(2 / np.log(2))
    return (erf(steepness * (t + 0.5)) - erf(steepness * (t - 0.5))) / 2


def rectangular_pulse(t, period):
    """Its mean over each sample."""
    return np.clip((0.5 - np.abs(t)) * period + 0.5, 0, 1)


@dataclass
class Bursts:
    x: np.ndarray
    period: float
    payloads: list
    times: list  # of each payload's symbols, in samples

    def lost(self, symbols):
        """The share of payloads that are nowhere among the decisions."""
        def decisions(y):
            return ((y.real > 0) + 2 * (y.imag > 0) * self.on_both_axes).astype(np.uint8).tobytes()

        heard = decisions(np.asarray(symbols))
        return np.mean([decisions(payload) not in heard for payload in self.payloads])

    @property
    def on_both_axes(self):
        return bool(self.payloads[0].imag.any())

    def at_ideal_times(self, taps):
        """After that filter, which must have an odd length."""
        return farrow.interpolate(np.convolve(self.x, taps, "same"), np.concatenate(self.times))


def bursts(count, snr_db, modulation="BPSK", period=4, preamble=32, gaps=(200, 600), gap_level=0,
           spread_db=0, clock=0, pulse=modem.root_raised_cosine, shape=0.35, seed=0):
    """Bursts in noise. The weakest has that Es/N0, and the others are up to spread_db above it.

    Each clock is off by up to `clock`. The gaps hold more noise, of gap_level times a burst's power
    in its band. BPSK is real.
    """
    rng = np.random.default_rng(seed)
    points = modem.points(modulation).real if modulation == "BPSK" else modem.points(modulation)
    parts, payloads, times, start = [], [], [], 0
    for _ in range(count):
        gap = np.zeros(int(period * rng.integers(*gaps)), points.dtype)
        if gap_level:
            snr = -10 * np.log10(gap_level * (1 + np.isrealobj(gap)))
            gap = modem.with_noise(gap, period, snr, rng.integers(2**32))
        payloads.append(rng.choice(points, PAYLOAD))
        sent = np.concatenate([points[0] * (-1.0)**np.arange(preamble), payloads[-1]])
        own, first = period * (1 + rng.uniform(-clock, clock)), period * rng.uniform(2, 3)
        t = (np.arange(int((len(sent) + 5) * own)) - first) / own
        level = 10**(rng.uniform(0, spread_db) / 20)
        parts += [gap, level * modem.signal_at(sent, t, shape, pulse)]
        times.append(start + len(gap) + first + own * np.arange(preamble, len(sent)))
        start += len(gap) + len(t)
    x = np.concatenate([*parts, np.zeros(int(100 * period))])
    return Bursts(modem.with_noise(x, period, snr_db, seed + 1), period, payloads, times)


def gfsk(count, snr_db, period=2, bt=0.5, index=1, preamble=32, clock=0, seed=0):
    """As a discriminator gives them, behind a channel filter: with loud noise in the gaps."""
    fine = 8
    sent = bursts(count, np.inf, period=fine * period, preamble=preamble, clock=clock,
                  pulse=gaussian_pulse, shape=bt, seed=seed)
    keyed = np.zeros(len(sent.x))
    for times in sent.times:
        keyed[int(times[0] - (preamble + 2) * sent.period):int(times[-1] + 2 * sent.period)] = 1
    wave = keyed * np.exp(1j * np.pi * index * np.cumsum(sent.x) / sent.period)
    channel = firwin(8 * int(sent.period) + 1, (index + 0.6) / sent.period)
    y = np.convolve(modem.with_noise(wave, sent.period, snr_db, seed + 1), channel, "same")[::fine]
    return Bursts(np.angle(y[1:] * y[:-1].conj()) * period / np.pi / index, period, sent.payloads,
                  [(times - 0.5) / fine - 0.5 for times in sent.times])


def matched_taps(period, rolloff=0.35):
    half = int(6 * period)
    return modem.root_raised_cosine(np.arange(-half, half + 1) / period, rolloff) / period


def ours(x, period, *arguments, **keywords):
    make = farrow.kernel.symbol_sync_cc if np.iscomplexobj(x) else farrow.kernel.symbol_sync_ff
    return whole(make(period, *arguments, details=True, **keywords), x)


def stock(x, period, loop_bw, taps, max_deviation=0.002, gain=1.08):
    """GNU Radio's Gardner loop at that noise bandwidth. Returns its symbols and mean periods."""
    is_complex = np.iscomplexobj(x)
    make, source, sink = ((digital.symbol_sync_cc, blocks.vector_source_c, blocks.vector_sink_c)
                          if is_complex else
                          (digital.symbol_sync_ff, blocks.vector_source_f, blocks.vector_sink_f))
    sync = make(digital.TED_GARDNER, period, loop_bw / 0.625, 1, gain / period,
                max_deviation * period)
    top, sinks = gr.top_block(), [sink(), *(blocks.vector_sink_f() for _ in range(3))]
    top.connect(source(np.convolve(x, taps, "same")), sync)
    for port, consumer in enumerate(sinks):
        top.connect((sync, port), consumer)
    top.run()
    return np.array(sinks[0].data()), np.array(sinks[3].data())
