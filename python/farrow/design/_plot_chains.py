# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of what blocks and kernels do."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._chains import Chain, errors_of

LAYOUT = [["magnitude", "magnitude"], ["skirts", "passband"]]


def draw_chains(axes: Any, chains: Sequence[Chain]) -> None:
    """Draws all of the spectrum, the part around the skirts, and the passbands."""
    floor, edges = -100.0, []
    for number, chain in enumerate(chains):
        colour = f"C{number}"
        _, ripple, attenuation = errors_of(chain)
        floor = float(np.fmin(floor, max(-attenuation - 40, -300)))
        ends = sorted({end for low, high, _ in chain.mask for end in (low, high)})
        # Each skirt lies between two bands.
        edges += [edge for before, after in zip(chain.mask, chain.mask[1:])
                  for edge in (before[1], after[0])] or ends
        freq = np.concatenate([chain.grid(low, high) for low, high in zip(ends, ends[1:])]
                              or [np.array(ends)])
        levels = 20 * np.log10(np.maximum(np.abs(chain.response(freq)), 1e-16))
        label = f"{chain.label}: {ripple:.3g} dB ripple, {attenuation:.1f} dB down"
        for name in "magnitude", "skirts":
            axes[name].plot(freq, levels, colour, linewidth=0.9, label=label)
        for low, high, gain in chain.mask:
            inside = (freq >= low) & (freq <= high)
            if gain != 0:
                axes["passband"].plot(freq[inside], levels[inside] - 20 * np.log10(abs(gain)),
                                      colour + ("-" if high > low else "."), linewidth=1)
            elif len(chains) == 1:
                axes["skirts"].axvspan(low, high, color="0.92", zorder=0)

    margin = (max(edges) - min(edges)) / 3 or 1
    axes["skirts"].set_xlim(min(edges) - margin, max(edges) + margin)
    for name, title in [("magnitude", "Magnitude"), ("skirts", "Around the skirts"),
                        ("passband", "Passband, against the gain wanted")]:
        axes[name].set(title=title, xlabel="Input frequency (Hz)", ylabel="dB")
        if name != "passband":
            axes[name].set_ylim(floor, max(10, axes[name].dataLim.y1 + 5))
    if len(chains) <= 10:
        axes["magnitude"].legend(loc="upper right")
