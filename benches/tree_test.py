#!/usr/bin/env python3
"""A tree test by needs, in rounds, for a participant who sees only the menus of built sites.

    tree_test.py prepare [--suggest] BINARY SITES OUT tree|whole NAME...
    tree_test.py new STATE.json NEEDS.json NAME=OUT/NAME...
    tree_test.py show STATE.json
    tree_test.py answer STATE.json "TASK=LINK TASK=LINK ..."
    tree_test.py score STATE.json

`prepare` copies SITES/NAME/content to OUT/NAME, builds it with no stats, and writes plan.json beside public/.
With --suggest it accepts all of `css-build suggest` after a first build, and builds again.

The measure: the links that count are those in <main> and outside <article>. A task ends when a page links to its
target, or is lost after 7 moves. It is direct if it never went back, by the back button or by a link to a page that it
had passed. Links to single pages are hidden from the participant, who therefore chooses among categories only.

The needs: NEEDS.json is {NAME: {source path: what the visitor wants}}. data/needs/ has two model-written sets, each
with 30 needs for based-cooking, major and hugo-docs. The pages of second.json are `random.Random(2).sample` of the
sorted sources of a site's pages that have no children and are not in first.json. Its needs were written from each
page's title, description and opening text, without its tags or menus. first.json also has 30 for simonw-til, which is
simonw/til at 8d908b6 without its README, as `topics.py` flattens it.

Run `prepare` and `new` yourself. Then give these instructions, with the real paths, to a participant who has seen
neither the sites nor the needs:

    You are a visitor to some websites, and each task is something that you want to find there.
    Run `tree_test.py show STATE.json`. It prints menus with numbered links, and under each the tasks that are there.
    For each task, choose the link that you would click. Give all the choices of a round at once, as TASK=LINK:
    `tree_test.py answer STATE.json "0=3 1=12 2=0"`. Link 0 goes back one page, and h goes to the home page.
    Links to single pages are hidden. A task ends by itself when its page is on the menu, so a task that is still
    shown has not found it yet. It also ends after 7 moves. Go on until you read "All tasks are over."
    Choose by the menus alone. Run no other command and open no file, STATE.json included, since it has the answers.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import asdict, dataclass, field
from html.parser import HTMLParser
from pathlib import Path
from typing import Any, Literal
from urllib.parse import unquote

MOST_MOVES = 7
BACK, HOME = "0", "h"
TEXT_TAGS = ("h1", "h2", "h3", "p", "li")
# These are the most characters shown of a link, of other text, and of the heading of a page that was seen.
LINK_WIDTH, TEXT_WIDTH, SEEN_WIDTH = 150, 200, 30
# Each pair is the seconds that a page takes and the seconds that each of its links adds.
COSTS = ((2, 0.25), (3.4, 0.08))
CONFIGS = {"tree": "", "whole": 'lists = "whole"\n'}
# A fixed clock keeps the same pages published on every run. SOURCE_DATE_EPOCH overrides it.
CLOCK = "1798000000"

Result = Literal["direct", "found", "lost"]
PlanNode = dict[str, Any]


class UsageError(Exception):
    """A mistake that the user can correct, which is printed without a traceback."""


@dataclass
class Part:
    """A link of a menu or, with no URL, a heading or a sentence."""

    url: str | None
    text: str = ""


@dataclass
class Task:
    site: str
    root: str
    need: str
    target: str
    # The trail has the URLs from the home page to where the participant is.
    trail: list[str] = field(default_factory=lambda: ["/"])
    seen: list[str] = field(default_factory=list)
    # These count the links read, the pages loaded, and the moves back or home.
    read: int = 0
    pages: int = 0
    backs: int = 0
    result: Result | None = None


class MenuParser(HTMLParser):
    """Collects the links and text of a page's <main>, without its article."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[Part] = []
        self.in_main = False
        self.in_article = False

    def in_menu(self) -> bool:
        return self.in_main and not self.in_article

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "main":
            self.in_main = True
        elif tag == "article":
            self.in_article = True
        if not self.in_menu():
            return
        href = dict(attrs).get("href") or ""
        if tag in TEXT_TAGS:
            self.parts.append(Part(None))
        elif tag == "a" and href.startswith("/"):
            self.parts.append(Part(unquote(href.split("#")[0])))

    def handle_endtag(self, tag: str) -> None:
        if tag == "main":
            self.in_main = False
        elif tag == "article":
            self.in_article = False

    def handle_data(self, data: str) -> None:
        if self.parts and self.in_menu():
            self.parts[-1].text += data


