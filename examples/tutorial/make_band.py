#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the tutorial's input: four seconds of the 2 m band, as an RTL-SDR would record them.

The radio is tuned to 145 MHz, and takes 2.4 million samples a second. NumPy makes every sample,
so the file owes nothing to the blocks that receive it.
"""
import argparse
from typing import Any

import numpy as np
from numpy.typing import NDArray

RATE, TUNED, SECONDS = 2_400_000, 145e6, 4
AUDIO_RATE = 48_000
MESSAGES = [">Hello from the tutorial", ">This packet is weak", ">73 and good DX"]


def ax25_bits(source: str, text: str) -> list[int]:
    """An unnumbered frame to APRS, with its checksum, bit stuffing and flags."""
    addresses = [2 * letter for letter in b"APRS  0" + source.ljust(6).encode() + b"0"]
    addresses[-1] += 1
    bits = [byte >> place & 1 for byte in [*addresses, 0x03, 0xF0, *text.encode()]
            for place in range(8)]
    checksum = 0xFFFF
    for bit in bits:
        checksum = checksum >> 1 ^ (0x8408 if checksum & 1 != bit else 0)
    digits = "".join(map(str, bits)) + f"{checksum ^ 0xFFFF:016b}"[::-1]
    return list(map(int, "01111110" * 12 + digits.replace("11111", "111110") + "01111110" * 3))


def packets() -> tuple[NDArray[Any], NDArray[Any]]:
    """The level and the audio of a station that sends AFSK at 1200 baud."""
    level, tone = np.zeros((2, SECONDS * AUDIO_RATE))
    for number, (text, strength) in enumerate(zip(MESSAGES, [1, 0.2, 0.6])):
        # A zero changes the tone, and a one keeps it.
        high = np.cumsum(1 - np.array(ax25_bits("N0CALL", text))) % 2
        tones = np.repeat(np.where(high, 2200, 1200), AUDIO_RATE // 1200)
        start = int((0.3 + 1.25 * number) * AUDIO_RATE)
        level[start:start + len(tones)], tone[start:start + len(tones)] = strength, tones
    return level, np.sin(2 * np.pi * np.cumsum(tone) / AUDIO_RATE)


def chimes() -> NDArray[Any]:
    """Eight notes, in place of a voice."""
    t = np.arange(AUDIO_RATE * SECONDS // 8) / AUDIO_RATE
    fade = np.minimum(t / 0.01, 1) * (1 - t / t[-1])
    return np.concatenate([fade * np.sin(2 * np.pi * pitch * t)
                           for pitch in [659, 523, 587, 392, 392, 587, 659, 523]])


def morse() -> NDArray[Any]:
    """VVV, with soft edges."""
    dots = np.array(list(map(int, "101010111000" * 3 + "0000")), float)
    window = np.hanning(400)
    return np.convolve(np.repeat(dots, SECONDS * AUDIO_RATE // len(dots)), window / window.sum(),
                       "same")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", nargs="?", default="band.cu8")
    path = parser.parse_args().path
    keyed, tones = packets()
    # Each has a frequency, a level, and a deviation in Hz.
    stations = [(144.43e6, 0.1 * morse(), 0 * tones), (144.8e6, 0.1 * keyed, 3000 * tones),
                (145.5e6, 0.3 + 0 * keyed, 3000 * chimes())]
    slow = np.arange(SECONDS * AUDIO_RATE) / AUDIO_RATE
    signals = [(freq - TUNED, level, np.cumsum(deviation) / AUDIO_RATE)
               for freq, level, deviation in stations]
    rng, piece = np.random.default_rng(0), RATE // 10
    with open(path, "wb") as file:
        for first in range(0, SECONDS * RATE, piece):
            t = np.arange(first, first + piece) / RATE
            x = 0.03 * rng.standard_normal(2 * piece, np.float32)
            for offset, level, cycles in signals:
                phase = (2 * np.pi * ((offset * t + np.interp(t, slow, cycles)) % 1)).astype("f4")
                size = np.interp(t, slow, level)
                x[0::2] += size * np.cos(phase)
                x[1::2] += size * np.sin(phase)
            file.write(np.round(128 * x + 127.5).astype(np.uint8).tobytes())
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
