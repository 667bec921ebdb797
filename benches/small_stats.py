#!/usr/bin/env python3
"""Measures two claims about small stats on a copy of a site, with made-up, seeded views.

weeks: One audience is sampled at 1,000 views a week for a year. Each week's stats replace the last, and an ordinary
build carries nav.lock over. Links may move in at most 3 weeks after the first.

top: For each of several audiences, the tree chosen from the top 10 rows of the stats must cost no more, under the full
stats, than the tree chosen with no stats.

Exits 1 if a claim fails, and 2 if it could not be measured.
"""

import argparse
import csv
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

WEEKS, WEEKLY_VIEWS, MOST_MOVING_WEEKS = 52, 1_000, 3
TOP_ROWS, FULL_VIEWS = 10, 10_000_000
EXPONENTS = (0.3, 0.7, 1.0, 1.3)
# In the last audience, the pages of a few tags or folders get a multiple of their views under a mild Zipf's law.
POPULAR_CATEGORIES, POPULAR_FACTOR, POPULAR_EXPONENT = 3, 10, 0.3
SMALLEST_CATEGORY = 10
# Two costs that differ by less than this are the same but for rounding.
ROUNDING = 1e-9
CONFIGS = {"tree": "", "whole": 'lists = "whole"\n'}
# With millions of views and next to no prior, the weights are the true shares.
PRICING_CONFIG = "prior = 0.001\n"
# A fixed clock keeps the same pages published on every run. SOURCE_DATE_EPOCH overrides it.
CLOCK = "1798000000"

Url = str
# An audience gives each page its share of the views.
Audience = dict[Url, float]
Views = dict[Url, int]
# A tree gives each node that is in it its parent.
Tree = dict[Url, Url]


class MeasurementError(Exception):
    """Something that keeps a claim from being measured."""


@dataclass
class Plan:
    """What is needed here of `plan --json`."""

    pages: list[Url]
    # The categories are the tags and folders other than the root, each with its pages.
    categories: dict[Url, list[Url]]
    tree: Tree
    visit_cost: float


@dataclass
class Choice:
    """A tree that a build chose, with the lock that it wrote."""

    tree: Tree
    lock: bytes


def parse_plan(text: str) -> Plan:
    document = json.loads(text)
    plan = Plan(pages=[], categories={}, tree={}, visit_cost=document["visit_cost"])
    nodes = sorted(document["nodes"], key=lambda node: node["url"])
    for node in nodes:
        if node["parent"] is not None:
            plan.tree[node["url"]] = node["parent"]
        if node["kind"] in ("tag", "section") and node["url"] != document["root"]:
            plan.categories[node["url"]] = []
    for node in nodes:
        if node["kind"] != "page":
            continue
        plan.pages.append(node["url"])
        for parent in node["parents"]:
            if parent in plan.categories:
                plan.categories[parent].append(node["url"])
    return plan


@dataclass
class Site:
    """A scratch copy of a site, and the program that builds it."""

    binary: Path
    root: Path
    config: str

    @property
    def lock(self) -> Path:
        return self.root / "nav.lock"

    def run(self, views: Views, *arguments: str, more_config: str = "") -> str:
        """Runs the program with these views as its only stats, or with no stats if there are none."""
        (self.root / "css-build.toml").write_text(self.config + more_config, encoding="utf-8")
        stats = self.root / "stats.csv"
        stats.unlink(missing_ok=True)
        if views:
            with stats.open("w", encoding="utf-8", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(("path", "views"))
                writer.writerows(Counter(views).most_common())
        environment = {"SOURCE_DATE_EPOCH": CLOCK, **os.environ}
        command = [str(self.binary), "--quiet", *arguments]
        process = subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, encoding="utf-8", check=False
        )
        if process.returncode != 0:
            raise MeasurementError(f"`{' '.join(command)}` failed:\n{process.stderr}")
        return process.stdout

    def build(self, views: Views) -> Tree:
        """Runs an ordinary build, and returns the tree that it left in the lock."""
        self.run(views, "build")
        return parse_plan(self.run(views, "plan", "--json", "--locked")).tree

    def first_build(self, views: Views) -> Choice:
        self.lock.unlink(missing_ok=True)
        tree = self.build(views)
        return Choice(tree, self.lock.read_bytes())

    def price(self, choice: Choice, views: Views) -> float:
        """The cost of a visit to the chosen tree, if these are the true views."""
        self.lock.write_bytes(choice.lock)
        plan = parse_plan(self.run(views, "plan", "--json", "--locked", more_config=PRICING_CONFIG))
        if plan.tree != choice.tree:
            raise MeasurementError("--locked gave another tree under the full stats, so its price would be false")
        return plan.visit_cost


def to_shares(weights: dict[Url, float]) -> Audience:
    total = sum(weights.values())
    return {url: weight / total for url, weight in weights.items()}