def read_json(file: Path) -> Any:
    return json.loads(file.read_text(encoding="utf-8"))


def plan_nodes(root: str) -> list[PlanNode]:
    nodes: list[PlanNode] = read_json(Path(root, "plan.json"))["nodes"]
    return nodes


def menu(task: Task) -> list[Part]:
    """The menu of the page where the task is."""
    page = Path(task.root, "public", task.trail[-1].strip("/"), "index.html")
    parser = MenuParser()
    parser.feed(page.read_text(encoding="utf-8"))
    parts = []
    for part in parser.parts:
        text = re.sub(r"\s+", " ", part.text).strip()
        if part.url or text:
            parts.append(Part(part.url, text))
    return parts


def links(task: Task) -> list[str]:
    return [part.url for part in menu(task) if part.url]


def arrive(task: Task) -> None:
    """Counts the page where the task now is, and ends the task if it is over."""
    urls = links(task)
    task.read += len(urls)
    task.pages += 1
    if task.target in urls:
        task.result = "found" if task.backs else "direct"
    elif task.pages > MOST_MOVES:
        task.result = "lost"


def move(task: Task, link: str) -> None:
    if link == HOME:
        task.trail = ["/"]
        task.backs += 1
    elif link == BACK:
        if len(task.trail) > 1:
            task.trail.pop()
        task.backs += 1
    else:
        urls = links(task)
        if not 1 <= int(link) <= len(urls):
            raise UsageError(f'there is no link {link} on the menu for "{task.need}"')
        url = urls[int(link) - 1]
        # The strict tree's notes link up, and to follow one is to undo a wrong turn.
        task.backs += url in task.trail
        task.trail.append(url)
        parts = menu(task)
        if not parts:
            raise UsageError(f'link {link} for "{task.need}" leads to a single page; choose a link that is shown')
        task.seen.append(parts[0].text[:SEEN_WIDTH])
    arrive(task)


def run(binary: Path, root: Path, *arguments: str) -> str:
    environment = {"SOURCE_DATE_EPOCH": CLOCK, **os.environ}
    command = [str(binary), "--quiet", *arguments]
    process = subprocess.run(command, cwd=root, env=environment, capture_output=True, encoding="utf-8", check=False)
    if process.returncode != 0:
        raise UsageError(f"`{' '.join(command)}` failed in {root}:\n{process.stderr}")
    return process.stdout


def prepare(binary: Path, sites: Path, out: Path, mode: str, names: list[str], suggest: bool) -> None:
    """Builds each site, and prints the argument that `new` takes for it."""
    for name in names:
        root = out / name
        if root.exists():
            raise UsageError(f"{root} exists, and a lock in it would steer the build; name a new folder")
        shutil.copytree(sites / name / "content", root / "content")
        # Even an empty config is written, so that none is taken from a folder above.
        (root / "css-build.toml").write_text(CONFIGS[mode], encoding="utf-8")
        run(binary, root, "build")
        if suggest:
            run(binary, root, "suggest", "--apply")
            run(binary, root, "build")
        plan = run(binary, root, "plan", "--json", "--locked")
        (root / "plan.json").write_text(plan, encoding="utf-8")
        print(f"{name}={root}")


def new_tasks(needs_file: Path, sites: list[str]) -> list[Task]:
    needs: dict[str, dict[str, str]] = read_json(needs_file)
    tasks = []
    for site in sites:
        name, _, root = site.partition("=")
        if not root or name not in needs:
            raise UsageError(f"expected NAME=ROOT with one of the names {', '.join(needs)}, and got {site}")
        urls = {node["source"]: node["url"] for node in plan_nodes(root)}
        for source, need in needs[name].items():
            if source not in urls:
                raise UsageError(f"{name} has no page {source}")
            task = Task(site=name, root=str(Path(root).resolve()), need=need, target=urls[source])
            arrive(task)
            tasks.append(task)
    return tasks


def answer(tasks: list[Task], choices: list[str]) -> None:
    for choice in " ".join(choices).split():
        number, _, link = choice.partition("=")
        if not number.isdecimal() or not (link.isdecimal() or link == HOME):
            raise UsageError(f"expected TASK=LINK, and got {choice}")
        if int(number) >= len(tasks):
            raise UsageError(f"there is no task {number}")
        task = tasks[int(number)]
        if task.result is None:
            move(task, link)


