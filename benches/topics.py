#!/usr/bin/env python3
"""Compares the topics of `css-build suggest` with the categories that a site's author gave.

    topics.py BINARY CONTENT OUT folders|tags

It writes a copy of CONTENT to OUT/content, in one folder, with numbered names and with no front matter but the title.
It accepts all suggestions there, with default settings. Each of the author's top folders, or each tag, that has ten
pages or more then gets the F1 of the topic that matches it best, and the mean of those is weighted by their sizes.
"""

import argparse
import json
import re
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

LEAST_PAGES = 10
FRONT_MATTER = re.compile(r"\A\s*(---|\+\+\+)\s*\n.*?\n\1\s*\n", re.DOTALL)
OPENING_TITLE = re.compile(r"\A\s*# .*\n")

Categories = dict[str, set[str]]


@dataclass
class Page:
    source: Path
    title: str
    tags: list[str]


def run(binary: Path, root: Path, *arguments: str) -> str:
    return subprocess.run([binary, *arguments], cwd=root, check=True, capture_output=True, text=True).stdout


def pages_of(binary: Path, root: Path, content: Path) -> list[Page]:
    nodes = {node["url"]: node for node in json.loads(run(binary, root, "plan", str(content), "--json"))["nodes"]}
    pages = []
    for node in nodes.values():
        if node["source"] and node["kind"] == "page":
            tags = [url for url in node["parents"] if nodes[url]["kind"] == "tag"]
            pages.append(Page(Path(node["source"]), node["title"], tags))
    return sorted(pages, key=lambda page: page.source)


def flatten(binary: Path, content: Path, out: Path, by_folders: bool) -> Categories:
    """Writes the flat copy, and returns the author's categories with the new names of their pages."""
    (out / "content").mkdir(parents=True)
    (out / "css-build.toml").write_text("", encoding="utf-8")
    categories: Categories = defaultdict(set)
    for number, page in enumerate(pages_of(binary, out, content)):
        name = f"p{number:04}.md"
        text = FRONT_MATTER.sub("", (content / page.source).read_text(encoding="utf-8", errors="replace"))
        title = json.dumps(page.title, ensure_ascii=False)
        (out / "content" / name).write_text(
            f"---\ntitle: {title}\n---\n{OPENING_TITLE.sub('', text)}", encoding="utf-8"
        )
        for category in page.source.parent.parts[:1] if by_folders else page.tags:
            categories[category].add(name)
    return categories


def f1(one: set[str], other: set[str]) -> float:
    return 2 * len(one & other) / (len(one) + len(other))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("content", type=Path)
    parser.add_argument("out", type=Path, help="a folder that does not exist yet")
    parser.add_argument("truth", choices=["folders", "tags"])
    arguments = parser.parse_args()
    binary, out = arguments.binary.resolve(), arguments.out.resolve()

    authors = flatten(binary, arguments.content.resolve(), out, arguments.truth == "folders")
    advice = json.loads(run(binary, out, "suggest", "--apply", "--json"))
    pages = pages_of(binary, out, out / "content")
    topics: Categories = defaultdict(set)
    for page in pages:
        for tag in page.tags:
            topics[tag].add(str(page.source))

    covered = sum(bool(page.tags) for page in pages) / len(pages)
    per_page = sum(len(page.tags) for page in pages) / len(pages)
    print(f"{len(pages)} pages, {len(topics)} topics; {covered:.0%} have one, and {per_page:.1f} each")
    print(f"visit cost {advice['cost']:.1f} -> {advice['cost'] - advice['saving']:.1f}")
    large = [own for own in authors.values() if len(own) >= LEAST_PAGES]
    if large and topics:
        total = sum(len(own) * max(f1(own, topic) for topic in topics.values()) for own in large)
        print(f"F1 {total / sum(map(len, large)):.2f} against {len(large)} of the author's categories")


if __name__ == "__main__":
    main()
