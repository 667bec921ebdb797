#!/usr/bin/env python3
"""What a plugin adds to a generator's build, on the Markdown of real sites with made-up stats.

usage: plugins.py SITES [NAME...]
SITES has NAME/content for each site below. Run `.ci/run` first, which installs the generators and the MkDocs plugin,
then `source .ci/env` and `cargo build --release`. The builds take turns, and medians are printed.
"""

import json
import os
import random
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
PROGRAM = REPOSITORY / "target/release/css-build"
NPM_PACKAGE = REPOSITORY / "plugins/npm"
ROUNDS = 3
TOP_VIEWS = 100_000


@dataclass
class Setup:
    site: str
    generator: str
    build: list[str]
    content: str
    output: str
    config: str
    without_plugin: str
    with_plugin: str
    files: dict[str, str] = field(default_factory=dict)


MKDOCS = "site_name: Manual\nsite_url: https://example.org/\ntheme: {name: material, custom_dir: overrides}\n"
MDBOOK = '[book]\ntitle = "Manual"\n'
# The site's own components and pictures are not at hand, so its pages are read as plain Markdown.
DOCUSAURUS = json.dumps(
    {
        "title": "Manual",
        "url": "https://example.org",
        "baseUrl": "/",
        "onBrokenLinks": "ignore",
        "markdown": {"format": "md", "hooks": {"onBrokenMarkdownImages": "ignore"}},
        "presets": [["classic", {"blog": False}]],
    }
)

SETUPS = [
    Setup(
        site="mkdocs-material",
        generator="MkDocs",
        build=["mkdocs", "build"],
        content="docs",
        output="site",
        config="mkdocs.yml",
        without_plugin=MKDOCS,
        with_plugin=MKDOCS + "plugins: [search, css-build]\n",
        files={"overrides/home.html": '{% extends "main.html" %}'},
    ),
    Setup(
        site="redux",
        generator="Docusaurus",
        build=[str(NPM_PACKAGE / "node_modules/.bin/docusaurus"), "build"],
        content="docs",
        output="build",
        config="docusaurus.config.js",
        without_plugin=f"export default {DOCUSAURUS};",
        with_plugin=f'import withCssBuild from "css-build/docusaurus";\nexport default withCssBuild({DOCUSAURUS});',
        files={"package.json": "{}"},
    ),
    Setup(
        site="rustc-dev-guide",
        generator="mdBook",
        build=["mdbook-0.5", "build"],
        content="src",
        output="book",
        config="book.toml",
        without_plugin=MDBOOK,
        with_plugin=MDBOOK + '[preprocessor.css-build]\ncommand = "css-build mdbook"\n',
    ),
]


def make_site(setup: Setup, sites: Path, scratch: Path) -> Path:
    root = scratch / "site"
    shutil.copytree(sites / setup.site / "content", root / setup.content)
    # Node finds the generator one folder up, and this checkout's plugin in the site.
    (scratch / "node_modules").symlink_to(NPM_PACKAGE / "node_modules")
    (root / "node_modules").mkdir()
    (root / "node_modules/css-build").symlink_to(NPM_PACKAGE)
    for name, text in setup.files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    return root


def write_stats(setup: Setup, root: Path) -> None:
    """Zipf's law over the built pages, in a seeded order."""
    output = root / setup.output
    paths = sorted(f"/{page.relative_to(output)}".removesuffix("index.html") for page in output.rglob("*.html"))
    random.Random(1).shuffle(paths)
    rows = [f"{path},{TOP_VIEWS // rank}\n" for rank, path in enumerate(paths, start=1)]
    (root / "stats.csv").write_text("path,views\n" + "".join(rows))


def timing_environment(scratch: Path, log: Path) -> dict[str, str]:
    """With it, each run of css-build adds its seconds to `log`."""
    wrapper = scratch / "css-build"
    timed = shlex.join(["env", "time", "--format=%e", "--append", f"--output={log}", str(PROGRAM)])
    wrapper.write_text(f'#!/bin/sh\nexec {timed} "$@"\n')
    wrapper.chmod(0o755)
    return {**os.environ, "CSS_BUILD_BINARY": str(wrapper), "PATH": f"{scratch}{os.pathsep}{os.environ['PATH']}"}


def seconds(setup: Setup, root: Path, config: str, environment: dict[str, str]) -> float:
    (root / setup.config).write_text(config)
    (root / "nav.lock").unlink(missing_ok=True)
    start = time.perf_counter()
    run = subprocess.run(setup.build, cwd=root, env=environment, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"{setup.generator} failed:\n{run.stdout}{run.stderr}")
    return time.perf_counter() - start


def measure(setup: Setup, sites: Path, scratch: Path) -> None:
    root = make_site(setup, sites, scratch)
    log = scratch / "seconds"
    environment = timing_environment(scratch, log)
    seconds(setup, root, setup.without_plugin, environment)
    write_stats(setup, root)
    without, with_plugin, inside = [], [], []
    for _ in range(ROUNDS):
        without.append(seconds(setup, root, setup.without_plugin, environment))
        with_plugin.append(seconds(setup, root, setup.with_plugin, environment))
        inside.append(sum(float(line) for line in log.read_text().splitlines()))
        log.unlink()
    cells = " | ".join(f"{statistics.median(times):.2f} s" for times in (without, with_plugin, inside))
    print(f"| {setup.site}, {setup.generator} | {cells} |", flush=True)


def main() -> None:
    names = set(sys.argv[2:])
    if len(sys.argv) < 2 or not names <= {setup.site for setup in SETUPS}:
        sys.exit(__doc__)
    print("| Site | Without | With the plugin | Of that, in css-build |\n|---|--:|--:|--:|")
    for setup in SETUPS:
        if not names or setup.site in names:
            with tempfile.TemporaryDirectory() as scratch:
                measure(setup, Path(sys.argv[1]), Path(scratch))


if __name__ == "__main__":
    main()