def show_menu(task: Task) -> None:
    """Prints the menu where the task is. A link to a single page takes a number, but is not shown."""
    single_pages = {node["url"] for node in plan_nodes(task.root) if node["kind"] == "page" and not node["children"]}
    print(f"\n== On the site {task.site}:")
    number, hidden = 0, 0
    for part in menu(task):
        if part.url is None:
            print(f"  {part.text[:TEXT_WIDTH]}")
            continue
        number += 1
        if part.url in single_pages:
            hidden += 1
        else:
            print(f"  [{number}] {part.text[:LINK_WIDTH]}")
    note = f"  ({hidden} links to single pages; none is one that is sought below.)" if hidden else ""
    print(f"{note} Where to?")


def show(tasks: list[Task]) -> None:
    """Prints each menu at which tasks wait once, with those tasks below it."""
    waiting: dict[tuple[str, str], list[int]] = {}
    for number, task in enumerate(tasks):
        if task.result is None:
            waiting.setdefault((task.site, task.trail[-1]), []).append(number)
    for numbers in waiting.values():
        show_menu(tasks[numbers[0]])
        for number in numbers:
            task = tasks[number]
            seen = f"   (seen already: {', '.join(task.seen)})" if task.seen else ""
            print(f"  task {number}: {task.need}{seen}")
    print("" if waiting else "All tasks are over.")


def print_score(name: str, tasks: list[Task]) -> None:
    results = [task.result for task in tasks]
    pages = sum(task.pages for task in tasks) / len(tasks)
    read = sum(task.read for task in tasks) / len(tasks)
    times = [f"{click * pages + scan * read:.1f} s at {click} + {scan} d" for click, scan in COSTS]
    print(
        f"{name}: {results.count('direct')}/{len(tasks)} direct, {results.count('lost')} lost, "
        f"{results.count(None)} open; {pages:.1f} pages and {read:.0f} links a task: {', '.join(times)}"
    )


def score(tasks: list[Task]) -> None:
    by_site: dict[str, list[Task]] = {}
    for task in tasks:
        by_site.setdefault(task.site, []).append(task)
    for site, own in by_site.items():
        print_score(site, own)
    print_score("all", tasks)


def load(state: Path) -> list[Task]:
    return [Task(**fields) for fields in read_json(state)]


def save(state: Path, tasks: list[Task]) -> None:
    state.write_text(json.dumps([asdict(task) for task in tasks]), encoding="utf-8")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)

    command = commands.add_parser("prepare", help="copy and build sites")
    command.add_argument("--suggest", action="store_true", help="accept the suggestions")
    command.add_argument("binary", type=Path)
    command.add_argument("sites", type=Path, help="the folder that has NAME/content for each site")
    command.add_argument("out", type=Path, help="the folder in which each site is built")
    command.add_argument("mode", choices=CONFIGS)
    command.add_argument("names", nargs="+", metavar="NAME")

    command = commands.add_parser("new", help="start a test")
    command.add_argument("state", type=Path)
    command.add_argument("needs", type=Path)
    command.add_argument("sites", nargs="+", metavar="NAME=ROOT")

    command = commands.add_parser("show", help="print the open tasks and their menus")
    command.add_argument("state", type=Path)

    command = commands.add_parser("answer", help="follow links, and print the next round")
    command.add_argument("state", type=Path)
    command.add_argument("choices", nargs="+", metavar="TASK=LINK")

    command = commands.add_parser("score", help="print the results")
    command.add_argument("state", type=Path)
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    if arguments.command == "prepare":
        binary = arguments.binary.resolve()
        prepare(binary, arguments.sites, arguments.out, arguments.mode, arguments.names, arguments.suggest)
    elif arguments.command == "new":
        save(arguments.state, new_tasks(arguments.needs, arguments.sites))
    elif arguments.command == "show":
        show(load(arguments.state))
    elif arguments.command == "answer":
        # The state is saved only after the last choice, so a round with a mistake can be given again whole.
        tasks = load(arguments.state)
        answer(tasks, arguments.choices)
        save(arguments.state, tasks)
        show(tasks)
    else:
        score(load(arguments.state))


if __name__ == "__main__":
    try:
        main()
    except (UsageError, OSError) as error:
        sys.exit(f"error: {error}")
