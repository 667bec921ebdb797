#!/usr/bin/env python3
"""What a regeneration, a rebuild and many sidebars cost, as ratios of CPU time from one run.

usage: solve_times.py [PROGRAM [CONTENT...]]
Each CONTENT is a real site's content folder, which is measured beside the generated sites.
Prints each ratio beside its target, and exits 1 if one is missed.
"""

import json
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
TARGET = 3.0
# A solve would take a small rebuild several times as long.
REBUILD_TARGET = 1.5
ROUNDS = 5
SECTIONS, GROUPS, PAGES = 200, 5, 10


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(program: Path, root: Path, *arguments: str, request: str = "") -> str:
    command = [str(program), "-q", *arguments]
    return subprocess.run(command, cwd=root, input=request, check=True, stdout=subprocess.PIPE, text=True).stdout


def seconds(program: Path, root: Path, *arguments: str, request: str = "") -> float:
    before = children_seconds()
    run(program, root, *arguments, request=request)
    return children_seconds() - before


def write_stats(root: Path, urls: list[str], seed: int) -> None:
    """Gives the pages Zipf's views, in an order that depends on the seed."""
    ranked = random.Random(seed).sample(urls, len(urls))
    rows = "".join(f'"{url}",{10 * len(urls) // rank}\n' for rank, url in enumerate(ranked, 1))
    (root / "stats.csv").write_text("path,views\n" + rows)


def regeneration(program: Path, root: Path, visitor: str) -> float:
    """A regeneration after a reshuffle of all stats, over a first solve. Neither counts the reading of site and stats."""
    (root / "css-build.toml").write_text(f'visitor = "{visitor}"\n')
    plan = json.loads(run(program, root, "plan", "--json", "--effort", "quick"))
    urls = [node["url"] for node in plan["nodes"] if node["kind"] == "page"]
    export = ("export", "--to", "json")
    readings, firsts, regenerations = [], [], []
    for _ in range(ROUNDS):
        write_stats(root, urls, 1)
        readings.append(seconds(program, root, "stats"))
        firsts.append(seconds(program, root, *export))
        write_stats(root, urls, 2)
        regenerations.append(seconds(program, root, *export))
        (root / "nav.lock").unlink()
    return (median(regenerations) - median(readings)) / (median(firsts) - median(readings))


def sidebars(program: Path, root: Path, layout: str) -> float:
    """`navigate` with a sidebar for each section, over the same with all sections in one."""
    pages, sections = [], []
    for section in range(SECTIONS):
        groups = []
        for group in range(GROUPS):
            names = [f"s{section}/g{group}/p{page}" for page in range(PAGES)]
            pages += [{"source": f"{name}.md", "url": f"/{name}/", "title": name} for name in names]
            groups.append({"label": f"Group {group}", "children": [{"source": f"{name}.md"} for name in names]})
        sections.append({"label": f"Section {section}", "children": groups})
    write_stats(root, [page["url"] for page in pages], 1)
    site = {"version": 1, "pages": pages, "config": {"layout": layout}}
    one = {**site, "outlines": [{"items": sections}]}
    many = {**site, "outlines": [{"name": section["label"], "items": section["children"]} for section in sections]}
    in_one = seconds(program, root, "navigate", "--dry-run", request=json.dumps(one))
    return seconds(program, root, "navigate", "--dry-run", request=json.dumps(many)) / in_one


def rebuild(program: Path, root: Path) -> float:
    """An unchanged rebuild under a cap, a pin and another alphabet, over one under --locked, which never solves."""
    (root / "css-build.toml").write_text('max_links = 20\nlanguage = "de"\n')
    (root / "content/pinned.md").write_text("---\nnav: pin\n---\nText\n")
    run(program, root)
    ordinary = median(seconds(program, root) for _ in range(ROUNDS))
    return ordinary / median(seconds(program, root, "--locked") for _ in range(ROUNDS))


def report(what: str, ratio: float, target: float = TARGET) -> bool:
    is_met = ratio <= target
    print(f"{what:<64}{ratio:>6.2f}   target {target:g}{'' if is_met else '   MISSED'}", flush=True)
    return is_met


def main() -> None:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else HERE.parent / "target/release/css-build").resolve()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        sites = {}
        for size in (1_000, 10_000):
            root = sites[f"{size:,} pages"] = Path(folder, f"generated-{size}")
            subprocess.run([sys.executable, HERE / "tools/gen_site.py", root, str(size)], check=True)
        for index, content in enumerate(sys.argv[2:]):
            root = sites[Path(content).resolve().parent.name] = Path(folder, f"real-{index}")
            shutil.copytree(content, root / "content")
        for name, root in sites.items():
            for visitor in ("fallible", "ideal"):
                what = f"Regeneration / first solve: {name}, {visitor}"
                results.append(report(what, regeneration(program, root, visitor)))
        ratio = rebuild(program, sites["1,000 pages"])
        results.append(report("Unchanged rebuild / --locked: 1,000 pages", ratio, REBUILD_TARGET))
        for layout in ("tree", "shortcuts"):
            what = f"{SECTIONS} sidebars / one: {SECTIONS * GROUPS * PAGES:,} pages, {layout}"
            results.append(report(what, sidebars(program, Path(folder), layout)))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
