"""Usage: reference.py FILE

Writes the API reference, one HTML page, from the public headers' comments.
"""

import html
import re
import sys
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
STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { margin: 0; display: grid; grid-template-columns: 14rem minmax(0, 66rem); gap: 2rem; }
nav { position: sticky; top: 0; height: 100vh; overflow: auto; padding: 1rem; box-sizing: border-box; background: #8881; }
nav a { display: block; }
main { padding: 0 1rem 4rem 0; }
h2 { margin-top: 3rem; border-bottom: 1px solid #8886; }
pre { background: #8882; padding: .6rem .8rem; overflow: auto; font-size: 13.5px; border-radius: 4px; }
article { margin: 1.6rem 0; } article p { margin: .4rem 0; }
a { color: LinkText; text-decoration: none; } a:hover { text-decoration: underline; }
i { font-style: normal; opacity: .7; } :target { background: #fc04; scroll-margin: 6rem; }
@media (max-width: 50rem) { body { display: block; margin: 1rem; } nav { position: static; height: auto; } }
"""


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
    """Escapes text, and links each public name to where it is declared."""

    def __init__(self, names: set[str]) -> None:
        self.names = names
        self.anchored: set[str] = set()

    def link(self, text: str, declared: list[str] | None = None) -> str:
        def replace(word: re.Match[str]) -> str:
            name = word[0]
            if declared and name in declared and name not in self.anchored:
                self.anchored.add(name)
                return f'<b id="{name}">{name}</b>'
            return f'<a href="#{name}">{name}</a>' if name in self.names else name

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


def main() -> None:
    headers = {name: read_entries(path) for name, path in public_headers().items()}
    headers = dict(sorted(headers.items(), key=lambda header: header[0] != "tuff/core.h"))
    writer = Writer({name for entries in headers.values() for entry in entries for name in entry.names()})
    menu = "".join(f'<a href="#{html.escape(name)}">{html.escape(name)}</a>' for name in headers)
    sections = "".join(
        f'<h2 id="{html.escape(name)}">{html.escape(name)}</h2>\n' + "".join(map(writer.entry, entries))
        for name, entries in headers.items()
    )
    page = Path(sys.argv[1])
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>Tuff reference</title><style>{STYLE}</style>\n"
        f"<nav>{menu}</nav>\n<main><h1>Tuff reference</h1>\n{sections}</main></html>\n",
        encoding="utf-8",
    )
    print(page)


if __name__ == "__main__":
    main()
