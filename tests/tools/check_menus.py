#!/usr/bin/env python3
"""Hold a built site to the rules for menus, from its plan and its HTML alone.

usage: check_menus.py PLAN.json OUT_DIR
The site must have no base path, pins or `max_links`. Each broken rule is printed with a count and
an example, and the exit code is then 1.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from typing import TypedDict
from urllib.parse import unquote, urlsplit

LONGEST_PLAIN_LIST = 50
LONGEST_LIST_OF_NAMES = 150
LATEST = 5


class Node(TypedDict):
    url: str
    kind: str
    range: bool
    views: int
    weight: float
    parent: str | None
    parents: list[str]
    children: list[str]
    further_links: list[str]


class Plan(TypedDict):
    root: str
    lists: str
    nodes: list[Node]


class MainLinks(HTMLParser):
    """Collects the links in a page's <main>, outside its article."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.found: list[str] = []
        self.inside: set[str] = set()
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("main", "article"):
            self.inside.add(tag)
        elif tag == "a" and self.inside == {"main"}:
            self.found.append(unquote(urlsplit(dict(attrs).get("href") or "").path))

    def handle_endtag(self, tag: str) -> None:
        self.inside.discard(tag)


class Site:
    """Each rule is a method that yields the places that break it."""

    def __init__(self, plan: Plan, out: Path) -> None:
        self.root, self.is_whole, self.out = plan["root"], plan["lists"] == "whole", out
        self.nodes = {node["url"]: node for node in plan["nodes"]}
        self.steps = {url for url, node in self.nodes.items() if node["children"]}
        self.index_pages = self.steps | {url for url, node in self.nodes.items() if node["further_links"]}
        self.known_ancestors: dict[str, set[str]] = {}
        self.known_links: dict[str, list[str]] = {}
        self.members: dict[str, set[str]] = defaultdict(set)
        for url, node in self.nodes.items():
            if not node["range"]:
                for parent in node["parents"]:
                    self.members[self.owner(parent)].add(url)

    def above(self, url: str) -> set[str]:
        """Return the node's ancestors in the graph."""
        if url not in self.known_ancestors:
            parents = self.nodes[url]["parents"]
            self.known_ancestors[url] = set(parents).union(*map(self.above, parents))
        return self.known_ancestors[url]

    def owner(self, url: str) -> str:
        """Return the list that a range is a part of, and any other node as it is."""
        node = self.nodes[url]
        return self.owner(node["parents"][0]) if node["range"] else url

    def path_to(self, url: str) -> list[str]:
        parent = self.nodes[url]["parent"]
        return [parent, *self.path_to(parent)] if parent else []

    def links(self, url: str) -> list[str]:
        if url not in self.known_links:
            html = Path(self.out, url.strip("/"), "index.html").read_text("utf-8")
            self.known_links[url] = [link for link in MainLinks(html).found if link in self.nodes]
        return self.known_links[url]

    def linked_nodes(self, url: str) -> list[Node]:
        node = self.nodes[url]
        return [self.nodes[link] for link in node["children"] + node["further_links"]]

    def groups(self) -> list[str]:
        """Return the ranges in use that css-build has made, and not the author."""
        return [url for url in self.index_pages if self.nodes[url]["kind"] == "group" and self.nodes[url]["range"]]

    def overlapping_ranges(self) -> Iterator[str]:
        for url in self.index_pages:
            ranges = {node["url"] for node in self.linked_nodes(url) if node["range"]}
            yield from (f"{part} on {url}" for part in ranges if self.above(part) & ranges)

    def short_lists_cut(self) -> Iterator[str]:
        return (url for url in self.groups() if len(self.members[self.owner(url)]) <= LONGEST_PLAIN_LIST)

    def hidden_names(self) -> Iterator[str]:
        for url in self.groups():
            names = [member for member in self.members[self.owner(url)] if self.nodes[member]["kind"] != "page"]
            if len(names) <= LONGEST_LIST_OF_NAMES:
                yield from (node["url"] for node in self.linked_nodes(url) if node["url"] in names)

    def is_lifted(self, node: Node) -> bool:
        """Say whether a page hangs above a step that holds its siblings."""
        for step in self.above(node["url"]) & self.steps:
            is_nearer = self.nodes[step]["range"] or node["parent"] not in node["parents"]
            if is_nearer and node["parent"] in self.path_to(step):
                return True
        return False

    def lifts_without_evidence(self) -> Iterator[str]:
        if any(node["views"] for node in self.nodes.values()):
            return
        pages = [node for node in self.nodes.values() if node["kind"] == "page" and not node["children"]]
        lifted = [node for node in pages if self.is_lifted(node)]
        latest = [node for node in lifted if node["parent"] == self.root][:LATEST]
        yield from (node["url"] for node in lifted if node not in latest)

    def reached_within(self, category: str) -> set[str]:
        """Return what a visitor finds from the category's page without leaving the category."""
        reached: set[str] = set()
        pending = [category]
        while pending:
            new = {link for link in self.links(pending.pop()) if category in self.above(link)} - reached
            reached |= new
            pending += [link for link in new if self.nodes[link]["kind"] != "page" or link in self.index_pages]
        return reached

    def partial_lists(self) -> Iterator[str]:
        if not self.is_whole:
            return
        pages: dict[str, set[str]] = defaultdict(set)
        for url, node in self.nodes.items():
            if node["weight"]:
                for category in self.above(url):
                    pages[category].add(url)
        for category in self.index_pages:
            if lacking := pages[category] - self.reached_within(category):
                yield f"{category} does not lead to {min(lacking)}"


def main(plan: str, out: str) -> int:
    site = Site(json.loads(Path(plan).read_text("utf-8")), Path(out))
    rules = {
        "1: a range stands beside a part of itself": sorted(site.overlapping_ranges()),
        "2: a short list is cut into ranges": sorted(site.short_lists_cut()),
        "3: a named category is behind a range": sorted(site.hidden_names()),
        "4: a page is lifted out of an open list for no reason": sorted(site.lifts_without_evidence()),
        "5: a list is not whole": sorted(site.partial_lists()),
    }
    for rule, places in rules.items():
        if places:
            print(f"rule {rule}: {len(places)}, such as {places[0]}")
    return int(any(rules.values()))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
