#!/usr/bin/env python3
"""Counts the instructions of steady frames of tuff-bench with callgrind, for ./dev bench --instructions.

Usage, on a test driver: instructions.py TUFF-BENCH FOLDER [ARGUMENT...]
It leaves callgrind's files in FOLDER, as WORKLOAD-N.callgrind and WORKLOAD-N-by-hand.callgrind.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

C_LIBRARY = re.compile(r"(libc|libm|libpthread|ld-linux|vgpreload)[-._]")
OBJECT_LINE = re.compile(r"(c?)ob=\((\d+)\)(?: (.*))?")
LABEL_LINE = re.compile(r"desc: Trigger: Client Request: (\d+) frames")


@dataclass
class Profile:
    """One file of callgrind's: the instructions of one contender's frame, by who ran them."""

    path: Path
    frame: dict[str, float]


def owner_of(path: str) -> str:
    name = Path(path).name
    if name.startswith("libtuff.so"):
        return "library"
    if name == "tuff-bench":
        return "caller"
    return "libc" if C_LIBRARY.match(name) else "driver"


def read_profile(path: Path) -> Profile:
    owners: dict[str, str] = {}
    costs: Counter[str] = Counter()
    owner, frames, is_call = "driver", 1, False
    for line in path.read_text(errors="replace").splitlines():
        if line[:1] and line[0] in "0123456789+-*":
            # The line after "calls=" has what the callee ran, which is counted where it was run.
            fields = line.split()
            if not is_call and len(fields) > 1:
                costs[owner] += int(fields[1])
        elif match := OBJECT_LINE.fullmatch(line):
            if match[3]:
                owners[match[2]] = owner_of(match[3])
            if not match[1]:
                owner = owners[match[2]]
        elif match := LABEL_LINE.fullmatch(line):
            frames = int(match[1])
        is_call = line.startswith("calls=")
    return Profile(path, {name: costs[name] / frames for name in ("library", "caller", "driver", "libc")})


def print_row(row: str, profiles: list[Profile], folder: Path) -> None:
    workload, n, unit, units = row.split("\t")
    tuff = profiles[0].frame
    cells = [tuff["library"] + tuff["caller"], tuff["library"], tuff["driver"], tuff["libc"], sum(tuff.values())]
    profiles[0].path.replace(folder / f"{workload}-{n}.callgrind")
    ratio = ""
    if len(profiles) > 1:
        by_hand = min(profiles[1:], key=lambda profile: sum(profile.frame.values()))
        by_hand.path.replace(folder / f"{workload}-{n}-by-hand.callgrind")
        cells += [by_hand.frame["driver"], sum(by_hand.frame.values())]
        ratio = f"{sum(tuff.values()) / sum(by_hand.frame.values()):7.2f}"
    print(f"{workload:14} {n:>7}  {unit:6}" + "".join(f"{cell / int(units):11,.0f}" for cell in cells) + ratio, flush=True)


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    program, folder, arguments = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    folder.mkdir(parents=True, exist_ok=True)
    # Compiling shaders under valgrind is slow, so later runs take them from a cache.
    os.environ.setdefault("TUFF_CACHE_DIR", str(folder / "cache"))
    print(f"{'':30}{'with Tuff':^55}{'by hand':^22}")
    titles = ("own", "of libtuff", "driver", "libc", "all", "driver", "all")
    print(f"{'workload':14} {'n':>7}  {'each':6}" + "".join(f"{title:>11}" for title in titles) + f"{'ratio':>7}", flush=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        command = ["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no", "--collect-atstart=no"]
        command += ["--vgdb=no", f"--callgrind-out-file={scratch.replace('%', '%%')}/part"]
        command = [os.environ["TUFF_TEST_LAUNCHER"], *command, program, "--instructions", *arguments]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            part = 1
            for line in process.stdout or []:
                if line.count("\t") != 4:
                    print(line, end="")
                    continue
                row, contenders = line.rsplit("\t", 1)
                parts = range(part, part + int(contenders))
                print_row(row, [read_profile(Path(scratch, f"part.{number}")) for number in parts], folder)
                part = parts.stop
    print(f"callgrind_annotate can read the files in {folder}", file=sys.stderr)
    return process.returncode


if __name__ == "__main__":
    sys.exit(main())
