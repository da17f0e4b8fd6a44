# SPDX-License-Identifier: GPL-3.0-or-later
import random

import pytest
from gnuradio.farrow._upgrade.expression import Expr

FIELDS = ["a", "-b", "a + b", "a - 3", "a*b", "a/b/2", "2e3", "0.5", "7", "a ** 2", "a // 2",
          "a % b",
          "a if b else 1", "(a +\n b)", "max(a, b) # the larger", "-3", "-(a - b)", "1", "3 * a"]


@pytest.mark.parametrize("seed", range(5))
def test_arithmetic_on_text_gives_the_value_of_arithmetic_on_numbers(seed):
    rng = random.Random(seed)
    names = {"a": rng.uniform(4, 9), "b": rng.uniform(1, 2)}
    for _ in range(200):
        expr, value = Expr("1"), 1
        for field in rng.choices(FIELDS, k=4):
            method = rng.choice(["__add__", "__sub__", "__mul__", "__truediv__"])
            expr = getattr(expr, method)(Expr.of(field))
            value = getattr(float(value), method)(eval(field, names))
            if rng.random() < 0.2:
                expr, value = -expr, -value
        assert eval(expr.text, names) == pytest.approx(value, rel=1e-9, abs=1e-9), expr


@pytest.mark.parametrize("expr, text", [
    (Expr.of("phases*rate") / Expr("phases"), "rate"), (Expr.of("10k") / 2, "5000"),
    (Expr("rate") * (Expr("1") / 10), "rate / 10"), (Expr("160") / 147, "160 / 147"),
    (Expr("2.5e3") * 1, "2.5e3"), (-Expr("-offset"), "offset")])
def test_the_text_stays_short(expr, text):
    assert expr.text == text
