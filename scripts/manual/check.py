"""Checks the finished site: its links, anchors and pictures, and that it loads nothing from another host."""

import posixpath
import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

# What GitHub shows as a list, a table or a link, and MkDocs has left as text. A blank line before it is often missing.
LEFT_AS_TEXT = re.compile(r"\n *(?:[-*]|1\.) \S.*|\| *-{3}.*|\]\(.*")


class Page(HTMLParser):
    """What one page offers to links, and what it asks for."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: list[str] = []
        self.loads: list[str] = []
        self.left_as_text: list[str] = []
        self.code_depth = 0
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.code_depth += tag in ("pre", "code")
        for name, value in attrs:
            if name == "id":
                self.anchors.add(value or "")
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.loads).append(value or "")

    def handle_endtag(self, tag: str) -> None:
        self.code_depth -= tag in ("pre", "code")

    def handle_data(self, data: str) -> None:
        if not self.code_depth:
            self.left_as_text += LEFT_AS_TEXT.findall(data)


def check_site(site: Path) -> list[str]:
    files = {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}
    pages = {name: Page(site / name) for name in sorted(files) if name.endswith(".html")}
    problems = []
    for name, page in pages.items():
        if not name.startswith("reference/"):  # The headers' comments are not Markdown.
            problems += [f"{name}: this Markdown was left as text: {text.strip()}" for text in page.left_as_text]
        for link in page.links + page.loads:
            url = urlsplit(link)
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(url.path))) if url.path else name
            if url.scheme or url.netloc:
                if link in page.loads:
                    problems.append(f"{name}: {link} would be loaded from another host")
            elif target not in files:
                problems.append(f"{name}: {link} leads to no file")
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                problems.append(f"{name}: {link} leads to no heading")
    return problems
