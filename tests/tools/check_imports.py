#!/usr/bin/env python3
"""check_imports.py SRC - fails if Rust files under SRC use one another in a circle.

A name counts for the file that defines it, whichever files re-export it. Unit tests do not count.
"""

import re
import sys
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]
USE = re.compile(r"^\s*(?:pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)


@dataclass
class Source:
    path: Path
    # The path that each imported name stands for.
    imports: dict[str, list[str]]
    # Without its `use` lines, comments and tests.
    code: str


def flattened(tree: str) -> list[str]:
    """`a::{b, c::{d}}` as `a::b` and `a::c::d`."""
    prefix, brace, inside = tree.strip().partition("{")
    if not brace:
        return [prefix] if prefix else []
    paths = []
    depth = start = 0
    for at, letter in enumerate(inside):
        depth += (letter == "{") - (letter == "}")
        if (letter == "," and depth == 0) or depth < 0:
            paths += [prefix + path for path in flattened(inside[start:at])]
            start = at + 1
    return paths


def read(path: Path) -> Source:
    text = path.read_text().partition("#[cfg(test)]\nmod tests {")[0]
    text = re.sub(r"^\s*//.*", "", text, flags=re.MULTILINE)
    imports = {}
    for tree in USE.findall(text):
        for imported in flattened(tree):
            target, _, alias = imported.partition(" as ")
            parts = target.removesuffix("::self").split("::")
            imports[alias or parts[-1]] = parts
    return Source(path, imports, USE.sub("", text))


def definer(sources: dict[Module, Source], module: Module, parts: list[str]) -> Module | None:
    """The module that defines the item which `parts` names in `module`; None for a module or another crate."""
    for index, part in enumerate(parts):
        imported = sources[module].imports.get(part)
        if part == "crate":
            module = ()
        elif part == "super":
            module = module[:-1]
        elif (*module, part) in sources:
            module = (*module, part)
        elif imported and imported[0] != part:
            return definer(sources, module, imported + parts[index + 1 :])
        else:
            return module if index > 0 else None
    return None


def used_by(sources: dict[Module, Source], module: Module) -> set[Module]:
    paths = set(re.findall(r"(?<![\w:.])\w+(?:::\w+)*", sources[module].code))
    found = {definer(sources, module, path.split("::")) for path in paths}
    return {other for other in found if other is not None and other != module}


def main() -> None:
    root = Path(sys.argv[1])
    sources: dict[Module, Source] = {}
    for path in sorted(root.rglob("*.rs")):
        parts = path.relative_to(root).with_suffix("").parts
        if parts[-1] not in ("main", "tests"):
            sources[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = read(path)
    uses = {module: used_by(sources, module) for module in sources}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = " uses ".join(str(sources[module].path) for module in reversed(error.args[1]))
        sys.exit(f"These files go round in a circle: {circle}")
    print(f"No circle among {len(sources)} files and {sum(map(len, uses.values()))} uses")


if __name__ == "__main__":
    main()
