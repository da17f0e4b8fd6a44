# SPDX-License-Identifier: GPL-3.0-or-later
"""Assembles grc/*.block.yml from grc/src, whose README describes the sources."""
from __future__ import annotations

import argparse
import re
import string
import sys
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent
GRC = ROOT / "grc"
SHARED = GRC / "src" / "shared.yml"
SCRIPT = "scripts/assemble_grc.py"
WIDTH = 100

Fields = dict[str, Any]

# What GRC reads of a parameter, in the order written, and what only this script reads.
GRC_KEYS = ["id", "label", "category", "dtype", "default", "options", "option_labels",
            "option_attributes", "hide"]
OWN_KEYS = ["asserts", "help", "python", "cpp", "before", "after", "only_with",
            "not_with", "otherwise"]
SOURCE_KEYS = ["label", "class", "header", "text", "arguments", "options", "live", "inputs",
               "outputs", "asserts", "value", "var_make", "summary", "parameter_help", "notes",
               "help", "help_in", "defaults", "python_controls", "more_controls", "without"]
# A block with one of these has python/farrow/_grc.py check it.
CHECKED = ["passband", "cutoff", "modulation", "carriers"]

# How a member of an options struct is written. C++ braces refuse to narrow, hence double().
PYTHON_FORMS = {"enum": "'${%s}'"}
CPP_FORMS = {"enum": '"${%s}"', "string": '"${%s()}"', "real": "double(${%s})"}


class SourceError(Exception):
    pass


class Text(string.Template):
    delimiter = "@"  # $ belongs to GRC's own templates.


def load(path: Path) -> Fields:
    with path.open(encoding="utf-8") as file:
        return dict(yaml.safe_load(file))


def check_keys(fields: Fields, known: list[str]) -> None:
    if unknown := sorted(fields.keys() - set(known)):
        raise SourceError(f"unknown key {', '.join(unknown)}")


def expand(entries: list[Any], shared: Fields) -> list[Fields]:
    """Replaces each `NAME` or `{use: NAME, changes...}` by the shared entries of that name."""
    result = []
    for entry in entries:
        fields = {"use": entry} if isinstance(entry, str) else dict(entry)
        if "use" in fields:
            parts = expand(shared[fields.pop("use")], shared)
            result += [{**part, **fields} for part in parts]
        else:
            result.append(fields)
    return result


def fill(node: Any, texts: dict[str, str]) -> Any:
    """Replaces each @{name} in a tree of strings."""
    if isinstance(node, dict):
        return {key: fill(value, texts) for key, value in node.items()}
    if isinstance(node, list):
        return [fill(item, texts) for item in node]
    if not isinstance(node, str):
        return node
    text = Text(node).substitute({name: fill(texts[name], texts)
                                  for name in re.findall(r"@\{(\w+)\}", node)})
    # GRC draws a parameter as live if its id is anywhere in a callback's template.
    return re.sub(r"unseen\((\w)(\w+)\)", r"context['\1' '\2']", text)


def in_dialog_order(parameters: list[Fields]) -> list[Fields]:
    result = list(parameters)
    for parameter in parameters:
        for key, offset in (("before", 0), ("after", 1)):
            if key in parameter:
                result.remove(parameter)
                places = {other["id"]: place for place, other in enumerate(result)}
                result.insert(places[parameter[key]] + offset, parameter)
    return result


def written(parameter: Fields, language: str, forms: dict[str, str] | None = None) -> str:
    """The text that passes a parameter's value, or '' if it is not passed."""
    form = (forms or {}).get(parameter["dtype"], "${%s}")
    return parameter.get(language, form % parameter["id"]) or ""


def lay_out(arguments: list[str], indent: str = "    ") -> str:
    """Fills lines with arguments. One of several lines has its own commas, and stands as it is."""
    lines: list[str] = []
    room = 0
    for argument in filter(None, arguments):
        if "\n" in argument:
            lines.append(argument)
            room = 0
            continue
        if len(argument) + 2 <= room:
            lines[-1] += f" {argument},"
        else:
            lines.append(f"{indent}{argument},")
        room = WIDTH - 4 - len(lines[-1])
    return "\n".join(lines)


def call(function: str, groups: list[str], end: str = "") -> str:
    return f"{function}(\n" + "\n".join(filter(None, groups)).removesuffix(",") + f"){end}"


