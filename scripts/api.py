"""Usage: api.py [--check]

Records the public API, a fact on each line, or checks the headers against the record. A struct is recorded as its
size and its fields' offsets on x86-64, so a field that takes the place of reserved room is only an addition.
The record only grows: a change that would break programs is refused. tuff/lines.h is written, or checked, first.
"""

import re
import subprocess
import sys
from collections.abc import Iterator

from headers import DEPS_INCLUDE, INCLUDE_FOLDERS, ROOT, public_headers
from lines import main as update_lines

RECORD = ROOT / "docs" / "api.txt"
ROOM = re.compile(r"struct (\w+): reserved from (\d+)")
FIELD = re.compile(r"struct (\w+): .* at (\d+)")
# Macros of Qt, Windows and Xlib. A program that includes one of those first could not use a name that is among them.
FOREIGN_MACROS = {"signals", "slots", "emit", "foreach", "forever", "near", "far", "small", "interface", "None", "Bool"}


def run_clang(*options: str) -> str:
    source = "".join(f"#include <{name}>\n" for name in public_headers())
    folders = [f"-I{folder}" for folder in [*INCLUDE_FOLDERS, DEPS_INCLUDE]]
    command = ["clang", "-std=c17", *folders, *options, "-x", "c", "-"]
    return subprocess.run(command, input=source, stdout=subprocess.PIPE, text=True, check=True).stdout


def own_lines() -> Iterator[str]:
    """The preprocessed headers with their macros, less what they include from elsewhere."""
    # lines.h only wraps what the other headers declare.
    own = {str(path) for path in public_headers().values() if path.name != "lines.h"}
    is_own = False
    for line in run_clang("-E", "-dD").splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            is_own = marker[1] in own
        elif is_own:
            yield line


def split_declarations(text: str) -> Iterator[str]:
    depth = start = 0
    for index, character in enumerate(text):
        depth += (character == "{") - (character == "}")
        if character == ";" and depth == 0:
            yield " ".join(text[start:index].split()).replace("( ", "(")
            start = index + 1


def enum_facts(name: str, body: str) -> Iterator[str]:
    base, step = "0", 0
    for item in filter(str.strip, body.split(",")):
        constant, _, value = (part.strip() for part in item.partition("="))
        if value:
            base, step = value, 0
        yield f"enum {name}: {constant} = " + (str(int(base) + step) if base.isdigit() else base + " + 1" * step)
        step += 1


def layout_facts(names: set[str]) -> Iterator[str]:
    dump = run_clang("-fsyntax-only", "-Xclang", "-fdump-record-layouts-complete")
    for name, fields, size in re.findall(r"0 \| (?:struct|union) (\w+)\n(.*?)\[sizeof=(\d+)", dump, re.DOTALL):
        if name in names:
            yield f"struct {name}: {size} bytes"
            # Deeper fields belong to another struct, which has its own record.
            for offset, member in re.findall(r"(\S+) \|   (\S.*)", fields):
                if member.endswith(" reserved"):
                    yield f"struct {name}: reserved from {offset}"
                else:
                    plain = re.sub(r"\b(struct|union|enum) |\((unnamed|anonymous) .*?\)", "", member)
                    yield f"struct {name}: {plain.replace('_Bool', 'bool')} at {offset}"


def api_facts() -> set[str]:
    lines = list(own_lines())
    facts = {f"header {name}" for name in public_headers()}
    for line in lines:
        # The version and the include guards are free to change.
        if (macro := re.match(r"#define (\w+)(.*\S)", line)) and not re.match(r"TUFF_(VERSION_|API$)", macro[1]):
            if line.split()[2:]:
                facts.add("macro " + " ".join(line.split()[1:]))
    code = "\n".join(line for line in lines if not line.startswith("#"))
    structs = set()
    for declaration in split_declarations(code.replace('__attribute__((visibility("default")))', "")):
        if enum := re.match(r"(?:typedef )?enum (\w*) ?\{(.*)\} ?(\w*)", declaration):
            facts.update(enum_facts(enum[3] or enum[1], enum[2]))
        elif struct := re.match(r"(?:typedef )?(?:struct|union) (\w+) \{", declaration):
            structs.add(struct[1])
        else:
            plain = declaration.replace("_Bool", "bool")
            facts.add(plain if plain.startswith("typedef") else f"function {plain}")
    return facts | set(layout_facts(structs))


def find_breaks(recorded: set[str], facts: set[str]) -> Iterator[str]:
    for fact in sorted(recorded - facts):
        if not ROOM.fullmatch(fact):
            yield f"removed or changed, which breaks programs: {fact}"
    old_structs = {field[1] for field in map(FIELD.fullmatch, recorded) if field}
    rooms = {room[1]: int(room[2]) for room in map(ROOM.fullmatch, recorded) if room}
    for fact in sorted(facts - recorded):
        field = FIELD.fullmatch(fact)
        if field and field[1] in old_structs and int(field[2]) < rooms.get(field[1], sys.maxsize):
            yield f"not in reserved room, the only bytes that programs are sure to zero: {fact}"
        if taken := FOREIGN_MACROS.intersection(re.findall(r"\w+", fact)):
            yield f"other libraries define {min(taken)} as a macro: {fact}"


def main() -> int:
    if sys.argv[1:] not in ([], ["--check"]):
        print("usage: ./dev api [--check]", file=sys.stderr)
        return 2
    if update_lines():
        return 1
    recorded = set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()
    facts = api_facts()
    problems = list(find_breaks(recorded, facts))
    if sys.argv[1:]:
        problems += [f"new; record it with ./dev api: {fact}" for fact in sorted(facts - recorded)]
    elif not problems:
        RECORD.write_text("".join(f"{fact}\n" for fact in sorted(facts)), encoding="utf-8")
    for problem in problems:
        print(f"api: {problem}")
    print(f"api: {len(recorded & facts)} of {len(recorded)} recorded facts hold; {len(facts - recorded)} are new")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
