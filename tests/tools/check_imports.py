#!/usr/bin/env python3
"""check_imports.py SRC - fails if the top folders and files of SRC use one another in a circle.

Files within one folder may use each other freely. Comments and unit tests do not count.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

# A path that starts with `crate::`, or with one or more `super::`.
PATH_START = re.compile(r"\b(crate::|(?:super::)+)")


def code_of(path: Path) -> str:
    """Return the text of a file without its comments and unit tests."""
    text = path.read_text().partition("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"^\s*//.*", "", text, flags=re.MULTILINE)


def first_names(tree: str) -> Iterator[str]:
    """Yield `a` for a text that starts with `a::b`, and `a` and `c` for `{a::{b, d}, c}`."""
    depth = 0
    starts_path = True
    for token in re.finditer(r"\w+|[{},]", tree):
        depth += (token[0] == "{") - (token[0] == "}")
        if starts_path and token[0].isidentifier():
            yield token[0]
        if depth <= 0:
            return
        starts_path = depth == 1 and token[0] in ("{", ",")


def top_names_used(code: str, module_depth: int) -> Iterator[str]:
    """Yield the first name of each path that starts at the top of the crate."""
    for start in PATH_START.finditer(code):
        if start[0] == "crate::" or start[0].count("super") == module_depth:
            yield from first_names(code[start.end() :])


def main() -> None:
    root = Path(sys.argv[1])
    # For each top module, the top modules that it uses, each with a file that does so.
    uses: dict[str, dict[str, Path]] = {path.stem: {} for path in sorted(root.iterdir())}
    for path in sorted(root.rglob("*.rs")):
        parts = path.relative_to(root).with_suffix("").parts
        if "tests" in parts:
            continue
        for name in top_names_used(code_of(path), len(parts) - (path.stem == "mod")):
            if name in uses and name != parts[0]:
                uses[parts[0]].setdefault(name, path)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        steps = [f"  {uses[user][used]} uses {used}" for user, used in pairwise(circle)]
        sys.exit("\n".join(["These modules use one another in a circle:", *steps]))
    print(f"No circle among {len(uses)} modules and {sum(map(len, uses.values()))} uses")


if __name__ == "__main__":
    main()
