"""Usage: guide.py FOLDER PAGE...

Follows the guide as a reader does: it obeys the bold line above each block of code, page after page. The files as they
are after each page go to FOLDER/PAGE, for check_step.py.
"""

import re
import sys
from pathlib import Path

from extract import write

FENCE = re.compile(r"(?P<caption>[^\n]*)\n\n```(?:c|glsl)\n(?P<code>.*?)^```", re.MULTILINE | re.DOTALL)
# The page's last part shows the result of its edits. check_step.py compares the two.
LISTING_START = "## The whole program\n"

Files = dict[str, str]


def find_functions(text: str, names: list[str]) -> tuple[int, int]:
    """Returns where the named functions start and end. They must follow each other, with nothing in between."""
    pattern = "\n".join(rf"^\w[\w *]*\b{name}\([^\n]*\n(?:(?!\}})[^\n]*\n)*\}}\n" for name in names)
    matches = list(re.finditer(pattern, text, re.MULTILINE))
    if len(matches) != 1:
        raise ValueError(f"the file has {' followed by '.join(names)} {len(matches)} times")
    return matches[0].span()


def obey(files: Files, caption: str, code: str) -> None:
    names = re.findall(r"`([^`]+)`", caption)
    wording = re.sub(r"`[^`]+`", "X", caption)
    if wording == "**Create X:**" and names[0] not in files:
        files[names[0]] = code
    elif wording == "**Replace all of X:**" and names[0] in files:
        files[names[0]] = code
    elif wording == "**In X, add above X:**" and names[0] in files:
        text = files[names[0]]
        start, _ = find_functions(text, names[1:])
        files[names[0]] = text[:start] + code + "\n" + text[start:]
    elif wording in ("**In X, replace X:**", "**In X, replace X and X:**") and names[0] in files:
        text = files[names[0]]
        start, end = find_functions(text, names[1:])
        files[names[0]] = text[:start] + code + text[end:]
    else:
        raise ValueError(f"a reader cannot follow this line above a block of code: {caption}")


def main() -> None:
    files: Files = {}
    for page in sorted(Path(argument) for argument in sys.argv[2:]):
        text = page.read_text(encoding="utf-8-sig").partition(LISTING_START)[0]
        for fence in FENCE.finditer(text):
            try:
                obey(files, fence["caption"], fence["code"])
            except ValueError as error:
                line = text.count("\n", 0, fence.start()) + 1
                sys.exit(f"{page}:{line}: {error}")
        folder = Path(sys.argv[1]) / page.stem
        folder.mkdir(parents=True, exist_ok=True)
        for path in folder.iterdir():
            if path.name not in files:
                path.unlink()
        for name, code in files.items():
            write(folder / name, code)


if __name__ == "__main__":
    main()
