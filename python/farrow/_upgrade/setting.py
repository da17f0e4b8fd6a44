# SPDX-License-Identifier: GPL-3.0-or-later
"""What one of our filters is to do, and the GRC block that does it."""
from __future__ import annotations

from dataclasses import dataclass

from .expression import ONE, Expr
from .flowgraph import Block

TYPES = {"c": "complex", "f": "float"}
# Our transitions to try, over the stock Transition Width. The widest that passes is the most like
# the old skirt, which wide FM fills. Hamming's is a third wider than its number says.
SKIRTS = (1.5, 1.4, 1.25, 1, 0.9, 0.6)


def about_the_cutoff(skirt: float) -> tuple[float, float]:
    """How many Transition Widths an optimised filter's edges lie below and above the cutoff.

    A windowed filter is 6 dB down in the middle of its transition, but an optimised one at a
    fifth to a half of it. A skirt of 1 or less is even, so that it fits a cutoff at Nyquist.
    """
    return {1.5: (0.4, 0.7), 1.4: (0.15, 0.7), 1.25: (0.45, 0.6)}.get(
        skirt, (skirt / 2, skirt / 2))


@dataclass(frozen=True)
class Setting:
    samples: str  # in and out: cc, fc or ff
    input_rate: Expr
    output_rate: Expr
    kind: str = "lowpass"
    low: Expr | None = None
    high: Expr = ONE  # the cutoff of a lowpass or a highpass
    width: Expr = ONE  # the old block's
    skirt: float = 1
    in_fractions: bool = False  # of the lower rate
    attenuation: int = 80
    gain: Expr = ONE
    centre: Expr | None = None
    pulse: Expr | None = None  # a filter object, in place of the edges
    input_format: str = "float"

    @property
    def passband(self) -> Expr:
        return self.high - self.width * about_the_cutoff(self.skirt)[0]

    @property
    def stopband(self) -> Expr:
        return self.high + self.width * about_the_cutoff(self.skirt)[1]

    def block(self) -> Block:
        fields: dict[str, object] = {
            "type": self.samples, "input_rate": self.input_rate, "output_rate": self.output_rate,
            "gain": self.gain, "attenuation_db": self.attenuation,
            "input_format": self.input_format}
        edges = ({"filter_from": "object", "filter": self.pulse} if self.pulse else
                 {"edge_unit": "fraction" if self.in_fractions else "hz",
                  "passband": self.passband, "stopband": self.stopband})
        if self.centre:
            kind = "farrow_bandpass"
            fields.update(edges, center_freq=self.centre, translate=True)
        elif self.pulse or self.in_fractions:
            kind = "farrow_resampler"
            fields.update(edges, type=TYPES[self.samples[0]])
        else:
            kind = "farrow_tunable_filter"
            # GRC evaluates the hidden cutoffs too, and their defaults need a samp_rate.
            fields.update(kind=self.kind, cutoff=0 if self.low else self.high,
                          low_cutoff=self.low or 0, high_cutoff=self.high if self.low else 0,
                          transition=self.width * self.skirt)
            if self.output_rate == self.input_rate:
                fields["output_rate"] = None
        return Block("part", kind, {key: str(value) for key, value in fields.items()})
