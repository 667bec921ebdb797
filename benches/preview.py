"""Times `css-build serve` from the saving of a page until a browser has the new one. builders.py uses it."""

import subprocess
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

SERVING = "Serving at "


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

    def seconds_to_reload(self, page: Path, text: str, new_words: str) -> float:
        """Saves `text` in `page`, and asks as an open tab does until the page has `new_words`."""
        path = f"{page.relative_to(self.site / 'content').with_suffix('')}/"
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
