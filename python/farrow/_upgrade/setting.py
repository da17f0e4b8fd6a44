# SPDX-License-Identifier: GPL-3.0-or-later
"""What one of our filters is to do, and the GRC block that does it."""
from __future__ import annotations

from dataclasses import dataclass

from .expression import ONE, Expr, least
from .flowgraph import Block

TYPES = {"c": "complex", "f": "float"}


@dataclass(frozen=True)
class Setting:
    samples: str  # in and out: cc, fc or ff
    input_rate: Expr
    output_rate: Expr
    kind: str = "lowpass"
    low: Expr | None = None
    high: Expr = ONE  # the cutoff of a lowpass or a highpass
    width: Expr = ONE
    in_fractions: bool = False  # of the lower rate
    attenuation: int = 80
    gain: Expr = ONE
    centre: Expr | None = None
    pulse: Expr | None = None  # a filter object, in place of the edges
    input_format: str = "float"

    @property
    def passband(self) -> Expr:
        return self.high - self.width / 2

    @property
    def stopband(self) -> Expr:
        return self.high + self.width / 2

    @property
    def lower_rate(self) -> Expr:
        return least(self.input_rate, self.output_rate)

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
                          transition=self.width)
            if self.output_rate == self.input_rate:
                fields["output_rate"] = None
        return Block("part", kind, {key: str(value) for key, value in fields.items()})
