# SPDX-License-Identifier: GPL-3.0-or-later
"""The default filters between common rates. The build designs them, and a conversion looks them up.

A search takes 0.05 to 0.3 s, which is most of the time for a short file. It gives the same filter.
"""
from __future__ import annotations

import itertools
import zlib
from contextlib import suppress
from pathlib import Path

from .. import _native

SPEC = (0.45, 0.5, 100, 0.01)
AUDIO = [8000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 192_000]
RADIO = [250_000, 1_000_000, 1_024_000, 2_000_000, 2_048_000, 2_400_000]
NAME = "designs.bin"


def load() -> None:
    with suppress(OSError):
        saved = Path(__file__).with_name(NAME).read_bytes()
        if zlib.crc32(saved[4:]).to_bytes(4, "little") == saved[:4]:
            _native._load_design_table(saved[4:])


def make() -> None:
    _native._start_design_table()
    for old, new in [*itertools.permutations(AUDIO, 2), *itertools.combinations(RADIO[::-1], 2),
                     *itertools.product(RADIO, [24000, 44100, 48000])]:
        _native.kernel.resampler_ff(old, new, _native.filter_spec(*SPEC), rate_range=0)
    saved = _native._saved_design_table()
    Path(__file__).with_name(NAME).write_bytes(zlib.crc32(saved).to_bytes(4, "little") + saved)
