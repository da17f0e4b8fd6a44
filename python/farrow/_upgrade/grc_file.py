# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and writes .grc files, with GRC's own parsers and its own writer of YAML."""
from __future__ import annotations

import codecs
import re
import tempfile
from collections import OrderedDict
from pathlib import Path
from typing import Any

import yaml
from gnuradio.grc.converter.flow_graph import from_xml
from gnuradio.grc.core.io import yaml as grc_yaml

from .flowgraph import Block, Flowgraph, Wire

_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def _decoded(raw: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=['"]([\w-]+)""", raw)
    try:
        text = raw.decode(encoding or (declared[1].decode() if declared else "utf-8-sig"))
    except LookupError as error:
        raise ValueError(str(error)) from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not {error.encoding.upper()} text") from None
    return re.sub(r"\r+\n|\r", "\n", text)


def _parsed(text: str) -> Any:
    if not text.lstrip().startswith("<"):
        try:
            return grc_yaml.safe_load(text)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise ValueError(f"line {line} is damaged: {error.problem}") from None
        except yaml.YAMLError:
            raise ValueError("it is not text, so it is no flowgraph") from None
    with tempfile.TemporaryDirectory() as folder:  # the converter takes only a file's name
        copy = Path(folder, "copy.grc")
        copy.write_text(re.sub(r"^\s*(<\?xml[^>]*>)?", "", text), encoding="utf-8")
        try:
            return from_xml(str(copy))
        except (ValueError, SyntaxError) as error:
            cause = str(error.__context__ or error).split(" (copy.grc")[0]
            raise ValueError(f"its XML is damaged: {cause}") from None
        except (KeyError, StopIteration, TypeError, AttributeError):
            raise ValueError("its XML is no flowgraph that GRC can open") from None


def _block(data: Any, name: Any, kind: Any) -> Block:
    if not (isinstance(name, str) and isinstance(kind, str)
            and all(isinstance(data.get(part), dict) for part in ("parameters", "states"))):
        raise ValueError(f"the block {name or kind or 'at its end'} is not whole")
    return Block(name, kind, dict(data["parameters"]), dict(data["states"]),
                 {key: value for key, value in data.items()
                  if key not in ("name", "id", "parameters", "states")})


def _flowgraph(data: Any) -> Flowgraph:
    if not isinstance(data, dict) or not isinstance(data.get("options"), dict):
        raise ValueError("it has no options, so it is no flowgraph" if data else "it is empty")
    if not isinstance(data.get("metadata"), dict) or "file_format" not in data["metadata"]:
        raise ValueError("its metadata are missing, so it may have been cut short")
    if data["metadata"]["file_format"] not in (0, 1):
        raise ValueError(f"its file format is {data['metadata']['file_format']}, and GNU Radio "
                         "3.10's is 1")
    listed, wires = data.get("blocks") or [], data.get("connections") or []
    if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
        raise ValueError("its list of blocks is damaged")
    if not isinstance(wires, list) or not all(isinstance(one, list) and len(one) == 4
                                              for one in wires):
        raise ValueError("its list of connections is damaged")
    blocks: dict[str, Block] = {}
    # People keep disabled twins of a variable, and the name then means the enabled one.
    found = [_block(one, one.get("name"), one.get("id")) for one in listed]
    owners = {block.name: block for block in sorted(found, key=lambda b: b.state != "disabled")}
    for number, block in enumerate(found):
        blocks[block.name if owners[block.name] is block else f"twin {number}"] = block
    return Flowgraph(_block(data["options"], "options", "options"), blocks,
                     [Wire(*map(str, one)) for one in wires],
                     {key: value for key, value in data.items()
                      if key not in ("options", "blocks", "connections")})


def read(path: Path) -> Flowgraph:
    try:
        return _flowgraph(_parsed(_decoded(path.read_bytes())))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def data_of(block: Block) -> dict[str, Any]:
    states = {key: grc_yaml.ListFlowing(value) if isinstance(value, (list, tuple)) else value
              for key, value in block.states.items()}
    named = {} if block.kind == "options" else {"name": block.name, "id": block.kind}
    return OrderedDict(**named, parameters=dict(block.fields), states=states, **block.rest)


def text_of(graph: Flowgraph) -> str:
    """GRC's own saving would also put an empty line before a comment's "blocks:"."""
    parts = {"options": data_of(graph.options),
             "blocks": [data_of(block) for block in graph.blocks.values()],
             "connections": [grc_yaml.ListFlowing(wire) for wire in graph.wires], **graph.rest}
    return "\n".join(grc_yaml.dump({key: part}, indent=2) for key, part in parts.items())
