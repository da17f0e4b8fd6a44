# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the call that designed a block's taps, and so what they are for."""
from __future__ import annotations

import ast
from dataclasses import dataclass

from .expression import ONE, Expr, call
from .flowgraph import Block
from .scope import Scope, Stays

KINDS = {"low_pass": "lowpass", "high_pass": "highpass", "band_pass": "bandpass",
         "band_reject": "bandstop", "complex_band_pass": "complex_bandpass"}
_KEYWORDS = {"gain": 0, "sampling_freq": 1, "cutoff_freq": 2, "low_cutoff_freq": 2,
             "high_cutoff_freq": 3, "symbol_rate": 2, "alpha": 3, "ntaps": 4}


@dataclass(frozen=True)
class Band:
    """A lowpass or a highpass has its cutoff in `high`."""

    kind: str
    gain: Expr
    rate: Expr
    low: Expr | None
    high: Expr
    width: Expr
    shape: Expr  # the taps at a gain of 1
    is_built_in: bool = False  # the block's own design, in fractions of its lower rate


@dataclass(frozen=True)
class Pulse:
    """A root raised cosine."""

    gain: Expr
    rate: Expr
    symbol_rate: Expr
    rolloff: Expr
    shape: Expr


def designed_by(scope: Scope, block: Block, function: str) -> Band | Pulse:
    """Of a block that has the arguments of that firdes function as its fields."""
    cutoffs = ["low_cutoff_freq", "high_cutoff_freq"] if "band" in function else ["cutoff_freq"]
    keys = (["sym_rate", "alpha", "ntaps"] if function == "root_raised_cosine" else
            [*cutoffs, "width", "win", "beta"])
    return _from_call(call("firdes." + function, *(scope.field(block, key)
                                                   for key in ["gain", "samp_rate", *keys])))


def _from_call(expr: Expr) -> Band | Pulse:
    node = expr.tree()
    assert isinstance(node, ast.Call)
    *modules, function = ["", *expr.part(node.func).text.split(".")]
    kind = KINDS.get(function.removesuffix("_2"))
    count = 4 if kind in ("lowpass", "highpass") else 5
    given = dict(enumerate(map(expr.part, node.args)))
    more = [f"{word.arg}={expr.part(word.value)}" for word in node.keywords
            if word.arg not in {*_KEYWORDS, "transition_width"}]
    given.update({_KEYWORDS.get(str(word.arg), count - 1): expr.part(word.value)
                  for word in node.keywords if word.arg in {*_KEYWORDS, "transition_width"}})
    is_known = (modules[-1] == "firdes" and (kind or function == "root_raised_cosine")
                or (modules[-1], function) == ("optfir", "low_pass"))
    if not is_known or not set(range(count)) <= set(given) or any(
            isinstance(one, ast.Starred) for one in node.args):
        raise Stays(f"its taps, from {expr.part(node.func)}, are no plain band")
    gain, rate, *edges = (given[n] for n in sorted(given))
    shape = Expr(f"{modules[-1]}.{function}({', '.join(map(str, [ONE, rate, *edges, *more]))})")
    if not kind:
        return Pulse(gain, rate, edges[0], edges[1], shape)
    if modules[-1] == "optfir":
        return Band(kind, gain, rate, None, (edges[0] + edges[1]) / 2, edges[1] - edges[0], shape)
    return Band(kind, gain, rate, edges[0] if count == 5 else None, edges[count - 4],
                edges[count - 3], shape)


def traced(scope: Scope, expr: Expr) -> Band | Pulse | None:
    """None if there are no taps."""
    for _ in range(len(scope.graph.blocks) + 1):  # variables may name each other in a ring
        node, block = expr.tree(), scope.variable(expr.text)
        if expr.text.replace(" ", "") in ("None", "[]", "()"):
            return None
        if isinstance(node, ast.Call):
            return _from_call(expr)
        if not block:
            break
        function = block.kind.removeprefix("variable_").removesuffix("_filter_taps")
        if function not in (*KINDS, "rrc", "variable") or scope.is_control(block):
            raise Stays(f"{block.name} may give it any taps")
        if function != "variable":
            return designed_by(scope, block, "root_raised_cosine" if function == "rrc" else
                               scope.choice(block, "type") or function)
        expr = scope.field(block, "value")
    raise Stays("its taps do not come straight from a firdes call")


def built_in(cutoff: Expr | float, width: Expr | float, shape: Expr) -> Band:
    """`shape` is at 32 times the lower rate."""
    return Band("lowpass", ONE, Expr("32"), None, Expr.of(cutoff), Expr.of(width), shape, True)
