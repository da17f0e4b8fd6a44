# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of one filter, or several overlaid."""
from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import cascade, filter_spec, poly_filter
from .._native.design import band
from ._chains import Chain, chains_of, is_block
from ._measure import Filter, Goal, as_bands, as_cascade, measure
from ._plot_chains import LAYOUT, draw_chains

MASK = {"color": "0.15", "linestyle": "--", "linewidth": 1}


def plot(filters: Filter | Sequence[Filter] | Mapping[str, Filter] | Any, spec: Goal | None = None,
         path: str | os.PathLike[str] | None = None) -> Any:
    """Draws the impulse response, magnitude, passband, branch filters and delay error.

    For a block or a kernel it draws the magnitude and passband of its whole chain, in Hz.
    Returns the Matplotlib figure.

    filters: one, a list, or a dict by label
    spec: a filter_spec adds its mask, and a list of bands its gains and edges
    path: where to save the figure. With none, it is ready for `pyplot.show()`
    """
    from matplotlib import figure, pyplot  # only plots need it

    chains = [chain.held_to(spec) for chain in chains_in(filters)]
    labelled = {} if chains else by_label(filters)
    make = pyplot.figure if path is None else figure.Figure
    drawing = make(figsize=(12, 7 if chains else 10), layout="constrained")
    axes = drawing.subplot_mosaic(LAYOUT if chains else [
        ["magnitude"] * 2, ["impulse", "passband"], ["branches", "delay"]])
    if chains:
        draw_chains(axes, chains)
    else:
        draw_filters(axes, labelled, spec)
    for each in axes.values():
        each.grid(alpha=0.3)
    if path is not None:
        drawing.savefig(path)
    return drawing


def chains_in(given: Any) -> list[Chain]:
    """Empty unless all that is given are blocks or kernels."""
    if isinstance(given, Mapping) and all(map(is_block, given.values())):
        return [replace(chain, label=f"{label}, {chain.label}")
                for label, block in given.items() for chain in chains_of(block)]
    blocks = given if isinstance(given, Sequence) else [given]
    return [chain for block in blocks for chain in chains_of(block)] if all(
        map(is_block, blocks)) else []


def draw_filters(axes: Any, labelled: dict[str, cascade], spec: Goal | None) -> None:
    wanted = [] if spec is None else as_bands(spec)
    passbands = [each for each in wanted if each.gain != 0] or [band(0, 0.4, 1)]
    top = max(4, 2 * finite_high(passbands[-1]), *(1.2 * f.factor for f in labelled.values()))
    floor = -100.0
    for number, (label, filter) in enumerate(labelled.items()):
        colour = f"C{number}"
        if wanted:
            reached = measure(filter, wanted)
            label += f": {reached.ripple_db:.3g} dB ripple, {reached.attenuation_db:.1f} dB down"
            floor = float(np.fmin(floor, max(-reached.attenuation_db - 40, -300)))
        freq = np.linspace(0, top, 2000 + int(20 * top * filter.length))
        axes["magnitude"].plot(freq, decibels(filter.frequency_response(freq)), colour,
                               linewidth=0.9, label=label)
        draw_impulse(axes["impulse"], filter, colour)
        draw_passband(axes["passband"], filter, passbands, colour)
        draw_branches(axes["branches"], filter.filter, colour if len(labelled) > 1 else None)
        draw_delay(axes["delay"], filter, passbands, colour)
    draw_mask(axes["magnitude"], axes["passband"], spec, top)

    frequency = "Frequency / lower rate"
    axes["magnitude"].set(title="Magnitude", xlabel=frequency, ylabel="dB", xlim=(0, top))
    axes["magnitude"].set_ylim(floor, max(10, min(axes["magnitude"].dataLim.y1 + 5, 100)))
    axes["magnitude"].legend(loc="upper right")
    axes["impulse"].set(title="Impulse response, with its joints", xlabel="Samples")
    axes["passband"].set(title="Passband, against the gain wanted", xlabel=frequency, ylabel="dB")
    axes["branches"].set(title="Branch filters", xlabel="Cycles per segment", ylabel="Magnitude")
    axes["delay"].set(title="Worst phase-delay error in the passband", xlabel="μ", ylabel="Samples")


