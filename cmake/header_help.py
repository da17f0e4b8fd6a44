# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes Python's help from the comments of the public headers, so that each is written once.

Arguments: the folder of headers, and the C++ file to write. It reads headers as clang-format lays
them out, and is no parser of C++ at large.
"""
from __future__ import annotations

import json
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# Python's words for those of C++.
WORDS = {"std::invalid_argument": "ValueError", "::": ".", "`which`": "`case`"}
NAMES = {"which": "case"}


class Declaration(NamedTuple):
    scope: tuple[str, ...]  # the namespaces within gr::farrow, and the class
    comment: str
    code: str

    def is_type(self) -> bool:
        return bool(re.match(r"(template <.*?> )?(class|struct) .*\{$", self.code))

    def name(self) -> str:
        if self.is_type():
            return str(re.findall(r"(?:^|> )(?:class|struct) (?:FARROW_API )?(\w+)", self.code)[0])
        plain = re.sub(r"std::function<.*>", "", self.code)
        return "".join(re.findall(r"([\w~]+) ?(?:[(={;])", plain)[:1])


def declarations(header: str) -> Iterator[Declaration]:
    """The public ones, in order."""
    scope: list[str] = []
    comment, code, public = "", "", True
    for line in map(str.strip, header.splitlines()):
        if line.startswith("///"):
            comment += line[4:] + "\n"
        elif line.startswith("namespace "):
            scope.append(line.split()[1].removeprefix("gr::farrow").lstrip(":"))
        elif not code and line.startswith("}"):
            scope.pop()
            public = True
        elif line in ("public:", "protected:", "private:"):
            public = line == "public:"
        elif line and not line.startswith(("#", "//")):
            line, _, after = line.partition("///<")
            comment += after.strip()
            code = f"{code} {line}".strip()
            found = Declaration(tuple(filter(None, scope)), comment.strip(), code)
            closed = all(code.count(pair[0]) == code.count(pair[1]) for pair in ("()", "{}"))
            if found.is_type() or closed and code.endswith((";", "}")):
                if public and "detail" not in scope:
                    yield found
                if found.is_type():
                    scope.append(found.name())
                    public = "struct " in code
                comment, code = "", ""


def in_python(text: str) -> str:
    for ours, theirs in WORDS.items():
        text = text.replace(ours, theirs)
    return text


def argument_line(name: str, meaning: str) -> str:
    return textwrap.fill(f"{name}: {in_python(' '.join(meaning.split()))}", 96,
                         subsequent_indent="    ")


def help_table(headers: Path) -> dict[str, str]:
    """Summaries by a name such as kernel::resampler, and lines by one such as resampler:ramp.

    A class has its constructor's arguments, and an options struct stands for its members.
    """
    found = [one for path in sorted(headers.rglob("*.h"))
             for one in declarations(path.read_text(encoding="utf-8"))]
    table: dict[str, str] = {}
    for one in found:
        summary, *commands = re.split(r"(?:^|\n)\\", one.comment)
        constructs = one.name() in ("make", *one.scope[-1:]) and not one.is_type()
        key = "::".join(one.scope if constructs else (*one.scope, one.name()))
        if summary and not constructs:
            table.setdefault(key, in_python(summary))
        lines = {name: meaning for command in commands if command.startswith("param ")
                 for _, name, meaning in [command.split(maxsplit=2)]}
        for options in re.findall(r"\b\w+_options\b", one.code) if lines else []:
            lines.update({member.name(): member.comment[:1].lower() + member.comment[1:]
                          for member in found if member.scope == (options,)})
        for name, meaning in lines.items():
            name = NAMES.get(name, name)
            table.setdefault(f"{key}:{name}", argument_line(name, meaning))
    return table


def main(headers: Path, target: Path) -> None:
    target.write_text("".join(f"{{ {json.dumps(key)}, {json.dumps(text)} }},\n"
                              for key, text in sorted(help_table(headers).items())),
                      encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
