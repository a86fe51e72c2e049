"""Usage: check_step.py PAGE FILES PROGRAM

Runs the program of one step of the guide among the files in the folder FILES, and fails unless the page shows what it
did: its output, its declared images, its plan, its picture and its source. With TUFF_UPDATE_GUIDE=1 it writes these
into the page instead.
"""

import difflib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from draw_plan import Json, draw_plan
from guide import LISTING_START

# The program prints the figures of this frame. The picture is of a later one, since saving it changes the plan.
PRINTED_FRAME = 3
FRAMES, FRAMES_WITH_HISTORY = 4, 8
# Of 255, in any channel of any block of 10 by 10 pixels. It leaves room for what JPEG loses.
PICTURE_TOLERANCE = 10
DETAIL = "40x24+348+92"  # the edge of the largest ball

OUTPUT = re.compile(r"(?<=The program prints:\n\n```text\n).*?(?=```)", re.DOTALL)
TABLE_HEAD = "| declared image | format | size |\n"
TABLE = re.compile(re.escape(TABLE_HEAD) + r"(?:\|[^\n]*\n)*")


def run_program(program: str, files: Path) -> str:
    for path in Path().iterdir():
        if path.is_file():
            path.unlink()  # A file of an earlier run must not stand in for one that is missing now.
    shutil.copytree(files, ".", dirs_exist_ok=True)
    has_history = "tuff_get_history" in Path("main.c").read_text(encoding="utf-8")
    settings = {
        "GUIDE_FRAMES": str(FRAMES_WITH_HISTORY if has_history else FRAMES),
        "TUFF_CAPTURE": "frame.json",
        "TUFF_CAPTURE_FRAME": str(PRINTED_FRAME),
    }
    command = [os.environ["TUFF_TEST_LAUNCHER"], program]
    result = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, check=False)
    print(result.stdout + result.stderr)
    if result.returncode != 0 or re.search(r"^tuff: (warning|error)", result.stderr, re.MULTILINE):
        sys.exit("the program failed, or logged a warning")
    return result.stdout


def list_images(capture: Json) -> str:
    """The window's own image is left out: it is the one that is presented."""
    presented = {use["resource"] for node in capture["nodes"] if node["kind"] == "present" for use in node["uses"]}
    rows = [
        f"| `{image['name']}` | `{image['format']}` | {image['extent'][0]} × {image['extent'][1]} |\n"
        for index, image in enumerate(capture["resources"])
        if image["declared"] and image["kind"] == "image" and index not in presented
    ]
    return TABLE_HEAD + "| --- | --- | --- |\n" + "".join(sorted(rows))


def list_program(files: Path) -> str:
    shaders = ", ".join(f"`{path.name}`" for path in sorted(files.iterdir()) if path.name != "main.c")
    source = (files / "main.c").read_text(encoding="utf-8")
    source = re.sub(r" +// (new|changed)$", "", source, flags=re.MULTILINE)
    return (
        f"\nBeside `CMakeLists.txt` and `main.c`, the folder now has these files: {shaders}.\n\n"
        f"<details>\n<summary>Show all of main.c after this step</summary>\n\n```c\n{source}```\n\n</details>\n"
    )


def fill_page(text: str, output: str, capture: Json, files: Path) -> str:
    text, count = OUTPUT.subn(lambda _: output, text)
    if count != 1:
        sys.exit("the page must show what the program prints, once")
    text = TABLE.sub(lambda _: list_images(capture), text)
    steps, heading, _ = text.partition(LISTING_START)
    return steps + heading + list_program(files) if heading else text


def is_same_text(path: Path, text: str) -> bool:
    old = path.read_text(encoding="utf-8") if path.exists() else ""
    sys.stdout.writelines(difflib.unified_diff(old.splitlines(True), text.splitlines(True), str(path), "the program's"))
    return old == text


def average_blocks(picture: Path) -> bytes:
    return subprocess.check_output(["convert", picture, "-scale", "10%", "-depth", "8", "rgb:-"])


def is_same_picture(path: Path) -> bool:
    shown, drawn = average_blocks(path), average_blocks(Path("picture.png"))
    difference = max(abs(a - b) for a, b in zip(shown, drawn))
    print(f"{path} differs from the program's picture by up to {difference}")
    return len(shown) == len(drawn) and difference <= PICTURE_TOLERANCE


def main() -> None:
    page, files, program = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
    number = page.stem.partition("-")[0]
    images = page.parent.parent / "images" / "guide"
    picture, detail, plan = (images / f"{number}-{name}" for name in ("picture.jpg", "detail.png", "plan.svg"))

    output = run_program(program, files)
    capture = json.loads(Path("frame.json").read_text(encoding="utf-8"))
    texts = {page: fill_page(page.read_text(encoding="utf-8"), output, capture, files)}
    if plan.name in texts[page]:
        texts[plan] = draw_plan(capture)

    if os.environ.get("TUFF_UPDATE_GUIDE") == "1":
        for path, text in texts.items():
            path.write_text(text, encoding="utf-8")
        subprocess.check_call(["convert", "picture.png", "-strip", "-quality", "90", "-sampling-factor", "1x1", picture])
        if detail.exists():  # Only some steps have one.
            subprocess.check_call(["convert", "picture.png", "-crop", DETAIL, "+repage", "-scale", "800%", "-strip", detail])
    elif not all([is_same_picture(picture), *(is_same_text(path, text) for path, text in texts.items())]):
        sys.exit("The page is out of date. Run this test with TUFF_UPDATE_GUIDE=1, and see that the page's words still hold.")


if __name__ == "__main__":
    main()
