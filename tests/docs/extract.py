"""Usage: extract.py FOLDER PROJECT PAGE...

Turns the C code of Markdown pages into source files in FOLDER, and lists them in FOLDER/code.cmake.
"""

import json
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

FENCE_OR_NOTE = re.compile(
    r"^ *```(?P<language>\w*)[^\n]*\n(?P<code>.*?)^ *```|<!-- *(?P<key>given|file|prints):(?P<value>.*?)-->",
    re.MULTILINE | re.DOTALL,
)
# What cannot stand inside a function: directives, and the definitions of types and functions that start at column 0.
FILE_SCOPE = re.compile(
    r"^ *#(?:[^\n]*\\\n)*[^\n]*\n"
    r"|^(?:typedef|struct \w+ \{|enum [\w ]*\{)(?:[^\n]*;(?: *(?://|/\*)[^\n]*)?\n|.*?^\}[^\n]*\n)"
    r"|^(?!(?:if|else|for|while|switch|do)\b)\w[\w *]*[ *]\w+\([^;={}]*\) \{(?:[^\n]*\}\n|.*?^\}\n)",
    re.MULTILINE | re.DOTALL,
)
PRELUDE = """#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/tuff.h>
static tuff_device *device;
static tuff_graph *graph;
static tuff_pass *pass;
"""


@dataclass
class Page:
    path: Path
    file_scope: str = ""
    statements: list[str] = field(default_factory=list)
    programs: list[tuple[str, str]] = field(default_factory=list)  # the code, and what it must print
    scripts: list[tuple[str, str]] = field(default_factory=list)  # the same, for a shell
    files: dict[str, str] = field(default_factory=dict)

    def located(self, line: int, code: str) -> str:
        """Makes the compiler report the page's own lines."""
        return f"#line {line} {json.dumps(str(self.path), ensure_ascii=False)}\n{code}"

    def add_snippet(self, line: int, code: str) -> None:
        for part in FILE_SCOPE.finditer(code):
            self.file_scope += self.located(line + code.count("\n", 0, part.start()), part[0])
        rest = FILE_SCOPE.sub(lambda part: "\n" * part[0].count("\n"), code)
        self.statements.append(self.located(line, rest))

    def snippets(self) -> str:
        """Each snippet is a block inside the one before, whose variables it may use or declare again."""
        blocks = "".join("{\n" + statements for statements in self.statements)
        return f"{PRELUDE}{self.file_scope}int snippets(void)\n{blocks}{'}' * len(self.statements)}\n"


def read_page(path: Path) -> Page:
    text = path.read_text(encoding="utf-8-sig")
    page = Page(path)
    notes: dict[str, str] = {}
    for match in FENCE_OR_NOTE.finditer(text):
        line = text.count("\n", 0, match.start()) + 1
        if match["key"] == "given":
            page.add_snippet(line, match["value"].strip(" ") + "\n")
        elif match["key"]:
            notes[match["key"]] = match["value"].strip()
        else:
            if "file" in notes:
                page.files[Path(notes["file"]).name] = match["code"]
            if match["language"] == "c" and re.search(r"\bmain\((void|int)", match["code"]):
                page.programs.append((page.located(line + 1, match["code"]), notes.get("prints", "")))
            elif match["language"] == "c":
                page.add_snippet(line + 1, match["code"])
            elif match["language"] == "sh" and "prints" in notes:
                page.scripts.append((match["code"], notes["prints"]))
            notes = {}
    return page


def write(path: Path, text: str) -> None:
    """Leaves an unchanged file alone, so that it is not compiled again."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def name_of(page: Path, project: Path) -> str:
    """docs/recipes/mip-chain.md is "recipes_mip-chain". No other character becomes "_", so folders keep pages apart."""
    parts = page.relative_to(project).with_suffix("").parts
    if parts[0] == "docs":
        parts = parts[1:]
    return "_".join(re.sub(r"[^a-z0-9]", "-", part.lower()) for part in parts)


def main() -> None:
    folder, project = Path(sys.argv[1]), Path(sys.argv[2])
    commands = ""
    for page in (read_page(Path(argument)) for argument in sys.argv[3:]):
        name = name_of(page.path, project)
        files = folder / name
        files.mkdir(exist_ok=True)
        for file_name, text in page.files.items():
            write(files / file_name, text)
        if page.statements:
            write(folder / f"{name}.c", page.snippets())
            commands += f"add_snippets({name} [[{folder / name}.c]])\n"
        for number, (code, prints) in enumerate(page.programs, 1):
            source = folder / f"{name}-{number}.c"
            write(source, code)
            write(source.with_suffix(".c.prints"), prints)
            kind = "window" if re.search(r"#include.*glfw", code, re.IGNORECASE) else "headless"
            commands += f"add_program({name}-{number} [[{source}]] {kind} [[{files}]])\n"
        for number, (code, prints) in enumerate(page.scripts, 1):
            script = folder / f"{name}-{number}.sh"
            write(script, code)
            write(script.with_suffix(".sh.prints"), prints)
            commands += f"add_script({name}-script-{number} [[{script}]] [[{files}]])\n"
    write(folder / "code.cmake", commands)


if __name__ == "__main__":
    main()
