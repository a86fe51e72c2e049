"""The API reference: a page for each public header, from its comments."""

import html
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from headers import public_headers

BOILERPLATE = re.compile(
    r"^#ifdef __cplusplus\n.*?^#endif[^\n]*\n|^#(?:include|if|elif|else|endif|pragma|define \w+_H$|define TUFF_API)[^\n]*\n",
    re.MULTILINE | re.DOTALL,
)
# A comment at column 0, then the code up to the next blank line or comment there.
ENTRY = re.compile(
    r"^(?:/\*(?P<comment>.*?)\*/\n)?(?P<code>(?:(?!/\*)[^\n]+\n|\n(?= ))*)",
    re.MULTILINE | re.DOTALL,
)
DEFINED_NAME = re.compile(
    r"^(?!typedef)\w[^;(\n]*?\b(\w+)\(|^#define (\w+)|^\} (\w+);|^typedef [^{(;]*?(\w+);|^    ([A-Z]\w+)(?: =|,|$)"
    r"|^typedef [^{(;]*\(\*(\w+)\)",
    re.MULTILINE,
)
# In a finished page: a name in code type, and the elements within which it must not become a link.
NAME_IN_PAGE = re.compile(r"<(a|h\d|pre)\b.*?</\1>|<code>(?P<name>\w+)</code>", re.DOTALL)


@dataclass
class Entry:
    comment: str
    code: str

    def names(self) -> list[str]:
        return ["".join(groups) for groups in DEFINED_NAME.findall(self.code)]


def read_entries(path: Path) -> list[Entry]:
    text = path.read_text(encoding="utf-8")
    if path.name == "lines.h":  # After its opening comment, it only wraps what the other headers declare.
        text = text[: text.index("#ifndef")]
    text = BOILERPLATE.sub("\n", text)
    return [
        Entry(re.sub(r"^ \*(?: |$)", "", (match["comment"] or "").strip(), flags=re.MULTILINE), match["code"].strip())
        for match in ENTRY.finditer(text)
        if match["comment"] or match["code"].strip()
    ]


def split_paragraphs(comment: str) -> list[str]:
    """Blank lines part paragraphs, but not the lines of one indented example."""
    paragraphs: list[str] = []
    for text in filter(None, comment.split("\n\n")):
        if text.startswith("    ") and paragraphs and paragraphs[-1].startswith("    "):
            paragraphs[-1] += "\n\n" + text
        else:
            paragraphs.append(text)
    return paragraphs


class Writer:
    """Writes one page. It escapes text, and links each public name to where it is declared."""

    def __init__(self, places: dict[str, str]) -> None:
        self.places = places
        self.anchored: set[str] = set()

    def link(self, text: str, declared: list[str] | None = None) -> str:
        def replace(word: re.Match[str]) -> str:
            name = word[0]
            if declared and name in declared and name not in self.anchored:
                self.anchored.add(name)
                return f'<b id="{name}">{name}</b>'
            return f'<a href="../{self.places[name]}#{name}">{name}</a>' if name in self.places else name

        return re.sub(r"\w+", replace, html.escape(text, quote=False))

    def inline(self, text: str) -> str:
        return re.sub(r"`([^`]*)`", r"<code>\1</code>", self.link(text))

    def paragraph(self, text: str) -> str:
        if text.startswith("    "):
            return f"<pre>{self.link(textwrap.dedent(text))}</pre>"
        opening, *items = re.split(r"^- ", text, flags=re.MULTILINE)
        bullets = "".join(f"<li>{self.inline(item)}</li>" for item in items)
        return f"<p>{self.inline(opening)}</p>" + (f"<ul>{bullets}</ul>" if items else "")

    def entry(self, entry: Entry) -> str:
        prose = "".join(map(self.paragraph, split_paragraphs(entry.comment)))
        parts = re.split(r"(/\*.*?\*/)", entry.code, flags=re.DOTALL)
        code = "".join(
            f"<i>{self.link(part)}</i>" if part.startswith("/*") else self.link(part, entry.names()) for part in parts
        )
        return f"<article>{f'<pre>{code}</pre>' if code else ''}{prose}</article>\n"


def place_of_header(header: str, suffix: str) -> str:
    return f"reference/{header.removesuffix('.h').replace('/', '-')}{suffix}"


class Reference:
    """The entries of every public header, and the page that declares each name."""

    def __init__(self) -> None:
        paths = sorted(public_headers().items(), key=lambda header: header[0] != "tuff/core.h")
        self.headers = {header: read_entries(path) for header, path in paths}
        self.places: dict[str, str] = {}
        for header, entries in self.headers.items():
            for name in (name for entry in entries for name in entry.names()):
                self.places.setdefault(name, place_of_header(header, ".html"))

    def pages(self) -> dict[str, tuple[str, str]]:
        """For each header, the place of its page and the Markdown."""
        return {
            header: (place_of_header(header, ".md"), f"# {header}\n\n" + "\n".join(map(Writer(self.places).entry, entries)))
            for header, entries in self.headers.items()
        }

    def sections(self) -> list[dict[str, str]]:
        """Each entry as a section of the search index. It goes by its type's name, which comes after a type's constants."""
        sections = []
        for header, entries in self.headers.items():
            for entry in entries:
                name = min(entry.names(), key=str.isupper, default="")
                location = f"{place_of_header(header, '.html')}#{name}"
                text = f"{entry.comment} {entry.code}"
                sections.append({"location": location, "title": name or header, "page": header, "text": text})
        return sections

    def link_names(self, page: str, to_root: str) -> str:
        """Links the public names that a finished page has in code type."""

        def replace(match: re.Match[str]) -> str:
            name = match["name"]
            return f'<a href="{to_root}{self.places[name]}#{name}">{match[0]}</a>' if name in self.places else match[0]

        return NAME_IN_PAGE.sub(replace, page)