class Block:
    def __init__(self, id_: str, shared: Fields) -> None:
        self.id = id_
        self.shared = shared
        self.source = load(SHARED.with_name(f"{id_}.yml"))
        check_keys(self.source, SOURCE_KEYS)
        self.is_variable = "value" in self.source
        self.name = id_.removeprefix("farrow_")
        self.class_name = self.source.get("class", self.name + "_${type.suffix}")

        structs = [] if self.is_variable else [*self.source.get("options", []), ["stream_options"]]
        self.structs = [expand(struct, shared) for struct in structs]
        arguments = expand(self.source["arguments"], shared)
        listed = arguments + [member for struct in self.structs for member in struct]
        if any(parameter["id"] in CHECKED for parameter in listed):
            listed += expand(["edge_check"], shared)  # last, since GRC reads them in order
        self.ids = [parameter["id"] for parameter in listed]
        for parameter in listed:
            check_keys(parameter, GRC_KEYS + OWN_KEYS)
            if self.ids.count(parameter["id"]) > 1:
                raise SourceError(f"two parameters are called {parameter['id']}")
        self.arguments = list(filter(self.has, arguments))
        self.parameters = {parameter["id"]: parameter
                           for parameter in in_dialog_order(list(filter(self.has, listed)))}
        for key, text in self.source.get("help", {}).items():
            self.parameters[key]["help"] = text
        for key, value in self.source.get("defaults", {}).items():
            self.parameters[key]["default"] = value

    def has(self, parameter: Fields) -> bool:
        return (parameter["id"] not in self.source.get("without", [])
                and ("only_with" not in parameter or parameter["only_with"] in self.ids)
                and parameter.get("not_with") not in self.ids)

    def python_make(self) -> str:
        def keyword(member: Fields) -> str:
            text = written(member, "python", PYTHON_FORMS)
            return f"{member['id']}={text}" if text and "\n" not in text else text

        groups = [[written(argument, "python") for argument in self.arguments]]
        groups += [list(map(keyword, filter(self.has, struct))) for struct in self.structs]
        return call(f"farrow.{self.class_name}", list(map(lay_out, groups)))

    def cpp_make(self) -> str:
        groups = [lay_out([written(argument, "cpp") for argument in self.arguments])]
        for struct in self.structs:
            members = [written(member, "cpp", CPP_FORMS) if self.has(member)
                       else member["otherwise"] for member in struct]
            body = lay_out(members, " " * 6)
            # Mako's % lines must have nothing else on them.
            opening = "    {\n" + body if body.startswith("%") else "    { " + body.lstrip()
            groups.append(opening[:-1] + " }," if body.endswith(",") else opening + "\n    },")
        return call(f"this->${{id}} = gr::farrow::{self.class_name}::make", groups, ";")

    def callbacks(self, language: str) -> list[str]:
        """One call for all the live parameters, so that they change together or not at all."""
        live = {id_: written(self.parameters[id_], language) for id_ in self.source.get("live", [])}
        if language == "python":
            live.update(self.source.get("python_controls", {}))
        form = "'%s': %s" if language == "python" else '{ "%s", %s }'
        values = ", ".join(form % pair for pair in live.items())
        if more := self.source.get("more_controls", {}).get(language):
            # Mako's % lines must have nothing else on them, and a backslash joins the rest.
            values += f",\\\n{more}\n" if more.startswith("@") else f", {more}"
        if language == "python":
            return [f"farrow.apply_controls(self.${{id}}, {{{values}}})"] if live else []
        return [f"gr::farrow::apply_controls(this->${{id}}, {{ {values} }})"] if live else []

    def help_lines(self, advanced: bool) -> dict[str, str]:
        return {id_: parameter["help"] for id_, parameter in self.parameters.items()
                if parameter.get("help") and (parameter.get("category") == "Advanced") == advanced}

    def documentation(self) -> str:
        general = [self.source.get("parameter_help"), *self.help_lines(advanced=False).values()]
        elsewhere = (Block(self.source["help_in"], self.shared).help_lines(advanced=True)
                     if "help_in" in self.source else {})
        advanced = [line for id_, line in self.help_lines(advanced=True).items()
                    if id_ not in elsewhere]
        return "\n\n".join(filter(None, [
            self.source["summary"],
            "\n".join(filter(None, general)),
            self.source.get("notes"),
            "\n".join(["On the Advanced tab:", *advanced]) if advanced else None]))

    def code(self) -> Fields:
        imports = "from gnuradio import farrow"
        if self.is_variable:
            return {"value": self.source["value"],
                    "templates": {"imports": imports, "var_make": self.source["var_make"]}}
        header = self.source.get("header", f"{self.name}.h")
        return {
            "templates": {
                "imports": imports,
                "make": self.python_make(),
                "callbacks": self.callbacks("python"),
            },
            "cpp_templates": {
                "includes": [f"#include <gnuradio/farrow/{name}>"
                             for name in (header, "controls.h")],
                "declarations": f"gr::farrow::{self.class_name}::sptr ${{id}};",
                "make": self.cpp_make(),
                "callbacks": self.callbacks("cpp"),
                "packages": ["gnuradio-farrow"],
                "link": ["gnuradio::gnuradio-farrow"],
                "translations": {"True": "true", "False": "false", "None": "std::nullopt"},
            },
        }

    def sections(self) -> list[Fields]:
        """The block as GRC reads it, split where the file has blank lines."""
        parameters = self.parameters.values()
        asserts = [condition for owner in [self.source, *parameters]
                   for condition in owner.get("asserts", [])]
        body = {
            "parameters": [{key: parameter[key] for key in GRC_KEYS if key in parameter}
                           for parameter in parameters],
            "inputs": expand(self.source.get("inputs", []), self.shared),
            "outputs": expand(self.source.get("outputs", []), self.shared),
            "asserts": ["${ %s }" % condition for condition in asserts],
            **self.code(),
            "documentation": self.documentation(),
            "file_format": 1,
        }
        head = {"id": self.id, "label": self.source["label"], "category": "[Farrow]",
                "flags": ["show_id", "python"] if self.is_variable else ["python", "cpp"]}
        texts = {name: text for name, text in self.shared.items() if isinstance(text, str)}
        texts.update(self.source.get("text", {}))
        return [head, *({key: fill(value, texts)} for key, value in body.items() if value)]


