"""Lays out the project that MkDocs builds: the manual, the reference, and the source files that the manual links to.

The manual's links are written for a checkout. Here they are pointed at the site, which then needs nothing around it.
"""

import json
import posixpath
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from headers import ROOT, public_headers

from .reference import Reference, place_of_header

HERE = Path(__file__).resolve().parent
DOCS = ROOT / "docs"
TOP_PAGES = {ROOT / "README.md": "overview.md", ROOT / "CHANGELOG.md": "changelog.md"}
PICTURES = {".jpg", ".png", ".svg"}
HEADERS = {path: header for header, path in public_headers().items()}
# Code is matched only so that what looks like a link or a heading in it is skipped.
CODE = r"^ *(?P<fence>```+)[\s\S]*?^ *(?P=fence)|`[^`]+`"
LINK = re.compile(CODE + r"|\]\((?P<target>[^)\s]+)", re.MULTILINE)
HEADING = re.compile(CODE + r"|^#{1,2} +(?P<heading>[^\n]+)", re.MULTILINE)

# MkDocs's form of a menu: each item maps a title to a page or to a menu.
Menu = list[dict[str, "str | Menu"]]


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig")


def name_of(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def is_page(path: Path) -> bool:
    return path in TOP_PAGES or (path.suffix == ".md" and DOCS in path.parents)


def place_of(path: Path) -> str:
    """Where a file or folder of the checkout is in the site."""
    if path in TOP_PAGES:
        return TOP_PAGES[path]
    if path in HEADERS:
        return place_of_header(HEADERS[path], ".md")
    if DOCS in path.parents and path.suffix in PICTURES | {".md"}:
        return path.relative_to(DOCS).as_posix()
    # MkDocs leaves out whatever starts with a dot.
    place = "source/" + re.sub(r"(^|/)\.", r"\1dot-", name_of(path))
    return place if path.suffix in PICTURES else place + ".md"


def resolve(page: Path, target: str) -> Path | None:
    """The file that a link names, or None if it leads to another host or within its own page."""
    url = urlsplit(target)
    if url.scheme or url.netloc or not url.path:
        return None
    return Path(posixpath.normpath(page.parent / unquote(url.path)))


def title_of(page: Path) -> str:
    headings = (match["heading"] for match in HEADING.finditer(read(page)) if match["heading"])
    return "Overview" if page.name == "README.md" else next(headings, page.stem).replace("`", "")


def project_files() -> set[Path]:
    """The files and folders that a fresh checkout would have. A link to anything else works on one machine only."""
    command = ["git", "-C", str(ROOT), "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    if shutil.which("git") and (ROOT / ".git").exists():
        names = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.split("\0")
        files = {ROOT / name for name in names if (ROOT / name).is_file()}
    else:
        tops = [top for top in ROOT.iterdir() if top.name not in ("build", ".deps", ".git")]
        files = {path for top in tops for path in (top, *top.rglob("*")) if path.is_file()}
    return files | {folder for file in files for folder in file.parents if ROOT in folder.parents}


class Copier:
    """Copies files into MkDocs's folder of pages, each with all that it links to."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files = project_files()
        self.copied = set(HEADERS)  # A link to one of these leads to its page of the reference.
        self.problems: list[str] = []

    def write(self, place: str, content: bytes) -> None:
        (self.folder / place).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / place).write_bytes(content)

    def link(self, origin: Path, target: Path) -> str:
        self.copy(target)
        return quote(posixpath.relpath(place_of(target), posixpath.dirname(place_of(origin)) or "."))

    def page(self, path: Path) -> str:
        text = read(path)

        def relink(match: re.Match[str]) -> str:
            target = resolve(path, match["target"]) if match["target"] else None
            if not target:
                return match[0]
            if target not in self.files:
                line = text.count("\n", 0, match.start()) + 1
                self.problems.append(f"{name_of(path)}:{line}: {match['target']} is not in the project")
                return "](#"
            return "](" + self.link(path, target) + "".join(match["target"].partition("#")[1:])

        return LINK.sub(relink, text)

    def listing(self, folder: Path) -> str:
        children = sorted(path for path in self.files if path.parent == folder)
        return "".join(f"- [`{child.name}`]({self.link(folder, child)})\n" for child in children)

    def source(self, path: Path) -> str:
        if path.is_dir():
            return f"# `{name_of(path)}/`\n\n{self.listing(path)}"
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        if "\0" in text:
            return f"# `{name_of(path)}`\n\nThis file is not text.\n"
        fence = "```" + max(re.findall("`+", text), key=len, default="")
        return f"# `{name_of(path)}`\n\n{fence}\n{text}\n{fence}\n"

    def copy(self, path: Path) -> None:
        if path in self.copied:
            return
        self.copied.add(path)
        if path.suffix in PICTURES:
            self.write(place_of(path), path.read_bytes())
        else:
            self.write(place_of(path), (self.page(path) if is_page(path) else self.source(path)).encode())


def linked_pages(page: Path, text: str) -> list[Path]:
    targets = (resolve(page, match["target"]) for match in LINK.finditer(text) if match["target"])
    return [target for target in dict.fromkeys(targets) if target and is_page(target) and target.is_file()]


def make_menu(unlisted: set[Path]) -> Menu:
    """Each section of docs/index.md lists pages, and a folder's index.md lists that folder's. Takes them from `unlisted`."""

    def items(pages: list[Path]) -> Menu:
        menu: Menu = []
        for page in (page for page in pages if page in unlisted):
            unlisted.remove(page)
            if page.name == "index.md":
                inner = items([linked for linked in linked_pages(page, read(page)) if linked.parent == page.parent])
                menu.append({title_of(page): [{"Introduction": place_of(page)}, *inner]})
            else:
                menu.append({title_of(page): place_of(page)})
        return menu

    front = DOCS / "index.md"
    unlisted.remove(front)
    _, *sections = re.split(r"^## +", read(front), flags=re.MULTILINE)
    return [{"Manual": "index.md"}, *({text.partition("\n")[0]: items(linked_pages(front, text))} for text in sections)]


def write_project(folder: Path, reference: Reference) -> list[str]:
    """Writes mkdocs.yml and the pages into a folder, and returns what is wrong with them."""
    copier = Copier(folder / "docs")
    pages = {path for path in copier.files if is_page(path)}
    for page in sorted(pages):
        copier.copy(page)
    menu = make_menu(pages)
    copier.problems += [f"{name_of(page)}: no index.md lists this page" for page in sorted(pages)]

    reference_pages = reference.pages()
    for place, text in reference_pages.values():
        copier.write(place, text.encode())
    menu.append({"Reference": [{"Headers": [{title: place} for title, (place, _) in reference_pages.items()]}]})

    shutil.copytree(HERE / "theme", folder / "theme")
    (folder / "mkdocs.yml").write_text(f"{read(HERE / 'mkdocs.yml')}nav: {json.dumps(menu)}\n", encoding="utf-8")
    return copier.problems
