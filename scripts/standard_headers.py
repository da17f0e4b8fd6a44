# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds code that leaves it to one standard header to bring in another.

Each release of a compiler does less of that, so such code builds here and fails on a newer system.
"""
from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

NAMES = {
    "algorithm": "adjacent_find all_of any_of clamp copy copy_backward copy_if copy_n count "
                 "count_if equal fill fill_n find find_if for_each generate generate_n is_sorted "
                 "lower_bound max max_element min min_element minmax_element none_of nth_element "
                 "partition_point remove_if replace_copy_if replace_if reverse reverse_copy rotate "
                 "rotate_copy sort stable_sort transform unique upper_bound",
    "array": "array",
    "atomic": "atomic",
    "cstring": "memcpy memmove memset",
    "functional": "function",
    "limits": "numeric_limits",
    "memory": "make_shared make_unique shared_ptr unique_ptr weak_ptr",
    "mutex": "lock_guard mutex unique_lock",
    "numeric": "accumulate gcd inner_product iota lcm",
    "optional": "optional",
    "stdexcept": "invalid_argument length_error logic_error out_of_range runtime_error",
    "utility": "exchange",
}


@cache
def included(path: Path, root: Path) -> frozenset[str]:
    """By this file, or by those of ours that it includes."""
    names = set(re.findall(r'^#include [<"](.*?)[>"]', path.read_text(), re.MULTILINE))
    ours = [folder / name for name in names
            for folder in (path.parent, root / "lib", root / "include")]
    return frozenset(names).union(*(included(one, root) for one in ours
                                    if one.is_file() and one != path))


def faults(sources: list[Path], root: Path) -> Iterator[str]:
    # Those are pasted into a namespace of fused_loops.cc, and so can include nothing.
    for path in [one for one in sources if not one.name.endswith("-inl.h")]:
        used = set(re.findall(r"\bstd::(\w+)", re.sub(r"//.*", "", path.read_text())))
        for header, names in NAMES.items():
            if (needed := used & set(names.split())) and header not in included(path, root):
                yield f"{path.relative_to(root)}: std::{min(needed)} needs <{header}>"