def zipf_audience(pages: list[Url], exponent: float, rng: random.Random) -> Audience:
    ranked = rng.sample(pages, len(pages))
    return to_shares({url: rank**-exponent for rank, url in enumerate(ranked, 1)})


def category_audience(plan: Plan, rng: random.Random) -> Audience | None:
    """An audience that favours whole tags or folders, or None if the site has none of a fitting size."""
    candidates = []
    for pages in plan.categories.values():
        if SMALLEST_CATEGORY <= len(pages) <= len(plan.pages) / 2:
            candidates.append(pages)
    if not candidates:
        return None
    popular: set[Url] = set()
    for pages in rng.sample(candidates, min(POPULAR_CATEGORIES, len(candidates))):
        popular.update(pages)
    weights = zipf_audience(plan.pages, POPULAR_EXPONENT, rng)
    for url in popular:
        weights[url] *= POPULAR_FACTOR
    return to_shares(weights)


def sample_week(audience: Audience, rng: random.Random) -> Views:
    visits = rng.choices(list(audience), weights=list(audience.values()), k=WEEKLY_VIEWS)
    return Counter(visits)


def count_moves(before: Tree, after: Tree) -> int:
    """The nodes whose parent changed, which include the steps that came or went."""
    urls = before.keys() | after.keys()
    moved = [url for url in urls if before.get(url) != after.get(url)]
    return len(moved)


def check_weeks(site: Site, plan: Plan, exponent: float, seed: int) -> bool:
    print(f"{WEEKS} weeks of {WEEKLY_VIEWS:,} views from one audience (Zipf {exponent:g}, seed {seed})", flush=True)
    rng = random.Random(seed)
    audience = zipf_audience(plan.pages, exponent, rng)
    before = site.first_build(sample_week(audience, rng)).tree
    moving_weeks = 0
    for week in range(2, WEEKS + 1):
        after = site.build(sample_week(audience, rng))
        moves = count_moves(before, after)
        if moves:
            moving_weeks += 1
            print(f"  week {week:>2}: {moves} moved", flush=True)
        before = after
    holds = moving_weeks <= MOST_MOVING_WEEKS
    print(
        f"{'ok' if holds else 'FAILED'}: links moved in {moving_weeks} of the {WEEKS - 1} weeks after the first, "
        f"and may in {MOST_MOVING_WEEKS}"
    )
    return holds


def check_top_rows(site: Site, plan: Plan, seed: int) -> bool:
    print(f"The cost of a visit under the full stats, by what the tree was chosen from (seed {seed})")
    rng = random.Random(seed)
    audiences = {f"Zipf {exponent:g}": zipf_audience(plan.pages, exponent, rng) for exponent in EXPONENTS}
    by_category = category_audience(plan, rng)
    if by_category is None:
        print("  No tag or folder has a fitting size, so the audience that favours some is left out.")
    else:
        audiences["Popular categories"] = by_category

    print(f"  {'Audience':<20}{'No stats':>10}{f'Top {TOP_ROWS}':>10}{'Change':>10}", flush=True)
    without_stats = site.first_build({})
    worse = 0
    for name, audience in audiences.items():
        full = {url: round(share * FULL_VIEWS) for url, share in audience.items()}
        top_rows = dict(Counter(full).most_common(TOP_ROWS))
        base_cost = site.price(without_stats, full)
        top_cost = site.price(site.first_build(top_rows), full)
        line = f"  {name:<20}{base_cost:>10.3f}{top_cost:>10.3f}{top_cost / base_cost - 1:>+10.2%}"
        if top_cost > base_cost + ROUNDING:
            worse += 1
            line += "   worse"
        print(line, flush=True)
    holds = worse == 0
    print(f"{'ok' if holds else 'FAILED'}: the top rows gave a worse tree for {worse} of {len(audiences)} audiences")
    return holds


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("content", type=Path, help="a site's content folder, which is copied")
    parser.add_argument("--lists", choices=CONFIGS, default="tree", help="how the site lists pages (default: tree)")
    parser.add_argument("--exponent", type=float, default=1.0, help="Zipf's exponent for the weeks (default: 1)")
    parser.add_argument("--seed", type=int, default=1, help="the seed of all audiences and samples (default: 1)")
    parser.add_argument("--only", choices=("weeks", "top"), help="measure one claim")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        site = Site(arguments.binary.resolve(), Path(folder), CONFIGS[arguments.lists])
        shutil.copytree(arguments.content, site.root / "content")
        plan = parse_plan(site.run({}, "plan", "--json"))
        if not plan.pages:
            raise MeasurementError(f"{arguments.content} has no pages")
        if arguments.only != "top":
            results.append(check_weeks(site, plan, arguments.exponent, arguments.seed))
        if arguments.only != "weeks":
            results.append(check_top_rows(site, plan, arguments.seed))
    return 0 if all(results) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (MeasurementError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