class Dumper(yaml.SafeDumper):
    """Writes long text as block scalars, and lists of plain words on one line."""

    def represent_text(self, text: str) -> yaml.Node:
        style = "|" if "\n" in text else ">" if len(text) > 2 * WIDTH else None
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)

    def represent_items(self, items: list[Any]) -> yaml.Node:
        words = all(isinstance(item, str) and "$" not in item for item in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=words)


Dumper.add_representer(str, Dumper.represent_text)
Dumper.add_representer(list, Dumper.represent_items)


def assemble(source: Path) -> str:
    try:
        sections = Block(source.stem, load(SHARED)).sections()
    except (SourceError, KeyError, OSError, yaml.YAMLError) as error:
        reason = f"{error} is not defined" if isinstance(error, KeyError) else error
        sys.exit(f"Cannot assemble {source.relative_to(ROOT)}: {reason}")
    return ("# SPDX-License-Identifier: GPL-3.0-or-later\n"
            f"# Generated by {SCRIPT} from {source.relative_to(ROOT)}. Do not edit.\n"
            + "\n".join(yaml.dump(section, Dumper=Dumper, sort_keys=False, allow_unicode=True,
                                  width=WIDTH + 20) for section in sections))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true",
                        help="write nothing, and fail if a file is stale")
    check = parser.parse_args().check

    wanted = {GRC / f"{source.stem}.block.yml": assemble(source)
              for source in sorted(SHARED.parent.glob("*.yml")) if source != SHARED}
    stale = [path for path, text in wanted.items()
             if not path.exists() or path.read_text(encoding="utf-8") != text]
    problems = [f"{path.relative_to(ROOT)} has no source in grc/src. Add one, or delete it."
                for path in sorted(GRC.glob("*.block.yml")) if path not in wanted]
    if not check:
        for path in stale:
            path.write_text(wanted[path], encoding="utf-8")
            print(f"Wrote {path.relative_to(ROOT)}")
    elif stale:
        problems += [f"{path.relative_to(ROOT)} is stale." for path in stale]
        problems.append(f"Run: python3 {SCRIPT}")
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
