# SPDX-License-Identifier: GPL-3.0-or-later
"""Arithmetic on the text of GRC's fields, so that variables and sliders stay in it."""
from __future__ import annotations

import ast
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

_PREFIXES = dict(zip("afpnumkMGTPE", [*range(-18, 0, 3), *range(3, 19, 3)]))
_SUM, _PRODUCT, _ATOM = 1, 2, 3


@dataclass(frozen=True)
class Expr:
    text: str

    @staticmethod
    def of(given: Expr | str | float) -> Expr:
        """From a number or a field, which may end in a comment or, as 10k does, an SI prefix."""
        if isinstance(given, Expr):
            return given
        if not isinstance(given, str):
            return Expr(str(int(given)) if given == int(given) and abs(given) < 1e15
                        else repr(float(f"{given:.15g}")))
        text = given.strip() or "None"
        if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)[afpnumkMGTPE]", text):
            return Expr.of(float(f"{text[:-1]}e{_PREFIXES[text[-1]]}"))
        return Expr(f"({text}\n)").part(ast.parse(f"({text}\n)", mode="eval").body)

    def __str__(self) -> str:
        return self.text

    def tree(self) -> ast.expr:
        return ast.parse(self.text, mode="eval").body

    def part(self, node: ast.expr) -> Expr:
        text = ast.get_source_segment(self.text, node) or ""
        return Expr(ast.unparse(node) if "\n" in text else text)

    def names(self) -> set[str]:
        return {node.id for node in ast.walk(self.tree()) if isinstance(node, ast.Name)}

    def number(self) -> float | None:
        """Its value, if it is a plain number."""
        try:
            value = ast.literal_eval(self.text)
        except ValueError:
            return None
        return value if isinstance(value, (int, float)) else None

    def bound(self, tightness: int = _ATOM) -> str:
        """In brackets, unless it holds together as tightly."""
        node = self.tree()
        own = (_ATOM if isinstance(node, (ast.Name, ast.Constant, ast.Call, ast.Attribute,
                                          ast.Subscript, ast.List)) else
               _SUM if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub) else
               {ast.Add: _SUM, ast.Sub: _SUM, ast.Mult: _PRODUCT, ast.Div: _PRODUCT}.get(
                   type(node.op), 0) if isinstance(node, ast.BinOp) else 0)
        return self.text if own >= tightness else f"({self.text})"

    def _factors(self) -> tuple[list[Expr], list[Expr]]:
        """Those above the line, and those below it."""
        node = self.tree()
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, (ast.Mult, ast.Div))):
            return [self], []
        left, right = self.part(node.left)._factors(), self.part(node.right)._factors()
        divides = isinstance(node.op, ast.Div)
        return left[0] + right[divides], left[1] + right[not divides]

    def __mul__(self, other: Expr | float) -> Expr:
        mine, its = self._factors(), Expr.of(other)._factors()
        return self if Expr.of(other).number() == 1 else _product(mine[0] + its[0],
                                                                  mine[1] + its[1])

    def __truediv__(self, other: Expr | float) -> Expr:
        mine, its = self._factors(), Expr.of(other)._factors()
        return self if Expr.of(other).number() == 1 else _product(mine[0] + its[1],
                                                                  mine[1] + its[0])

    def _add(self, sign: int, other: Expr) -> Expr:
        mine, its = self.number(), other.number()
        if mine is not None and its is not None:
            return Expr.of(mine + sign * its)
        if its == 0:
            return self
        if mine == 0:
            return other if sign > 0 else -other
        return Expr(f"{self.bound(_SUM)} {'+' if sign > 0 else '-'} {other.bound(_PRODUCT)}")

    def __add__(self, other: Expr | float) -> Expr:
        return self._add(1, Expr.of(other))

    def __sub__(self, other: Expr | float) -> Expr:
        return self._add(-1, Expr.of(other))

    def __neg__(self) -> Expr:
        node = self.tree()
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return self.part(node.operand)
        return self if self.number() == 0 else Expr("-" + self.bound(_PRODUCT))


def _product(above: list[Expr], below: list[Expr]) -> Expr:
    for factor in list(below):
        if factor in above and factor.number() != 0:
            above.remove(factor)
            below.remove(factor)
    top, bottom = (math.prod(value for factor in side if (value := factor.number()) is not None)
                   for side in (above, below))
    above, below = ([factor for factor in side if factor.number() is None]
                    for side in (above, below))
    # A rounded quotient would hide that a ratio is a simple fraction.
    if top and bottom and above and (bottom / top).is_integer():
        top, bottom = 1, bottom / top
    elif bottom and float(f"{top / bottom:.8g}") == top / bottom:
        top, bottom = top / bottom, 1
    above += [Expr.of(top)] * (top != 1 or not above)
    below += [Expr.of(bottom)] * (bottom != 1)
    if len(above) == 1 and not below:
        return above[0]
    return Expr(" / ".join([" * ".join(f.bound() for f in above), *(f.bound() for f in below)]))


def call(function: str, *arguments: Expr | str | float) -> Expr:
    return Expr(f"{function}({', '.join(str(Expr.of(one)) for one in arguments)})")


def least(*terms: Expr | float) -> Expr:
    return _extreme("min", map(Expr.of, terms))


def most(*terms: Expr | float) -> Expr:
    return _extreme("max", map(Expr.of, terms))


def _extreme(function: str, given: Iterable[Expr]) -> Expr:
    terms = list(dict.fromkeys(given))
    if len(terms) > 1 and any(term.names() for term in terms):
        return call(function, *terms)
    return terms[0] if len(terms) == 1 else (min if function == "min" else max)(
        terms, key=lambda term: float(eval(term.text, {})))


ONE = Expr("1")
