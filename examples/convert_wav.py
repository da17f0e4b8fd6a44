#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Converts a WAV file to another sample rate, a block at a time."""
import argparse
import os
import sys
from pathlib import Path

import soundfile
from gnuradio import farrow

SPEC = farrow.filter_spec(passband=0.45, stopband=0.5, attenuation_db=100, ripple_db=0.01)


def convert(source: Path, rate: int, target: Path) -> None:
    if target.exists() and target.samefile(source):
        raise ValueError(f"{target} is the input: name another output")
    partial = target.with_name(target.name + ".part")
    with open(source, "rb") as file, soundfile.SoundFile(file) as sound:
        kernel = farrow.kernel.resampler_ff(sound.samplerate, rate, SPEC, streams=sound.channels)
        block = max(1, min(1 << 16, (sound.samplerate << 16) // rate))
        try:
            with soundfile.SoundFile(partial, "w", rate, sound.channels, sound.subtype,
                                     format=sound.format) as result:
                while len(frames := sound.read(block, "float32", always_2d=True)):
                    result.write(kernel.process(frames.T).T)
                result.write(kernel.flush().reshape(sound.channels, -1).T)
                count = result.frames
            os.replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    print(f"{target}: {count} samples at {rate} Hz")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("rate", type=float, help="in whole Hz")
    parser.add_argument("target", type=Path, nargs="?", help="by default NAME_RATE.wav, here")
    given = parser.parse_args()
    if not (1 <= given.rate < 2**31 and given.rate.is_integer()):
        parser.error(f"rate is {given.rate:g}, but a WAV file needs a whole number of Hz above 0")
    rate = int(given.rate)
    try:
        convert(given.source, rate, given.target or Path(f"{given.source.stem}_{rate}.wav"))
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(f"Cannot convert {given.source}: {getattr(error, 'error_string', error)}")


if __name__ == "__main__":
    main()