def by_label(filters: Filter | Sequence[Filter] | Mapping[str, Filter]) -> dict[str, cascade]:
    if isinstance(filters, Mapping):
        labelled = {str(label): as_cascade(filter) for label, filter in filters.items()}
    else:
        given = [as_cascade(f) for f in (filters if isinstance(filters, Sequence) else [filters])]
        labelled = {f"{i + 1}. " * (len(given) > 1) + f"FIR ×{f.factor}, " * bool(f.stages)
                    + f"N = {f.filter.segments}, M = {f.filter.degree}": f
                    for i, f in enumerate(given)}
    if not labelled:
        raise ValueError("filters is empty, but must hold at least one filter")
    return labelled


def decibels(values: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(20 * np.log10(np.maximum(np.abs(values), 1e-16)))


def finite_high(of: band) -> float:
    return of.high if math.isfinite(of.high) else of.low + 4


def sampled(of: band, count: int = 400) -> tuple[NDArray[Any], NDArray[Any]]:
    """Frequencies across a band, and the gains wanted there, where those are not zero."""
    freq = np.linspace(of.low, finite_high(of), count)
    gain = np.array([of.gain_at(f) for f in freq])
    return freq[gain != 0], gain[gain != 0]


def draw_impulse(axes: Any, filter: cascade, colour: str) -> None:
    half = filter.length / 2
    t = np.linspace(-half, half - 1e-9, 4000)
    axes.plot(t, filter.impulse_response(t), colour, linewidth=1)
    segment = (1 if filter.stages else filter.filter.stretch) / filter.factor
    joints = np.minimum(np.arange(-half, half + segment / 2, segment), half - 1e-9)
    axes.plot(joints, filter.impulse_response(joints), colour + ".",
              markersize=5 if len(joints) < 70 else 2)


def draw_passband(axes: Any, filter: cascade, passbands: Sequence[band], colour: str) -> None:
    for each in passbands:
        freq, gain = sampled(each)
        axes.plot(freq, decibels(filter.frequency_response(freq) / gain), colour, linewidth=1)


def draw_branches(axes: Any, filter: poly_filter, colour: str | None) -> None:
    size = 1024 + 8 * filter.segments
    for m, taps in enumerate(filter.coefficients[:10]):
        axes.plot(np.linspace(0, 0.5, size // 2 + 1), np.abs(np.fft.rfft(taps, size)),
                  color=colour, linewidth=1, label=f"m = {m}")
    if colour is None:
        axes.legend(ncol=2, fontsize="small")


def draw_delay(axes: Any, filter: cascade, passbands: Sequence[band], colour: str) -> None:
    """Of the FIR filter that the response amounts to at each fraction mu of a sample."""
    freq = np.concatenate([sampled(each, 60)[0] for each in passbands])
    freq = freq[freq > 0]
    mu = np.linspace(0, 1, 201)[:-1] + 1e-9
    n = np.arange(-math.ceil(filter.length / 2) - 1, math.ceil(filter.length / 2) + 1)
    gains = filter.impulse_response(n + mu[:, None]) @ np.exp(-2j * np.pi * np.outer(n, freq))
    gains *= np.exp(-2j * np.pi * np.outer(mu, freq))
    # Squaring forgives a gain that is meant to be negative.
    errors = np.abs(np.angle(gains**2)) / (4 * np.pi * freq)
    axes.plot(mu, errors.max(axis=1, initial=0), colour, linewidth=1)


def draw_mask(magnitude: Any, passband: Any, spec: Goal | None, top: float) -> None:
    if isinstance(spec, filter_spec):
        half = spec.ripple_db / 2
        magnitude.plot([0, spec.stopband, spec.stopband, top],
                       [half, half, -spec.attenuation_db, -spec.attenuation_db], **MASK)
        magnitude.plot([0, spec.passband, spec.passband], [-half, -half, -400], **MASK)
        for limit in (half, -half):
            passband.plot([0, spec.passband], [limit, limit], **MASK)
        return
    for each in spec or []:
        if each.gain == 0:
            magnitude.axvspan(each.low, min(each.high, max(top, each.low)), color="0.92", zorder=0)
        else:
            freq, gain = sampled(each)
            magnitude.plot(freq, decibels(gain), **MASK)
