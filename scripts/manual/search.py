"""Turns MkDocs's search index into a script, since a browser does not let a page on a disk read JSON."""

import json
import shutil
from pathlib import Path

from .reference import Reference


def write_index(site: Path, reference: Reference) -> None:
    folder = site / "search"
    found = json.loads((folder / "search_index.json").read_text(encoding="utf-8"))["docs"]
    titles = {entry["location"]: entry["title"] for entry in found}
    # MkDocs lists each page whole, and again section by section. The sections are enough.
    sections = [
        {**entry, "page": titles[entry["location"].partition("#")[0]]}
        for entry in found
        if "#" in entry["location"] and not entry["location"].startswith(("source/", "reference/"))
    ]
    index = {"sections": sections + reference.sections(), "names": reference.places}
    (site / "search.js").write_text(f"const searchData = {json.dumps(index)};\n", encoding="utf-8")
    shutil.rmtree(folder)
