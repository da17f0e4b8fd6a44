# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph's variables and GRC's blocks: what a field is worth, and what steers it."""
from __future__ import annotations

import contextlib
import functools
import inspect
import io
import math
import re
from collections.abc import Iterator
from numbers import Real
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from .expression import Expr
from .flowgraph import Block, Flowgraph
from .grc_file import data_of

_IMPORTS = """
import math
from gnuradio import blocks, digital, farrow, filter
from gnuradio.fft import window
from gnuradio.filter import firdes, optfir, pfb
"""
# Variables whose value is fixed once the flowgraph runs, unless what they are made from moves.
_DERIVED = re.compile(r"variable(_\w*taps|_constellation\w*|_struct|_config|_\w*_def)?$")
_NOT_CODE = ("comment", "label", "gui_hint", "alias")


class Stays(Exception):
    """Why a block is left alone."""


def _our_blocks() -> list[str]:
    """GRC may not have been told where they are."""
    return [str(folder) for parent in Path(__file__).resolve().parents
            for folder in (parent / "grc", parent / "share/gnuradio/grc/blocks")
            if (folder / "farrow_resampler.block.yml").is_file()][:1]


@functools.lru_cache(maxsize=None)
def platform() -> Any:
    more = {}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # conda's 3.10.11
        more["install_prefix"] = gr.prefix()
    made = Platform(name="gr_farrow", prefs=gr.prefs(), version=gr.version(), **more,
                    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    # It would import every module in another process, only for their help.
    made._docstring_extractor = SimpleNamespace(
        **dict.fromkeys(["start", "query", "finish"], lambda *_: None))
    made.build_library([*made.config.block_paths, *_our_blocks()])
    if "farrow_tunable_filter" not in made.blocks:
        raise RuntimeError("GRC does not find gr-farrow's blocks: add their folder to "
                           "GRC_BLOCKS_PATH")
    return made


def words_in(block: Block, dotted: bool = False) -> set[str]:
    """The names in its fields, or only those that a dot follows, as it does a module."""
    return {word for key, text in block.fields.items() if key not in _NOT_CODE
            for word in re.findall(r"(?<![\w.])[^\W\d]\w*" + r"(?=\.)" * dotted, str(text))}


def _as_in_3_10(text: str) -> str:
    return re.sub(r"\b(filter\.)?firdes\.WIN_", "window.WIN_", text)


def _known(block: Block) -> Block | None:
    """As GRC can evaluate it. Python blocks have no say in that, and so are not run."""
    if block.kind in platform().blocks and block.kind != "epy_block":
        return Block(block.name, block.kind,
                     {key: _as_in_3_10(block.text(key)) for key in block.fields}, block.states)
    if block.kind.startswith("variable_") and "value" in block.fields:  # as WX's sliders are
        return Block(block.name, "variable", {"value": block.fields["value"]}, block.states)
    return None


def _set_by_others(graph: Flowgraph) -> set[str]:
    """The variables that code, a message or a remote program may set."""
    names = set()
    for block in graph.enabled():
        names.update(re.findall(r"\.set_(\w+)", " ".join(map(block.text, block.fields))))
        if block.kind == "blocks_msgpair_to_var":
            names.add(block.text("target"))
        elif block.kind == "xmlrpc_server":
            names.update(one.name for one in graph.enabled()
                         if one.kind == "variable" and not words_in(one))
    return names


class Scope:
    def __init__(self, graph: Flowgraph) -> None:
        self.graph, self.streams = graph, graph.streams()
        self._grc = platform().make_flow_graph()
        self._grc.import_data({
            "options": data_of(graph.options), "metadata": {"file_format": 1},
            "blocks": [data_of(known) for block in graph.enabled() if (known := _known(block))]})
        self._sizes: dict[Block, tuple[int, int]] = {}
        self._modules: dict[str, Any] = {}
        exec(_IMPORTS, self._modules)
        self._set_by_others = _set_by_others(graph)

    def variable(self, name: str) -> Block | None:
        block = self.graph.blocks.get(name)
        return block if block and block.state == "enabled" and (
            block.kind.startswith(("variable", "parameter"))
            or getattr(platform().blocks.get(block.kind), "value", None)) else None

    def field(self, block: Block, key: str) -> Expr:
        text = _as_in_3_10(self.choice(block, key))
        try:
            return Expr.of(text)
        except (SyntaxError, ValueError):
            raise Stays(f"its field {key} is no Python: {text}") from None

    def choice(self, block: Block, key: str) -> str:
        """A field's plain text. An older file may lack it."""
        if key in block.fields or block.kind not in platform().blocks:
            return block.text(key)
        return next((str(one.get("default", one.get("options", [""])[0]))
                     for one in platform().blocks[block.kind].parameters_data
                     if one["id"] == key), "")

    def value(self, expr: Expr) -> Any:
        try:
            return eval(expr.text, {**self._modules, **self._grc.namespace})
        except Exception as error:  # the user's Python may raise anything
            raise Stays(f"{expr} has no value: {first_line(error)}") from None

    def number(self, expr: Expr) -> float:
        value = self.value(expr)
        if not isinstance(value, Real) or not math.isfinite(value):
            raise Stays(f"{expr} is no number")
        return float(value)

    def _behind(self, exprs: tuple[Expr | None, ...]) -> list[Block]:
        """The variables that they are made from, however indirectly."""
        names = sorted({name for expr in exprs if expr for name in expr.names()})
        for name in names:
            block = self.variable(name)
            if block and _DERIVED.match(block.kind):
                names += sorted(words_in(block) - set(names))
        return [block for name in names if (block := self.variable(name))]

    def is_control(self, block: Block) -> bool:
        """Whether it may change while the flowgraph runs. A hier block's user may steer it."""
        if block.kind == "parameter" and block.name not in self._set_by_others:
            return self.graph.options.text("generate_options").startswith("hb")
        return not _DERIVED.match(block.kind) or block.name in self._set_by_others

    def controls(self, *exprs: Expr | None) -> list[Block]:
        return [block for block in self._behind(exprs) if self.is_control(block)]

    def require_fixed(self, expr: Expr | None, what: str) -> None:
        for control in self.controls(expr):
            if control.kind != "parameter":
                raise Stays(f"{control.name} steers its {what}, which ours cannot change live")

    def read_once(self, expr: Expr | None) -> list[str]:
        """Notes on a hier block's parameters, which nearly always stay as they are."""
        return [f"its filter follows {control.name} only at the start"
                for control in self.controls(expr)]

    def may_differ(self, *exprs: Expr | None) -> bool:
        """Whether a control or the command line may give them other values."""
        return any(self.is_control(block) or block.kind == "parameter"
                   for block in self._behind(exprs))

    def same(self, one: Expr, other: Expr) -> bool:
        return one == other or (not self.may_differ(one, other) and math.isclose(
            self.number(one), self.number(other), rel_tol=1e-12))

    def ends(self, control: Block) -> list[float]:
        """The least and the most that a slider or a chooser can be set to."""
        keys = [key for key in control.fields if re.fullmatch(r"start|stop|option\d", key)]
        values: list[Any] = []
        with contextlib.suppress(Stays, TypeError):
            if control.kind == "variable_qtgui_chooser":
                count = int(self.number(self.field(control, "num_opts")))
                keys = [f"option{n}" for n in range(count)]
                values += [] if count else self.value(self.field(control, "options"))
            values += [self.value(self.field(control, key)) for key in keys]
        numbers = [value for value in values if isinstance(value, (int, float))]
        return sorted({min(numbers), max(numbers)}) if numbers else []

    @contextlib.contextmanager
    def moved(self, control: Block, value: float) -> Iterator[None]:
        field = self._grc.get_block(control.name).params["value"]
        before = field.value
        try:
            field.set_value(repr(value))
            self._grc.rewrite()
            yield
        finally:
            field.set_value(before)
            self._grc.rewrite()

    def _in_grc(self, block: Block) -> Any:
        known = _known(block)
        if not known:
            raise Stays(f"this GNU Radio has no {block.kind}")
        made = platform().make_block(self._grc, known.kind)
        self._grc.namespace.update({**self._modules, **self._grc.namespace})
        made.import_data(name=block.name, states={}, parameters=known.fields)
        return made

    def all_fields(self, block: Block) -> dict[str, str]:
        return dict(self._in_grc(block).export_data()["parameters"])

    def check(self, block: Block) -> None:
        """Raises Stays if GRC would mark one of its fields."""
        in_grc = self._in_grc(block)
        in_grc.validate()
        for element, message in in_grc.iter_error_messages():
            if element is in_grc or element.is_param and element.key != "id":
                raise Stays(f"GRC would refuse ours: {message.splitlines()[-1]}")

    def input_type(self, block: Block) -> str:
        return str(self._in_grc(block).sinks[0].dtype)

    def size(self, block: Block) -> tuple[int, int]:
        """About how wide and high GRC draws it, with its ports and a gap."""
        if block not in self._sizes:
            rows, ports = list(block.fields)[:3], 1
            if _known(block):
                drawn = self._in_grc(block)
                rows = [f"{one.name}: {str(one.get_evaluated())[:10]}"
                        for one in drawn.params.values() if one.hide == "none"]
                ports = max(len(drawn.active_sinks), len(drawn.active_sources))
            letters = max(len(row) for row in [label_of(block.kind), *rows])
            self._sizes[block] = 7 * letters + 80, max(16 * len(rows) + 40, 32 * ports + 16)
        return self._sizes[block]

    def imports(self, block: Block) -> list[str]:
        if not _known(block) or block.kind == "epy_module":
            return []
        return str(self._in_grc(block).templates.render("imports") or "").splitlines()

    def build(self, block: Block) -> Any:
        """The running block, from the code that GRC would write. Only for blocks with no device."""
        in_grc, owner = self._in_grc(block), SimpleNamespace()
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                exec(f"self.{block.name} = {in_grc.templates.render('make')}",
                     {**self._grc.namespace, "self": owner})
        except Exception as error:
            raise Stays(f"the {in_grc.label} refuses it: {first_line(error)}") from None
        return getattr(owner, block.name)


def label_of(kind: str) -> str:
    return str(platform().blocks[kind].label) if kind in platform().blocks else kind


def first_line(error: Exception) -> str:
    return (str(error).strip() or type(error).__name__).splitlines()[0]
