"""Builds the manual and the API reference as one static site in build/docs, and fails if a link in it leads nowhere."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from headers import ROOT
from manual import check, pages, search
from manual.reference import Reference


def build(site: Path, work: Path) -> list[str]:
    """Returns what is wrong with the manual."""
    reference = Reference()
    problems = pages.write_project(work, reference)
    subprocess.run(["mkdocs", "build", "--quiet", "--config-file", work / "mkdocs.yml", "--site-dir", site], check=True)
    for page in site.rglob("*.html"):
        to_root = "../" * (len(page.relative_to(site).parts) - 1)
        page.write_text(reference.link_names(page.read_text(encoding="utf-8"), to_root), encoding="utf-8")
    search.write_index(site, reference)
    return problems + check.check_site(site)


def main() -> None:
    if not shutil.which("mkdocs"):
        sys.exit("docs: MkDocs is not installed. ./dev docs installs it.")
    site = ROOT / "build" / "docs"
    with tempfile.TemporaryDirectory() as work:
        problems = build(site, Path(work))
    if problems:
        sys.exit("\n".join(dict.fromkeys(problems)))
    print(site / "index.html")


if __name__ == "__main__":
    main()
