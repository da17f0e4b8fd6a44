# SPDX-License-Identifier: GPL-3.0-or-later
"""Each modulation through a channel, its ideal receiver, and the loss against that.

The benchmarks use this too.
"""
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gnuradio import farrow
from modem import root_raised_cosine
from packets import gaussian_pulse
from reference import whole
from scipy import ndimage, signal, spatial

FINE = 16  # samples a symbol, from which the signal is read


def circle(count, radius=1, first=0.5):
    return radius * np.exp(2j * np.pi * (np.arange(count) + first) / count)


def square(side):
    return np.add.outer(np.arange(1 - side, side, 2), 1j * np.arange(1 - side, side, 2)).ravel()


TWO = np.array([-1.0, 1.0])
# The points, the turns that map them onto themselves, and the Es/N0 for 1% of errors. The APSK
# radii are those of DVB-S2 at a code rate of 3/4.
KINDS = {
    "bpsk": (TWO, 2, 4.3), "qpsk": (square(2), 4, 8.2), "8psk": (circle(8, 1, 0), 8, 13.6),
    "pi4_dqpsk": (square(2), 4, 8.2), "oqpsk": (square(2), 2, 8.2), "16qam": (square(4), 4, 15.7),
    "64qam": (square(8), 4, 22.1), "256qam": (square(16), 4, 28.3),
    "16apsk": (np.r_[circle(4), circle(12, 2.85)], 4, 15.9),
    "32apsk": (np.r_[circle(4), circle(12, 2.84), circle(16, 5.27, 0)], 4, 19.5),
    "msk": (TWO, 2, 4.3), "gmsk": (TWO, 2, 4.5), "2fsk": (TWO, 1, 4.3),
    "4fsk": (np.array([-3.0, -1, 1, 3]), 1, 11.9), "ook": (TWO, 1, 4.3),
    "manchester": (TWO, 1, 4.3)}
REAL = ["2fsk", "4fsk", "ook", "manchester"]
BT = {"msk": 1e3, "gmsk": 0.3}


def read(x, places):
    return ndimage.map_coordinates(x, [places], order=5)


