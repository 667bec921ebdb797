"""Times `css-build serve` from the saving of a page until a browser has the new one. builders.py uses it.

Run alone, as `python3 benches/preview.py [PROGRAM]`, it gives each kind of edit as a ratio to a cold build.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

SERVING = "Serving at "
REPOSITORY = Path(__file__).resolve().parent.parent
ROUNDS = 5


class Preview:
    def __init__(self, program: str, site: Path) -> None:
        self.site = site
        self.opener = build_opener(ProxyHandler({}))
        command = [program, "serve", "--quiet", "--port", "0"]
        self.server = subprocess.Popen(command, cwd=site, stdout=subprocess.PIPE, text=True)
        self.address = self.wait_for_whole_build()

    def close(self) -> None:
        self.server.kill()
        self.server.wait()

    def wait_for_whole_build(self) -> str:
        """Returns the address that the server prints after each."""
        for line in self.server.stdout or []:
            if line.startswith(SERVING):
                return line.removeprefix(SERVING).split()[0]
        raise RuntimeError("the server has stopped")

    def get(self, path: str) -> str:
        with self.opener.open(self.address + path) as reply:
            body: bytes = reply.read()
        return body.decode()

    def seconds_to_reload(self, page: Path, text: str, new_words: str, shown_at: str | None = None) -> float:
        """Saves `text` in `page`, and asks as an open tab does until the page, or the one at `shown_at`, has `new_words`."""
        path = f"{page.relative_to(self.site / 'content').with_suffix('')}/" if shown_at is None else shown_at
        seen = self.get(".css-build/generation")
        start = time.perf_counter()
        page.write_text(text)
        while True:
            seen = self.get(f".css-build/generation?seen={seen}")
            if new_words in self.get(path):
                break
        seconds = time.perf_counter() - start
        self.wait_for_whole_build()
        return seconds


def cold_build(program: str, site: Path) -> float:
    shutil.rmtree(site / "public", ignore_errors=True)
    start = time.perf_counter()
    subprocess.run([program, "--quiet", "--locked"], cwd=site, check=True)
    return time.perf_counter() - start


def time_edits(preview: Preview, page: Path, text: str, number: int) -> dict[str, float]:
    """Times one edit of each kind. The last breadcrumb of a page leads to the index page that links to it."""
    before_text = preview.get(f"{page.stem}/").split("<article")[0]
    index = re.findall(r'<a href="/([^"]*)"', before_text)[-1]
    # The title keeps its start, or the page would move to another range of titles.
    titled = re.sub(r'(?m)^(title: ".*)"', r'\1 Title {}"', text, count=1)
    described = text.replace("---\n", f"---\ndescription: About {number}\n", 1)
    return {
        "text": preview.seconds_to_reload(page, f"{page.read_text()}\nEdit {number}\n", f"Edit {number}"),
        "description": preview.seconds_to_reload(page, described, f"About {number}"),
        "title": preview.seconds_to_reload(page, titled.replace("{}", f"A{number}", 1), f"Title A{number}"),
        "title, on the index page": preview.seconds_to_reload(
            page, titled.replace("{}", f"B{number}", 1), f"Title B{number}", index
        ),
    }


def whole_build(preview: Preview, file: Path, text: str) -> float:
    start = time.perf_counter()
    file.write_text(text)
    preview.wait_for_whole_build()
    return time.perf_counter() - start


def main(program: str, scratch: Path) -> None:
    site, twin = scratch / "site", scratch / "twin"
    subprocess.run([sys.executable, REPOSITORY / "benches/tools/gen_site.py", site, "10000"], check=True)
    (site / "css-build.toml").write_text('base_url = "https://example.org"\nstats = "views.csv"\n')
    subprocess.run([program, "--quiet", "-o", scratch / "first"], cwd=site, check=True)
    shutil.copytree(site, twin)
    page = min((site / "content").glob("*-p*.md"))
    text = page.read_text()
    with closing(Preview(program, site)) as preview:
        rounds = [
            {"cold build": cold_build(program, twin), **time_edits(preview, page, text, number)}
            for number in range(ROUNDS)
        ]
        views = (site / "views.csv").read_text() + f"/{page.stem}/,100000000\n"
        for number, timed in enumerate(rounds):
            timed["whole build, old stats"] = whole_build(preview, page, f"{text}\nOld {number}\n")
        whole_build(preview, site / "views.csv", views)
        for number, timed in enumerate(rounds):
            timed["whole build, after new stats"] = whole_build(preview, page, f"{text}\nNew {number}\n")
    medians = {name: statistics.median(timed[name] for timed in rounds) for name in rounds[0]}
    for name, median in medians.items():
        print(f"{name:<30}{median:>9.3f}{median / medians['cold build']:>8.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1] if sys.argv[1:] else str(REPOSITORY / "target/release/css-build"), Path(folder))
