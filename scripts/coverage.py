"""Usage: coverage.py BUILD_FOLDER

Prints the share of the lines of src/ that the tests ran, and lists the rest in BUILD_FOLDER/uncovered.txt.
"""

import json
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

from headers import ROOT


def read_counts(build: Path) -> dict[Path, Counter[int]]:
    """How often each line ran. A header's lines are summed over the files that include it."""
    notes = [str(path) for path in build.glob("CMakeFiles/tuff_objects.dir/**/*.gcno")]
    command = ["gcov", "--json-format", "--stdout", *notes]
    output = subprocess.run(command, cwd=build, capture_output=True, text=True, check=True).stdout
    counts: dict[Path, Counter[int]] = defaultdict(Counter)
    for report in map(json.loads, output.splitlines()):
        for file in report["files"]:
            path = (build / file["file"]).resolve()
            if path.is_relative_to(ROOT / "src"):
                for line in file["lines"]:
                    counts[path.relative_to(ROOT)][line["line_number"]] += line["count"]
    return counts


def main() -> None:
    build = Path(sys.argv[1])
    lines: Counter[str] = Counter()
    covered: Counter[str] = Counter()
    uncovered = ""
    for path, counts in sorted(read_counts(build).items()):
        missed = sorted(number for number, count in counts.items() if count == 0)
        for group in (str(path.parent), "total"):
            lines[group] += len(counts)
            covered[group] += len(counts) - len(missed)
        if missed:
            uncovered += f"{path}: {' '.join(map(str, missed))}\n"
    for group in sorted(lines):
        print(f"{group:<14}{covered[group]:>7} of {lines[group]:>6} lines {covered[group] / lines[group]:>7.1%}")
    (build / "uncovered.txt").write_text(uncovered, encoding="utf-8")
    print(f"The lines that never ran are in {build / 'uncovered.txt'}")


if __name__ == "__main__":
    main()
