#!/usr/bin/env python3
"""How calm regeneration is, on a generated 1,000-page site with made-up stats.

usage: regeneration.py [PROGRAM]
Prints each figure beside its target, and exits 1 if one is missed. Nothing here is timed.
"""
import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
WEEKS = 52
# Each week a page's popularity is multiplied by e^N(0, DRIFT), and two pages have a surge that fades.
DRIFT = 0.15

Plan = dict[str, Any]
Views = dict[str, float]


class Site:
    def __init__(self, program: Path, root: Path, seed: int = 1, visitor: str = "fallible") -> None:
        self.program, self.root = program, root
        subprocess.run([sys.executable, HERE / "tools/gen_site.py", root, "1000", str(seed)], check=True)
        (root / "css-build.toml").write_text(f'stats = "views.csv"\nhighlight = false\nvisitor = "{visitor}"\n')
        with open(root / "views.csv") as file:
            self.views: Views = {row["path"]: float(row["views"]) for row in csv.DictReader(file)}

    def run(self, *arguments: str) -> str:
        return subprocess.run([self.program, "-q", *arguments], cwd=self.root, check=True, stdout=subprocess.PIPE, text=True).stdout

    def plan(self, views: Views, *arguments: str) -> Plan:
        (self.root / "views.csv").write_text("path,views\n" + "".join(f"{path},{round(count)}\n" for path, count in views.items()))
        return json.loads(self.run("plan", "--json", *arguments))


def poisson(rng: random.Random, mean: float) -> int:
    if mean > 200:
        return max(0, round(rng.gauss(mean, math.sqrt(mean))))
    count, time = 0, rng.expovariate(1)
    while time < mean:
        count, time = count + 1, time + rng.expovariate(1)
    return count


def parents(plan: Plan) -> dict[str, str | None]:
    return {node["url"]: node["parent"] for node in plan["nodes"]}


def moves(old: Plan, new: Plan) -> int:
    """The nodes of both plans whose parent differs, categories that open or close included."""
    before, after = parents(old), parents(new)
    return sum(before[url] != after[url] for url in before.keys() & after.keys())


def main() -> None:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else HERE.parent / "target/release/css-build").resolve()
    rng = random.Random(1)
    results: list[bool] = []

    def report(what: str, figure: float, most: float) -> None:
        results.append(figure <= most)
        print(f"{what:<64}{figure:>8.3g}   target {most:g}{'' if results[-1] else '   MISSED'}")

    with tempfile.TemporaryDirectory() as folder:
        site = Site(program, Path(folder))
        site.run()
        start = site.plan(site.views)

        noisy = [site.plan({path: poisson(rng, mean) for path, mean in site.views.items()}) for _ in range(10)]
        report("Moves after Poisson noise, in 10 draws", sum(moves(start, plan) for plan in noisy), 0)

        least = min(site.views, key=site.views.__getitem__)
        surge = {**site.views, least: sum(site.views.values()) / 3}
        calm, fresh = site.plan(surge), site.plan(surge, "--fresh")
        report("The least visited page takes a quarter: off the home page", parents(calm)[least] != "/", 0)
        report("  moves", moves(start, calm), 30)
        report("  % above a fresh solve", 100 * (calm["visit_cost"] / fresh["visit_cost"] - 1), 3)

        others = 0
        for index, section in enumerate(rng.sample(sorted((site.root / "content").rglob("_index.md")), 20)):
            page = section.with_name("added.md")
            page.write_text(f"---\ntitle: {'bdfgklmnprstvz'[index % 14]}a added\n---\n")
            grown = site.plan(site.views)
            if parents(start).keys() <= parents(grown).keys() and len(grown["nodes"]) == len(start["nodes"]) + 1:
                others += moves(start, grown)
            page.unlink()
        report("Other moves when a page is added and no group splits, 20 tries", others, 0)

        popularity, surges = dict(site.views), dict.fromkeys(site.views, 0.0)
        locked = unlocked = start
        locked_moves = fresh_moves = changed_urls = regenerations = 0
        excess = 0.0
        for _ in range(WEEKS):
            popularity = {path: mean * math.exp(rng.gauss(0, DRIFT)) for path, mean in popularity.items()}
            surges = {path: extra * 0.7 for path, extra in surges.items()}
            for path in rng.sample(sorted(surges), 2):
                surges[path] += 0.01 * sum(popularity.values())
            views = {path: poisson(rng, mean + surges[path]) for path, mean in popularity.items()}
            fresh = site.plan(views, "--fresh")
            site.run("export", "--to", "json")
            calm = site.plan(views, "--locked", "--effort", "quick")
            regenerations += moves(locked, calm) > 0
            locked_moves, fresh_moves = locked_moves + moves(locked, calm), fresh_moves + moves(unlocked, fresh)
            excess = max(excess, 100 * (calm["visit_cost"] / fresh["visit_cost"] - 1))
            changed_urls += len(parents(calm).keys() ^ parents(start).keys())
            locked, unlocked = calm, fresh
        print(f"{WEEKS} weeks: {locked_moves} moves in {regenerations} regenerations, against {fresh_moves} for fresh solves")
        report("  moves, as a share of the fresh solves' moves", locked_moves / fresh_moves, 0.2)
        report("  worst week, % above a fresh solve", excess, 3)
        report("  URLs added or removed", changed_urls, 0)

    most_moves = 0
    for seed in range(2, 8):
        with tempfile.TemporaryDirectory() as folder:
            site = Site(program, Path(folder), seed, "ideal" if seed % 3 == 0 else "fallible")
            site.run("export", "--to", "json")
            start = site.plan(site.views, "--locked", "--effort", "quick")
            for path in rng.sample(sorted(site.views), 2):
                most_moves = max(most_moves, moves(start, site.plan({**site.views, path: sum(site.views.values()) / 3})))
    report("Most moves when any page takes a quarter, 12 tries on 6 sites", most_moves, 30)
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