@dataclass
class Link:
    """A stream of `count` symbols, or that many bursts of `burst` symbols with gaps between.

    Carriers and clocks are off by that much, or in bursts by up to that. A rolloff of None stands
    for square pulses. On real samples `carrier` is a DC offset, as from a discriminator.
    """
    name: str
    rolloff: float | None = 0.35
    sps: float = 4
    above_db: float = 0  # the Es/N0 for 1% of errors
    carrier: float = 0
    clock: float = 1e-4
    count: int = 30_000
    burst: int = 0
    seed: int = 0

    @cached_property
    def points(self):
        return KINDS[self.name][0] / np.sqrt(np.mean(np.abs(KINDS[self.name][0])**2))

    @cached_property
    def pulse(self):
        """With FINE samples to a symbol, and an energy of 1 to a symbol."""
        if self.name in BT:  # Laurent's first pulse
            phase = np.cumsum(gaussian_pulse(np.arange(-8 * FINE, 8 * FINE) / FINE + 0.5 / FINE,
                                             BT[self.name])) / FINE
            rise = np.sin(np.pi / 2 * np.r_[0, phase])
            h = np.prod([np.roll(rise, -k) * np.roll(rise[::-1], k)
                         for k in range(FINE // 2, 4 * FINE, FINE)], axis=0)[4 * FINE:-4 * FINE]
        elif self.rolloff is None:
            h = np.r_[0.5, np.ones(FINE // (1 + (self.name == "manchester")) - 1), 0.5]
        else:
            reach = FINE * int(8 + 4 / self.rolloff)
            h = root_raised_cosine(np.arange(-reach, reach + 1) / FINE, self.rolloff)
        if self.name == "manchester":
            h = np.r_[h, np.zeros(FINE // 2)] - np.r_[np.zeros(FINE // 2), h]
        return h / np.sqrt(np.sum(h**2) / FINE)

    def spin(self, k):
        return np.exp(2j * np.pi * k * {"pi4_dqpsk": 1 / 8, "msk": 1 / 4, "gmsk": 1 / 4}.get(
            self.name, 0))

    def modulated(self, sent, guard):
        """With symbol k at sample FINE * (guard + k)."""
        train = np.zeros(FINE * (len(sent) + 2 * guard), complex)
        at = FINE * (guard + np.arange(len(sent)))
        if self.name in BT:
            train[at[1:] - FINE // 2] = sent[1:] * sent[:-1]
            t = np.arange(-4 * FINE, 4 * FINE + 1) / FINE
            frequency = np.convolve(train.real, gaussian_pulse(t, BT[self.name]), "same")
            phase = np.pi / 2 / FINE * (np.cumsum(frequency) - frequency / 2)
            keyed = np.abs(np.arange(len(train)) - at.mean()) < FINE * (len(sent) / 2 + 1)
            return sent[0] * keyed * np.exp(1j * phase)
        if self.name == "oqpsk":
            train[at], train[at + FINE // 2] = sent.real, 1j * sent.imag
        else:
            train[at] = sent * self.spin(np.arange(len(sent))) + (self.name == "ook")
        return signal.fftconvolve(train, self.pulse, "same")

    @cached_property
    def parts(self):
        """Of each burst: its symbols, first input, period, time of symbol 0, carrier, samples."""
        rng, parts, start = np.random.default_rng(self.seed), [], 0
        for _ in range(self.count if self.burst else 1):
            sent = rng.choice(self.points, self.burst or self.count)
            guard = int(rng.integers(100, 300)) if self.burst else 40
            carrier, clock = np.array([self.carrier, self.clock]) * (
                rng.uniform(-1, 1, 2) if self.burst else 1)
            period, late = self.sps * (1 + clock), rng.random()
            n = np.arange(int((len(sent) + 2 * guard) * period))
            x = read(self.modulated(sent, guard), FINE * (n / period - late))
            phase = rng.random()
            if self.name in REAL:
                x, wave = x.real + carrier, np.full(len(n), carrier + (self.name == "ook"))
            else:
                wave = np.exp(2j * np.pi * (phase + carrier / self.sps * n))
                x = x * wave
            parts.append((sent, start, period, (guard + late) * period, wave, x))
            start += len(n)
        return parts

    def samples(self, more_noise_db=0):
        x, rng = np.concatenate([part[-1] for part in self.parts]), np.random.default_rng(
            1000 + self.seed)
        noise = rng.standard_normal(len(x))
        noise = noise if self.name in REAL else noise + 1j * rng.standard_normal(len(x))
        snr_db = KINDS[self.name][2] + self.above_db - more_noise_db
        return x + noise * np.sqrt(self.sps / 2 / 10**(snr_db / 10))

    def wrong(self, sent, y):
        """Which symbols are taken for others."""
        y = y.real + 0j if self.name in BT else y
        tree = spatial.cKDTree(np.c_[self.points.real, self.points.imag])
        return self.points[tree.query(np.c_[y.real, y.imag])[1]] != sent

    def ideal_errors(self, more_noise_db=0):
        """For each burst, with its timing, carrier and level known."""
        x, errors = self.samples(more_noise_db), []
        for sent, start, period, first, wave, _ in self.parts:
            part = x[start:start + len(wave)]
            part = part - wave if self.name in REAL else part / wave
            fine = read(signal.resample_poly(part, 4, 1, window=("kaiser", 9)),
                        4 * (first
                             + period * np.arange(-40 * FINE, (len(sent) + 39) * FINE) / FINE))
            y = signal.fftconvolve(fine, self.pulse[::-1] / FINE, "same")[40 * FINE:]
            on, between = y[::FINE][:len(sent)], y[FINE // 2::FINE][:len(sent)]
            on = on.real + 1j * between.imag if self.name == "oqpsk" else on
            errors.append(self.wrong(sent, on / self.spin(np.arange(len(sent)))))
        return errors

    def settings(self):
        """All that the synchroniser is told."""
        told = {"modulation": self.name, "rolloff": self.rolloff}
        if self.name in REAL:
            return {**told, "remove_dc": self.carrier != 0 or None}
        return {**told, "carrier_range": 1.2 * abs(self.carrier), "bt": BT["gmsk"]}

    def received(self, **settings):
        make = farrow.kernel.symbol_sync_ff if self.name in REAL else farrow.kernel.symbol_sync_cc
        return whole(make(self.sps, details=True, **{**self.settings(), **settings}),
                     self.samples())

    def errors(self, y, turned=None):
        """For each burst, at its best turn. A symbol that is lost or doubled is wrong.

        If the carrier was left alone, the true one is taken out.
        """
        turned, errors = self.carrier != 0 if turned is None else turned, []
        for sent, start, period, first, wave, _ in self.parts:
            tries = []
            # OQPSK's arms may be taken in either order, and Manchester's first half is early.
            for late in {"oqpsk": [0, 0.5], "manchester": [-0.25]}.get(self.name, [0]):
                place = (y["time"] - start - first) / period - late
                near = slice(*np.searchsorted(place, [-0.5, len(sent) - 0.5]))
                k, got = np.rint(place[near]).astype(int), y["symbol"][near] + 0j
                if not turned and self.name not in REAL:
                    got = got / read(wave, y["time"][near] - start)
                want = sent
                if self.name == "oqpsk" and late:
                    want = np.roll(sent.real, -1) + 1j * sent.imag
                    want = want * (-1j if turned else 1)
                turns = {"pi4_dqpsk": 8, "msk": 4, "gmsk": 4}.get(self.name, KINDS[self.name][1])
                for turn in circle(turns if turned else 1, 1, 0):
                    wrong = np.ones(len(sent), bool)
                    wrong[k] = self.wrong(self.nearest(want[k]), got * turn / self.spin(k))
                    wrong[k[1:][np.diff(k) == 0]] = True
                    wrong[-1] &= not late > 0  # its other arm was not sent
                    tries.append(wrong)
            errors.append(min(tries, key=np.sum))
        return errors

    def nearest(self, y):
        return self.points[np.abs(y[:, None] - self.points).argmin(1)] if (
            self.name == "oqpsk") else y

    def loss_db(self, errors):
        """The noise that would give the ideal receiver as many. A stream's start is left out."""
        def rate(each):
            return np.log(np.mean(np.concatenate(each)[0 if self.burst else 2000:]) + 1e-9)

        more = [-0.5, 0, 0.5, 1.5, 3, 6]
        if not hasattr(self, "rates"):
            self.rates = [rate(self.ideal_errors(db)) for db in more]
        return float(np.interp(rate(errors), self.rates, more))
